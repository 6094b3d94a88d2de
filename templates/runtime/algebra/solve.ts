// Linear systems.
import { factorLu, solveLu } from "../lu.js";
import { allFinite } from "../vectors.js";
import { factorCholesky } from "./cholesky.js";
import { spoil } from "./conversions.js";
import { copyOf, identityMatrix, type Matrix } from "./matrix.js";
import { addSegment, addTurnedSegment, planeLength, scaleSegment } from "./segments.js";

/** A copy that acts on real vectors as a acts on interleaved ones: x + iy becomes [[x, -y], [y, x]]. */
export function realForm(a: Matrix): Matrix {
  if (a.width === 1) return copyOf(a);
  const length = 2 * a.columns;
  const result = a.pool.take(2 * a.rows, length, 1);
  for (let i = 0; i < a.rows; i++) {
    for (let j = 0; j < length; j += 2) {
      const at = 2 * i * length + j;
      result.entries[at] = result.entries[at + length + 1] = a.entries[i * length + j]!;
      result.entries[at + 1] = -(result.entries[at + length] = a.entries[i * length + j + 1]!);
    }
  }
  return result;
}

/** Overwrites b with inv(a)*b, and returns it. */
function solveInPlace(a: Matrix, b: Matrix): Matrix {
  const { pool, rows, width } = a;
  const mark = pool.mark;
  const factors = realForm(a).entries;
  const pivots = pool.take(rows * width, 1, 1).entries;
  const column = pool.take(rows, 1, width).entries;
  pool.release(mark);
  if (!allFinite(factors) || !factorLu(factors, pivots)) return spoil(b);
  const { entries, columns } = b;
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++)
      for (let part = 0; part < width; part++) column[i * width + part] = entries[(i * columns + j) * width + part]!;
    solveLu(factors, pivots, column);
    for (let i = 0; i < rows; i++)
      for (let part = 0; part < width; part++) entries[(i * columns + j) * width + part] = column[i * width + part]!;
  }
  return b;
}

/** inv(a)*b, by LU with partial pivoting. All NaN if a is singular. */
export function solveLeft(a: Matrix, b: Matrix): Matrix {
  return solveInPlace(a, copyOf(b));
}

export function inverseMatrix(a: Matrix): Matrix {
  return solveInPlace(a, identityMatrix(a));
}

/** 1, -1 or 0, for a real matrix. */
export function determinantSign(a: Matrix): number {
  const { pool, rows } = a;
  const mark = pool.mark;
  const factors = copyOf(a).entries;
  const pivots = pool.take(rows, 1, 1).entries;
  pool.release(mark);
  if (!allFinite(factors)) return NaN;
  if (!factorLu(factors, pivots)) return 0;
  let sign = 1;
  for (let k = 0; k < rows; k++) sign *= Math.sign(factors[k * (rows + 1)]!) * (pivots[k] === k ? 1 : -1);
  return sign;
}

/** The lower L in a = L*L'. All NaN unless a is positive definite. */
export function choleskyFactor(a: Matrix): Matrix {
  const factor = copyOf(a);
  return factorCholesky(factor.entries, 0, a.rows, a.width) ? factor : spoil(factor);
}

/** inv(t)*b. Only the named triangle of t is read. */
export function solveTriangular(t: Matrix, b: Matrix, isUpper: boolean): Matrix {
  const { rows: n, width } = t;
  const result = copyOf(b);
  const { entries } = result;
  const length = b.columns * width;
  for (let step = 0; step < n; step++) {
    const i = isUpper ? n - 1 - step : step;
    for (let j = isUpper ? i + 1 : 0; j < (isUpper ? n : i); j++) {
      const at = (i * n + j) * width;
      addSegment(entries, i * length, -t.entries[at]!, entries, j * length, length);
      if (width === 2) addTurnedSegment(entries, i * length, -t.entries[at + 1]!, entries, j * length, length);
    }
    const real = t.entries[i * (n + 1) * width]!;
    const imaginary = width === 2 ? t.entries[i * (n + 1) * 2 + 1]! : 0;
    const size = planeLength(real, imaginary);
    if (!(size > 0)) return spoil(result);
    scaleSegment(entries, i * length, real / size / size, -imaginary / size / size, length);
  }
  return result;
}
