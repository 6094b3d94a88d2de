// Generating functions that solve the Hamilton-Jacobi equation up to some order, as in Hairer, Lubich and Wanner,
// Geometric Numerical Integration, section VI.5.4.
import { z } from "zod";
import { expansionObjection, PathExpansion, taylorCoefficients } from "../../../calculus/taylor.js";
import { add, addAll, multiply, subtract } from "../../../graph/arithmetic.js";
import { opposite } from "../../../graph/arrays.js";
import { constant, ZERO, type Node } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { dot, halves, placeholders, plus, powerSeries, scaled, zerosLike, type Tuple } from "../../../graph/tuples.js";
import type { Dynamics } from "../../../spec/problem.js";
import type { Workbench } from "../../workbench.js";
import { gaussRule } from "../quadrature.js";
import { fromScheme, substituted, unknownsOf, type Scheme } from "../scheme.js";
import { needsHamiltonian, orderOption, stepMethod } from "../stepping.js";
import { keepsMomenta, slopesBy } from "./shared.js";
import { inSection } from "../sources.js";

/** Where in the step a generating function takes the coordinates and the time, and where the momenta. */
type Anchor = readonly [number, number];
const [RIGHT, MIDDLE]: [Anchor, Anchor] = [
  [0, 1],
  [0.5, 0.5],
];

function weighted(weights: readonly number[], change: Tuple): Node[] {
  return halves(change).flatMap((half, side) => scaled(constant(weights[side]!), half));
}

/** `change` is J*grad(S), at the problem's variables. */
function anchored(
  { problem: { variables, time }, h }: Workbench<Dynamics>,
  anchor: Anchor,
  summary: string,
  change: Tuple,
  value: () => Node,
): Scheme {
  const moves = placeholders("move", variables);
  const unknowns = unknownsOf(moves, change, variables).slice(anchor === RIGHT ? moves.length / 2 : 0);
  const action = (): Node => subtract(dot(halves(variables)[1], halves(change)[0]), value());
  const point = [...plus(variables, weighted(anchor, moves)), add(time, multiply(constant(anchor[0]), h))];
  return substituted({ summary, unknowns, change, action }, pairUp([...variables, time], point));
}

/**
 * The change D over the exact flow is a series in h from the start, and the start lies at a share of -D from the anchor.
 * Order by order this gives D at the anchor, which is the series of J*grad(S), with no nested derivatives.
 */
function seriesScheme(bench: Workbench<Dynamics>, anchor: Anchor, degree: number): Scheme {
  const { problem, h } = bench;
  const inputs = [...problem.variables, problem.time];
  const paths = taylorCoefficients(problem, degree).map((row) => new PathExpansion(row, inputs));
  const rows: Node[][] = [];
  for (let k = 1; k <= degree; k++) {
    const vanishes = anchor === MIDDLE && k % 2 === 0;
    rows.push(
      vanishes ? zerosLike(problem.variables) : plus(...paths.slice(0, k).map((path, below) => path.at(k - 1 - below))),
    );
    const back = [...weighted([-anchor[0], -anchor[1]], rows.at(-1)!), constant(k === 1 ? -anchor[0] : 0)];
    for (const path of paths.slice(0, degree - k)) path.extend(back);
  }
  // dS/dh is H at the end of the step.
  const value = (): Node => {
    const path = new PathExpansion([problem.hamiltonian!], inputs);
    const terms = rows.map((row, k) => {
      if (k + 1 < degree)
        path.extend([...weighted([1 - anchor[0], 1 - anchor[1]], row), constant(k === 0 ? 1 - anchor[0] : 0)]);
      return scaled(constant(anchor === MIDDLE && k % 2 === 1 ? 0 : 1 / (k + 1)), path.at(k));
    });
    return powerSeries(h, terms, [ZERO])[0]!;
  };
  const summary = `The change is J*grad(S) at ${anchor === RIGHT ? "(q0, p1)" : "the middle of the step"}, where S solves the Hamilton-Jacobi equation up to h^${degree}.`;
  return anchored(bench, anchor, summary, powerSeries(h, rows, problem.variables), value);
}

function miesbachPeschScheme(bench: Workbench<Dynamics>): Scheme {
  const {
    problem: { variables, rates, time, hamiltonian },
    h,
  } = bench;
  const { nodes, weights } = gaussRule(3);
  const samples = nodes.map((node, place) => {
    const span = multiply(constant(node - 0.5), h);
    const [sample] = replace(
      [hamiltonian!],
      pairUp([...variables, time], [...plus(variables, scaled(span, rates)), add(time, span)]),
    );
    return multiply(constant(weights[place]!), sample!);
  });
  const value = multiply(h, addAll(samples));
  const [byPosition, byMomentum] = slopesBy(value, ...halves(variables));
  const summary =
    "The change is J*grad(S) at the middle w of the step, with S = h*sum(b*H(w + h*c*f(w))) over three nodes.";
  return anchored(bench, MIDDLE, summary, [...byMomentum, ...byPosition.map(opposite)], () => value);
}

export const hamiltonJacobi = stepMethod({
  id: "hamilton-jacobi",
  summary: "Series generating functions, right or symmetric, of any order; and Miesbach and Pesch's of order 4",
  source: inSection("VI.5.4"),
  options: z.object({
    type: z.enum(["right", "symmetric", "miesbach-pesch"]).default("right"),
    order: orderOption(1, 12).default(4),
  }),
  objection: (problem) => needsHamiltonian(problem) ?? expansionObjection(problem.rates),
  stepping(problem, { type, order }, request) {
    const isSeries = type !== "miesbach-pesch";
    if (isSeries ? type === "symmetric" && order % 2 === 1 : order !== 4) {
      throw request.entry
        .get("order")!
        .error(`The type ${type} cannot have this order.`, isSeries ? "Give an even number." : "Its order is 4.");
    }
    return {
      ...fromScheme((bench) =>
        !isSeries
          ? miesbachPeschScheme(bench)
          : type === "right"
            ? seriesScheme(bench, RIGHT, order)
            : seriesScheme(bench, MIDDLE, order - 1),
      ),
      title: isSeries ? `The ${type} series generating function` : "The generating function of Miesbach and Pesch",
      variant: `${type} order ${order}`,
      order,
      symplectic: true,
      symmetric: type !== "right",
      keeps: keepsMomenta(problem),
    };
  },
});
