// Dense row-major matrices, real or complex. Results come from a pool, so a computation that repeats allocates nothing.
import { addScaled, copyInto, innerProduct, scaleInto, vectorNorm } from "../vectors.js";

/** The numbers in one entry. A complex entry is its real part, then its imaginary part. */
export type Width = 1 | 2;

export class Matrix {
  readonly pool: Pool;
  readonly entries: Float64Array;
  rows: number;
  columns: number;
  width: Width;

  constructor(pool: Pool, entries: Float64Array, rows: number, columns: number, width: Width) {
    this.pool = pool;
    this.entries = entries;
    this.rows = rows;
    this.columns = columns;
    this.width = width;
  }
}

/** Lends matrices. `release(mark)` takes back all that were lent since `mark` was read. */
export class Pool {
  mark = 0;
  private readonly lent: Matrix[] = [];
  private readonly spare = new Map<number, { readonly matrices: Matrix[]; used: number }>();

  /** Its entries are whatever they were before. */
  take(rows: number, columns: number, width: Width): Matrix {
    const length = rows * columns * width;
    let shelf = this.spare.get(length);
    if (!shelf) this.spare.set(length, (shelf = { matrices: [], used: 0 }));
    const matrix = (shelf.matrices[shelf.used++] ??= new Matrix(this, new Float64Array(length), rows, columns, width));
    matrix.rows = rows;
    matrix.columns = columns;
    matrix.width = width;
    return (this.lent[this.mark++] = matrix);
  }

  release(mark: number): void {
    while (this.mark > mark) this.spare.get(this.lent[--this.mark]!.entries.length)!.used--;
  }
}

/** Zeros, real or complex as `like` is. */
export function zeroMatrix(like: Matrix, rows = like.rows, columns = like.columns): Matrix {
  const result = like.pool.take(rows, columns, like.width);
  const { entries } = result;
  for (let i = 0; i < entries.length; i++) entries[i] = 0;
  return result;
}

/** a += shift*I. Returns a. */
export function addToDiagonal(a: Matrix, shift: number): Matrix {
  for (let i = Math.min(a.rows, a.columns) - 1; i >= 0; i--) a.entries[i * (a.columns + 1) * a.width]! += shift;
  return a;
}

export function identityMatrix(like: Matrix, rows = like.columns, columns = rows): Matrix {
  return addToDiagonal(zeroMatrix(like, rows, columns), 1);
}

export function overwrite(target: Matrix, source: Matrix): void {
  copyInto(target.entries, source.entries);
}

/** factor*a */
export function multipleOf(factor: number, a: Matrix): Matrix {
  const result = a.pool.take(a.rows, a.columns, a.width);
  scaleInto(result.entries, factor, a.entries);
  return result;
}

export function copyOf(a: Matrix): Matrix {
  return multipleOf(1, a);
}

/** a *= factor. Returns a. */
export function rescale(a: Matrix, factor: number): Matrix {
  scaleInto(a.entries, factor, a.entries);
  return a;
}

/** target += factor*a. Returns the target. */
export function addMultiple(target: Matrix, factor: number, a: Matrix): Matrix {
  addScaled(target.entries, target.entries, factor, a.entries);
  return target;
}

/** a + factor*b */
export function sumOf(a: Matrix, factor: number, b: Matrix): Matrix {
  const result = a.pool.take(a.rows, a.columns, a.width);
  addScaled(result.entries, a.entries, factor, b.entries);
  return result;
}

/** The real part of trace(a'*b). */
export function frobeniusProduct(a: Matrix, b: Matrix): number {
  return innerProduct(a.entries, b.entries);
}

export function frobeniusNorm(a: Matrix): number {
  return vectorNorm(a.entries);
}

/** The conjugate transpose, a'. */
export function adjointOf(a: Matrix): Matrix {
  const { rows, columns, width, entries } = a;
  const result = a.pool.take(columns, rows, width);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const from = (i * columns + j) * width;
      const to = (j * rows + i) * width;
      result.entries[to] = entries[from]!;
      if (width === 2) result.entries[to + 1] = -entries[from + 1]!;
    }
  }
  return result;
}

/** (a + a')/2 */
export function symmetricPart(a: Matrix): Matrix {
  return rescale(addMultiple(adjointOf(a), 1, a), 0.5);
}

/** (a - a')/2 */
export function skewPart(a: Matrix): Matrix {
  return rescale(addMultiple(adjointOf(a), -1, a), -0.5);
}

/** a*diag(factors), in place, for real factors. Returns a. */
export function scaleColumns(a: Matrix, factors: Matrix): Matrix {
  const { entries, columns, width } = a;
  for (let place = 0; place < entries.length;)
    for (let j = 0; j < columns; j++) for (let part = 0; part < width; part++) entries[place++]! *= factors.entries[j]!;
  return a;
}

/** A copy of the block whose first entry is a[top, left]. */
export function blockOf(a: Matrix, top: number, left: number, rows: number, columns: number): Matrix {
  const result = a.pool.take(rows, columns, a.width);
  const length = columns * a.width;
  for (let i = 0; i < rows; i++) {
    const from = ((top + i) * a.columns + left) * a.width;
    for (let j = 0; j < length; j++) result.entries[i * length + j] = a.entries[from + j]!;
  }
  return result;
}

/** Writes a block whose first entry goes to target[top, left]. Returns the target. */
export function setBlock(target: Matrix, top: number, left: number, block: Matrix): Matrix {
  const length = block.columns * block.width;
  for (let i = 0; i < block.rows; i++) {
    const to = ((top + i) * target.columns + left) * target.width;
    for (let j = 0; j < length; j++) target.entries[to + j] = block.entries[i * length + j]!;
  }
  return target;
}

/** [a, b] */
export function sideBySide(a: Matrix, b: Matrix): Matrix {
  return setBlock(setBlock(a.pool.take(a.rows, a.columns + b.columns, a.width), 0, 0, a), 0, a.columns, b);
}
