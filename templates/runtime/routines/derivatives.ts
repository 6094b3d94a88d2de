// A function of a matrix, and its derivatives along any number of directions.
import { areApart, clusterDifference, type AnalyticFunction } from "../algebra/divided.js";
import { blockOf, frobeniusNorm, rescale, setBlock, zeroMatrix, type Matrix } from "../algebra/matrix.js";
import { copyInto } from "../vectors.js";
import { firstOperand, operandIn } from "./operands.js";

/** `guide` ends with the eigenvalues, if the matrix is diagonal. Where there are directions, their slopes come before them. */
export type MatrixRoutine = (
  owner: object,
  result: Float64Array,
  width: number,
  matrix: Float64Array,
  guide: Float64Array,
  ...directions: Float64Array[]
) => void;

/** A routine that takes a spectrum to the divided difference of each pair of its eigenvalues, and then the eigenvalues. */
export function slopeTable(f: AnalyticFunction): (owner: object, table: Float64Array, spectrum: Float64Array) => void {
  return (_, table, spectrum) => {
    const n = Math.sqrt(table.length) | 0;
    const last = n * n;
    for (let i = 0; i < n; i++) {
      const a = spectrum[last + i]!;
      table[last + i] = f.scaledDerivative(a, 0);
      for (let j = 0; j <= i; j++) {
        const b = spectrum[last + j]!;
        table[i * n + j] = table[j * n + i] = areApart(f, a, b)
          ? (table[last + i]! - table[last + j]!) / (a - b)
          : clusterDifference(f, 1, a, b, b);
      }
    }
    for (let i = last; i < table.length; i++) table[i] = spectrum[i]!;
  };
}

/** The divided difference at eigenvalues i, j and k, from the table of those at pairs. */
function secondDifference(
  f: AnalyticFunction,
  table: Float64Array,
  n: number,
  i: number,
  j: number,
  k: number,
): number {
  const a = table[n * n + i]!;
  const b = table[n * n + j]!;
  const c = table[n * n + k]!;
  // The eigenvalues ascend, so the outer two of the three are the farthest apart.
  if (i > j || j > k) return i > j ? secondDifference(f, table, n, j, i, k) : secondDifference(f, table, n, i, k, j);
  return areApart(f, a, c) ? (table[j * n + k]! - table[i * n + j]!) / (c - a) : clusterDifference(f, 2, a, b, c);
}

/** At a diagonal matrix, with up to two directions. */
function deriveAtDiagonal(
  f: AnalyticFunction,
  result: Float64Array,
  guide: Float64Array,
  first: Float64Array | undefined,
  second: Float64Array | undefined,
): void {
  const n = Math.sqrt(result.length) | 0;
  if (!first) {
    result.fill(0);
    for (let i = 0; i < n; i++) result[i * (n + 1)] = f.scaledDerivative(guide[n * n + i]!, 0);
  } else if (!second) for (let at = 0; at < result.length; at++) result[at] = guide[at]! * first[at]!;
  else {
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        let total = 0;
        for (let k = 0; k < n; k++) {
          const paths = first[i * n + k]! * second[k * n + j]! + second[i * n + k]! * first[k * n + j]!;
          if (paths !== 0) total += paths * secondDifference(f, guide, n, i, k, j);
        }
        result[i * n + j] = total;
      }
    }
  }
}

/** x + iy, from its real form [[x, -y], [y, x]]. */
function fromBlocks({ pool, rows, entries }: Matrix): Matrix {
  const n = rows / 2;
  const result = pool.take(n, n, 2);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const top = i * rows + j;
      result.entries[2 * (i * n + j)] = (entries[top]! + entries[top + n * rows + n]!) / 2;
      result.entries[2 * (i * n + j) + 1] = (entries[top + n * rows]! - entries[top + n]!) / 2;
    }
  }
  return result;
}

function writeBlocks(target: Float64Array, { rows: n, entries }: Matrix): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const top = 2 * i * n + j;
      target[top] = target[top + 2 * n * n + n] = entries[2 * (i * n + j)]!;
      target[top + n] = -(target[top + 2 * n * n] = entries[2 * (i * n + j) + 1]!);
    }
  }
}

/**
 * `whole` is the function of any matrix. It takes [[A, E], [0, A]] to a matrix whose upper right block is the derivative at A
 * along E, and each further direction doubles the matrix again (Mathias, "A chain rule for matrix functions and applications").
 * With a `width` of 2 the operands are real forms of complex matrices.
 */
export function matrixRoutine(f: AnalyticFunction, whole?: (a: Matrix) => Matrix): MatrixRoutine {
  return (owner, result, width, matrix, guide, ...directions) => {
    const isDiagonal = !Number.isNaN(guide[guide.length - 1]);
    if (isDiagonal && directions.length <= 2) return deriveAtDiagonal(f, result, guide, directions[0], directions[1]);
    if (!whole) return void result.fill(NaN);
    const given = firstOperand(owner, matrix);
    // In its eigenbasis a real form is no longer one.
    const isComplex = width === 2 && !isDiagonal;
    let a = isComplex ? fromBlocks(given) : given;
    const n = a.rows;
    // A direction as long as the function's reach neither drowns in rounding nor slows the algorithm.
    const reach = f.reach(frobeniusNorm(a) / Math.sqrt(n));
    let factor = 1;
    for (let k = 0; k < directions.length; k++) {
      const operand = operandIn(a.pool, directions[k]!, given.rows);
      const direction = isComplex ? fromBlocks(operand) : operand;
      const scale = frobeniusNorm(direction) / reach || 1;
      const size = a.rows;
      rescale(direction, 1 / scale);
      a = setBlock(setBlock(zeroMatrix(a, 2 * size, 2 * size), 0, 0, a), size, size, a);
      for (let at = 0; at < size; at += n) setBlock(a, at, size + at, direction);
      factor *= scale;
    }
    const corner = rescale(blockOf(whole(a), 0, a.rows - n, n, n), factor);
    if (isComplex) writeBlocks(result, corner);
    else copyInto(result, corner.entries);
  };
}
