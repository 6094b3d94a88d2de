import type { ParameterValues } from "../declared.js";
import type { Backend } from "./common.js";
import type { OptimizerOptions, Progress } from "./optimizer.js";

/** A tracker's estimate at one time. Its `iterations` are the steps taken. */
export interface Fix extends Progress {
  readonly t: number;
  /** How far further Newton steps move the point, which estimates its distance from the solution. NaN with no safeguard. */
  readonly distance: number;
  /** The most by which an entry of a constraint is broken; 0 if there are none. */
  readonly violation: number;
  /** One for each constraint. The Lagrangian is the cost, negated if it is maximised, plus these times their values. */
  readonly multipliers: readonly (number | Float64Array)[];
}

/** `initial`, `seed` and `maxIterations` are for the solver that finds the first point. */
export interface TrackerOptions extends Omit<OptimizerOptions, "tolerance" | "onIteration"> {
  /** The time of the first point. */
  readonly t?: number | undefined;
  /** The time from one step or sample to the next. */
  readonly h?: number | undefined;
  /** Each step is corrected until the gradient's norm and the violation are within this. */
  readonly tolerance?: number | undefined;
  /** Called after each step. Return false to end a call of `step` or `advanceTo` there. */
  readonly onIteration?: ((fix: Fix) => unknown) | undefined;
}

/** A lost track or a singular Newton system throws an error named "TrackError", and leaves the last good state. */
export interface Tracker extends Fix {
  readonly backend: Backend;
  /** Takes some steps of h, one by default. */
  step(count?: number): void;
  /** Goes forward or backward to exactly that time, in even steps of at most h. */
  advanceTo(t: number): void;
  /** Takes one step, to a new sample of some parameters. Its time is by default h after the last. */
  feed(parameters: ParameterValues, t?: number): void;
}
