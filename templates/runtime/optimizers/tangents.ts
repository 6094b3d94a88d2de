// Random tangent vectors.
import type { Geometry } from "../manifolds/geometry.js";
import { uniformNumbers } from "../random.js";

/** Numbers with the mean 0 and a variance near 1, which cost less than normal ones. */
export function centredNumbers(seed: number): () => number {
  const uniform = uniformNumbers(seed);
  return () => 3.5 * (uniform() - 0.5);
}

/** A tangent vector that has about the same length along every direction, in the metric. */
export function drawTangent(geometry: Geometry, x: Float64Array, v: Float64Array, random: () => number): void {
  for (let i = 0; i < v.length; i++) v[i] = random();
  for (const factor of geometry.curved) {
    if (!factor.manifold.metric?.stretch) continue;
    const part = factor.read(v);
    factor.manifold.metric.stretch(factor.read(x), part);
    geometry.close(factor, v, part);
  }
  geometry.project(x, v);
}
