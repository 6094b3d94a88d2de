import { findKink } from "../../calculus/structure.js";
import { printNode } from "../../graph/print.js";
import type { Optimization } from "../../spec/problem.js";
import type { Choice } from "../plan.js";

/** For the cost alone, at one time. */
export function pickSolver({ cost }: Optimization): Choice {
  const kink = findKink([cost]);
  if (kink)
    return { id: "lbfgs", reason: `the cost is not smooth at ${printNode(kink)}, so its Hessian would mislead` };
  return {
    id: "trust-regions",
    reason: "the cost is smooth, so exact Hessian products give fast and safe convergence",
  };
}

export function pickOptimizer(problem: Optimization): Choice {
  const { constraints, hasCost, movesWithTime } = problem;
  if (movesWithTime) return { id: "tracking", reason: "the formulas use the time t, so their solution moves" };
  if (constraints.length > 0) {
    return hasCost || constraints.some(({ isEquation }) => isEquation)
      ? { id: "augmented-lagrangian", reason: "it meets any constraints with a penalty of modest size" }
      : { id: "cyclic-subgradient", reason: "there is no cost, so any point that meets the inequalities will do" };
  }
  return pickSolver(problem);
}
