import { keepOnly, spoil } from "./conversions.js";
import { addMultiple, copyOf, frobeniusNorm, identityMatrix, multipleOf } from "./matrix.js";
import { overwrite, rescale, sumOf, type Matrix } from "./matrix.js";
import { productOf } from "./products.js";
import { solveLeft } from "./solve.js";

/**
 * |abs(a)^8|^(1/8). It is far below the norm of a matrix whose entries are in different units, and each needless squaring
 * doubles the error (Al-Mohy and Higham, "A new scaling and squaring algorithm for the matrix exponential").
 */
function growthRate(a: Matrix): number {
  const { pool, rows, width, entries } = a;
  const mark = pool.mark;
  let power = pool.take(rows, rows, 1);
  for (let i = 0; i < rows * rows; i++)
    power.entries[i] = Math.abs(entries[i * width]!) + (width === 2 ? Math.abs(entries[2 * i + 1]!) : 0);
  for (let count = 0; count < 3; count++) power = productOf(power, power);
  pool.release(mark);
  return frobeniusNorm(power) ** (1 / 8);
}

/**
 * A Padé approximant of a/2^s, squared s times. The norms up to which each degree is exact to rounding are from Higham,
 * "The scaling and squaring method for the matrix exponential revisited".
 */
export function matrixExponential(a: Matrix): Matrix {
  const { pool } = a;
  const mark = pool.mark;
  const size = frobeniusNorm(a);
  if (!(size < Infinity)) return spoil(copyOf(a));
  const degree = size < 0.0149 ? 3 : size < 0.253 ? 5 : size < 0.95 ? 7 : size < 2.09 ? 9 : 13;
  const rate = size > 50 ? growthRate(a) : size;
  const squarings = Math.max(0, Math.ceil(Math.log2((rate < size ? rate : size) / 5.37)));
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
