// Geodesics that have no closed form, by integrating their equation with Gragg's extrapolated midpoint rule.
import { addMultiple, blockOf, copyOf, frobeniusNorm, multipleOf, overwrite, rescale } from "../algebra/matrix.js";
import { setBlock, sumOf, zeroMatrix, type Matrix } from "../algebra/matrix.js";
import type { Carry, Logarithm, Manifold, Move } from "./manifold.js";
import { normAt } from "./moves.js";

/** The second derivative of the geodesic through x with the velocity v. It is smooth beside the manifold too. */
export type Acceleration<On> = (manifold: On, x: Matrix, v: Matrix) => Matrix;

const MOST_EXTRAPOLATIONS = 8;
const FINEST_TOLERANCE = 1e-13;

/** Advances y' = rate(y) by h, unless the extrapolations do not agree to the tolerance. */
function extrapolate(rate: (y: Matrix) => Matrix, y: Matrix, h: number, tolerance: number): boolean {
  const table: Matrix[] = [];
  const first = rate(y);
  for (let row = 0; row < MOST_EXTRAPOLATIONS; row++) {
    const count = 2 * row + 2;
    const [even, odd] = [copyOf(y), sumOf(y, h / count, first)];
    const mark = y.pool.mark;
    for (let i = 1; i < count; i++) {
      addMultiple(i % 2 ? even : odd, (2 * h) / count, rate(i % 2 ? odd : even));
      y.pool.release(mark);
    }
    // Neville's scheme in h^2. Entry 0 ends as the highest extrapolation.
    table.push(even);
    let error = Infinity;
    for (let j = row - 1; j >= 0; j--) {
      const change = rescale(addMultiple(table[j]!, -1, table[j + 1]!), -1 / (((row + 1) / (j + 1)) ** 2 - 1));
      error = frobeniusNorm(change);
      addMultiple(change, 1, table[j + 1]!);
    }
    if (error <= tolerance * frobeniusNorm(y)) return (overwrite(y, table[0]!), true);
  }
  return false;
}

/** The end of the geodesic, its velocity there, and what becomes of w. All are NaN if it cannot be followed. */
function follow<On extends Manifold>(
  acceleration: Acceleration<On>,
  manifold: On,
  x: Matrix,
  v: Matrix,
  w?: Matrix,
  tolerance = FINEST_TOLERANCE,
): Matrix[] {
  const { rows, columns, pool } = x;
  const part = (y: Matrix, place: number): Matrix => blockOf(y, place * rows, 0, rows, columns);
  // Scaled to the length of v, w keeps its digits in the polarisation below.
  const ratio = (w && frobeniusNorm(v) / frobeniusNorm(w)) || 1;
  const carried = w && ratio < Infinity ? multipleOf(ratio, w) : undefined;
  const state = setBlock(setBlock(zeroMatrix(x, (carried ? 3 : 2) * rows, columns), 0, 0, x), rows, 0, v);
  if (carried) setBlock(state, 2 * rows, 0, carried);
  const rate = (y: Matrix): Matrix => {
    const [point, velocity] = [part(y, 0), part(y, 1)];
    const result = setBlock(setBlock(zeroMatrix(y), 0, 0, velocity), rows, 0, acceleration(manifold, point, velocity));
    if (!carried) return result;
    const along = (sign: number): Matrix => acceleration(manifold, point, sumOf(velocity, sign, part(y, 2)));
    return setBlock(result, 2 * rows, 0, rescale(addMultiple(along(1), -1, along(-1)), 0.25));
  };
  const mark = pool.mark;
  let step = Math.min(1, (0.5 * (manifold.scaleAt?.(x) ?? 1)) / normAt(manifold, x, v));
  let left = 1;
  for (let round = 0; left > 0 && round < 300 && step > 0; round++) {
    step = Math.min(step, left);
    const isTaken = extrapolate(rate, state, step, tolerance);
    if (isTaken) left -= step;
    step *= isTaken ? 1.3 : 0.4;
    pool.release(mark);
  }
  const end = part(state, 0);
  if (left > 0 || manifold.normalize(end)) rescale(state, NaN);
  else setBlock(state, 0, 0, end);
  return [part(state, 0), part(state, 1), carried ? rescale(part(state, 2), 1 / ratio) : zeroMatrix(x)];
}

export function integratedExponential<On extends Manifold>(acceleration: Acceleration<On>): Move<On> {
  return (manifold, x, v) => follow(acceleration, manifold, x, v)[0]!;
}

export function integratedCarry<On extends Manifold>(acceleration: Acceleration<On>): Carry<On> {
  return (manifold, x, v, w) => follow(acceleration, manifold, x, v, w)[2]!;
}

/** Shooting: the miss at the end is carried back to correct the velocity, by less where that does not bring it nearer. */
export function integratedLogarithm<On extends Manifold>(acceleration: Acceleration<On>): Logarithm<On> {
  return (manifold, x, y, continues) => {
    const [v, correction] = [zeroMatrix(x), zeroMatrix(x)];
    const mark = x.pool.mark;
    for (let rounds = 0, share = 1, least = Infinity; share > 1e-3; rounds++) {
      // Far from the answer a rough geodesic serves, and a rough correction always does.
      const tolerance = Math.max(Math.min(least * least, 1e-5), FINEST_TOLERANCE);
      const trial = sumOf(v, share, correction);
      const [end, velocity] = follow(acceleration, manifold, x, trial, undefined, tolerance) as [Matrix, Matrix];
      const miss = sumOf(manifold.align?.(end, y) ?? y, -1, end);
      const size = frobeniusNorm(miss) / frobeniusNorm(y);
      if (size < least) {
        overwrite(v, trial);
        manifold.project(end, miss);
        overwrite(correction, follow(acceleration, manifold, end, rescale(velocity, -1), miss, 1e-3)[2]!);
        manifold.project(x, correction);
      }
      share = size < least ? Math.min(1, 1.5 * share) : share / 2;
      if (size < least) least = size;
      x.pool.release(mark);
      if (!continues(rounds, least)) return addMultiple(v, 1, correction);
    }
    return rescale(v, NaN);
  };
}
