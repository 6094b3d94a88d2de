// Newton's direction, from products with the Hessian alone.
import { minres } from "../algebra/krylov.js";
import type { HessianProduct } from "../functions.js";
import { copyInto, scaleInto } from "../vectors.js";
import type { Line, Steering } from "./line.js";
import { QuadraticModel } from "./quadratic-model.js";

/** Conjugate gradients stop short of any curvature that is not positive, so the direction leads down. */
export function truncatedNewtonSteering(line: Line, product: HessianProduct, accuracy?: number): Steering {
  const { landscape } = line;
  const model = new QuadraticModel(landscape);
  return {
    reset: () => model.reset(),
    aim() {
      const { from } = line;
      if (line.hasFailed) return line.aimDownhill();
      model.solve(from, landscape.hessian(from, product), accuracy ?? model.accuracyAt(from), Infinity);
      copyInto(line.direction, model.step);
      if (!line.adopt()) line.aimDownhill();
    },
  };
}

/** Solves Newton's equation whatever the Hessian's signs, so it leads to a critical point of any kind. */
export function exactNewtonSteering(line: Line, product: HessianProduct): Steering {
  const { landscape, direction } = line;
  const { geometry } = landscape;
  const solve = minres(geometry.length, (u, v) => geometry.inner(line.from.x, u, v));
  let largestGradient = 0;
  return {
    reset: () => void (largestGradient = 0),
    aim() {
      const { from } = line;
      largestGradient = Math.max(largestGradient, from.gradientNorm);
      // Where a symmetry makes the Hessian singular, the gradient's rounding stays in the residual.
      const accuracy = Math.min(Math.max((1e-14 * largestGradient) / from.gradientNorm, 1e-12), 1e-3);
      solve(landscape.hessian(from, product), from.gradient, direction, accuracy, 4 * geometry.dimension + 4);
      scaleInto(direction, -1, direction);
      geometry.project(from.x, direction);
      line.adopt();
    },
  };
}
