// Products of matrices. One real kernel reads its operands through strides, so it serves transposes and complex parts too.
import { zeroMatrix, type Matrix } from "./matrix.js";

/**
 * Adds to one part of the target the product of one part of each operand, in tiles of 2 by 4. A tile that passes the edge
 * repeats the last row or column, and drops what it finds there.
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
  for (let i = 0; i < rows; i += 2) {
    const row1 = i + 1 < rows ? rowStep : 0;
    for (let j = 0; j < columns; j += 4) {
      const column1 = j + 1 < columns ? columnStep : 0;
      const column2 = j + 2 < columns ? 2 * columnStep : 0;
      const column3 = j + 3 < columns ? 3 * columnStep : 0;
      // prettier-ignore
      let sum00 = 0, sum01 = 0, sum02 = 0, sum03 = 0, sum10 = 0, sum11 = 0, sum12 = 0, sum13 = 0;
      let p = i * rowStep + partOfA;
      let q = j * columnStep + partOfB;
      for (let k = 0; k < inner; k++, p = (p + leftStep) | 0, q = (q + rightStep) | 0) {
        const upper = left[p]!;
        const lower = left[(p + row1) | 0]!;
        let entry = right[q]!;
        sum00 += upper * entry;
        sum10 += lower * entry;
        entry = right[(q + column1) | 0]!;
        sum01 += upper * entry;
        sum11 += lower * entry;
        entry = right[(q + column2) | 0]!;
        sum02 += upper * entry;
        sum12 += lower * entry;
        entry = right[(q + column3) | 0]!;
        sum03 += upper * entry;
        sum13 += lower * entry;
      }
      for (let row = 0; row < 2 && i + row < rows; row++) {
        const at = ((i + row) * columns + j) * width + (partOfA ^ partOfB);
        entries[at]! += factor * (row === 0 ? sum00 : sum10);
        if (j + 1 < columns) entries[at + width]! += factor * (row === 0 ? sum01 : sum11);
        if (j + 2 < columns) entries[at + 2 * width]! += factor * (row === 0 ? sum02 : sum12);
        if (j + 3 < columns) entries[at + 3 * width]! += factor * (row === 0 ? sum03 : sum13);
      }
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
