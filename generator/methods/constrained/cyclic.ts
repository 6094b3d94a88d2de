import { z } from "zod";
import type { Optimization } from "../../spec/problem.js";
import { code } from "../code.js";
import { MOVE_OPTIONS } from "../manifolds/kind.js";
import { movesOf } from "../manifolds/moves.js";
import type { Method } from "../plan.js";
import { CONSTRAINED_OPTIONS, constrainedEntries, constrainedPlan, unlessConstrained } from "./plan.js";

const RELAXATION = "Give a number between 0 and 2";

const OPTIONS = CONSTRAINED_OPTIONS.extend({
  ...MOVE_OPTIONS.omit({ transport: true }).shape,
  relaxation: z.number().gt(0, RELAXATION).lt(2, RELAXATION).default(1),
  level: z.number().max(0, "Give a number from 0 down").default(0),
});

export const cyclicSubgradient: Method<Optimization> = {
  id: "cyclic-subgradient",
  summary: "A point that meets convex constraints, by a subgradient step on each in turn",
  source:
    "Wang, Li and Yao, Subgradient Projection Algorithms for Convex Feasibility on Riemannian Manifolds with Lower Bounded Curvatures",
  options: OPTIONS,
  takesConstraints: true,
  objection: (problem) => unlessConstrained(problem) ?? (problem.hasCost ? "it would ignore the cost" : undefined),
  plan(bench, request) {
    const options = request.options(OPTIONS);
    const { relaxation, level } = options;
    const comment = `Wang, Li and Yao's cyclic subgradient projections${level < 0 ? ", in their finite variant" : ""}.`;
    return constrainedPlan(request, comment, code`findFeasible`, {
      ...constrainedEntries(bench, request, options, 10_000_000),
      feasibility: options.feasibility ?? options.tolerance ?? bench.problem.run.tolerance,
      moves: movesOf(bench.problem, { request, options, defaults: { retraction: "exponential" } }),
      relaxation,
      level,
    });
  },
};
