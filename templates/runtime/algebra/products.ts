// Products of matrices. One real kernel reads its operands through strides, so it serves transposes and complex parts too.
import { zeroMatrix, type Matrix } from "./matrix.js";

/**
 * Adds to one part of the target the product of one part of each operand, in tiles of 2 by 4, and of 4 by 1 in the
 * last columns. A tile that passes the edge repeats the last row, and drops what it finds there.
 */
function addRealProduct(
  target: Matrix,
  factor: number,
  a: Matrix,
  flipsA: boolean,
  partOfA: number,
  b: Matrix,
  flipsB: boolean,
  partOfB: number,
): void {
  const { rows, columns, width, entries } = target;
  const left = a.entries;
  const right = b.entries;
  const inner = flipsA ? a.rows : a.columns;
  const rowStep = flipsA ? width : a.columns * width;
  const leftStep = flipsA ? a.columns * width : width;
  const columnStep = flipsB ? b.columns * width : width;
  const rightStep = flipsB ? width : b.columns * width;
  const column2 = 2 * columnStep;
  const column3 = 3 * columnStep;
  const tiled = columns & ~3;
  const down = columns * width;
  const part = partOfA ^ partOfB;
  for (let i = 0; i < rows; i += 2) {
    const row1 = i + 1 < rows ? rowStep : 0;
    for (let j = 0; j < tiled; j += 4) {
      // prettier-ignore
      let sum00 = 0, sum01 = 0, sum02 = 0, sum03 = 0, sum10 = 0, sum11 = 0, sum12 = 0, sum13 = 0;
      let p = (i * rowStep + partOfA) | 0;
      let q = (j * columnStep + partOfB) | 0;
      for (let k = 0; k < inner; k++, p = (p + leftStep) | 0, q = (q + rightStep) | 0) {
        const upper = left[p]!;
        const lower = left[(p + row1) | 0]!;
        let entry = right[q]!;
        sum00 += upper * entry;
        sum10 += lower * entry;
        entry = right[(q + columnStep) | 0]!;
        sum01 += upper * entry;
        sum11 += lower * entry;
        entry = right[(q + column2) | 0]!;
        sum02 += upper * entry;
        sum12 += lower * entry;
        entry = right[(q + column3) | 0]!;
        sum03 += upper * entry;
        sum13 += lower * entry;
      }
      let at = (i * down + j * width + part) | 0;
      entries[at]! += factor * sum00;
      entries[(at = (at + width) | 0)]! += factor * sum01;
      entries[(at = (at + width) | 0)]! += factor * sum02;
      entries[(at = (at + width) | 0)]! += factor * sum03;
      if (i + 1 === rows) continue;
      entries[(at = (at + down) | 0)]! += factor * sum13;
      entries[(at = (at - width) | 0)]! += factor * sum12;
      entries[(at = (at - width) | 0)]! += factor * sum11;
      entries[(at - width) | 0]! += factor * sum10;
    }
  }
  for (let j = tiled; j < columns; j++) {
    for (let i = 0; i < rows; i += 4) {
      const row1 = i + 1 < rows ? rowStep : 0;
      const row2 = i + 2 < rows ? 2 * rowStep : 0;
      const row3 = i + 3 < rows ? 3 * rowStep : 0;
      // prettier-ignore
      let sum0 = 0, sum1 = 0, sum2 = 0, sum3 = 0;
      let p = (i * rowStep + partOfA) | 0;
      let q = (j * columnStep + partOfB) | 0;
      for (let k = 0; k < inner; k++, p = (p + leftStep) | 0, q = (q + rightStep) | 0) {
        const entry = right[q]!;
        sum0 += left[p]! * entry;
        sum1 += left[(p + row1) | 0]! * entry;
        sum2 += left[(p + row2) | 0]! * entry;
        sum3 += left[(p + row3) | 0]! * entry;
      }
      let at = (i * down + j * width + part) | 0;
      entries[at]! += factor * sum0;
      if (i + 1 < rows) entries[(at = (at + down) | 0)]! += factor * sum1;
      if (i + 2 < rows) entries[(at = (at + down) | 0)]! += factor * sum2;
      if (i + 3 < rows) entries[(at + down) | 0]! += factor * sum3;
    }
  }
}

/** target += factor*a*b, with a' for a if `flipsA`, and b' for b if `flipsB`. Returns the target, which is neither of them. */
export function addProduct(
  target: Matrix,
  factor: number,
  a: Matrix,
  b: Matrix,
  flipsA = false,
  flipsB = false,
): Matrix {
  addRealProduct(target, factor, a, flipsA, 0, b, flipsB, 0);
  if (target.width === 1) return target;
  addRealProduct(target, flipsA ? -factor : factor, a, flipsA, 1, b, flipsB, 0);
  addRealProduct(target, flipsB ? -factor : factor, a, flipsA, 0, b, flipsB, 1);
  addRealProduct(target, flipsA === flipsB ? -factor : factor, a, flipsA, 1, b, flipsB, 1);
  return target;
}

/** a*b */
export function productOf(a: Matrix, b: Matrix): Matrix {
  return addProduct(zeroMatrix(a, a.rows, b.columns), 1, a, b);
}

/** a'*b */
export function adjointTimes(a: Matrix, b: Matrix): Matrix {
  return addProduct(zeroMatrix(a, a.columns, b.columns), 1, a, b, true);
}

/** a*b' */
export function timesAdjoint(a: Matrix, b: Matrix): Matrix {
  return addProduct(zeroMatrix(a, a.rows, b.rows), 1, a, b, false, true);
}
