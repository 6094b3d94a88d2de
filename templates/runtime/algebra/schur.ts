// Schur forms, by reflections to Hessenberg form and then Francis's implicit QR steps.
import { writeQuotient, writeRoot } from "./complex.js";
import { safeScale, spoil } from "./conversions.js";
import { frobeniusNorm, identityMatrix, rescale, type Matrix } from "./matrix.js";
import { combineRows, makeReflector, reflectRows, subtractOuter } from "./reflectors.js";
import { segmentProduct } from "./segments.js";

/** t = H*t*H and q = q*H, for the H on `count` coordinates from `first` that takes the column in v to the first of them. */
function reflectBothSides(t: Matrix, q: Matrix, first: number, count: number, v: Float64Array, bottom: number): void {
  const { pool, rows, width } = t;
  const length = count * width;
  const left = Math.max(0, first - 1);
  if (segmentProduct(v, width, v, width, length - width) === 0) return;
  if (width === 2) for (let i = 1; i < length; i += 2) v[i] = -v[i]!;
  makeReflector(v, 0, length, width);
  const w = pool.take(1, rows, width).entries;
  pool.release(pool.mark - 1);
  combineRows(w, t, first, left, v, 0, length);
  subtractOuter(t, first, left, v, 0, length, w, 0);
  reflectRows(t, 0, bottom, first, v, 0, length);
  reflectRows(q, 0, rows, first, v, 0, length);
}

/** Clears `count` - 1 entries of a column, from the second below the diagonal down. Rows from `bottom` on are 0 there. */
function clearColumn(t: Matrix, q: Matrix, column: number, count: number, v: Float64Array, bottom: number): void {
  const { rows: n, width, entries } = t;
  const top = ((column + 1) * n + column) * width;
  for (let i = 0; i < count; i++)
    for (let part = 0; part < width; part++) v[i * width + part] = entries[top + i * n * width + part]!;
  reflectBothSides(t, q, column + 1, count, v, bottom);
  for (let i = 1; i < count; i++) for (let part = 0; part < width; part++) entries[top + i * n * width + part] = 0;
}

function entrySize({ entries, columns, width }: Matrix, i: number, j: number): number {
  const at = (i * columns + j) * width;
  return Math.abs(entries[at]!) + (width === 2 ? Math.abs(entries[at + 1]!) : 0);
}

/**
 * Writes the start of the first column of t - s*I, for the eigenvalue s of the last 2 by 2 block that is nearer its corner.
 * Where a real block has complex eigenvalues, it is the column of the product for both. Returns the number of entries.
 * `nudge` moves the shifts, to break a cycle.
 */
function shiftedColumn(t: Matrix, first: number, last: number, nudge: number, v: Float64Array): number {
  const { rows: n, width, entries } = t;
  const down = n * width;
  const top = first * (down + width);
  const corner = last * (down + width);
  const before = corner - down - width;
  const isComplex = width === 2;
  // The eigenvalues are the corner plus h ± sqrt(h^2 + p), where p is the product of the entries off the diagonal.
  const h = (entries[before]! - entries[corner]!) / 2;
  const hImaginary = isComplex ? (entries[before + 1]! - entries[corner + 1]!) / 2 : 0;
  const above = corner - down;
  const beside = corner - width;
  const p = entries[above]! * entries[beside]! - (isComplex ? entries[above + 1]! * entries[beside + 1]! : 0);
  const pImaginary = isComplex ? entries[above]! * entries[beside + 1]! + entries[above + 1]! * entries[beside]! : 0;
  const offset = entries[top]! - entries[corner]! - nudge;
  if (!isComplex && h * h + p < 0) {
    if (last === first + 1) return 0;
    const below = entries[top + n]!;
    v[0] = (offset - h) ** 2 - (h * h + p) + entries[top + 1]! * below;
    v[1] = below * (offset - 2 * h + (entries[top + n + 1]! - entries[corner]! - nudge));
    v[2] = below * entries[top + 2 * n + 1]!;
    return 3;
  }
  writeRoot(v, 0, h * h - hImaginary * hImaginary + p, 2 * h * hImaginary + pImaginary);
  const sign = h * v[0]! + hImaginary * v[1]! < 0 ? -1 : 1;
  writeQuotient(v, 0, p, pImaginary, h + sign * v[0]!, hImaginary + sign * v[1]!);
  v[0]! += offset;
  if (isComplex) v[1]! += entries[top + 1]! - entries[corner + 1]!;
  for (let part = 0; part < width; part++) v[width + part] = entries[top + down + part]!;
  return 2;
}

/** Takes a Hessenberg matrix to Schur form. False if that fails. */
function deflateHessenberg(t: Matrix, q: Matrix, v: Float64Array): boolean {
  const { rows: n, width, entries } = t;
  const size = frobeniusNorm(t);
  for (let last = n - 1, steps = 0; last > 0;) {
    // An entry is negligible beside its neighbours on the diagonal or, when that takes long, beside the whole matrix.
    const floor = (steps < 20 ? 1e-30 : 2e-16) * size;
    let first = last;
    while (
      first > 0 &&
      entrySize(t, first, first - 1) >
        Math.max(floor, 2e-16 * (entrySize(t, first, first) + entrySize(t, first - 1, first - 1)))
    )
      first--;
    if (first > 0) for (let part = 0; part < width; part++) entries[(first * n + first - 1) * width + part] = 0;
    const nudge = steps % 10 === 9 ? 0.7 * entrySize(t, last, last - 1) : 0;
    const count = first === last ? 0 : shiftedColumn(t, first, last, nudge, v);
    if (count === 0) {
      last = first - 1;
      steps = 0;
      continue;
    }
    if (++steps > 300) return false;
    reflectBothSides(t, q, first, count, v, Math.min(first + count, last) + 1);
    for (let k = first; k < last - 1; k++)
      clearColumn(t, q, k, Math.min(count, last - k), v, Math.min(k + count + 1, last) + 1);
  }
  return true;
}

/**
 * For a = Q*T*Q', overwrites a with T and returns the unitary Q. A complex T is upper triangular. A real one has a 2 by 2
 * block on its diagonal for each pair of complex eigenvalues, and exact zeros elsewhere below the diagonal.
 */
export function factorSchur(a: Matrix): Matrix {
  const { pool, rows: n } = a;
  const q = identityMatrix(a);
  const scale = safeScale(a);
  if (Number.isNaN(scale)) return (spoil(a), spoil(q));
  const v = pool.take(1, n + 1, a.width).entries;
  rescale(a, 1 / scale);
  for (let k = 0; k < n - 2; k++) clearColumn(a, q, k, n - k - 1, v, n);
  rescale(a, deflateHessenberg(a, q, v) ? scale : NaN);
  pool.release(pool.mark - 1);
  return q;
}
