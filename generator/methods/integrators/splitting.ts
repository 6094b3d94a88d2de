// Symplectic Euler, Verlet and their compositions: all are the two Euler methods in turn, with different weights.
import { z } from "zod";
import { add } from "../../graph/arithmetic.js";
import { Depends } from "../../graph/node.js";
import { printNode } from "../../graph/print.js";
import { pairUp } from "../../graph/rewrite.js";
import { halves, placeholders, plus, scaled } from "../../graph/tuples.js";
import type { Dynamics, MethodRequest } from "../../spec/problem.js";
import { VERLET, type Composition } from "./coefficients.js";
import { constrainedPair } from "./constrained/rattle.js";
import { kickDriftStepper } from "./kick-drift.js";
import { MODIFIED_OPTIONS, modifiedHamiltonian } from "./modified-hamiltonian.js";
import { lobattoTableau } from "./quadrature.js";
import { byTableau } from "./runge-kutta.js";
import { fromScheme, substituted, unknownsOf, type SchemeMaker } from "./scheme.js";
import {
  evenOrderOption,
  inTurn,
  needsHamiltonian,
  ofForms,
  stepMethod,
  structureOf,
  type Stepping,
} from "./stepping.js";
import { inSection } from "./sources.js";

/**
 * The Euler method that is implicit in the momenta, and its adjoint. They are explicit if the variables of one half can
 * be found one after another.
 */
const EULER_SCHEMES = [1, 0].map((side): SchemeMaker => ({ problem: { variables, rates, time }, h }) => {
  const [own, change] = [halves(variables)[side]!, scaled(h, rates)];
  const moves = placeholders("move", own);
  const scheme = {
    summary: `Symplectic Euler, with the new ${side ? "momenta" : "coordinates"}.`,
    unknowns: unknownsOf(moves, halves(change)[side]!, own),
    change,
  };
  return substituted(scheme, pairUp([...own, time], [...plus(own, moves), side ? time : add(time, h)]));
});

function hasTimedDrift({ rates }: Dynamics): boolean {
  return halves(rates)[0].some((velocity) => velocity.depends & Depends.time);
}

function bySplitting({ order, weights, paired }: Composition): Stepping["build"] {
  return (bench, setup) => {
    const { coupling } = structureOf(bench.problem);
    // A drift that depends on the time is not exact, and only a composition of symmetric steps keeps its order with it.
    if (!coupling && (paired || order === 1 || !hasTimedDrift(bench.problem))) {
      return { stepper: kickDriftStepper(bench, setup.name, weights, setup.compensated), explicit: true };
    }
    const parts = EULER_SCHEMES.filter((_, side) => weights[side] !== 0).map((make) =>
      fromScheme(make).build(bench, setup),
    );
    const built = parts.length === 1 ? parts[0]! : inTurn(parts, weights);
    const cause = coupling ? `${printNode(coupling)} ties coordinates to momenta` : "the velocities depend on the time";
    return built.explicit ? built : { ...built, cause };
  };
}

export function splitting(problem: Dynamics, title: string, variant: string, composition: Composition): Stepping {
  const { order, weights } = composition;
  return {
    title,
    variant,
    order,
    symplectic: true,
    symmetric: order > 1,
    keeps: hasTimedDrift(problem) ? ofForms() : ofForms("linear", "bilinear"),
    build: bySplitting(composition),
    buildAdjoint: bySplitting({ ...composition, weights: weights.toReversed() }),
  };
}

function modified(
  problem: Dynamics,
  request: MethodRequest,
  options: z.output<typeof MODIFIED_OPTIONS>,
  { weights }: Composition,
): Stepping["modified"] {
  if (options.modifiedHamiltonian !== undefined && !structureOf(problem).coupling && hasTimedDrift(problem)) {
    throw request.entry
      .get("modifiedHamiltonian")!
      .key!.error("It is not known for explicit steps whose velocities depend on the time.", "Use midpoint.");
  }
  const parts = weights.map((share, side) => ({ share, atCoordinates: side, atMomenta: 1 - side }));
  return modifiedHamiltonian(
    problem,
    request,
    options,
    parts.filter(({ share }) => share !== 0),
  );
}

export const symplecticEuler = stepMethod({
  id: "symplectic-euler",
  summary: "Symplectic Euler: order 1, with the momenta or the coordinates first",
  source: inSection("VI.3"),
  options: MODIFIED_OPTIONS.extend({ variant: z.enum(["kick-drift", "drift-kick"]).default("kick-drift") }),
  objection: needsHamiltonian,
  stepping(problem, options, request) {
    const { variant } = options;
    const composition = { order: 1, weights: variant === "kick-drift" ? [1, 0] : [0, 1], paired: false };
    return {
      ...splitting(problem, `Symplectic Euler (${variant})`, variant, composition),
      modified: modified(problem, request, options, composition),
    };
  },
});

export const verlet = stepMethod({
  id: "verlet",
  summary: "Störmer-Verlet: order 2, symplectic, symmetric, one force for each step",
  source: inSection("I.1.4"),
  options: MODIFIED_OPTIONS,
  objection: needsHamiltonian,
  stepping: (problem, options, request) => ({
    ...splitting(problem, "The Störmer-Verlet method", "", VERLET),
    modified: modified(problem, request, options, VERLET),
  }),
});

export const lobatto = stepMethod({
  id: "lobatto",
  summary: "The Lobatto IIIA-IIIB pair: any even order, symplectic, symmetric; Verlet at order 2; takes constraints",
  source: inSection("II.2.2"),
  options: z.object({ order: evenOrderOption(64).default(4) }),
  takesConstraints: true,
  objection: needsHamiltonian,
  stepping(problem, { order }) {
    if (problem.constraints.length > 0) return constrainedPair(problem, order);
    const stepping = { ...splitting(problem, "The Lobatto IIIA-IIIB pair", `order ${order}`, VERLET), order };
    return order === 2 && !hasTimedDrift(problem)
      ? stepping
      : { ...stepping, build: byTableau(lobattoTableau(order / 2 + 1), true) };
  },
});
