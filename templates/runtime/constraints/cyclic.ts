// Wang, Li and Yao, Subgradient Projection Algorithms for Convex Feasibility on Riemannian Manifolds with Lower Bounded
// Curvatures: each entry of the constraints in turn, if it is broken, takes a step along its subgradient.
import type { ConstrainedOptions, ConstrainedResult } from "../api/constrained.js";
import type { Status } from "../api/optimizer.js";
import type { InnerMethod } from "../optimizers/inner.js";
import type { Objective } from "../optimizers/landscape.js";
import { allFinite, copyInto, scaleInto } from "../vectors.js";
import { Program, type ConstrainedMethod } from "./program.js";
import { Restoration } from "./restoration.js";

export interface CyclicMethod extends ConstrainedMethod {
  /** The share that a step takes of the way to where the constraint would reach the level, if it were linear. */
  readonly relaxation: number;
  /** What inequalities aim for. Below 0, they are met in finitely many steps. */
  readonly level: number;
  readonly restorer: InnerMethod;
}

/** Sweeps through the constraints within which the violation must halve. */
const CYCLIC_PATIENCE = 200;

function runCycles(program: Program, { relaxation, level }: CyclicMethod, restoration: Restoration): Status {
  const { landscape, conditions, site, values, gauge } = program;
  const { geometry, moves } = landscape;
  const [selector, step, end] = [conditions.newVector(), landscape.newVector(), landscape.newVector()];
  const isExact = level < 0 && program.feasibility === undefined && !conditions.isEquation.includes(1);
  const holds = (found: Float64Array): boolean =>
    isExact ? conditions.violation(found) === 0 : program.breach(1e-10, found) <= 1;
  /** False if the subgradient shows no way. */
  const stepOn = (i: number): boolean => {
    selector[i] = 1;
    copyInto(step, conditions.pullBack(site.x, selector));
    selector[i] = 0;
    geometry.raise(site.x, step);
    const gap = values[i]! - (conditions.isEquation[i] ? 0 : level);
    scaleInto(step, (-relaxation * gap) / geometry.inner(site.x, step, step), step);
    if (!allFinite(step)) return false;
    geometry.retract(moves, site.x, step, end);
    if (!allFinite(end)) return false;
    copyInto(site.x, end);
    conditions.evaluate(site.x, values);
    landscape.evaluations++;
    return true;
  };

  let mark = conditions.violation(values);
  if (mark === Infinity) return "not-finite";
  for (let k = 0, markedAt = 0, hasMoved = true; ; k++) {
    if (hasMoved && holds(values)) {
      // The scales were those of another point.
      program.survey();
      if (holds(values)) return "converged";
    }
    if (program.isSpent) return "max-iterations";
    const i = k % values.length;
    hasMoved = conditions.excess(values, i) > 0;
    if (hasMoved && (!stepOn(i) || k - markedAt > CYCLIC_PATIENCE * values.length)) {
      gauge.measure(site, values);
      const outcome = restoration.find(holds, isExact ? 1e-12 : 0);
      if (outcome !== "found") return outcome === "infeasible" && program.breach(1e-7) > 1 ? outcome : "stalled";
      markedAt = k;
    }
    if (hasMoved && conditions.violation(values) < mark / 2) [mark, markedAt] = [conditions.violation(values), k];
    if (!program.count()) return "stopped";
  }
}

export function findFeasible(
  objective: Objective,
  options: ConstrainedOptions,
  method: CyclicMethod,
): ConstrainedResult {
  // With no cost, the violation is all that a tolerance can bound.
  const program = new Program(objective, { ...options, feasibility: options.feasibility ?? options.tolerance }, method);
  const restoration = new Restoration(program, method.restorer);
  return program.solve(() => runCycles(program, method, restoration));
}
