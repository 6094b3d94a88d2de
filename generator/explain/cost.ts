// What `explain` says of a cost.
import { whyNotSquares } from "../calculus/squares.js";
import { degree, findKink } from "../calculus/structure.js";
import { STATE } from "../graph/node.js";
import { printNode } from "../graph/print.js";
import { MANIFOLDS } from "../methods/manifolds/catalogue.js";
import { manifoldsOf } from "../methods/manifolds/placement.js";
import type { Section } from "../report/document.js";
import type { Optimization } from "../spec/problem.js";
import { withNamedConstants } from "./constants.js";
import { derivativeSections } from "./derivatives.js";
import { about, Writer } from "./equations.js";

export function costStructure(problem: Optimization): string[] {
  const { cost, variables, maximize, constraints } = problem;
  const places = manifoldsOf(problem).map(
    ({ id, name }) => `${name} lies on ${id}. ${MANIFOLDS.find((each) => each.id === id)!.summary}.`,
  );
  const curved = places.filter((_, place) => problem.placements[place]!.manifold !== "euclidean");
  if (problem.isGeometry) return [...curved, "It has no cost, so its module exports the geometry of its variables."];
  const [power, kink] = [degree(cost, STATE), findKink([cost])];
  const equations = constraints.filter(({ isEquation }) => isEquation).length;
  const facts = [
    `It is a cost to ${maximize ? "maximize" : "minimize"}.`,
    ...curved,
    constraints.length > 0 &&
      `Its constraints are ${equations === 0 ? "inequalities" : equations < constraints.length ? "equations and inequalities" : "equations"}. The derivatives below are those of the cost alone.`,
    power < Infinity &&
      !kink &&
      (power <= 2
        ? `The cost is ${["constant", "linear", "quadratic"][power]} in the variables.`
        : `The cost is a polynomial of degree at most ${power}.`),
    whyNotSquares(cost, variables, maximize ? -1 : 1) === undefined &&
      "It is a sum of squares, so the Gauss-Newton matrix can stand in for its Hessian.",
    kink ? `It has a corner or a jump at ${printNode(kink)}, where it has no gradient.` : "Its formula has no corners.",
  ];
  return facts.filter((fact) => typeof fact === "string");
}

export function costSections(original: Optimization): Section[] {
  if (original.isGeometry) return [];
  const problem = withNamedConstants(original);
  const { cost, variables, placements } = problem;
  const writer = new Writer(problem, [cost]);
  const name = writer.unused("f");
  const notes = [
    placements.some(({ manifold }) => manifold !== "euclidean") &&
      "These derivatives are Euclidean. An optimizer turns them into those along the manifold.",
    placements.some(({ isComplex }) => isComplex) &&
      "The last index of a complex value is 0 for its real part and 1 for its imaginary part.",
  ].flatMap((paragraph) => (paragraph ? { paragraph } : []));
  return [
    { title: "Cost", blocks: writer.blocks([[about(name), cost]]) },
    ...derivativeSections(writer, name, cost, variables, notes),
  ];
}
