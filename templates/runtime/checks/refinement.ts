// The order of a method that refines a start, from the gradient after one step near a solution.
import { judgeSlope } from "./slopes.js";
import { shifted } from "./space.js";
import type { CostProbe } from "./stationarity.js";
import { unmeasurable, type Check, type ClaimedMethod, type Finding } from "./subject.js";

function checkRefinementOrder(probe: CostProbe, name: string, order: number): Finding {
  const { space } = probe;
  const solution = probe.run(name);
  if (solution.status !== "converged") return unmeasurable(`the run ends as ${solution.status}`);
  const x = space.flatten(solution.point);
  const [direction, length] = probe.tangent(x);
  const gradientAfter = (maxIterations: number, step: number): number => {
    const initial = space.named(shifted(x, step / (length || 1), direction));
    return probe.run(name, { initial, maxIterations, tolerance: 0 }).gradientNorm;
  };
  return judgeSlope((step) => gradientAfter(1, step), order, Number.EPSILON * gradientAfter(0, 0.5));
}

export function refinementChecks(probe: CostProbe, { name, claims }: ClaimedMethod): Check[] {
  const order = claims.optimizer!.order;
  if (order === undefined) return [];
  return [
    { subject: name, claim: `converges with order ${order}`, measure: () => checkRefinementOrder(probe, name, order) },
  ];
}
