// The 3 by 3 matrices with the singular values 1, 1 and 0, with the metric of the entries. They satisfy x*x'*x = x.
import { addMultiple, addToDiagonal, copyOf, overwrite, rescale, scaleColumns, sumOf } from "../algebra/matrix.js";
import { symmetricPart, zeroMatrix, type Matrix } from "../algebra/matrix.js";
import { addProduct, adjointTimes, productOf, timesAdjoint } from "../algebra/products.js";
import { factorSvd } from "../algebra/svd.js";
import type { Manifold } from "./manifold.js";

/** NaN where the last two singular values agree. */
function nearestEssential(a: Matrix): Matrix {
  const [left, right] = [copyOf(a), zeroMatrix(a)];
  const values = factorSvd(left, right);
  const { entries } = values;
  entries.fill(entries[1]! - entries[2]! > 1e-12 * entries[0]! ? 1 : NaN).fill(0, 2);
  return timesAdjoint(scaleColumns(left, values), right);
}

/** The normal part of z has two blocks: one inside the ranges of x and x', taken `inside` times, and one outside both. */
function normalToEssential(x: Matrix, z: Matrix, inside: number): Matrix {
  const [left, right] = [timesAdjoint(x, x), adjointTimes(x, x)];
  const within = productOf(x, symmetricPart(productOf(adjointTimes(x, z), right)));
  return addProduct(rescale(within, inside), 1, productOf(addToDiagonal(left, -1), z), addToDiagonal(right, -1));
}

/** target += factor*(a*b'*c + c*b'*a) */
function addTriple(target: Matrix, factor: number, a: Matrix, b: Matrix, c: Matrix): Matrix {
  return addProduct(addProduct(target, factor, a, adjointTimes(b, c)), factor, c, adjointTimes(b, a));
}

export function essential(): Manifold {
  return {
    dimension: 5,
    diameter: Math.PI * Math.SQRT2,
    normalize(x) {
      overwrite(x, nearestEssential(x));
      return Number.isNaN(x.entries[0])
        ? "has two equal least singular values, so no point of its manifold is nearest. Pass another."
        : undefined;
    },
    project: (x, v) => void addMultiple(v, -1, normalToEssential(x, v, 1)),
    addCurvature(x, euclideanGradient, v, product) {
      const multiplier = normalToEssential(x, euclideanGradient, -0.5);
      addTriple(product, 1, multiplier, x, v);
      addTriple(product, 1, x, multiplier, v);
      addTriple(product, 1, multiplier, v, x);
    },
  };
}

export function essentialMove(_: unknown, x: Matrix, v: Matrix): Matrix {
  return nearestEssential(sumOf(x, 1, v));
}

/** From the second derivative of x*x'*x = x. */
export function essentialAcceleration(_: unknown, x: Matrix, v: Matrix): Matrix {
  return normalToEssential(x, addTriple(addTriple(zeroMatrix(x), 2, v, v, x), 1, v, x, v), -0.5);
}
