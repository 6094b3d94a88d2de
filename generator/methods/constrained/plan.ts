// What the methods for constraints share.
import type { z } from "zod";
import { ZERO } from "../../graph/node.js";
import type { MethodRequest, Optimization } from "../../spec/problem.js";
import { tolerance } from "../../spec/schema.js";
import { code, object, type Code, type Entries } from "../code.js";
import { movesOf } from "../manifolds/moves.js";
import { nestedSolver } from "../optimizers/nested.js";
import { LIMIT_OPTIONS, limitsOf } from "../optimizers/plan.js";
import type { Plan } from "../plan.js";
import type { Workbench } from "../workbench.js";
import { constraintSlopes, unconstrained } from "./kernels.js";

export const CONSTRAINED_OPTIONS = LIMIT_OPTIONS.extend({ feasibility: tolerance.optional() });

export function unlessConstrained({ constraints }: Optimization): string | undefined {
  return constraints.length === 0 ? "it is for constraints, and the spec has none" : undefined;
}

/** The runtime's `ConstrainedMethod`, with the solver that looks for a feasible point. */
export function constrainedEntries(
  bench: Workbench<Optimization>,
  request: MethodRequest,
  options: z.output<typeof CONSTRAINED_OPTIONS>,
  maxIterations: number,
): Entries {
  return {
    ...limitsOf(bench.problem, options, maxIterations),
    feasibility: options.feasibility,
    moves: movesOf(bench.problem),
    constraints: bench.shared(constraintSlopes),
    restorer: nestedSolver(unconstrained(bench, ZERO), request, undefined, "lbfgs").code,
  };
}

export function constrainedPlan(request: MethodRequest, comment: string, driver: Code, entries: Entries): Plan {
  return {
    id: request.id,
    name: request.exportName,
    comment,
    claims: {
      invariants: [],
      optimizer: { kind: "constrained", isLoose: (entries.tolerance ?? entries.feasibility) !== undefined },
    },
    signature: "(options: ConstrainedOptions = {}): ConstrainedResult",
    body: (needs) => code`${driver}(model, options, ${object({ ...needs, ...entries })})`,
  };
}
