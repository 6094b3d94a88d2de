// A solver that one of a method's options names.
import { looseEntry, type Entry } from "../../spec/document.js";
import type { MethodRequest, Optimization } from "../../spec/problem.js";
import { object, type Code } from "../code.js";
import { requireFit } from "../fit.js";
import { movesOf } from "../manifolds/moves.js";
import type { Workbench } from "../workbench.js";
import { Choices, type OptimizerOptions, type Solver } from "./plan.js";
import { SOLVERS } from "./solvers.js";

export interface Nested {
  readonly id: string;
  readonly maxIterations: number;
  /** The runtime's `InnerMethod`. */
  readonly code: Code;
}

/** The bench's problem is the one that the solver sees. `preconditioner` is for a solver that takes one. */
export function nestedSolver(
  bench: Workbench<Optimization>,
  outer: MethodRequest,
  entry: Entry | undefined,
  fallback: string,
  preconditioner?: Code,
): Nested {
  const request = outer.nested(entry ?? looseEntry(fallback, "solver"));
  requireFit(bench.problem, request, SOLVERS);
  const solver = SOLVERS.find(({ id }) => id === request.id) as Solver;
  const options = request.options(solver.options) as OptimizerOptions;
  const choices = new Choices<object>(bench, request, options);
  choices.preconditioner = preconditioner;
  choices.refuse(["tolerance"], "a solver inside another method", "Give it to the outer method.");
  const { begin, defaults = {}, maxIterations, motion } = solver.solving(choices);
  const moves = movesOf(bench.problem, { request, options, defaults });
  return {
    id: request.id,
    maxIterations: options.maxIterations ?? maxIterations,
    code: object({ maxIterations: options.maxIterations ?? maxIterations, h: motion?.h, moves, begin }),
  };
}
