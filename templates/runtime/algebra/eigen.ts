// Symmetric and Hermitian eigenproblems: reflections to a real tridiagonal matrix, then implicit QL steps.
import { keepOnly, safeScale, settleAdjoint, spoil } from "./conversions.js";
import { copyOf, rescale, scaleColumns, zeroMatrix, type Matrix } from "./matrix.js";
import { timesAdjoint } from "./products.js";
import { combineRows, makeReflector, reflectRows, subtractOuter } from "./reflectors.js";
import { addSegment, planeLength, rotateSegments, scaleSegment, segmentProduct, swapSegments } from "./segments.js";

/** For the block B from a[first, first] on, H*B*H = B - v'*w - w'*v, where w = v*B - (v*B*v'/2)*v. The row above holds v. */
function reflectHermitian(a: Matrix, first: number, v: number, length: number, w: Float64Array): void {
  const { entries } = a;
  combineRows(w, a, first, first, entries, v, length);
  addSegment(w, 0, -segmentProduct(w, 0, entries, v, length) / 2, entries, v, length);
  subtractOuter(a, first, first, entries, v, length, w, 0);
  subtractOuter(a, first, first, w, 0, length, entries, v);
}

/** The same for a real block, in a third of the passes. */
function reflectUpperTriangle(a: Float64Array, n: number, v: number, length: number, w: Float64Array): void {
  for (let i = 0; i < length; i++) w[i] = 0;
  let along = 0;
  for (let i = 0, row = v + n; i < length; i++, row += n) {
    const own = a[v + i]!;
    let total = w[i]! + a[row + i]! * own;
    for (let j = i + 1; j < length; j++) {
      const entry = a[(row + j) | 0]!;
      total += entry * a[(v + j) | 0]!;
      w[j]! += entry * own;
    }
    along += own * (w[i] = total);
  }
  addSegment(w, 0, -along / 2, a, v, length);
  for (let i = 0, row = v + n; i < length; i++, row += n) {
    const own = a[v + i]!;
    const other = w[i]!;
    for (let j = i; j < length; j++) a[(row + j) | 0]! -= own * w[j]! + other * a[(v + j) | 0]!;
  }
}

/** Returns the unitary Z for which Z*a*Z' has the real `diagonal` and `beside` it. Leaves the reflectors in a. */
function tridiagonalize(a: Matrix, diagonal: Float64Array, beside: Float64Array): Matrix {
  const { rows: n, width, entries } = a;
  const basis = zeroMatrix(a);
  const w = a.pool.take(1, n, width).entries;
  basis.entries[0] = 1;
  for (let k = 0; k < n; k++) {
    const corner = k * (n + 1) * width;
    const v = corner + width;
    const length = (n - k - 1) * width;
    diagonal[k] = entries[corner]!;
    beside[k] = makeReflector(entries, v, length, width);
    if (length === 0) break;
    // The reflection leaves an entry with the phase of -v[0]. The next row of Z takes that phase on, which makes it real.
    const next = corner + (n + 1) * width;
    for (let part = 0; part < width; part++) basis.entries[next + part] = basis.entries[corner + part]!;
    if (beside[k] === 0) continue;
    const imaginary = width === 2 ? entries[v + 1]! : 0;
    const size = planeLength(entries[v]!, imaginary);
    scaleSegment(basis.entries, next, -entries[v]! / size, -imaginary / size, width);
    if (width === 1) reflectUpperTriangle(entries, n, v, length, w);
    else reflectHermitian(a, k + 1, v, length, w);
  }
  for (let k = n - 1; k > 0; k--) reflectRows(basis, k, n, k, entries, ((k - 1) * n + k) * width, (n - k) * width);
  return basis;
}

/** Diagonalises by QL steps with Wilkinson's shift, and turns the rows of the basis along. False if that fails. */
function diagonalize(diagonal: Float64Array, beside: Float64Array, basis: Matrix): boolean {
  const n = diagonal.length;
  const length = n * basis.width;
  let floor = 0;
  for (let i = 0; i < n; i++) floor += 1e-100 * (Math.abs(diagonal[i]!) + beside[i]!);
  for (let first = 0, steps = 0; first < n - 1;) {
    let last = first;
    while (
      last < n - 1 &&
      Math.abs(beside[last]!) > floor + 1e-16 * (Math.abs(diagonal[last]!) + Math.abs(diagonal[last + 1]!))
    )
      last++;
    if (last === first) {
      first++;
      continue;
    }
    if (++steps > 40 * n) return false;
    const gap = (diagonal[first + 1]! - diagonal[first]!) / (2 * beside[first]!);
    const root = Math.sqrt(gap * gap + 1);
    let pivot = diagonal[last]! - diagonal[first]! + beside[first]! / (gap < 0 ? gap - root : gap + root);
    // prettier-ignore
    let sine = 1, cosine = 1, moved = 0;
    for (let i = last - 1; i >= first; i--) {
      const bulge = sine * beside[i]!;
      const coupling = cosine * beside[i]!;
      const square = pivot * pivot + bulge * bulge;
      const size = (beside[i + 1] = planeLength(pivot, bulge));
      // Each rotation waits for the one before, and this division need not wait for the root.
      const inverse = square > 1e-280 ? size * (1 / square) : 1 / size;
      sine = inverse < Infinity ? bulge * inverse : 0;
      cosine = inverse < Infinity ? pivot * inverse : 1;
      const lower = diagonal[i + 1]! - moved;
      const mixed = (diagonal[i]! - lower) * sine + 2 * cosine * coupling;
      moved = sine * mixed;
      diagonal[i + 1] = lower + moved;
      pivot = cosine * mixed - coupling;
      rotateSegments(basis.entries, i * length, (i + 1) * length, cosine, sine, length);
    }
    diagonal[first]! -= moved;
    beside[first] = pivot;
    beside[last] = 0;
  }
  return true;
}

/** Sorts the values upward if `sign` is 1 and downward if it is -1, and the rows of the square matrices with them. */
export function sortWithRows(values: Float64Array, sign: number, a: Matrix, b?: Matrix): void {
  const length = a.columns * a.width;
  for (let i = 0; i < values.length - 1; i++) {
    let best = i;
    for (let j = i + 1; j < values.length; j++) if (sign * values[j]! < sign * values[best]!) best = j;
    if (best === i) continue;
    swapSegments(values, i, best, 1);
    swapSegments(a.entries, i * length, best * length, length);
    if (b) swapSegments(b.entries, i * length, best * length, length);
  }
}

/** Overwrites a symmetric or Hermitian matrix with its eigenvectors, in columns. Returns the eigenvalues, ascending. */
export function symmetricEigen(a: Matrix): Matrix {
  const { pool, rows } = a;
  const values = pool.take(rows, 1, 1);
  const scale = safeScale(a);
  if (Number.isNaN(scale)) return (spoil(a), spoil(values));
  if (scale !== 1) rescale(a, 1 / scale);
  const mark = pool.mark;
  const beside = pool.take(rows, 1, 1).entries;
  const basis = tridiagonalize(a, values.entries, beside);
  if (diagonalize(values.entries, beside, basis)) sortWithRows(values.entries, 1, basis);
  else for (const part of [basis, values]) spoil(part);
  settleAdjoint(a, basis, mark);
  return scale === 1 ? values : rescale(values, scale);
}

/** Q*diag(values)*Q' */
export function fromSpectrum(vectors: Matrix, values: Matrix): Matrix {
  return timesAdjoint(scaleColumns(copyOf(vectors), values), vectors);
}

/** The symmetric or Hermitian matrix with the eigenvectors of a, and f of its eigenvalues. */
export function symmetricFunction(a: Matrix, f: (value: number) => number): Matrix {
  const mark = a.pool.mark;
  const vectors = copyOf(a);
  const values = symmetricEigen(vectors);
  for (let i = 0; i < a.rows; i++) values.entries[i] = f(values.entries[i]!);
  return keepOnly(fromSpectrum(vectors, values), mark);
}
