// Matrices of a given rank, with the metric of the entries. But for a start that is off the manifold, only thin factors
// are decomposed.
import { addMultiple, adjointOf, blockOf, copyOf, frobeniusNorm, identityMatrix } from "../algebra/matrix.js";
import { overwrite, rescale, scaleColumns, setBlock, sideBySide, sumOf, zeroMatrix } from "../algebra/matrix.js";
import type { Matrix } from "../algebra/matrix.js";
import { addProduct, adjointTimes, productOf, timesAdjoint } from "../algebra/products.js";
import { factorQr } from "../algebra/qr.js";
import { solveTriangular } from "../algebra/solve.js";
import { factorSvd } from "../algebra/svd.js";
import type { Form, Manifold } from "./manifold.js";
import { shrinkToData } from "./rank-starts.js";
import { remembered } from "./remembered.js";

export interface FixedRank extends Manifold {
  readonly rank: number;
  /** U, V and inv(S), for x = U*S*V' with orthonormal U and V. */
  factorsAt(x: Matrix): readonly [Matrix, Matrix, Matrix];
}

/** Orthonormal columns that span the rows of x, by Gram-Schmidt on the longest row that is left. */
function rowSpace(x: Matrix, rank: number): Matrix {
  const [rest, basis] = [copyOf(x), zeroMatrix(x, x.columns, rank)];
  const mark = x.pool.mark;
  for (let column = 0; column < rank; column++) {
    let [pivot, longest] = [0, 0];
    for (let i = 0; i < x.rows; i++) {
      const length = frobeniusNorm(blockOf(rest, i, 0, 1, x.columns));
      if (length > longest) [pivot, longest] = [i, length];
      x.pool.release(mark);
    }
    const direction = rescale(adjointOf(blockOf(rest, pivot, 0, 1, x.columns)), 1 / longest);
    setBlock(basis, 0, column, direction);
    addProduct(rest, -1, productOf(rest, direction), direction, false, true);
    x.pool.release(mark);
  }
  factorQr(basis);
  return basis;
}

/** Off the manifold, subspace iteration makes them the factors of the nearest point. */
function thinFactors(x: Matrix, rank: number): [Matrix, Matrix, Matrix] {
  const right = rowSpace(x, rank);
  for (let round = 0, mark = x.pool.mark; ; round++) {
    const left = productOf(x, right);
    const core = factorQr(left);
    const next = adjointTimes(x, left);
    const miss = frobeniusNorm(addProduct(copyOf(next), -1, right, core, false, true));
    if (round === 30 || !(miss > 1e-14 * frobeniusNorm(core)))
      return [left, right, solveTriangular(core, identityMatrix(core), true)];
    factorQr(next);
    overwrite(right, next);
    x.pool.release(mark);
  }
}

/** The nearest matrix of the rank; NaN if that of `a` is lower. */
function truncated(a: Matrix, rank: number): Matrix {
  if (a.rows < a.columns) return adjointOf(truncated(adjointOf(a), rank));
  const [left, right] = [copyOf(a), zeroMatrix(a, a.columns, a.columns)];
  const values = factorSvd(left, right);
  if (!(values.entries[rank - 1]! > 1e-15 * values.entries[0]!)) rescale(values, NaN);
  const kept = scaleColumns(blockOf(left, 0, 0, a.rows, rank), values);
  return timesAdjoint(kept, blockOf(right, 0, 0, a.columns, rank));
}

/** (I - U*U')*z*(I - V*V') */
function normalToRank(left: Matrix, right: Matrix, z: Matrix): Matrix {
  const result = addProduct(copyOf(z), -1, left, adjointTimes(left, z));
  return addProduct(result, -1, productOf(result, right), right, false, true);
}

export function fixedRank({ name, rows, columns }: Form, rank: number): FixedRank {
  if (rank < 1 || rank > Math.min(rows, columns))
    throw new RangeError(`${name} is ${rows} by ${columns}, so it cannot have the rank ${rank}. Change the sizes.`);
  const factorsAt = remembered((x) => thinFactors(x, rank));
  return {
    dimension: rank * (rows + columns - rank),
    diameter: Infinity,
    rank,
    factorsAt,
    scaleAt: (x) => 1 / frobeniusNorm(factorsAt(x)[2]),
    suit: (x, _, evaluate) => void shrinkToData((factor) => void rescale(x, factor), evaluate),
    draw: (x) =>
      overwrite(
        x,
        productOf(blockOf(x, 0, 0, rows, rank), rescale(blockOf(x, rows - rank, 0, rank, columns), 1 / rank)),
      ),
    normalize(x) {
      const [left, right, inverse] = factorsAt(x);
      const size = frobeniusNorm(x);
      const isOn = frobeniusNorm(normalToRank(left, right, x)) <= 1e-14 * size && size * frobeniusNorm(inverse) < 1e14;
      if (!isOn) overwrite(x, truncated(x, rank));
      return Number.isNaN(x.entries[0])
        ? `has a rank below ${rank}, so no point of its manifold is nearest. Pass another.`
        : undefined;
    },
    project(x, v) {
      const factors = factorsAt(x);
      addMultiple(v, -1, normalToRank(factors[0], factors[1], v));
    },
    // N*v'*P + P*v'*N, for the normal part N of the gradient and P = U*inv(S)'*V'.
    addCurvature(x, euclideanGradient, v, product) {
      const [left, right, inverse] = factorsAt(x);
      const normal = normalToRank(left, right, euclideanGradient);
      addProduct(product, 1, productOf(normal, adjointTimes(v, left)), productOf(right, inverse), false, true);
      addProduct(product, 1, timesAdjoint(left, inverse), adjointTimes(productOf(v, right), normal));
    },
  };
}

/** The point nearest to x + v, whose columns lie in the span of U and v*V. */
export function truncatedMove({ rank, factorsAt }: FixedRank, x: Matrix, v: Matrix): Matrix {
  const [[left, right], end] = [factorsAt(x), sumOf(x, 1, v)];
  if (2 * rank > x.rows) return truncated(end, rank);
  const basis = sideBySide(left, productOf(v, right));
  factorQr(basis);
  return productOf(basis, truncated(adjointTimes(basis, end), rank));
}

/** The normal part of 2*v*pinv(x)*v. */
export function fixedRankAcceleration({ factorsAt }: FixedRank, x: Matrix, v: Matrix): Matrix {
  const [left, right, inverse] = factorsAt(x);
  const bend = productOf(productOf(productOf(v, right), inverse), adjointTimes(left, v));
  return rescale(normalToRank(left, right, bend), 2);
}
