// Wei, A Subspace Method for Optimization on Riemannian Manifolds: the minimum of a quadratic model on the plane of the
// gradient g and the last step s. The change of gradient y gives the curvature along s and across; that along g is a guess.
import { addScaled, scaleInto } from "../vectors.js";
import type { Line, Steering } from "./line.js";

export function subspaceSteering(line: Line, variant: 1 | 2): Steering {
  const { landscape, direction } = line;
  const { geometry } = landscape;
  const [step, change] = [landscape.newVector(), landscape.newVector()];
  return {
    learn: () => line.secant(step, change),
    aim() {
      const { from } = line;
      const sy = line.length > 0 ? geometry.inner(from.x, step, change) : 0;
      if (!(sy > 0)) return line.aimDownhill();
      const gg = from.gradientNorm ** 2;
      const gs = from.slope(step);
      const gy = from.slope(change);
      const ss = geometry.inner(from.x, step, step);
      const across = gg - (gs / ss) * gs;
      // The curvature along g is (g.y)^2/s.y plus this. The model's determinant is this times s.y.
      const surplus = variant === 1 && gy !== 0 ? (gy / sy) * gy : (sy / ss) * across;
      const alongGradient = across > 1e-12 * gg ? ((gy / sy) * gs - gg) / surplus : 0;
      scaleInto(direction, -(gs + alongGradient * gy) / sy, step);
      addScaled(direction, direction, alongGradient, from.gradient);
      if (!line.adopt()) line.aimDownhill();
    },
  };
}
