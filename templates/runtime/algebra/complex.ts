// Single complex numbers, each written to two adjacent places of an array.
import { planeLength } from "./segments.js";

/** The principal square root of x + iy. On the negative axis it is i times a positive number. */
export function writeRoot(target: Float64Array, at: number, x: number, y: number): void {
  const larger = Math.sqrt(planeLength(x, y) / 2 + Math.abs(x) / 2);
  const smaller = larger === 0 ? 0 : Math.abs(y) / (2 * larger);
  target[at] = x < 0 ? smaller : larger;
  target[at + 1] = (y < 0 ? -1 : 1) * (x < 0 ? larger : smaller);
}

/** (x + iy)/(u + iv), or 0 if the numerator is. */
export function writeQuotient(target: Float64Array, at: number, x: number, y: number, u: number, v: number): void {
  const size = planeLength(u, v);
  const isZero = x === 0 && y === 0;
  target[at] = isZero ? 0 : (x * (u / size) + y * (v / size)) / size;
  target[at + 1] = isZero ? 0 : (y * (u / size) - x * (v / size)) / size;
}
