// What a tracker follows: a zero of F(z), where z holds the variables and perhaps more after them.
import type { Fix } from "../api/tracker.js";

export type Residuals = Pick<Fix, "gradientNorm" | "violation" | "multipliers">;

/** Everything is at the parameters that the workspace holds. */
export interface MovingEquation {
  /** The lengths of z and of F. */
  readonly unknowns: number;
  readonly values: number;
  /** Set if F is a matrix of the data, and the same for all z. */
  readonly isData?: boolean;
  /** Set if its zero is only near the first solver's. */
  readonly isShifted?: boolean;
  /** Fills in what z holds after the variables. */
  open?(z: Float64Array, multipliers: readonly number[]): void;
  evaluate(z: Float64Array, result: Float64Array): void;
  /** The derivative of F by the time. Absent where differences serve. */
  readonly rate?: ((z: Float64Array, result: Float64Array) => void) | undefined;
  /** Newton's step from z, with the derivative of F, whose value is `own`, and `side` in the place of F. False if there is none. */
  step(z: Float64Array, own: Float64Array, side: Float64Array, next: Float64Array): boolean;
  residuals(z: Float64Array): Residuals;
  /** Whether the cost has no curvature below minus a share of its own size. Absent where there is no cost. */
  isOptimal?(z: Float64Array, own: Float64Array, share: number): boolean;
}
