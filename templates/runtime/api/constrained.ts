import type { OptimizerOptions, Progress, Result } from "./optimizer.js";

export interface ConstrainedProgress extends Progress {
  /** The most by which an entry of a constraint is broken, in that constraint's units. */
  readonly violation: number;
}

export interface ConstrainedOptions extends Omit<OptimizerOptions, "onIteration"> {
  /** A bound on the violation. With none, each constraint is held to its own scale. */
  readonly feasibility?: number | undefined;
  /** Called after each round. Return false to stop. */
  readonly onIteration?: ((progress: ConstrainedProgress) => unknown) | undefined;
}

/** Its `gradientNorm` is that of the Lagrangian. */
export interface ConstrainedResult extends Result, ConstrainedProgress {
  /**
   * One for each constraint, in its shape. The Lagrangian is the cost, negated if it is maximised, plus these times the
   * constraints' values.
   */
  readonly multipliers: readonly (number | Float64Array)[];
  /** The one that has the violation, as the spec writes it. Undefined if none is broken at all. */
  readonly worstConstraint: string | undefined;
}
