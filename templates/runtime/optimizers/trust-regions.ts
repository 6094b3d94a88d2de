// Absil, Baker and Gallivan, Trust-Region Methods on Riemannian Manifolds, with Steihaug and Toint's truncated CG.
import type { HessianProduct } from "../functions.js";
import { addScaled, copyInto, innerProduct, scaleInto, vectorNorm } from "../vectors.js";
import type { Landscape, Site } from "./landscape.js";
import { firstStepLength, type Solver } from "./descend.js";

export function trustRegionsSolver(landscape: Landscape, tolerance: number, product: HessianProduct): Solver {
  const { x: step, gradient: residual, velocity: direction, euclideanGradient: bent } = landscape.newSite();
  const { dimension, diameter: widest } = landscape.geometry;
  let radius = 0;
  let largestGradient = 0;

  /** Minimises the quadratic model within the radius, and returns the decrease that it predicts. */
  const solveModel = (here: Site): number => {
    const multiply = landscape.hessian(here, product);
    // A relative residual that shrinks with the gradient gives quadratic convergence.
    const accuracy = Math.max(Math.min(0.1, here.gradientNorm / largestGradient), 1e-6);
    const target = Math.max(accuracy * here.gradientNorm, tolerance / 4);
    let squared = here.gradientNorm ** 2;
    let decrease = 0;
    step.fill(0);
    copyInto(residual, here.gradient);
    scaleInto(direction, -1, residual);
    for (let inner = 0; inner < 2 * dimension + 2 && squared > target * target; inner++) {
      multiply(direction, bent);
      const measured = innerProduct(direction, bent);
      // Where the Hessian is not finite, the model is linear.
      const curvature = Number.isFinite(measured) ? measured : 0;
      const [along, own] = [innerProduct(step, direction) / radius, innerProduct(direction, direction)];
      const room = Math.max(1 - (vectorNorm(step) / radius) ** 2, 0);
      const toEdge = (radius * room) / (along + Math.sqrt(along * along + own * room));
      const length = curvature > 0 ? Math.min(squared / curvature, toEdge) : toEdge;
      const gain = -length * (innerProduct(residual, direction) + (length * curvature) / 2);
      if (!(gain > 0)) break;
      decrease += gain;
      addScaled(step, step, length, direction);
      if (length === toEdge) break;

      addScaled(residual, residual, length, bent);
      landscape.geometry.project(here.x, residual);
      const before = squared;
      squared = innerProduct(residual, residual);
      scaleInto(direction, squared / before, direction);
      addScaled(direction, direction, -1, residual);
    }
    return decrease;
  };

  let rejections = 0;
  return {
    patience: 10,
    reset: () => void (radius = rejections = 0),
    iterate(here, next, noise) {
      radius ||= firstStepLength(landscape, here);
      largestGradient = Math.max(largestGradient, here.gradientNorm);
      const predicted = solveModel(here);
      landscape.move(next, here.x, 1, step);
      // Where rounding hides the change of cost, the mean of the slopes at both ends gives it.
      const bySlopes = -(innerProduct(here.gradient, step) + innerProduct(next.gradient, next.velocity)) / 2;
      const actual = Math.abs(here.cost - next.cost) <= noise ? bySlopes : here.cost - next.cost;
      const [ratio, length] = [next.isFinite ? actual / predicted : NaN, vectorNorm(step)];
      if (!(ratio >= 0.25)) radius = length / (ratio < -10 ? 10 : 4);
      else if (ratio > 0.75 && length > 0.99 * radius)
        radius = Math.min(radius * (Math.abs(ratio - 1) < 0.01 ? 4 : 2), widest);
      rejections = ratio > 0.1 ? 0 : rejections + 1;
      if (rejections === 0) return "moved";
      return radius > 0 && rejections < 60 ? "rejected" : "stuck";
    },
  };
}
