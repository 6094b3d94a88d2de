/** What a method for a cost claims, if that is not plain descent. */
export interface OptimizerClaims {
  /**
   * A "critical" one goes to a critical point near its start, whatever the cost there. An "eliminating" one solves for one
   * variable in terms of the other.
   */
  readonly kind: "constrained" | "critical" | "eliminating" | "continuation" | "tracking";
  /** Of its convergence near a solution; for a tracker, of its error in the step size. */
  readonly order?: number;
  /** Set if the spec gives it tolerances, which may be loose, or a fixed penalty. */
  readonly isLoose?: boolean;
  /** The one that it follows the optimum along. */
  readonly parameter?: string;
  /** For a tracker that has no such parameter: those that samples may change. */
  readonly streamed?: readonly string[];
  /** Set if its points lie beside the manifold. */
  readonly isBeside?: boolean;
}
