import type { State } from "../declared.js";
import type { Backend, ProblemOptions } from "./common.js";

export interface Progress {
  readonly point: State;
  readonly cost: number;
  /** The norm of the Riemannian gradient. */
  readonly gradientNorm: number;
  readonly iterations: number;
}

export interface OptimizerOptions extends ProblemOptions {
  /** A bound on the norm of the Riemannian gradient. With none, the test follows the problem's own scale. */
  readonly tolerance?: number | undefined;
  readonly maxIterations?: number | undefined;
  /** For the random start of a variable that has no initial value. */
  readonly seed?: number | undefined;
  /** Called after each iteration. Return false to stop. */
  readonly onIteration?: ((progress: Progress & { readonly t?: number }) => unknown) | undefined;
}

/** An accelerated method follows a motion, and tells `onIteration` its time `t`. */
export interface AcceleratedOptions extends OptimizerOptions {
  /** The step size. With none, the method finds stable steps and restarts when the cost rises. */
  readonly h?: number | undefined;
}

export type Status = "converged" | "max-iterations" | "stalled" | "stopped" | "not-finite" | "infeasible";

/** The best point seen. */
export interface Result extends Progress {
  readonly status: Status;
  /** How often the cost, with its gradient, and a Hessian product were computed, together. */
  readonly evaluations: number;
  readonly backend: Backend;
}
