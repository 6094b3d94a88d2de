// The thin QR factorisation, by Gram-Schmidt. The columns are held as conjugated rows, so that each is one run of numbers.
import { safeScale, settleAdjoint, spoil } from "./conversions.js";
import { adjointOf, rescale, zeroMatrix, type Matrix } from "./matrix.js";
import { addSegment, addTurnedSegment, scaleSegment, segmentCross, segmentProduct } from "./segments.js";

/**
 * Makes row j orthonormal to the rows above, adds what it took away to column j of r, and returns the length that was left.
 * A row that shrinks is treated again; if it shrinks again it was only rounding, and the length is 0 (Kahan and Parlett).
 */
function orthonormalizeRow({ entries, columns, width }: Matrix, j: number, r?: Matrix): number {
  const length = columns * width;
  const row = j * length;
  for (let pass = 0; pass < 2; pass++) {
    let removed = 0;
    for (let i = 0; i < j; i++) {
      const real = segmentProduct(entries, i * length, entries, row, length);
      addSegment(entries, row, -real, entries, i * length, length);
      removed += real * real;
      if (r) r.entries[(i * r.columns + j) * width]! += real;
      if (width === 1) continue;
      const imaginary = segmentCross(entries, i * length, entries, row, length);
      addTurnedSegment(entries, row, -imaginary, entries, i * length, length);
      removed += imaginary * imaginary;
      if (r) r.entries[(i * r.columns + j) * 2 + 1]! -= imaginary;
    }
    const left = segmentProduct(entries, row, entries, row, length);
    if (left > 1e-280 && left > 2 * removed) {
      scaleSegment(entries, row, 1 / Math.sqrt(left), 0, length);
      return Math.sqrt(left);
    }
  }
  return 0;
}

/** Sets row j to the coordinate axis that is farthest from the span of the rows above. */
function chooseAxis({ entries, columns, width }: Matrix, j: number): void {
  const length = columns * width;
  let axis = 0;
  for (let place = 0, least = Infinity; place < length; place += width) {
    let weight = 0;
    for (let at = place; at < j * length; at += length) weight += segmentProduct(entries, at, entries, at, width);
    if (weight < least) axis = place;
    least = Math.min(least, weight);
  }
  entries.fill(0, j * length, (j + 1) * length);
  entries[j * length + axis] = 1;
}

/** Overwrites a tall matrix with Q, which is orthonormal whatever the rank, and returns R, whose diagonal is not negative. */
export function factorQr(a: Matrix): Matrix {
  const r = zeroMatrix(a, a.columns, a.columns);
  const scale = safeScale(a);
  if (Number.isNaN(scale)) return (spoil(a), spoil(r));
  const mark = a.pool.mark;
  const rows = adjointOf(a);
  if (scale !== 1) rescale(rows, 1 / scale);
  for (let j = 0; j < a.columns; j++) {
    const length = orthonormalizeRow(rows, j, r);
    r.entries[j * (a.columns + 1) * a.width] = length;
    if (length > 0) continue;
    chooseAxis(rows, j);
    orthonormalizeRow(rows, j);
  }
  settleAdjoint(a, rows, mark);
  return scale === 1 ? r : rescale(r, scale);
}
