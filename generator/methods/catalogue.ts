import type { MethodRequest, Problem } from "../spec/problem.js";
import { objectionOf, requireFit } from "./fit.js";
import { INTEGRATORS } from "./integrators/catalogue.js";
import { OPTIMIZERS } from "./optimizers/catalogue.js";

export { INTEGRATORS, OPTIMIZERS };
export const IDS = [...INTEGRATORS, ...OPTIMIZERS].map(({ id }) => id);

/** The reason why the method cannot take the problem, or undefined if it can. */
export function objectionTo(problem: Problem, id: string): string | undefined {
  const [integrator, optimizer] = [
    INTEGRATORS.find((each) => each.id === id),
    OPTIMIZERS.find((each) => each.id === id),
  ];
  if (problem.kind === "cost")
    return optimizer ? objectionOf(optimizer, problem) : "it is an integrator, and this spec gives a cost";
  return integrator ? objectionOf(integrator, problem) : "it is an optimizer, and this spec gives a motion";
}

export function checkFit(problem: Problem, request: MethodRequest): void {
  const reason = IDS.includes(request.id) ? objectionTo(problem, request.id) : undefined;
  if (problem.kind === "cost") requireFit(problem, request, OPTIMIZERS, reason);
  else requireFit(problem, request, INTEGRATORS, reason);
}
