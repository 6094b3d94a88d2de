import { addScaled, innerProduct, scaleInto, vectorNorm } from "../vectors.js";
import type { Landscape } from "./landscape.js";
import { searchLine } from "./line-search.js";
import { firstStepLength, type Solver } from "./descend.js";

/**
 * The hybrid rule max(0, min(Dai-Yuan, Hestenes-Stiefel)) of Sakai and Iiduka, Hybrid Riemannian Conjugate Gradient
 * Methods with Global Convergence Properties. The direction is carried by the retraction's derivative, never lengthened.
 */
export function conjugateGradientSolver(landscape: Landscape): Solver {
  const direction = landscape.newSite().x;
  /** The first-order decrease of the last step; 0 where there is no direction to continue. */
  let decrease = 0;
  return {
    patience: 200,
    reset: () => void (decrease = 0),
    iterate(here, next, noise) {
      const isFresh = decrease === 0 || !(innerProduct(here.gradient, direction) < 0);
      if (isFresh) scaleInto(direction, -1, here.gradient);
      const [slope, norm] = [innerProduct(here.gradient, direction), vectorNorm(direction)];
      const guess = decrease === 0 ? firstStepLength(landscape, here) / norm : decrease / slope;
      const length = searchLine(landscape, { from: here, direction, length: guess, flatness: 0.1, noise }, next);
      decrease = length * slope;
      if (length === 0) return isFresh ? "stuck" : "rejected";

      const shrink = Math.min(1, norm / vectorNorm(next.velocity));
      const squared = next.gradientNorm ** 2;
      const overlap = innerProduct(next.gradient, here.gradient);
      // Powell's restart: gradients that are far from orthogonal show that the directions are no longer conjugate.
      const numerator = Math.abs(overlap) > 0.2 * squared ? 0 : Math.min(squared, squared - overlap);
      const beta = numerator / (shrink * innerProduct(next.gradient, next.velocity) - slope);
      scaleInto(direction, -1, next.gradient);
      if (beta > 0 && beta < Infinity) addScaled(direction, direction, beta * shrink, next.velocity);
      return "moved";
    },
  };
}
