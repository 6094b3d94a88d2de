// What factorisations do to a matrix on the way in and out.
import { largestMagnitude } from "../vectors.js";
import { frobeniusNorm, type Matrix, type Width } from "./matrix.js";

/** A power of 2 by which to divide a matrix so that products of its entries are in range. NaN unless they are finite. */
export function safeScale(a: Matrix): number {
  const size = frobeniusNorm(a);
  if (size === 0 || (size > 1e-20 && size < 1e20)) return 1;
  const largest = largestMagnitude(a.entries);
  return largest < Infinity ? 2 ** Math.max(-1000, Math.min(1000, Math.round(Math.log2(largest)))) : NaN;
}

/** Fills a matrix with NaN, and returns it. */
export function spoil(a: Matrix): Matrix {
  a.entries.fill(NaN);
  return a;
}

/** A copy as a complex matrix, or of the real part. */
export function withWidth(a: Matrix, width: Width): Matrix {
  const result = a.pool.take(a.rows, a.columns, width);
  for (let i = 0; i < a.rows * a.columns; i++) {
    result.entries[i * width] = a.entries[i * a.width]!;
    if (width === 2) result.entries[2 * i + 1] = a.width === 2 ? a.entries[2 * i + 1]! : 0;
  }
  return result;
}

/** target = source', and then takes back what the pool lent since `mark`. */
export function settleAdjoint(target: Matrix, source: Matrix, mark: number): void {
  const { rows, columns, width, entries } = target;
  const given = source.entries;
  for (let i = 0, to = 0; i < rows; i++) {
    for (let j = 0, from = i * width; j < columns; j++, from += rows * width) {
      entries[to++] = given[from]!;
      if (width === 2) entries[to++] = -given[from + 1]!;
    }
  }
  target.pool.release(mark);
}

/** Takes back what the pool lent since `mark`, but for a matrix with the entries of `result`, which it returns. */
export function keepOnly(result: Matrix, mark: number): Matrix {
  const { pool, entries } = result;
  pool.release(mark);
  const kept = pool.take(result.rows, result.columns, result.width);
  if (kept !== result) for (let i = 0; i < entries.length; i++) kept.entries[i] = entries[i]!;
  return kept;
}
