// The method for a spec that names none.
import { looseEntry } from "../spec/document.js";
import type { MethodRequest, Problem } from "../spec/problem.js";
import { pickIntegrator } from "./integrators/pick.js";
import { pickOptimizer } from "./optimizers/pick.js";

export function chooseMethod(problem: Problem): { request: MethodRequest; explanation: string } {
  const { id, order, reason } = problem.kind === "dynamics" ? pickIntegrator(problem) : pickOptimizer(problem);
  const exportName = problem.kind === "dynamics" ? "integrator" : "optimizer";
  return {
    request: {
      ...problem.requestFor(looseEntry(id, "methods")),
      exportName,
      entry: problem.root,
      options: (schema) => schema.parse({ order }),
    },
    explanation: `Picked ${id}${order ? ` of order ${order}` : ""}: ${reason}.`,
  };
}
