import { segmentCross, segmentProduct } from "./segments.js";

/** Overwrites the n by n matrix at `start` with the lower L in a = L*L'. False if it is not positive definite. */
export function factorCholesky(a: Float64Array, start: number, n: number, width: number): boolean {
  const length = n * width;
  for (let i = 0, row = start; i < n; i++, row += length) {
    for (let j = 0, above = start; j < i * width; j += width, above += length) {
      a[row + j] = (a[row + j]! - segmentProduct(a, above, a, row, j)) / a[above + j]!;
      if (width === 2) a[row + j + 1] = (a[row + j + 1]! - segmentCross(a, above, a, row, j)) / a[above + j]!;
    }
    const square = a[row + i * width]! - segmentProduct(a, row, a, row, i * width);
    if (!(square > 0 && square < Infinity)) return false;
    for (let j = i * width; j < length; j++) a[row + j] = 0;
    a[row + i * width] = Math.sqrt(square);
  }
  return true;
}
