// The error of an optimizer: the norm of the gradient at which it ends.
import type { Result } from "../../../templates/runtime/api/optimizer.js";
import { SpecError } from "../../spec/errors.js";
import type { Optimization } from "../../spec/problem.js";
import { now, timeKeeper, twoDigits, type Contest } from "./contest.js";
import type { Built } from "./entrants.js";

type Optimum = Result & { readonly violation?: number };

function errorOf({ gradientNorm, violation = 0 }: Optimum): number {
  return Math.max(gradientNorm, violation);
}

export function costContest({ constraints }: Optimization, options: object, first: Built, accuracy: number): Contest {
  const start = errorOf(first.begin({ ...options, maxIterations: 0 }) as Optimum);
  if (start <= accuracy)
    throw new SpecError(
      `The start has an error of ${start.toExponential(1)}, so it reaches ${accuracy.toExponential()} with no work.`,
      "Pass a smaller --accuracy, or --set another start.",
    );
  const more = constraints.length > 0 ? ", or the violation of the constraints if that is larger" : "";
  return {
    measure: "gradient",
    description: `All start from the same point. The error is the norm of the gradient at the end${more}.`,
    floor: 0,
    // The one that counts comes first, in case the time runs out.
    ladder: () =>
      [1, 1e2, 1e4, 1e-2].map((factor) => ({ tolerance: factor === 1 ? accuracy : twoDigits(factor * accuracy) })),
    judge({ begin }, setting, isLate) {
      const result = begin({ ...options, ...setting, onIteration: timeKeeper(isLate) }) as Optimum;
      const { iterations, cost, status } = result;
      const flaw = status === "converged" ? undefined : `It ends as ${status}.`;
      return { error: errorOf(result), steps: iterations, cost, flaw };
    },
    time({ begin }, setting) {
      const start = now();
      begin({ ...options, ...setting });
      return now() - start;
    },
  };
}
