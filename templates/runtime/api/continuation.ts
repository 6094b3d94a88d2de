import type { OptimizerOptions, Progress, Result } from "./optimizer.js";

/** How well a trial step predicted the path. */
export interface Indicators {
  readonly step: number;
  /** The length of Newton's step at the predicted point, and the next one's share of that. */
  readonly distance: number;
  readonly contraction: number;
  /** Between the path's tangents at both ends, in radians. */
  readonly angle: number;
}

/** The optimum at one value of the parameter. Its `iterations` are all the corrector's so far. */
export interface Station extends Progress {
  readonly value: number;
  /** Of the trial that chose the step to here, if the prediction is adaptive. */
  readonly trial?: Indicators;
}

export interface ContinuationOptions extends Omit<OptimizerOptions, "onIteration"> {
  readonly from?: number | undefined;
  /** By default the parameter's own value. */
  readonly to?: number | undefined;
  /** How many steps there are; for adaptive prediction, how many the first trial would make. */
  readonly steps?: number | undefined;
  /** Called at each station. Return false to stop. */
  readonly onIteration?: ((station: Station) => unknown) | undefined;
}

/** Unless it has converged, its point and cost are those at `value`, short of the end. */
export interface ContinuationResult extends Result {
  readonly value: number;
  readonly path: readonly Station[];
  /** Why the path ends early, if it does. */
  readonly reason: string | undefined;
}
