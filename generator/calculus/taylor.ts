import { addAll, multiply } from "../graph/arithmetic.js";
import { isImplicit } from "../graph/implicit.js";
import { contractBySums } from "../graph/matrices.js";
import { constant, isConstant, isStatic, make, ONE, reachable, TWO, ZERO, type Node } from "../graph/node.js";
import { apply, lowerOrders, partials, type History } from "../graph/operations.js";
import { pairUp, repeatedProduct, replace, rewrite } from "../graph/rewrite.js";
import { placeholders, scaled, type Tuple } from "../graph/tuples.js";
import { FormulaError } from "../syntax/tokens.js";
import { directionalDerivatives, pushForward } from "./forward.js";

/** variables' = rates, where the rates may use the time. */
export interface Flow {
  readonly variables: readonly Node[];
  readonly rates: readonly Node[];
  readonly time: Node;
}

/** Some formulas in a form that has Taylor rules throughout, and every node whose series they need. */
export interface Expansion {
  readonly formulas: readonly Node[];
  readonly nodes: readonly Node[];
  /** An inverse or a root has no such rule. It gets its series as a variable does: from its rate of change. */
  readonly auxiliaries: ReadonlyMap<Node, Node>;
}

function withTaylorRule(node: Node): Node {
  const [a, b] = node.args as [Node, Node];
  if (isStatic(node)) return node;
  if (node.op === "product" && !isStatic(a) && !isStatic(b)) return contractBySums(a, b);
  if (node.op !== "power") return node;
  if (!isStatic(b)) return apply("exp", multiply(b, apply("log", a)));
  // The general rule for a power divides by the base, which may pass through zero.
  if (!isConstant(b) || !Number.isInteger(b.value) || b.value < 3) return node;
  return repeatedProduct(a, b.value, (x, y) => (x === y ? make("power", [x, TWO]) : make("multiply", [x, y])));
}

/** The part of a node's coefficient that comes from lower orders. What is constant in time has no such orders. */
export function historyTerm(node: Node, history: History): Node {
  return lowerOrders(node, {
    order: history.order,
    first: (a) => history.first(a),
    convolve: (a, b, weighted) => (isStatic(a) || isStatic(b) ? ZERO : history.convolve(a, b, weighted)),
  });
}

/** Each derivative of a matrix function is a new one, so no finite set of series is closed under its rule. */
export function expansionObjection(formulas: readonly Node[]): string | undefined {
  const endless = reachable(formulas).find((node) => !isStatic(node) && /Along$|Square$|^squared/.test(node.op));
  const name = endless && (/^(expm|logm|sqrtm)/.exec(endless.op)?.[0] ?? "dist");
  return name && `it needs Taylor series, and ${name} of a matrix that moves has none here`;
}

/** `velocities` gives the rate of change of each input that moves. */
export function prepareExpansion(given: readonly Node[], velocities: ReadonlyMap<Node, Node>): Expansion {
  const reason = expansionObjection(given);
  if (reason)
    throw new FormulaError(`This does not fit: ${reason}.`, "Use a method that needs no series, such as gauss.");
  const formulas = rewrite(given, withTaylorRule);
  const auxiliaries = new Map<Node, Node>();
  // A rule may need the series of further nodes: that of a sine needs the cosine's.
  const needed = new Set(formulas);
  const note = (a: Node, b: Node): Node => (needed.add(a).add(b), ZERO);
  for (const node of needed) {
    if (isStatic(node)) continue;
    if (isImplicit(node)) {
      auxiliaries.set(node, rewrite(directionalDerivatives([node], velocities), withTaylorRule)[0]!);
      needed.add(auxiliaries.get(node)!);
    } else node.args.forEach((arg) => needed.add(arg));
    if (partials(node).length > 0) historyTerm(node, { order: ONE, first: (a) => a, convolve: note });
  }
  return { formulas, auxiliaries, nodes: reachable([...needed], (node) => !auxiliaries.has(node)) };
}

export function velocitiesOf({ variables, rates, time }: Flow): Map<Node, Node> {
  return pairUp([...variables, time], [...rates, ONE]);
}

/** The Taylor coefficients of some formulas along a path that is given one order at a time. They can be differentiated. */
export class PathExpansion {
  private readonly variables: Tuple;
  private readonly expansion: Expansion;
  private readonly orders: ((node: Node) => Node)[] = [(node) => node];
  /** Stand-ins for each coefficient of the path's derivative. The next order of the path gives its value. */
  private readonly velocities: Node[][];
  private readonly settled = new Map<Node, Node>();

  /** The path starts at the variables themselves. */
  constructor(formulas: Tuple, variables: Tuple) {
    this.variables = variables;
    this.velocities = [placeholders("velocity", variables)];
    this.expansion = prepareExpansion(formulas, pairUp(variables, this.velocities[0]!));
  }

  at(k: number): Node[] {
    return this.expansion.formulas.map(this.orders[k]!);
  }

  /** Takes the path's next coefficient. */
  extend(coefficient: Tuple): void {
    const { orders, velocities, settled, variables } = this;
    const { nodes, auxiliaries } = this.expansion;
    const k = orders.length;
    const seeds = pairUp(variables, coefficient);
    if (auxiliaries.size > 0) {
      scaled(constant(k), coefficient).forEach((value, place) => settled.set(velocities[k - 1]![place]!, value));
      velocities.push(placeholders("velocity", variables));
      velocities[0]!.forEach((velocity, place) => seeds.set(velocity, velocities[k]![place]!));
      const rates = replace([...auxiliaries.values()].map(orders[k - 1]!), settled);
      [...auxiliaries.keys()].forEach((node, place) => seeds.set(node, scaled(constant(1 / k), [rates[place]!])[0]!));
    }
    const convolve = (a: Node, b: Node, weighted: boolean): Node =>
      addAll(
        Array.from({ length: k - 1 }, (_, below) => {
          const j = below + 1;
          // The terms of a square come in equal pairs.
          const factor = weighted ? j : a === b ? 1 + Math.sign(k - 2 * j) : 1;
          return multiply(constant(factor), multiply(orders[j]!(a), orders[k - j]!(b)));
        }),
      );
    const history: History = { order: constant(k), first: (a) => a, convolve };
    orders.push(pushForward(nodes, seeds, { first: (a) => a, source: (node) => historyTerm(node, history) }));
  }
}

/** The Taylor coefficients of the flow through the variables, orders 1 to `degree`. `result[k - 1]` has order k. */
export function taylorCoefficients({ variables, rates, time }: Flow, degree: number): Node[][] {
  const path = new PathExpansion(rates, [...variables, time]);
  const rows: Node[][] = [];
  for (let k = 0; k < degree; k++) {
    if (k > 0) path.extend([...rows[k - 1]!, k === 1 ? ONE : ZERO]);
    rows.push(scaled(constant(1 / (k + 1)), path.at(k)));
  }
  return rows;
}
