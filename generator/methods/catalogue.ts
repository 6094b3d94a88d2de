import type { Dynamics, Optimization, Problem } from "../spec/problem.js";
import { htvi } from "./integrators/htvi.js";
import { gauss, midpoint, rk4 } from "./integrators/runge-kutta.js";
import { composition, symplecticEuler, verlet } from "./integrators/splitting.js";
import { taylor } from "./integrators/taylor.js";
import { conjugateGradient, lbfgs, trustRegions } from "./optimizers/solvers.js";
import type { Method } from "./plan.js";

export const INTEGRATORS: readonly Method<Dynamics>[] = [
  symplecticEuler,
  verlet,
  composition,
  midpoint,
  gauss,
  taylor,
  htvi,
  rk4,
];
export const OPTIMIZERS: readonly Method<Optimization>[] = [trustRegions, conjugateGradient, lbfgs];

/** Every id, with the reason why the method cannot take the problem, or undefined if it can. */
export function objections(problem: Problem): Map<string, string | undefined> {
  return new Map([
    ...INTEGRATORS.map(
      (method) =>
        [
          method.id,
          problem.kind === "dynamics" ? method.objection?.(problem) : "it is an integrator, and this spec gives a cost",
        ] as const,
    ),
    ...OPTIMIZERS.map(
      (method) =>
        [
          method.id,
          problem.kind === "cost" ? method.objection?.(problem) : "it is an optimizer, and this spec gives a motion",
        ] as const,
    ),
  ]);
}
