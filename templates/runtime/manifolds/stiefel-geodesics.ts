// Zimmermann and Hüper, Computing the Riemannian Logarithm on the Stiefel Manifold: Metrics, Methods and Performance.
// A geodesic stays in the span of its start and its velocity, so all the work is on matrices of at most 2k rows.
import { matrixExponential } from "../algebra/exponential.js";
import { addMultiple, adjointOf, blockOf, frobeniusNorm, identityMatrix, multipleOf } from "../algebra/matrix.js";
import { rescale, setBlock, sideBySide, skewPart, sumOf, zeroMatrix, type Matrix } from "../algebra/matrix.js";
import { adjointTimes, productOf } from "../algebra/products.js";
import { factorQr } from "../algebra/qr.js";
import type { Logarithm, Move } from "./manifold.js";
import { normAt } from "./moves.js";
import { reorthonormalized, type Stiefel } from "./stiefel.js";

/** Orthonormal columns that begin with x and span `other` too. */
export function frameAround(x: Matrix, other: Matrix): Matrix {
  const frame = sideBySide(x, blockOf(other, 0, 0, x.rows, Math.min(x.columns, x.rows - x.columns)));
  factorQr(frame);
  return frame;
}

/** [A/(alpha + 1), -B'; B, 0], for the A and B in the first k columns of s. */
export function geodesicGenerator(alpha: number, s: Matrix, k: number): Matrix {
  const below = blockOf(s, k, 0, s.rows - k, k);
  const result = setBlock(
    zeroMatrix(s, s.rows, s.rows),
    0,
    0,
    rescale(skewPart(blockOf(s, 0, 0, k, k)), 1 / (alpha + 1)),
  );
  return setBlock(setBlock(result, k, 0, below), 0, k, rescale(adjointOf(below), -1));
}

/** The geodesic from [I; 0] with the velocity [A; B]. */
export function reducedGeodesic(alpha: number, v: Matrix, exponential: (skew: Matrix) => Matrix): Matrix {
  const k = v.columns;
  const generator = geodesicGenerator(alpha, v, k);
  const end = blockOf(exponential(generator), 0, 0, v.rows, k);
  return alpha === 0 ? end : productOf(end, exponential(rescale(blockOf(generator, 0, 0, k, k), alpha)));
}

export function stiefelExponential({ alpha }: Stiefel, x: Matrix, v: Matrix): Matrix {
  const frame = frameAround(x, v);
  return reorthonormalized(productOf(frame, reducedGeodesic(alpha, adjointTimes(frame, v), matrixExponential)));
}

/** A logarithm from one that starts at [I; 0]. NaN if it finds a geodesic that is too long to be the shortest. */
export function inFrame(logarithm: Logarithm<Stiefel>): Logarithm<Stiefel> {
  return (manifold, x, y, continues) => {
    const frame = frameAround(x, y);
    const start = identityMatrix(x, frame.columns, x.columns);
    const v = productOf(frame, logarithm(manifold, start, adjointTimes(frame, y), continues));
    return normAt(manifold, x, v) <= manifold.diameter * (1 + 1e-9) ? v : rescale(v, NaN);
  };
}

/** Their Algorithm 1: the miss is projected back through some points of the geodesic, and keeps its length. */
function shooting(gridPoints: number, exponential: Move<Stiefel>): Logarithm<Stiefel> {
  return (manifold, x, y, continues) => {
    const carry = (point: Matrix, vector: Matrix, length: number): void => {
      manifold.project(point, vector);
      if (frobeniusNorm(vector) > 1e-8 * length) rescale(vector, length / frobeniusNorm(vector));
    };
    const v = sumOf(y, -1, x);
    carry(x, v, frobeniusNorm(v));
    const mark = x.pool.mark;
    for (let rounds = 1, size = Infinity; rounds === 1 || continues(rounds - 1, size); rounds++) {
      const end = exponential(manifold, x, v);
      const miss = sumOf(end, -1, y);
      size = frobeniusNorm(miss);
      carry(end, miss, size);
      for (let j = gridPoints - 2; j > 0; j--)
        carry(exponential(manifold, x, multipleOf(j / (gridPoints - 1), v)), miss, size);
      carry(x, miss, size);
      addMultiple(v, -1, miss);
      x.pool.release(mark);
    }
    return v;
  };
}

export function shootingLogarithm(gridPoints: number): Logarithm<Stiefel> {
  return shooting(gridPoints, stiefelExponential);
}

/** Their Algorithm 2: the same iterates, in the frame. */
export function reducedShootingLogarithm(gridPoints: number): Logarithm<Stiefel> {
  return inFrame(shooting(gridPoints, ({ alpha }, _, v) => reducedGeodesic(alpha, v, matrixExponential)));
}
