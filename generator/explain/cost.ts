// What `explain` says of a cost.
import { whyNotSquares } from "../calculus/squares.js";
import { degree, findKink } from "../calculus/structure.js";
import { add, negate } from "../graph/arithmetic.js";
import { STATE } from "../graph/node.js";
import { printNode } from "../graph/print.js";
import { MANIFOLDS } from "../methods/manifolds/catalogue.js";
import { manifoldsOf } from "../methods/manifolds/placement.js";
import type { Section } from "../report/document.js";
import type { Optimization } from "../spec/problem.js";
import { withNamedConstants } from "./constants.js";
import { derivativeSections, slopeFormulas } from "./derivatives.js";
import { about, Writer } from "./equations.js";
import { multiplied } from "./multipliers.js";

export function costStructure(problem: Optimization): string[] {
  const { cost, variables, maximize } = problem;
  const places = manifoldsOf(problem).map(
    ({ id, name }) => `${name} lies on ${id}. ${MANIFOLDS.find((each) => each.id === id)!.summary}.`,
  );
  const curved = places.filter((_, place) => problem.placements[place]!.manifold !== "euclidean");
  if (problem.isGeometry) return [...curved, "It has no cost, so its module exports the geometry of its variables."];
  const moving = problem.movesWithTime ? ["It uses the time t, so its solution moves."] : [];
  if (!problem.hasCost)
    return ["It has no cost, so any point that meets the constraints will do.", ...curved, ...moving];
  const [power, kink] = [degree(cost, STATE), findKink([cost])];
  const facts = [
    `It is a cost to ${maximize ? "maximize" : "minimize"}.`,
    ...curved,
    ...moving,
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

function constraintSection(problem: Optimization, writer: Writer, costName: string): Section {
  const { cost, maximize, hasCost, constraints, variables } = problem;
  const { names, product, formulas } = multiplied(problem, writer);
  const kinds = [true, false].flatMap((isEquation) => {
    const own = formulas.filter((_, place) => constraints[place]!.isEquation === isEquation);
    return own.length > 0
      ? [{ paragraph: `These must be ${isEquation ? "0" : "at most 0"}:` }, ...writer.blocks(own)]
      : [];
  });
  if (!hasCost) return { title: "Constraints", blocks: kinds };
  const name = writer.unused("L");
  const paragraph = `At an optimum, ${name} = ${maximize ? "-" : ""}${costName} + λ.c is stationary, for some multipliers ${names}. That of an inequality is at least 0, and is 0 unless the inequality is active.`;
  const slopes = slopeFormulas(name, add(maximize ? negate(cost) : cost, product), variables);
  return { title: "Constraints", blocks: [...kinds, { paragraph }, ...writer.blocks(slopes)] };
}

export function costSections(original: Optimization): Section[] {
  if (original.isGeometry) return [];
  const problem = withNamedConstants(original);
  const { cost, variables, placements, constraints } = problem;
  const writer = new Writer(problem, [cost, ...constraints.map(({ value }) => value)]);
  const name = writer.unused("f");
  const notes = [
    placements.some(({ manifold }) => manifold !== "euclidean") &&
      "These derivatives are Euclidean. An optimizer turns them into those along the manifold.",
    placements.some(({ isComplex }) => isComplex) &&
      "The last index of a complex value is 0 for its real part and 1 for its imaginary part.",
  ].flatMap((paragraph) => (paragraph ? { paragraph } : []));
  const own = (): Section[] => [
    { title: "Cost", blocks: writer.blocks([[about(name), cost]]) },
    ...derivativeSections(writer, name, cost, variables, notes),
  ];
  return [
    ...(problem.hasCost ? own() : []),
    ...(constraints.length > 0 ? [constraintSection(problem, writer, name)] : []),
  ];
}
