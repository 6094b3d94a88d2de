import type { Optimization } from "../../spec/problem.js";
import { cyclicSubgradient } from "../constrained/cyclic.js";
import { augmentedLagrangian, barrier, exactPenalty } from "../constrained/penalties.js";
import { continuation } from "../moving/continuation.js";
import { tracking } from "../moving/tracking.js";
import type { Method } from "../plan.js";
import { variableProjection } from "../structured/variable-projection.js";
import { SOLVERS } from "./solvers.js";

/** A mistyped name must not pass for the time, and be held at 0 without a word. */
function atRest(method: Method<Optimization>): Method<Optimization> {
  const reason = 'the formulas use the time t, which it would hold still; for that, declare t under "parameters"';
  return {
    ...method,
    objection: (problem, request) => (problem.movesWithTime ? reason : method.objection?.(problem, request)),
  };
}

export const OPTIMIZERS: readonly Method<Optimization>[] = [
  ...[...SOLVERS, variableProjection, augmentedLagrangian, exactPenalty, barrier, cyclicSubgradient].map(atRest),
  continuation,
  tracking,
];
