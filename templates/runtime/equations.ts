// What kernels call to find the inverse or the determinant of a matrix, or the root of an equation.
import { factorLu, solveLu } from "./lu.js";
import { addScaled, allFinite, copyInto } from "./vectors.js";

/** All NaN if the matrix is singular. `factors` is as large as the matrix, and `pivots` and `column` as a row. */
export function invertMatrix(
  _: unknown,
  matrix: Float64Array,
  factors: Float64Array,
  pivots: Float64Array,
  column: Float64Array,
  inverse: Float64Array,
): void {
  const n = pivots.length;
  copyInto(factors, matrix);
  if (!factorLu(factors, pivots)) return void inverse.fill(NaN);
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < n; i++) column[i] = Number(i === j);
    solveLu(factors, pivots, column);
    for (let i = 0; i < n; i++) inverse[i * n + j] = column[i]!;
  }
}

/** Writes the determinant, and its logarithm, which holds where the determinant itself is out of range. */
export function findDeterminant(
  _: unknown,
  matrix: Float64Array,
  factors: Float64Array,
  pivots: Float64Array,
  result: Float64Array,
): void {
  const n = pivots.length;
  copyInto(factors, matrix);
  const isRegular = factorLu(factors, pivots);
  let product = isRegular ? 1 : allFinite(matrix) ? 0 : NaN;
  let logarithm = Math.log(product);
  let sign = 1;
  for (let k = 0; k < n && isRegular; k++) {
    const pivot = factors[k * (n + 1)]! * (pivots[k] === k ? 1 : -1);
    product *= pivot;
    // Later pivots would not bring back the digits that underflow takes.
    if (Math.abs(product) < 1e-290) product = 0;
    sign *= Math.sign(pivot);
    logarithm += Math.log(Math.abs(pivot));
  }
  result[0] = product !== 0 && Math.abs(product) < Infinity ? product : sign * Math.exp(logarithm);
  result[1] = sign > 0 ? logarithm : NaN;
}

/**
 * Newton's method, with each step halved until the residual falls. `evaluate` reads `known` and `unknown`, and writes
 * `residual` and `correction`. It always starts afresh, so the root depends on nothing else; it is NaN if none is found.
 */
export function solveEquation<Context>(
  context: Context,
  given: Float64Array,
  evaluate: (context: Context) => void,
  known: Float64Array,
  unknown: Float64Array,
  residual: Float64Array,
  correction: Float64Array,
  step: Float64Array,
  root: Float64Array,
): void {
  copyInto(known, given);
  for (let start = 0; start <= 10 && allFinite(known); start = 10 * start || 0.1) {
    root.fill(start);
    step.fill(0);
    for (let round = 0, share = 1, least = Infinity, first = 0; round < 400 && share > 1e-30; round++) {
      for (let i = 0; i < root.length; i++) unknown[i] = root[i]! - share * step[i]!;
      evaluate(context);
      let size = 0;
      let scale = 0;
      let moves = 0;
      for (let i = 0; i < root.length; i++) {
        size = Math.max(size, Math.abs(residual[i]!));
        scale = Math.max(scale, Math.abs(unknown[i]!));
        moves = Math.max(moves, Math.abs(correction[i]!), 1e-3 * Math.abs(step[i]!));
      }
      if (size === 0) return copyInto(root, unknown);
      first ||= size;
      // The next correction would be about the square of this one. It is small near a pole too, but the residual is not.
      if (round > 0 && moves <= 1e-9 * scale && size <= Math.max(least, 1e-6 * first))
        return addScaled(root, unknown, -1, correction);
      if (size <= Math.max(0.9999 * least, 1e-12 * first) && allFinite(correction)) {
        copyInto(root, unknown);
        copyInto(step, correction);
        least = size;
        share = 1;
      } else share = least === Infinity ? 0 : share / 2;
    }
  }
  root.fill(NaN);
}
