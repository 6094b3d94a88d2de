// The logarithms of Zimmermann and Hüper that complete the end point to a rotation, and correct the completion.
import { symmetricEigen } from "../algebra/eigen.js";
import { matrixExponential } from "../algebra/exponential.js";
import { gmres } from "../algebra/krylov.js";
import { unitaryLogarithm } from "../algebra/logarithm.js";
import { addMultiple, addToDiagonal, adjointOf, blockOf, copyOf, frobeniusNorm, Matrix } from "../algebra/matrix.js";
import {
  multipleOf,
  overwrite,
  rescale,
  setBlock,
  sideBySide,
  skewPart,
  sumOf,
  zeroMatrix,
} from "../algebra/matrix.js";
import { addProduct, adjointTimes, productOf, timesAdjoint } from "../algebra/products.js";
import { factorQr } from "../algebra/qr.js";
import { determinantSign, solveLeft } from "../algebra/solve.js";
import { factorSvd } from "../algebra/svd.js";
import type { Logarithm } from "./manifold.js";
import { geodesicGenerator, inFrame } from "./stiefel-geodesics.js";
import type { Stiefel } from "./stiefel.js";

/** The rotation that begins with the columns of y, and whose last diagonal block is nearest to I. */
function completed(y: Matrix): Matrix {
  const [k, rest] = [y.columns, y.rows - y.columns];
  if (rest === 0) return copyOf(y);
  const turn = sideBySide(y, zeroMatrix(y, y.rows, rest));
  factorQr(turn);
  const [left, right] = [blockOf(turn, k, k, rest, rest), zeroMatrix(y, rest, rest)];
  factorSvd(left, right);
  const added = productOf(blockOf(turn, 0, k, y.rows, rest), right);
  setBlock(turn, 0, k, timesAdjoint(added, left));
  if (y.width === 2 || determinantSign(turn) > 0) return turn;
  setBlock(left, 0, rest - 1, rescale(blockOf(left, 0, rest - 1, rest, 1), -1));
  return setBlock(turn, 0, k, timesAdjoint(added, left));
}

/** What cancels the block C of the logarithm [A, -B'; B, C], to first order. */
export function plainTurn(c: Matrix): Matrix {
  return multipleOf(-1, c);
}

/** The same to third order: S*G + G*S = C, with S = B*B'/12 - I/2. Where S is not safely negative, the plain one serves. */
export function sylvesterTurn(c: Matrix, b: Matrix): Matrix {
  const basis = addToDiagonal(rescale(timesAdjoint(b, b), 1 / 12), -0.5);
  const { entries: values } = symmetricEigen(basis);
  const turn = adjointTimes(basis, productOf(c, basis));
  const { entries, rows, width } = turn;
  for (let at = 0; at < entries.length; at++) {
    const place = Math.floor(at / width);
    entries[at]! /= Math.min(values[place % rows]! + values[Math.floor(place / rows)]!, -0.2);
  }
  return timesAdjoint(productOf(basis, turn), basis);
}

/** inv(I - s/2)*(I + s/2) */
export function cayleyTransform(s: Matrix): Matrix {
  return solveLeft(addToDiagonal(multipleOf(-0.5, s), 1), addToDiagonal(multipleOf(0.5, s), 1));
}

/** Their Algorithm 4, for the canonical metric. */
export function algebraicLogarithm(
  cancel: (c: Matrix, b: Matrix) => Matrix,
  exponential: (skew: Matrix) => Matrix,
): Logarithm<Stiefel> {
  return inFrame((_manifold, _start, y, continues) => {
    const [turn, m, k] = [completed(y), y.rows, y.columns];
    for (let rounds = 1, mark = y.pool.mark; ; rounds++) {
      const skew = unitaryLogarithm(turn);
      const c = blockOf(skew, k, k, m - k, m - k);
      if (!continues(rounds, frobeniusNorm(c))) return blockOf(skew, 0, 0, m, k);
      const correction = exponential(skewPart(cancel(c, blockOf(skew, k, 0, m - k, k))));
      setBlock(turn, 0, k, productOf(blockOf(turn, 0, k, m, m - k), correction));
      y.pool.release(mark);
    }
  });
}

/** Coordinates on the rotations, for Newton's linear model. */
export interface Chart {
  logarithm(turn: Matrix): Matrix;
  /** inv(F)*dF, when the coordinates s of F change by h. */
  change(s: Matrix, h: Matrix): Matrix;
}

export const EXACT_CHART: Chart = {
  logarithm: unitaryLogarithm,
  // The sum of (-ad s)^j h/(j + 1)!
  change(s, h) {
    const [total, term] = [copyOf(h), copyOf(h)];
    for (let j = 2, mark = s.pool.mark; j < 100 && frobeniusNorm(term) > 1e-16 * frobeniusNorm(h); j++) {
      overwrite(term, rescale(skewPart(productOf(s, term)), -2 / j));
      addMultiple(total, 1, term);
      s.pool.release(mark);
    }
    return total;
  },
};

/** Only the linear model is approximate, so the answer is the same. */
export const CAYLEY_CHART: Chart = {
  logarithm: (turn) => rescale(skewPart(solveLeft(addToDiagonal(copyOf(turn), 1), addToDiagonal(copyOf(turn), -1))), 2),
  change(s, h) {
    const system = addToDiagonal(multipleOf(0.5, s), 1);
    return adjointOf(solveLeft(system, adjointOf(solveLeft(system, h))));
  },
};

/** The inv(F)*dF that Newton's step asks for. */
type Miss = (chart: Chart, reached: Matrix, target: Matrix) => Matrix;

/** Their Algorithm 5. */
export const geodesicMiss: Miss = (chart, reached, target) => chart.logarithm(adjointTimes(reached, target));

/** Their equation (22): the logarithms of the two must agree. */
export const euclideanMiss: Miss = (chart, reached, target) => {
  const coordinates = chart.logarithm(reached);
  return chart.change(coordinates, sumOf(chart.logarithm(target), -1, coordinates));
};

/** Solves expm([A/(alpha + 1), -B'; B, 0])*expm([alpha*A/(alpha + 1), 0; 0, -C]) = V for [A, -B'; B, C], with GMRES. */
export function newtonLogarithm(miss: Miss, chart: Chart): Logarithm<Stiefel> {
  return inFrame(({ alpha }, _start, y, continues) => {
    const [target, { rows: m, columns: k, pool, width }] = [completed(y), y];
    const diagonal = (s: Matrix): Matrix => {
      const result = setBlock(zeroMatrix(s), 0, 0, rescale(blockOf(s, 0, 0, k, k), alpha / (alpha + 1)));
      return setBlock(result, k, k, rescale(blockOf(s, k, k, m - k, m - k), -1));
    };
    const [s, step, solve] = [unitaryLogarithm(target), zeroMatrix(target), gmres(m * m * width)];
    for (let rounds = 0, mark = pool.mark; ; rounds++) {
      const [first, second] = [geodesicGenerator(alpha, s, k), diagonal(s)];
      const last = matrixExponential(second);
      const reached = productOf(matrixExponential(first), last);
      if (!continues(rounds, frobeniusNorm(sumOf(reached, -1, target)))) return blockOf(s, 0, 0, m, k);
      const wanted = skewPart(miss(chart, reached, target));
      const inner = pool.mark;
      const multiply = (entries: Float64Array, result: Float64Array): void => {
        const h = skewPart(new Matrix(pool, entries, m, m, width));
        const moved = productOf(chart.change(first, geodesicGenerator(alpha, h, k)), last);
        result.set(skewPart(addProduct(chart.change(second, diagonal(h)), 1, last, moved, true)).entries);
        pool.release(inner);
      };
      solve(multiply, wanted.entries, step.entries, 1e-6, 200);
      // A longer step could leap to a geodesic that winds around.
      addMultiple(s, Math.min(1, Math.sqrt(k) / 2 / frobeniusNorm(step)), skewPart(step));
      pool.release(mark);
    }
  });
}
