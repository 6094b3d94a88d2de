// The smooth penalties. Their sums with the cost are kernels; these choose their weights from round to round.
import type { Status } from "../api/optimizer.js";
import type { Workspace } from "../declared.js";
import type { Kernel } from "../model.js";
import { InnerSolver, type InnerMethod } from "../optimizers/inner.js";
import { copyInto, scaleInto } from "../vectors.js";
import type { Program } from "./program.js";
import type { Penalty } from "./rounds.js";

export interface PenaltyKernels {
  /** Of the cost with the penalty. */
  readonly costAndGradient: Kernel;
  /** Writes the penalty's derivative by each entry of the constraints, in place of their values. */
  readonly estimate: Kernel;
  /** One for each entry. */
  weights(w: Workspace): Float64Array;
  readonly solver: InnerMethod;
}

function penaltyMinimizer(program: Program, kernels: PenaltyKernels): Penalty["minimize"] {
  const { site, multipliers, conditions } = program;
  const solver = new InnerSolver(program.landscapeOf(kernels.costAndGradient, kernels.solver.moves), kernels.solver);
  return (tolerance, most) => {
    conditions.weigh(multipliers);
    const status = solver.improve(site.x, tolerance, (fall) => fall < most);
    conditions.evaluate(site.x, multipliers, kernels.estimate);
    return status;
  };
}

export interface PenaltySettings {
  /** The first weight, in the user's units. With none, each constraint gets one that suits its scale. */
  readonly weight?: number;
  readonly growth: number;
}

/** Liu and Boumal's Algorithm 1. The weights grow unless the multipliers' change has shrunk well. */
export function augmentedPenalty(
  program: Program,
  kernels: PenaltyKernels,
  { weight, growth }: PenaltySettings,
): Penalty {
  const { gauge, multipliers, conditions } = program;
  const weights = kernels.weights(program.landscape.instance.w);
  const [minimize, before] = [penaltyMinimizer(program, kernels), conditions.newVector()];
  let [level, lastChange] = [NaN, NaN];
  return {
    accuracy: 1e-10,
    open: () => void ([level, lastChange] = [1, Infinity]),
    minimize(tolerance, fall) {
      for (let i = 0; i < weights.length; i++)
        weights[i] = level * (weight ?? (3 * gauge.force) / gauge.length / gauge.slope(i) ** 2);
      copyInto(before, multipliers);
      return minimize(tolerance, fall);
    },
    tighten() {
      let change = 0;
      for (let i = 0; i < weights.length; i++)
        change = Math.max(change, Math.abs(multipliers[i]! - before[i]!) / weights[i]! / gauge.scales[i]!);
      if (change > 0.25 * lastChange && change > 1e-14) level *= growth;
      lastChange = change;
    },
    stiffen: () => void (level *= 10),
  };
}

export interface ExactSettings extends PenaltySettings {
  /** The first width of the smoothing, in the user's units, and its factor from round to round. */
  readonly width?: number;
  readonly shrinkage: number;
}

/**
 * Liu and Boumal's Algorithm 2, for any way to minimise. A weight that is nearly spent on its multiplier does not hold its
 * constraint, so then the weights grow; otherwise the widths shrink.
 */
export function exactPenaltyOf(
  { gauge, multipliers, conditions, values }: Program,
  [weights, widths]: readonly [Float64Array, Float64Array],
  { weight, growth, width, shrinkage }: ExactSettings,
  minimize: Penalty["minimize"],
): Penalty {
  let [level, narrowing] = [NaN, NaN];
  return {
    accuracy: 1e-8,
    open: () => void (level = narrowing = 1),
    minimize(tolerance, fall) {
      for (let i = 0; i < weights.length; i++) {
        weights[i] = level * (weight ?? gauge.force / gauge.slope(i));
        widths[i] = narrowing * (width ?? 0.1 * gauge.scales[i]!);
      }
      return minimize(tolerance, fall);
    },
    tighten() {
      const isWeak = weights.some(
        (own, i) => Math.abs(multipliers[i]!) > 0.9 * own && conditions.excess(values, i) > 0,
      );
      if (isWeak) level *= growth;
      else narrowing *= shrinkage;
    },
    stiffen: () => void (level *= 10),
  };
}

export function smoothedPenalty(
  program: Program,
  kernels: PenaltyKernels & { widths(w: Workspace): Float64Array },
  settings: ExactSettings,
): Penalty {
  const { w } = program.landscape.instance;
  return exactPenaltyOf(program, [kernels.weights(w), kernels.widths(w)], settings, penaltyMinimizer(program, kernels));
}

export interface BarrierSettings {
  readonly mu?: number;
  readonly shrinkage: number;
}

/**
 * Ji, Optimization Approaches on Smooth Manifolds, Algorithms 5 and 6. The kernel is cost/mu - the sum of log(-c), which is
 * self-concordant where Ji's steps need it; its one weight is 1/mu.
 */
export function barrierPenalty(program: Program, kernels: PenaltyKernels, { mu, shrinkage }: BarrierSettings): Penalty {
  const { gauge, multipliers, values } = program;
  const weight = kernels.weights(program.landscape.instance.w);
  const minimize = penaltyMinimizer(program, kernels);
  const isInside = (found: Float64Array): boolean => found.every((value) => value < 0);
  return {
    accuracy: 1e-8,
    open(restoration) {
      let outcome: Status | "found" = isInside(values) ? "found" : "stalled";
      for (let margin = 1e-2; outcome !== "found" && margin > 1e-11; margin /= 1e4)
        outcome = restoration.find(isInside, margin);
      weight[0] = mu === undefined ? values.length / (gauge.force * gauge.length) : 1 / mu;
      // Constraints that can hold, but never strictly, leave no room for a barrier.
      return outcome === "found" ? undefined : program.breach(1e-7) <= 1 ? "stalled" : outcome;
    },
    minimize(tolerance, fall) {
      const status = minimize(tolerance && tolerance * weight[0]!, fall * weight[0]!);
      scaleInto(multipliers, 1 / weight[0]!, multipliers);
      return status;
    },
    tighten: () => void (weight[0]! /= shrinkage),
    stiffen: () => void (weight[0]! *= 10),
  };
}
