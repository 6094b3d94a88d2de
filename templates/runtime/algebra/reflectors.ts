// Householder's reflections H = I - v'*v, for a row v of length sqrt(2), or 0.
import type { Matrix } from "./matrix.js";
import { addSegment, addTurnedSegment, planeLength, scaleSegment, segmentCross, segmentProduct } from "./segments.js";

/** Overwrites a row x with the v for which x*H lies along the first axis, against x[0]. Returns the length of x. */
export function makeReflector(x: Float64Array, at: number, length: number, width: number): number {
  const square = segmentProduct(x, at, x, at, length);
  if (!(square > 1e-280)) return (scaleSegment(x, at, 0, 0, length), 0);
  const size = Math.sqrt(square);
  const first = width === 1 ? Math.abs(x[at]!) : planeLength(x[at]!, x[at + 1]!);
  if (first < 1e-290) x[at] = size;
  else for (let part = 0; part < width; part++) x[at + part]! += (x[at + part]! / first) * size;
  scaleSegment(x, at, 1 / Math.sqrt(size * (size + first)), 0, length);
  return size;
}

/** a = a*H in the rows from `top` up to `bottom`, where H acts on the columns from `left` on. */
export function reflectRows(
  { entries, columns, width }: Matrix,
  top: number,
  bottom: number,
  left: number,
  v: Float64Array,
  at: number,
  length: number,
): void {
  for (let i = top; i < bottom; i++) {
    const row = (i * columns + left) * width;
    addSegment(entries, row, -segmentProduct(v, at, entries, row, length), v, at, length);
    if (width === 2) addTurnedSegment(entries, row, -segmentCross(v, at, entries, row, length), v, at, length);
  }
}

/** target = v*B, for the block B from a[top, left] to the right edge, with a row for each entry of v. */
export function combineRows(
  target: Float64Array,
  { entries, columns, width }: Matrix,
  top: number,
  left: number,
  v: Float64Array,
  at: number,
  length: number,
): void {
  const span = (columns - left) * width;
  for (let j = 0; j < span; j++) target[j] = 0;
  for (let i = 0, row = (top * columns + left) * width; i < length; i += width, row += columns * width) {
    addSegment(target, 0, v[at + i]!, entries, row, span);
    if (width === 2) addTurnedSegment(target, 0, v[at + i + 1]!, entries, row, span);
  }
}

/** B -= v'*w, for the same block. */
export function subtractOuter(
  { entries, columns, width }: Matrix,
  top: number,
  left: number,
  v: Float64Array,
  at: number,
  length: number,
  w: Float64Array,
  from: number,
): void {
  const span = (columns - left) * width;
  for (let i = 0, row = (top * columns + left) * width; i < length; i += width, row += columns * width) {
    addSegment(entries, row, -v[at + i]!, w, from, span);
    if (width === 2) addTurnedSegment(entries, row, v[at + i + 1]!, w, from, span);
  }
}
