// Symplectic Euler, Verlet and their compositions: all are the two Euler methods in turn, with different weights.
import { z } from "zod";
import { hamiltonianStructure, type HamiltonianStructure } from "../../calculus/structure.js";
import { Depends } from "../../graph/node.js";
import { printNode } from "../../graph/print.js";
import type { Dynamics, MethodRequest } from "../../spec/problem.js";
import { halves } from "../derivatives.js";
import type { Method, Plan } from "../plan.js";
import type { Workbench } from "../workbench.js";
import { COMPOSITIONS, DEFAULT_COMPOSITIONS, VERLET, type Composition } from "./coefficients.js";
import {
  fixedStepPlan,
  isCompensated,
  needsHamiltonian,
  ofForms,
  STEP_OPTIONS,
  type StepOptions,
} from "./integrator.js";
import { kickDriftStepper } from "./kick-drift.js";
import { rungeKuttaStepper } from "./runge-kutta.js";

/** The Euler method that is implicit in the momenta, and its adjoint. */
const EULER_TABLEAUS = [
  { a: [0], aMomenta: [1], b: [1], c: [0] },
  { a: [1], aMomenta: [0], b: [1], c: [1] },
];

export function structureOf({ hamiltonian, rates }: Dynamics): HamiltonianStructure {
  return hamiltonianStructure(hamiltonian!, ...halves(rates));
}

function splittingPlan(
  bench: Workbench<Dynamics>,
  request: MethodRequest,
  options: StepOptions,
  title: string,
  variant: string,
  composition: Composition,
): Plan {
  const { order, weights, paired } = composition;
  const { coupling } = structureOf(bench.problem);
  const compensated = isCompensated(options, order);
  const hasTimedDrift = halves(bench.problem.rates)[0].some((velocity) => velocity.depends & Depends.time);
  // Such a drift is not exact, and only a composition of symmetric steps keeps its order with it.
  const isExplicit = !coupling && (paired || order === 1 || !hasTimedDrift);
  const cause = coupling ? `${printNode(coupling)} ties coordinates to momenta` : "the velocities depend on the time";
  const form = isExplicit ? "It is explicit." : `It takes its implicit form, because ${cause}.`;
  const integration = {
    comment: `${title}, of order ${order}. Symplectic${order > 1 ? " and symmetric" : ""}. ${form}`,
    variant,
    claims: { order, symplectic: true, symmetric: order > 1 },
    keeps: isExplicit && hasTimedDrift ? ofForms() : ofForms("linear", "bilinear"),
  };
  const stepper = isExplicit
    ? kickDriftStepper(bench, request.exportName, weights, compensated)
    : rungeKuttaStepper(bench, { tableaus: EULER_TABLEAUS, shares: weights, implicit: true, compensated });
  return fixedStepPlan(bench, request, options, integration, stepper);
}

const EULER_OPTIONS = STEP_OPTIONS.extend({ variant: z.enum(["kick-drift", "drift-kick"]).default("kick-drift") });

export const symplecticEuler: Method<Dynamics> = {
  id: "symplectic-euler",
  summary: "Symplectic Euler: order 1, with the momenta or the coordinates first",
  options: EULER_OPTIONS,
  objection: needsHamiltonian,
  plan(bench, request) {
    const { variant, ...options } = request.options(EULER_OPTIONS);
    const composition = { order: 1, weights: variant === "kick-drift" ? [1, 0] : [0, 1], paired: false };
    return splittingPlan(bench, request, options, `Symplectic Euler (${variant})`, variant, composition);
  },
};

export const verlet: Method<Dynamics> = {
  id: "verlet",
  summary: "Störmer-Verlet: order 2, symplectic, symmetric, one force for each step",
  options: STEP_OPTIONS,
  objection: needsHamiltonian,
  plan: (bench, request) =>
    splittingPlan(bench, request, request.options(STEP_OPTIONS), "The Störmer-Verlet method", "", VERLET),
};

const ORDERS = [...DEFAULT_COMPOSITIONS.keys()];
const COMPOSITION_OPTIONS = STEP_OPTIONS.extend({
  order: z
    .number()
    .refine((order) => ORDERS.includes(order), `Give one of ${ORDERS.join(", ")}`)
    .optional(),
  coefficients: z.enum([...COMPOSITIONS.keys()]).optional(),
});

export const composition: Method<Dynamics> = {
  id: "composition",
  summary: "Compositions of Verlet or Euler steps: orders 2 to 10, symplectic, symmetric",
  options: COMPOSITION_OPTIONS,
  objection: needsHamiltonian,
  plan(bench, request) {
    const {
      order,
      coefficients = DEFAULT_COMPOSITIONS.get(order ?? 4)!,
      ...options
    } = request.options(COMPOSITION_OPTIONS);
    const chosen = COMPOSITIONS.get(coefficients)!;
    if (order !== undefined && order !== chosen.order) {
      throw request.entry
        .get("order")!
        .error(`${coefficients} has order ${chosen.order}.`, 'Remove "order" or "coefficients".');
    }
    return splittingPlan(bench, request, options, `The composition ${coefficients}`, coefficients, chosen);
  },
};
