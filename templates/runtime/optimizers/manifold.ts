import type { Slot } from "../model.js";

/**
 * A submanifold of the flat arrays, with their inner product. It acts in place, on its own slot of each array, so a
 * product of manifolds is just a list of them.
 */
export interface Manifold {
  readonly slot: Slot;
  readonly dimension: number;
  /** The longest step that makes sense. */
  readonly diameter: number;
  /** Moves x to the nearest point of the manifold. False if there is no one nearest point. `isDrawn` marks a random x. */
  normalize(x: Float64Array, isDrawn: boolean): boolean;
  /** Moves x to the other component, if the manifold has two. No step leads from one to the other. */
  readonly reflect?: ((x: Float64Array) => void) | undefined;
  /** Projects v on the tangent space at x. */
  project(x: Float64Array, v: Float64Array): void;
  /** Takes y = x + step back to the manifold, and `velocity` from a change of the step to the change of y. */
  retract(y: Float64Array, velocity: Float64Array): void;
  /** Adds the manifold's curvature to a Euclidean Hessian product with v. Its projection is then the Riemannian one. */
  addCurvature(x: Float64Array, euclideanGradient: Float64Array, v: Float64Array, product: Float64Array): void;
}

export type ManifoldMaker = (slot: Slot) => Manifold;

export function euclidean(slot: Slot): Manifold {
  const keep = (): void => undefined;
  return {
    slot,
    dimension: slot.end - slot.start,
    diameter: Infinity,
    normalize: () => true,
    project: keep,
    retract: keep,
    addCurvature: keep,
  };
}
