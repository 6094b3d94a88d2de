// The thin singular value decomposition: QR, then Jacobi's rotations until the rows of R are orthogonal.
import { safeScale, spoil } from "./conversions.js";
import { sortWithRows } from "./eigen.js";
import { adjointOf, frobeniusProduct, identityMatrix, overwrite, rescale, type Matrix } from "./matrix.js";
import { timesAdjoint } from "./products.js";
import { factorQr } from "./qr.js";
import { planeLength, rotateSegments, scaleSegment, segmentCross, segmentProduct } from "./segments.js";

/** Rotates each pair of rows of r to be orthogonal, and those of `turns` alike. False once none needs it. */
function sweepRows(r: Matrix, turns: Matrix, squares: Float64Array): boolean {
  const { rows, width, entries } = r;
  const length = rows * width;
  const negligible = 1e-60 * frobeniusProduct(r, r);
  let hasTurned = false;
  for (let i = 0; i < rows; i++) squares[i] = segmentProduct(entries, i * length, entries, i * length, length);
  for (let i = 0, p = 0; i < rows; i++, p += length) {
    for (let j = i + 1, q = p + length; j < rows; j++, q += length) {
      if (squares[i]! <= negligible || squares[j]! <= negligible) continue;
      let overlap = segmentProduct(entries, p, entries, q, length);
      const imaginary = width === 2 ? segmentCross(entries, p, entries, q, length) : 0;
      if (overlap * overlap + imaginary * imaginary <= 5e-32 * length * squares[i]! * squares[j]!) continue;
      if (imaginary !== 0) {
        const size = planeLength(overlap, imaginary);
        scaleSegment(entries, q, overlap / size, -imaginary / size, length);
        scaleSegment(turns.entries, q, overlap / size, -imaginary / size, length);
        overlap = size;
      }
      const gap = (squares[j]! - squares[i]!) / (2 * overlap);
      const tangent = (gap < 0 ? -1 : 1) / (Math.abs(gap) + Math.sqrt(1 + gap * gap));
      const cosine = 1 / Math.sqrt(1 + tangent * tangent);
      rotateSegments(entries, p, q, cosine, cosine * tangent, length);
      rotateSegments(turns.entries, p, q, cosine, cosine * tangent, length);
      squares[i]! -= tangent * overlap;
      squares[j]! += tangent * overlap;
      hasTurned = true;
    }
  }
  return hasTurned;
}

/** For a tall a = U*diag(s)*V': overwrites a with U and `right` with V, both orthonormal, and returns s, descending. */
export function factorSvd(a: Matrix, right: Matrix): Matrix {
  const { pool, columns } = a;
  const values = pool.take(columns, 1, 1);
  const scale = safeScale(a);
  if (Number.isNaN(scale)) return (spoil(a), spoil(right), spoil(values));
  const mark = pool.mark;
  const r = factorQr(scale === 1 ? a : rescale(a, 1 / scale));
  const turns = identityMatrix(r);
  let sweeps = 0;
  while (sweeps < 100 && sweepRows(r, turns, values.entries)) sweeps++;
  if (sweeps === 100) spoil(values);
  sortWithRows(values.entries, -1, r, turns);
  for (let i = 0; i < columns; i++) values.entries[i] = scale * Math.sqrt(values.entries[i]!);
  overwrite(a, timesAdjoint(a, turns));
  // The rows are now diag(s)*V'. QR divides by s, and completes V where s is 0.
  overwrite(right, adjointOf(r));
  factorQr(right);
  pool.release(mark);
  return values;
}
