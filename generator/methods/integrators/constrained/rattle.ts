// RATTLE, and the Lobatto pairs that raise its order.
import { z } from "zod";
import { factorLu, solveLu } from "../../../../templates/runtime/lu.js";
import { directionalDerivatives } from "../../../calculus/forward.js";
import { degree } from "../../../calculus/structure.js";
import { add, divide, multiply, square, squareRoot, subtract } from "../../../graph/arithmetic.js";
import { constant, Depends, ONE, STATE, TWO, type Node } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { halves, minus, placeholders, plus, scaled, zipEntries, type Tuple } from "../../../graph/tuples.js";
import type { Dynamics } from "../../../spec/problem.js";
import { code, object } from "../../code.js";
import { assign, type Kernel } from "../../kernel.js";
import type { Workbench } from "../../workbench.js";
import { addTo, fromProgram, setTo, type Program } from "../program.js";
import { lobattoTableau } from "../quadrature.js";
import { inSection } from "../sources.js";
import {
  fromRuntime,
  needsHamiltonian,
  ofForms,
  OWN_FORM,
  stepMethod,
  structureOf,
  type Stepping,
} from "../stepping.js";
import { tableauEntries } from "../tableaux.js";
import { Holonomic, inputsLike, keepsMomentum } from "./surfaces.js";

/** Quadratic constraints that share no coordinate, under constant masses: each multiplier is the root of a parabola. */
export function isSolvedByHand(problem: Dynamics): boolean {
  const [{ coupling, constantMass }, holonomic] = [structureOf(problem), new Holonomic(problem)];
  return (
    !coupling &&
    constantMass &&
    holonomic.values.every((value) => degree(value, STATE) <= 2 && !(value.depends & Depends.time)) &&
    holonomic.coupling().diagonal !== undefined
  );
}

function rattleProgram(problem: Dynamics, h: Node): Program {
  const holonomic = new Holonomic(problem);
  const [[q, p], [velocities, forces]] = [halves(problem.variables), halves(problem.rates)];
  const [force, half] = [placeholders("force", p), multiply(constant(0.5), h)];
  const [impulse, unit] = [inputsLike("impulse", holonomic.values), inputsLike("unit", holonomic.values)];
  const reaction = (multipliers: Tuple): Tuple => replace(holonomic.reaction(unit), pairUp(unit, multipliers));

  // The drift ends at free - impulse*pull, where the constraints are miss - impulse*slope + impulse^2*bend/2.
  const kicked = plus(p, scaled(half, force));
  const free = plus(q, scaled(h, replace(velocities, pairUp(p, kicked))));
  const pull = holonomic.response(velocities, reaction(zipEntries([unit], () => ONE)));
  const direction = placeholders("direction", q);
  const along = (formulas: Tuple): Node[] => directionalDerivatives(formulas, pairUp(q, direction));
  const atFree = (formulas: Tuple): Node[] => replace(formulas, pairUp([...q, ...direction], [...free, ...pull]));
  const parabola = [holonomic.values, along(holonomic.values), along(along(holonomic.values))].map(atFree);
  const root = zipEntries(parabola, (miss, slope, bend) => {
    const width = squareRoot(subtract(square(slope), multiply(multiply(TWO, bend), miss)));
    return divide(multiply(divide(TWO, h), miss), add(slope, width));
  });
  const closing = replace(holonomic.hidden, pairUp(p, kicked));
  return {
    summary: "RATTLE: Verlet's step, with the impulses along the normals that keep it on the constraints.",
    memory: force,
    start: [setTo(force, forces)],
    step: [
      setTo(impulse, root),
      addTo(p, minus(scaled(half, force), reaction(impulse))),
      addTo(q, scaled(h, velocities)),
      setTo(force, forces, ONE),
      setTo(impulse, holonomic.coupling().solve(closing)),
      addTo(p, minus(scaled(half, force), reaction(impulse))),
    ],
  };
}

function halfKernels({ problem: { rates }, result }: Workbench<Dynamics>): Kernel[] {
  return ["Velocity", "Force"].map((name, side) => ({
    name: `evaluate${name}`,
    summary: `Writes the time derivative of the ${side ? "momenta" : "coordinates"} to its half of \`result\`.`,
    steps: [assign(halves(result.parts)[side]!, halves(rates)[side]!)],
  }));
}

/** The runtime's `velocity` and `force`. */
export function velocityAndForce(bench: Workbench<Dynamics>): { velocity: Kernel; force: Kernel } {
  const [velocity, force] = bench.shared(halfKernels) as [Kernel, Kernel];
  return { velocity, force };
}

function unmixingOf(a: readonly number[], aMomenta: readonly number[], stages: number): number[] {
  const n = stages - 1;
  const entry = (i: number, j: number): number =>
    a.slice(i * stages, (i + 1) * stages).reduce((total, own, k) => total + own * aMomenta[k * stages + j]!, 0);
  // Transposed, so that each solve gives a row of the inverse.
  const matrix = Float64Array.from({ length: n * n }, (_, at) => entry((at % n) + 1, Math.floor(at / n)));
  const pivots = new Float64Array(n);
  factorLu(matrix, pivots);
  return Array.from(pivots).flatMap((_, i) => {
    const row = pivots.map((_, j) => Number(i === j));
    solveLu(matrix, pivots, row);
    return [...row];
  });
}

export function constrainedPair(problem: Dynamics, order: number): Stepping {
  const { a, aMomenta, b, c } = lobattoTableau(order / 2 + 1);
  const isSeparable = !structureOf(problem).coupling;
  const tables = { a, aMomenta: aMomenta!, b, c, unmixing: unmixingOf(a, aMomenta!, b.length) };
  return {
    title: order === 2 ? "RATTLE" : "The constrained Lobatto IIIA-IIIB pair",
    variant: `constrained order ${order}`,
    order,
    symplectic: true,
    symmetric: true,
    keeps: (invariant) => ofForms("linear", "bilinear")(invariant) && keepsMomentum(problem, invariant),
    ...(order === 2 && isSolvedByHand(problem)
      ? { build: fromProgram((h) => rattleProgram(problem, h)), againstPoincare: OWN_FORM }
      : fromRuntime((bench, { compensated }) => ({
          stepper: code`constrainedLobatto(frame, ${object({ ...velocityAndForce(bench), isSeparable, ...tableauEntries(tables), compensated })})`,
          explicit: false,
        }))),
  };
}

export const rattle = stepMethod({
  id: "rattle",
  summary: "RATTLE: Verlet on constraints; order 2, symplectic, symmetric; sparse constraints stay sparse",
  source: inSection("VII.1.4"),
  options: z.object({}),
  takesConstraints: true,
  objection: (problem) =>
    needsHamiltonian(problem) ??
    (problem.constraints.length === 0 ? "the spec has no constraints, and without them it is verlet" : undefined),
  stepping: (problem) => constrainedPair(problem, 2),
});
