import { findKink } from "../../calculus/structure.js";
import { printNode } from "../../graph/print.js";
import type { Optimization } from "../../spec/problem.js";
import type { Choice } from "../plan.js";

export function pickOptimizer({ cost }: Optimization): Choice {
  const kink = findKink([cost]);
  if (kink)
    return { id: "lbfgs", reason: `the cost is not smooth at ${printNode(kink)}, so its Hessian would mislead` };
  return {
    id: "trust-regions",
    reason: "the cost is smooth, so exact Hessian products give fast and safe convergence",
  };
}
