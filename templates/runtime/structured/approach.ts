// Points beside Stiefel manifolds, at which E = X'*X - I is small but not 0.
import { addToDiagonal, frobeniusNorm, frobeniusProduct, multipleOf, rescale, type Matrix } from "../algebra/matrix.js";
import { gramExcess } from "../algebra/polar.js";
import { addProduct, adjointTimes, productOf } from "../algebra/products.js";
import type { Landscape, Site } from "../optimizers/landscape.js";
import { addScaled, innerProduct, vectorNorm } from "../vectors.js";

/** The largest |E| of any iterate. */
const SAFE_REGION = 0.5;

/** a*b'*c - b*a'*c, which is 2*skew(a*b')*c with no square matrix of that size. */
export function skewTimes(a: Matrix, b: Matrix, c: Matrix): Matrix {
  return addProduct(productOf(a, adjointTimes(b, c)), -1, b, adjointTimes(a, c));
}

/** X times the series of inv(sqrt(I + E)) - I up to a degree. It leaves an E of one order more. */
function schulzStep(x: Matrix, degree: number): Matrix {
  const excess = gramExcess(x);
  const coefficient = (j: number): number => (1 - 2 * j) / (2 * j);
  let series = multipleOf(coefficient(degree), excess);
  for (let j = degree - 1; j > 0; j--) series = rescale(productOf(excess, addToDiagonal(series, 1)), coefficient(j));
  return productOf(x, series);
}

/** Sites that lie beside the manifolds. Their gradient is the landing field's tangent part. */
export class Approach {
  readonly landscape: Landscape;
  /** For the site that was reached last: |E|, and the cost that it would have on the manifolds, to the order of E^2. */
  excess = NaN;
  merit = NaN;

  constructor(landscape: Landscape) {
    this.landscape = landscape;
  }

  /** Replaces the part of `target` on each manifold. `make` is given the parts of the vectors. */
  each(target: Float64Array, vectors: readonly Float64Array[], make: (...parts: Matrix[]) => Matrix): void {
    const { geometry } = this.landscape;
    for (const factor of geometry.factors) {
      const parts = vectors.map((vector) => factor.read(vector));
      if (!factor.manifold.isLinear) geometry.close(factor, target, make(...parts));
      else {
        const own = factor.read(target);
        factor.manifold.project(own, own);
        geometry.close(factor, target, own);
      }
    }
  }

  excessAt(point: Float64Array): number {
    const { curved, pool } = this.landscape.geometry;
    const excess = Math.hypot(...curved.map((factor) => frobeniusNorm(gramExcess(factor.read(point)))));
    pool.release(0);
    return excess;
  }

  normalStep(point: Float64Array, degree: number, step: Float64Array): void {
    this.each(step.fill(0), [point], (x) => schulzStep(x, degree));
  }

  evaluate(site: Site): void {
    this.landscape.evaluateFreely(site);
    this.merit = site.cost;
    this.each(site.gradient, [site.x, site.euclideanGradient], (x, slope) => {
      const [excess, inside] = [gramExcess(x), adjointTimes(slope, x)];
      this.merit -= frobeniusProduct(inside, excess) / 2;
      return addProduct(productOf(slope, addToDiagonal(excess, 1)), -1, x, inside);
    });
    site.gradientNorm = vectorNorm(site.gradient);
  }

  /** A step that would leave the safe region is cut by the paper's rule (5.2), and then halved while it still would. */
  move(from: Site, step: Float64Array, to: Site): void {
    addScaled(to.x, from.x, 1, step);
    this.excess = this.excessAt(to.x);
    if (this.excess > SAFE_REGION) {
      const [d, square] = [this.excessAt(from.x), innerProduct(step, step)];
      const pull = (d * (1 - d)) / 2;
      let share = Math.min(1, (pull + Math.sqrt(pull * pull + square * (SAFE_REGION - d))) / square);
      for (; this.excess > SAFE_REGION && share > 0; share /= 2) {
        addScaled(to.x, from.x, share, step);
        this.excess = this.excessAt(to.x);
      }
    }
    this.evaluate(to);
  }
}
