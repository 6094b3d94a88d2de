// Eigenbases and determinants for kernels. A spectrum is n eigenvectors in rows, and then a row of their eigenvalues.
import { symmetricEigen } from "../algebra/eigen.js";
import { identityMatrix } from "../algebra/matrix.js";
import { addSegment, addTurnedSegment, planeLength, scaleSegment, swapSegments } from "../algebra/segments.js";
import { choleskyFactor, determinantSign, solveTriangular } from "../algebra/solve.js";
import { phaseAngle } from "../scalars.js";
import { copyInto } from "../vectors.js";
import { firstOperand } from "./operands.js";

/** Whether it is symmetric but for rounding, with each entry judged by the diagonal in its row and column. */
function isNearlySymmetric(a: Float64Array, n: number): boolean {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      const size =
        Math.abs(a[i * n + j]!) + Math.sqrt(Math.abs(a[i * (n + 1)]!)) * Math.sqrt(Math.abs(a[j * (n + 1)]!));
      if (!(Math.abs(a[i * n + j]! - a[j * n + i]!) <= 2e-15 * size)) return false;
    }
  }
  return true;
}

/** The spectrum of the symmetric part. */
export function findSymmetricSpectrum(owner: object, spectrum: Float64Array, matrix: Float64Array): void {
  const a = firstOperand(owner, matrix);
  const { rows: n, entries } = a;
  for (let i = 0; i < n; i++)
    for (let j = 0; j < i; j++) entries[i * n + j] = entries[j * n + i] = (matrix[i * n + j]! + matrix[j * n + i]!) / 2;
  const values = symmetricEigen(a).entries;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) spectrum[i * n + j] = entries[j * n + i]!;
    spectrum[n * n + i] = values[i]!;
  }
}

/** The spectrum of a symmetric matrix, whose eigenvalues must be positive if `isPositive`. Any other gets the axes, and NaN. */
export function findSpectrum(owner: object, spectrum: Float64Array, matrix: Float64Array, isPositive: number): void {
  const n = spectrum.length - matrix.length;
  if (isNearlySymmetric(matrix, n)) {
    findSymmetricSpectrum(owner, spectrum, matrix);
    if (!isPositive || spectrum[n * n]! > 0) return;
  }
  for (let at = 0; at < spectrum.length; at++) spectrum[at] = at < n * n ? Number(at % (n + 1) === 0) : NaN;
}

/** The triangular W with W*B*W' = I, for a positive definite B. */
export function findWhitening(owner: object, whitening: Float64Array, matrix: Float64Array): void {
  const b = firstOperand(owner, matrix);
  copyInto(whitening, solveTriangular(choleskyFactor(b), identityMatrix(b), false).entries);
}

/** 1 if the determinant is positive, and otherwise NaN. */
export function requireOrientation(owner: object, result: Float64Array, matrix: Float64Array): void {
  result[0] = determinantSign(firstOperand(owner, matrix)) > 0 ? 1 : NaN;
}

/** The two parts of the principal logarithm of det(x + iy), by elimination with partial pivoting. */
export function complexLogDeterminant(owner: object, result: Float64Array, x: Float64Array, y: Float64Array): void {
  const { pool, rows: n } = firstOperand(owner, x);
  const a = pool.take(n, n, 2).entries;
  for (let i = 0; i < n * n; i++) {
    a[2 * i] = x[i]!;
    a[2 * i + 1] = y[i]!;
  }
  // Until the end, the result holds the product of the pivots' phases.
  let logarithm = 0;
  result[0] = 1;
  result[1] = 0;
  for (let k = 0, corner = 0; k < n; k++, corner += 2 * n + 2) {
    const length = 2 * (n - k);
    let pivot = corner;
    for (let at = corner + 2 * n; at < a.length; at += 2 * n)
      if (!(planeLength(a[at]!, a[at + 1]!) <= planeLength(a[pivot]!, a[pivot + 1]!))) pivot = at;
    swapSegments(a, corner, pivot, length);
    const size = planeLength(a[corner]!, a[corner + 1]!);
    logarithm += Math.log(size);
    if (size === 0) continue;
    const real = a[corner]! / size;
    const imaginary = a[corner + 1]! / size;
    scaleSegment(result, 0, pivot === corner ? real : -real, pivot === corner ? imaginary : -imaginary, 2);
    scaleSegment(a, corner, real / size, -imaginary / size, length);
    for (let at = corner + 2 * n; at < a.length; at += 2 * n) {
      addSegment(a, at + 2, -a[at]!, a, corner + 2, length - 2);
      addTurnedSegment(a, at + 2, -a[at + 1]!, a, corner + 2, length - 2);
    }
  }
  result[1] = phaseAngle(result[1]!, result[0]!);
  result[0] = logarithm;
}
