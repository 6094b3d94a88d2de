import { z } from "zod";
import { MOVE_OPTIONS } from "../manifolds/kind.js";
import { movesOf } from "../manifolds/moves.js";
import type { MethodRequest, Optimization } from "../../spec/problem.js";
import { count, tolerance } from "../../spec/schema.js";
import { code, object, type Code } from "../code.js";
import { hessianProduct } from "../derivatives.js";
import type { Method, Plan } from "../plan.js";
import type { Workbench } from "../workbench.js";

const OPTIONS = z.object({ tolerance: tolerance.optional(), maxIterations: count.optional(), ...MOVE_OPTIONS.shape });

interface Solving {
  readonly comment: string;
  readonly maxIterations: number;
  /** Code for a function from the landscape and the tolerance to the runtime's `Solver`. */
  readonly begin: Code;
}

function optimizerPlan(
  { problem }: Workbench<Optimization>,
  request: MethodRequest,
  options: z.output<typeof OPTIONS>,
  solving: Solving,
): Plan {
  const { run } = problem;
  const entries = {
    tolerance: options.tolerance ?? run.tolerance,
    maxIterations: options.maxIterations ?? run.maxIterations ?? solving.maxIterations,
    moves: movesOf(problem, { request, options }),
    begin: solving.begin,
  };
  return {
    id: request.id,
    name: request.exportName,
    comment: solving.comment,
    claims: { invariants: [] },
    signature: "(options: OptimizerOptions = {}): Result",
    body: (needs) => code`minimize(model, options, ${object({ ...needs, ...entries })})`,
  };
}

export const trustRegions: Method<Optimization> = {
  id: "trust-regions",
  summary: "Riemannian trust regions, with truncated CG on exact Hessian products",
  options: OPTIONS,
  plan: (bench, request) =>
    optimizerPlan(bench, request, request.options(OPTIONS), {
      comment: "Riemannian trust regions, with truncated conjugate gradients on exact Hessian products.",
      maxIterations: 1000,
      begin: code`(landscape, tolerance) => trustRegionsSolver(landscape, tolerance, ${bench.shared(hessianProduct)})`,
    }),
};

export const conjugateGradient: Method<Optimization> = {
  id: "conjugate-gradient",
  summary: "Riemannian conjugate gradients, with a strong Wolfe line search",
  options: OPTIONS,
  plan: (bench, request) =>
    optimizerPlan(bench, request, request.options(OPTIONS), {
      comment: "Riemannian conjugate gradients, with a strong Wolfe line search.",
      maxIterations: 10_000,
      begin: code`conjugateGradientSolver`,
    }),
};

const MEMORY = "Give a whole number from 1 to 1000";
const LBFGS_OPTIONS = OPTIONS.extend({ memory: z.number().int(MEMORY).min(1, MEMORY).max(1000, MEMORY).default(10) });

export const lbfgs: Method<Optimization> = {
  id: "lbfgs",
  summary: "Limited-memory BFGS, with a strong Wolfe line search",
  options: LBFGS_OPTIONS,
  plan(bench, request) {
    const options = request.options(LBFGS_OPTIONS);
    return optimizerPlan(bench, request, options, {
      comment: `Limited-memory BFGS over the last ${options.memory} steps, with a strong Wolfe line search.`,
      maxIterations: 10_000,
      begin: code`(landscape) => lbfgsSolver(landscape, ${options.memory})`,
    });
  },
};
