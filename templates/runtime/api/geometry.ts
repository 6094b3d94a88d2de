import type { Sizes } from "../declared.js";

export interface GeometryOptions {
  /** Needed only for sizes that do not follow from the arrays passed. */
  readonly sizes?: Sizes | undefined;
}

/** For what has no closed form. It throws if it does not converge. */
export interface IterationOptions extends GeometryOptions {
  /** Default: 1e-12, or up to 1e-8 where rounding stops all progress. */
  readonly tolerance?: number | undefined;
  /** Default: 1000. */
  readonly maxIterations?: number | undefined;
  readonly onIteration?: ((progress: { readonly iterations: number; readonly residual: number }) => void) | undefined;
}

export interface BlendOptions extends IterationOptions {
  /** Blends the entries, and moves the result onto the manifold. That is quick, and nearly the same for near points. */
  readonly projected?: boolean | undefined;
}

export interface MeanOptions extends BlendOptions {
  /** One for each point, from 0 up. Only their ratios count. Default: all alike. */
  readonly weights?: ArrayLike<number> | undefined;
  /** A fixed step for the descent, in place of one that follows the curvature. */
  readonly step?: number | undefined;
}
