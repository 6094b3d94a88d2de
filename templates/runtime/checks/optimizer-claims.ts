/** What a method for a cost claims, if that is not plain descent. */
export interface OptimizerClaims {
  /**
   * A "critical" one goes to a critical point near its start, whatever the cost there. A "factored" one picks its own
   * form of the factors of a matrix.
   */
  readonly kind: "constrained" | "critical" | "landing" | "factored" | "continuation" | "tracking";
  /** Of its convergence near a solution; for a tracker, of its error in the step size. */
  readonly order?: number;
  /** Set if the spec gives it tolerances, which may be loose. */
  readonly isLoose?: boolean;
  /** The one that it follows the optimum along. */
  readonly parameter?: string;
}
