// The Newton equations (4.9) and (4.11) of Xiong, Gao and Absil, which allow for the normal step.
import { bicgstab, minres, type LinearMap } from "../algebra/krylov.js";
import { addMultiple, copyOf, rescale, symmetricPart, type Matrix } from "../algebra/matrix.js";
import { addProduct, adjointTimes, productOf } from "../algebra/products.js";
import { inverseMatrix } from "../algebra/solve.js";
import type { HessianProduct } from "../functions.js";
import type { Site } from "../optimizers/landscape.js";
import { copyInto, innerProduct, vectorNorm } from "../vectors.js";
import { skewTimes, type Approach } from "./approach.js";

export interface TangentSettings {
  readonly hessian: HessianProduct;
  /** Set for the whole Riemannian Hessian (4.2), in place of its first term (4.10). */
  readonly isSymmetric: boolean;
  /** The relative residual is the lesser of `forcing` and the step's length to the power `exponent`. */
  readonly forcing: number;
  readonly exponent: number;
}

/** Writes the tangent part of a second-order step, given its normal part. False if its equation has no solution. */
export type TangentStep = (here: Site, normal: Float64Array, step: Float64Array) => boolean;

export function newtonTangent(approach: Approach, settings: TangentSettings): TangentStep {
  const { landscape } = approach;
  const { length, dimension } = landscape.geometry;
  const [side, field, spare] = [landscape.newVector(), landscape.newVector(), landscape.newVector()];
  let site: Site;
  const inverseGram = (x: Matrix): Matrix => inverseMatrix(adjointTimes(x, x));
  /** The metric (2.4). */
  const inner = (u: Float64Array, w: Float64Array): number => {
    copyInto(spare, w);
    approach.each(spare, [site.x, w], (x, v) => {
      const q = inverseGram(x);
      return productOf(addProduct(copyOf(v), -0.5, x, productOf(q, adjointTimes(x, v))), q);
    });
    return innerProduct(u, spare);
  };
  const project = (x: Matrix, v: Matrix, q = inverseGram(x)): Matrix =>
    addProduct(v, -1, x, productOf(q, symmetricPart(adjointTimes(x, v))));
  /** What (4.2) has beside its first term. */
  const completed = (x: Matrix, slope: Matrix, g: Matrix, v: Matrix, first: Matrix): Matrix => {
    const q = inverseGram(x);
    const symbol = addProduct(productOf(v, productOf(q, adjointTimes(x, g))), 1, g, productOf(q, adjointTimes(x, v)));
    rescale(addProduct(symbol, 1, x, productOf(q, symmetricPart(adjointTimes(v, g)))), 0.5);
    addMultiple(addMultiple(first, 1, skewTimes(slope, x, v)), -1, symbol);
    return project(x, addProduct(first, -1, x, productOf(q, adjointTimes(x, symbol))), q);
  };
  const solve = settings.isSymmetric ? minres(length, inner) : bicgstab(length);
  return (here, normal, step) => {
    const { x: point, euclideanGradient } = (site = here);
    const euclidean = landscape.linearize(here, settings.hessian, landscape.factor);
    const first: LinearMap = (vector, result) => {
      euclidean(vector, result);
      landscape.evaluations++;
      approach.each(result, [point, euclideanGradient, vector, result], (x, slope, v, bent) =>
        addMultiple(skewTimes(bent, x, x), 1, skewTimes(slope, v, x)),
      );
    };
    const whole: LinearMap = (vector, result) => {
      first(vector, result);
      approach.each(result, [point, euclideanGradient, field, vector, result], completed);
    };
    copyInto(field, euclideanGradient);
    approach.each(field, [point, euclideanGradient], (x, slope) => skewTimes(slope, x, x));
    first(normal, side);
    for (let i = 0; i < length; i++) side[i] = -side[i]! - field[i]!;
    approach.each(side, [point, side], project);
    // The paper's |b| is in the cost's units. Over the curvature along b, it is about the step's length.
    first(side, step);
    const reach = innerProduct(side, side) / vectorNorm(step);
    const accuracy = Math.max(
      Math.min(settings.forcing, reach ** settings.exponent) || 0,
      1e-12,
      Math.min(1e-15 / reach, 0.5) || 0,
    );
    return (
      solve(settings.isSymmetric ? whole : first, side, step, accuracy, 8 * dimension + 8) <= Math.max(accuracy, 0.5)
    );
  };
}
