// The outer loop of Liu and Boumal, Simple Algorithms for Optimization on Riemannian Manifolds with Constraints, and of a
// barrier method: minimise the cost with a penalty, estimate the multipliers, and tighten the penalty.
import type { ConstrainedOptions, ConstrainedResult } from "../api/constrained.js";
import type { Status } from "../api/optimizer.js";
import type { InnerMethod } from "../optimizers/inner.js";
import type { Objective } from "../optimizers/landscape.js";
import { copyInto } from "../vectors.js";
import { ForceBalance } from "./balance.js";
import { Program, type ConstrainedMethod } from "./program.js";
import { Restoration } from "./restoration.js";

export interface Penalty {
  /** The relative error that it can reach. */
  readonly accuracy: number;
  /** Chooses its weights at the start, which it may move. A status ends the run. */
  open(restoration: Restoration): Status | undefined;
  /** Moves the program's point and sets its multipliers. It stops early once the penalised cost falls by `fall`. */
  minimize(tolerance: number | undefined, fall: number): Status;
  /** Prepares the next round. */
  tighten(): void;
  /** Makes a violation ten times dearer. */
  stiffen(): void;
}

export interface PenaltyMethod extends ConstrainedMethod {
  readonly restorer: InnerMethod;
  penalty(program: Program): Penalty;
}

/** The relative errors that are accepted once no round improves on them. */
const NEARLY_FEASIBLE = 1e-7;
const NEARLY_OPTIMAL = 1e-6;

/** How much more is accepted in a single entry, against that entry's own forces. */
const ENTRY_SLACK = 10;

/** How many times `share` the worst inequality is both slack and pulling, each in its own scale. */
function slackness({ conditions, gauge, values, multipliers, feasibility, limits }: Program, share: number): number {
  const force = Math.max(share * gauge.force, limits.tolerance ?? 0);
  let largest = 0;
  for (let i = 0; i < values.length; i++) {
    if (conditions.isEquation[i]) continue;
    const room = -values[i]! / Math.max(share * gauge.scales[i]!, feasibility ?? 0);
    // Where no round does better, it is enough that all the slack together could buy little of the cost.
    const worth = (-values[i]! * multipliers[i]! * values.length) / (force * gauge.length);
    largest = Math.max(
      largest,
      Math.min(room, (multipliers[i]! * gauge.slope(i)) / force, share < NEARLY_OPTIMAL ? Infinity : 10 * worth),
    );
  }
  return largest;
}

/** How many times its bound the worst of Karush, Kuhn and Tucker's conditions is off. */
function optimalityError(program: Program, balance: ForceBalance, share: number, feasibleShare = share): number {
  const bound = program.limits.tolerance ?? share * program.gauge.force;
  const stationarity = program.gradientNorm === 0 ? 0 : program.gradientNorm / bound;
  const error = Math.max(program.breach(feasibleShare), slackness(program, share), stationarity);
  if (error > 1 || program.limits.tolerance !== undefined) return error;
  return Math.max(error, balance.imbalance(ENTRY_SLACK * share) / (ENTRY_SLACK * share));
}

function runRounds(program: Program, penalty: Penalty, restoration: Restoration): Status {
  const { site, gauge, conditions, multipliers, values, limits } = program;
  const { accuracy } = penalty;
  if (program.isSpent) return site.isFinite ? "max-iterations" : "not-finite";
  const refusal = penalty.open(restoration);
  if (refusal) return refusal;
  if (!site.isFinite || conditions.violation(values) === Infinity) return "not-finite";
  const snapshot = (): [Float64Array, Float64Array] => [site.x.slice(), multipliers.slice()];
  const goBack = ([x, weights]: [Float64Array, Float64Array]): void => {
    copyInto(site.x, x);
    copyInto(multipliers, weights);
    program.survey();
  };
  const [firstScales, balance] = [gauge.scales.slice(), new ForceBalance(program)];
  let best = { error: Infinity, at: snapshot() };
  let [share, idle, escapes, restorations, stuck, leastViolation, isFinal] = [0.01, 0, 0, 0, 0, Infinity, false];
  while (!program.isSpent) {
    const before = snapshot();
    const tolerance: number | undefined = isFinal
      ? limits.tolerance
      : Math.max(share * gauge.force, limits.tolerance ?? 0);
    const status = penalty.minimize(tolerance, 1e12 * gauge.force * gauge.length);
    if (status === "stopped" || status === "not-finite") {
      // Too weak a penalty leaves the sum without a lower bound.
      goBack(before);
      if (++escapes > 12) return "not-finite";
      penalty.stiffen();
      continue;
    }
    program.survey();
    if (!program.count()) return "stopped";
    const error = optimalityError(program, balance, accuracy);
    if (error <= 1 && (tolerance === undefined || limits.tolerance !== undefined)) return "converged";

    const rough = optimalityError(program, balance, NEARLY_OPTIMAL, NEARLY_FEASIBLE);
    // A round that uses up the solver's iterations for nothing is dear, so it counts for more.
    idle = rough < 0.9 * best.error ? 0 : idle + (status === "max-iterations" ? 10 : 1);
    if (rough < best.error) best = { error: rough, at: snapshot() };
    if (idle >= (best.error <= 1 ? 4 : 40)) return (goBack(best.at), best.error <= 1 ? "converged" : "stalled");

    const violation = conditions.violation(values, firstScales);
    stuck = program.breach(NEARLY_FEASIBLE) <= 1 || violation < 0.9 * leastViolation ? 0 : stuck + 1;
    if (stuck === 0) leastViolation = program.breach(NEARLY_FEASIBLE) <= 1 ? Infinity : violation;
    if (stuck >= 8) {
      multipliers.fill(0);
      const outcome = restoration.find((found) => program.breach(NEARLY_FEASIBLE, found) <= 1);
      if (outcome === "infeasible" && best.error > 1) return outcome;
      if (++restorations > 4) break;
      [stuck, leastViolation] = [0, Infinity];
    }

    const distance = Math.max(program.breach(accuracy), slackness(program, accuracy));
    isFinal = distance <= 10;
    share = Math.max(Math.min(share, 0.1 * accuracy * distance), accuracy / 10);
    penalty.tighten();
  }
  if (best.error < Infinity) goBack(best.at);
  return program.isSpent ? "max-iterations" : best.error <= 1 ? "converged" : "stalled";
}

export function minimizeWithPenalty(
  objective: Objective,
  options: ConstrainedOptions,
  method: PenaltyMethod,
): ConstrainedResult {
  const program = new Program(objective, options, method);
  const [penalty, restoration] = [method.penalty(program), new Restoration(program, method.restorer)];
  return program.solve(() => runRounds(program, penalty, restoration));
}
