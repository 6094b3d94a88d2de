import { balanceUnits, changeUnit } from "./balance.js";
import { keepOnly, spoil } from "./conversions.js";
import { addMultiple, copyOf, frobeniusNorm, identityMatrix, multipleOf } from "./matrix.js";
import { overwrite, rescale, sumOf, type Matrix } from "./matrix.js";
import { productOf } from "./products.js";
import { solveLeft } from "./solve.js";

/**
 * A Padé approximant of a/2^s, squared s times. The norms up to which each degree is exact to rounding are from Higham,
 * "The scaling and squaring method for the matrix exponential revisited".
 */
function scaledAndSquared(a: Matrix): Matrix {
  const { pool } = a;
  const mark = pool.mark;
  const size = frobeniusNorm(a);
  if (!(size < Infinity)) return spoil(copyOf(a));
  const degree = size < 0.0149 ? 3 : size < 0.253 ? 5 : size < 0.95 ? 7 : size < 2.09 ? 9 : 13;
  const squarings = Math.max(0, Math.ceil(Math.log2(size / 5.37)));
  const x = squarings === 0 ? a : multipleOf(2 ** -squarings, a);
  const square = productOf(x, x);
  // The numerator is even + x*odd, and the denominator even - x*odd.
  const even = identityMatrix(a);
  const odd = rescale(identityMatrix(a), 0.5);
  for (let k = 2, power = square, coefficient = 0.5; k < degree; k += 2) {
    if (k > 2) power = productOf(power, square);
    addMultiple(even, (coefficient *= (degree - k + 1) / (k * (2 * degree - k + 1))), power);
    addMultiple(odd, (coefficient *= (degree - k) / ((k + 1) * (2 * degree - k))), power);
  }
  const half = productOf(x, odd);
  const result = keepOnly(solveLeft(sumOf(even, -1, half), sumOf(even, 1, half)), mark);
  for (let count = 0; count < squarings; count++) {
    overwrite(result, productOf(result, result));
    pool.release(mark + 1);
  }
  return result;
}

/** Each needless squaring doubles the error, so a long matrix whose entries are in different units is balanced first. */
export function matrixExponential(a: Matrix): Matrix {
  if (!(frobeniusNorm(a) > 20)) return scaledAndSquared(a);
  const mark = a.pool.mark;
  const balanced = copyOf(a);
  const units = balanceUnits(balanced);
  const result = scaledAndSquared(balanced);
  for (let i = 0; i < a.rows; i++) if (units[i] !== 1) changeUnit(result, i, 1 / units[i]!);
  return keepOnly(result, mark);
}
