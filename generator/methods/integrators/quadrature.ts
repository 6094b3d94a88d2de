// Quadrature rules on [0, 1], and the collocation methods on their nodes.
import type { Tableau } from "../../../templates/runtime/integrators/runge-kutta.js";

export interface Rule {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
  readonly order: number;
}

export const QUADRATURES = ["gauss", "lobatto", "left", "right"] as const;
export type Quadrature = (typeof QUADRATURES)[number];

/** Beyond this, extrapolating the last step's polynomial amplifies rounding more than it helps. */
const MOST_PREDICTED_STAGES = 12;

/** Legendre's polynomial of a degree, on [-1, 1]. */
export function legendre(degree: number, x: number): number {
  let [lower, value] = [0, 1];
  for (let k = 0; k < degree; k++) [lower, value] = [value, ((2 * k + 1) * x * value - k * lower) / (k + 1)];
  return value;
}

/** One root between each two neighbouring points, by bisection. */
function rootsBetween(points: readonly number[], polynomial: (x: number) => number): number[] {
  return points.slice(1).map((high, place) => {
    let low = points[place]!;
    const sign = Math.sign(polynomial(low));
    for (let middle = (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2) {
      if (polynomial(middle) === 0) return middle;
      if (Math.sign(polynomial(middle)) === sign) low = middle;
      else high = middle;
    }
    return Math.abs(polynomial(low)) < Math.abs(polynomial(high)) ? low : high;
  });
}

/** The roots of each degree separate those of the next. */
function legendreRoots(degree: number): number[] {
  return degree === 0 ? [] : rootsBetween([-1, ...legendreRoots(degree - 1), 1], (x) => legendre(degree, x));
}

export function gaussRule(points: number): Rule {
  const roots = legendreRoots(points);
  const slope = (x: number): number => (points * (legendre(points - 1, x) - x * legendre(points, x))) / (1 - x * x);
  return {
    nodes: roots.map((x) => (1 + x) / 2),
    weights: roots.map((x) => 1 / ((1 - x) * (1 + x) * slope(x) ** 2)),
    order: 2 * points,
  };
}

/** The integral of each of Lagrange's basis polynomials on the nodes. */
function integrateBasis(nodes: readonly number[], from: number, to: number, rule: Rule): number[] {
  return nodes.map(
    (own) =>
      (to - from) *
      rule.nodes.reduce(
        (total, x, k) => total + rule.weights[k]! * lagrangeBasis(nodes, own, from + (to - from) * x),
        0,
      ),
  );
}

/** With both ends among its nodes. */
function lobattoRule(points: number): Rule {
  const roots = [
    -1,
    ...rootsBetween(legendreRoots(points - 1), (x) => legendre(points, x) - legendre(points - 2, x)),
    1,
  ];
  return {
    nodes: roots.map((x) => (1 + x) / 2),
    weights: roots.map((x) => 1 / (points * (points - 1) * legendre(points - 1, x) ** 2)),
    order: 2 * points - 2,
  };
}

/** Radau's rule, with the left end among its nodes. With one point it is the rectangle rule. */
function leftRule(points: number): Rule {
  const inner = rootsBetween(legendreRoots(points), (x) => legendre(points - 1, x) + legendre(points, x));
  const nodes = [0, ...inner.map((x) => (1 + x) / 2)];
  return { nodes, weights: integrateBasis(nodes, 0, 1, gaussRule(points)), order: 2 * points - 1 };
}

/** The rule of that kind with the fewest points. */
export function ruleOfOrder(quadrature: Quadrature, order: number): Rule {
  if (quadrature === "gauss") return gaussRule(Math.ceil(order / 2));
  if (quadrature === "lobatto") return lobattoRule(Math.ceil(order / 2) + 1);
  const rule = leftRule(Math.ceil((order + 1) / 2));
  return quadrature === "left" ? rule : { ...rule, nodes: rule.nodes.map((node) => 1 - node) };
}

function collocationTableau({ nodes, weights }: Rule): Tableau {
  const rule = gaussRule(nodes.length);
  const rows = (from: number): number[] => nodes.flatMap((node) => integrateBasis(nodes, from, from + node, rule));
  return { a: rows(0), b: weights, c: nodes, ...(nodes.length <= MOST_PREDICTED_STAGES ? { predictor: rows(1) } : {}) };
}

export function gaussTableau(stages: number): Tableau {
  return collocationTableau(gaussRule(stages));
}

/** IIIA for the coordinates, and its symplectic partner IIIB for the momenta. */
export function lobattoTableau(stages: number): Tableau {
  const tableau = collocationTableau(lobattoRule(stages));
  const { a, b } = tableau;
  return { ...tableau, aMomenta: b.flatMap((own, i) => b.map((weight, j) => weight * (1 - a[j * stages + i]! / own))) };
}

/** At x, the polynomial that is 1 at the node `own` and 0 at the others. */
export function lagrangeBasis(nodes: readonly number[], own: number, x: number): number {
  return nodes.reduce((product, other) => (other === own ? product : (product * (x - other)) / (own - other)), 1);
}
