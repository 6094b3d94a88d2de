// Principal logarithms and square roots of matrices.
import { balanceUnits, changeUnit } from "./balance.js";
import { writeQuotient, writeRoot } from "./complex.js";
import { keepOnly, spoil, withWidth } from "./conversions.js";
import { fromSpectrum, symmetricEigen } from "./eigen.js";
import { addMultiple, addToDiagonal, copyOf, frobeniusNorm, multipleOf, overwrite, rescale } from "./matrix.js";
import { skewPart, symmetricPart, zeroMatrix, type Matrix } from "./matrix.js";
import { gramExcess } from "./polar.js";
import { productOf, timesAdjoint } from "./products.js";
import { factorSchur } from "./schur.js";
import { addSegment, addTurnedSegment, planeLength } from "./segments.js";
import { solveLeft, solveTriangular } from "./solve.js";

/** Q*f(T)*Q' for the complex Schur form of a, where `apply` overwrites T with f(T). It is real if a is. */
function throughSchur(a: Matrix, apply: (t: Matrix) => void): Matrix {
  const { rows: n, pool } = a;
  const mark = pool.mark;
  let t = copyOf(a);
  const units = balanceUnits(t);
  let q = factorSchur(t);
  if (a.width === 1) {
    // The real form tells exactly which eigenvalues are real. A negative one leaves no real principal value.
    const rounding = 4e-16 * n * frobeniusNorm(t);
    for (let i = 0, at = 0; i < n; i++, at += n + 1) {
      const isPaired = (i > 0 && t.entries[at - 1] !== 0) || (i < n - 1 && t.entries[at + n] !== 0);
      if (!isPaired && t.entries[at]! < 0) t.entries[at] = t.entries[at]! > -rounding ? 0 : NaN;
    }
    t = withWidth(t, 2);
    q = productOf(withWidth(q, 2), factorSchur(t));
  }
  apply(t);
  const result = withWidth(timesAdjoint(productOf(q, t), q), a.width);
  for (let i = 0; i < n; i++) if (units[i] !== 1) changeUnit(result, i, 1 / units[i]!);
  return keepOnly(result, mark);
}

/** Overwrites a complex upper triangular T with the U in U*U = T, by Björck and Hammarling's recurrence. */
function triangularRoot(t: Matrix): void {
  const { rows: n, entries } = t;
  const rounding = 4e-16 * n * frobeniusNorm(t);
  for (let i = n - 1; i >= 0; i--) {
    const own = 2 * i * (n + 1);
    writeRoot(entries, own, entries[own]!, entries[own + 1]!);
    for (let j = i + 1, at = own + 2; j < n; j++, at += 2) {
      const other = 2 * j * (n + 1);
      const real = entries[own]! + entries[other]!;
      const imaginary = entries[own + 1]! + entries[other + 1]!;
      // Two zero eigenvalues have a root only if nothing but rounding couples them.
      if (real === 0 && imaginary === 0 && planeLength(entries[at]!, entries[at + 1]!) <= rounding)
        entries[at] = entries[at + 1] = 0;
      writeQuotient(entries, at, entries[at]!, entries[at + 1]!, real, imaginary);
      addSegment(entries, at + 2, -entries[at]!, entries, other + 2, 2 * (n - j - 1));
      addTurnedSegment(entries, at + 2, -entries[at + 1]!, entries, other + 2, 2 * (n - j - 1));
    }
  }
}

/** The nodes in (0, 1/2) of the six-point Gauss rule on [0, 1], each followed by its weight. */
const LOGARITHM_RULE = [
  0.03376524289842399, 0.08566224618958518, 0.16939530676686773, 0.1803807865240693, 0.3806904069584015,
  0.2339569672863455,
];

/** The norm up to which that rule is exact to rounding. */
const LOGARITHM_RADIUS = 0.15;

/** log(I + X) for a small X, as the integral of inv(I + s*X)*X over [0, 1]. */
function smallLogarithm(x: Matrix, isTriangular: boolean): Matrix {
  const total = zeroMatrix(x);
  const mark = x.pool.mark;
  for (let k = 0; k < 6; k++) {
    const node = k % 2 === 0 ? LOGARITHM_RULE[k]! : 1 - LOGARITHM_RULE[k - 1]!;
    const shifted = addToDiagonal(multipleOf(node, x), 1);
    addMultiple(
      total,
      LOGARITHM_RULE[k | 1]!,
      isTriangular ? solveTriangular(shifted, x, true) : solveLeft(shifted, x),
    );
    x.pool.release(mark);
  }
  return total;
}

/**
 * Overwrites a complex upper triangular T with its logarithm, after square roots that bring it near I. The diagonal is taken
 * from T itself, which keeps all its digits.
 */
function triangularLogarithm(t: Matrix): void {
  const { rows: n, entries, pool } = t;
  const logarithms = pool.take(n, 1, 2).entries;
  for (let i = 0; i < n; i++) {
    const x = entries[2 * i * (n + 1)]!;
    const y = entries[2 * i * (n + 1) + 1]! + 0;
    const size = planeLength(x, y);
    if (!(size > 0)) return void spoil(t);
    logarithms[2 * i] = Math.abs(size - 1) < 0.5 ? Math.log1p((x - 1) * (x + 1) + y * y) / 2 : Math.log(size);
    logarithms[2 * i + 1] = Math.atan2(y, x);
  }
  const x = addToDiagonal(copyOf(t), -1);
  let factor = 1;
  for (; frobeniusNorm(x) > LOGARITHM_RADIUS && factor < 1e300; factor *= 2) {
    triangularRoot(t);
    overwrite(x, t);
    addToDiagonal(x, -1);
  }
  overwrite(t, rescale(smallLogarithm(x, true), frobeniusNorm(x) <= LOGARITHM_RADIUS ? factor : NaN));
  for (let i = 0; i < 2 * n; i++) entries[i + 2 * n * (i >> 1)] = logarithms[i]!;
}

/** NaN where there is none, as for a real matrix with a negative eigenvalue. */
export function matrixSquareRoot(a: Matrix): Matrix {
  return throughSchur(a, triangularRoot);
}

/** NaN for a singular matrix, and for a real one with a negative eigenvalue unless it is a rotation. */
export function matrixLogarithm(a: Matrix): Matrix {
  const mark = a.pool.mark;
  const x = addToDiagonal(copyOf(a), -1);
  const distance = frobeniusNorm(x);
  if (distance <= LOGARITHM_RADIUS) return keepOnly(smallLogarithm(x, false), mark);
  // Near a half turn only the structure of a rotation keeps rounding from growing.
  const isWideTurn = distance > 1.9 && frobeniusNorm(gramExcess(a)) < 1e-14 * a.rows;
  a.pool.release(mark);
  return isWideTurn ? unitaryLogarithm(a) : throughSchur(a, triangularLogarithm);
}

/** The logarithm of the Schur form of a unitary matrix, which is diagonal but for real blocks that turn a plane. */
function turningAngles(t: Matrix): Matrix {
  const { rows: n, entries } = t;
  const angles = zeroMatrix(t);
  let unpaired = -1;
  for (let i = 0; i < n; i++) {
    const at = i * (n + 1);
    if (t.width === 2) angles.entries[2 * at + 1] = Math.atan2(entries[2 * at + 1]! + 0, entries[2 * at]!);
    else if (i < n - 1 && entries[at + n] !== 0) {
      const angle = Math.atan2(entries[at + n]! - entries[at + 1]!, entries[at]! + entries[at + n + 1]!);
      angles.entries[at + 1] = -(angles.entries[at + n] = angle);
      i++;
    } else if (!(entries[at]! > 0)) {
      // Two eigenvalues -1 are a half turn of their plane.
      if (unpaired >= 0) angles.entries[unpaired * n + i] = -(angles.entries[i * n + unpaired] = Math.PI);
      unpaired = unpaired < 0 ? i : -1;
    }
  }
  return unpaired < 0 ? angles : rescale(angles, NaN);
}

/** The skew logarithm of a rotation or a unitary matrix, with angles up to pi. NaN for a real one of determinant -1. */
export function unitaryLogarithm(q: Matrix): Matrix {
  const mark = q.pool.mark;
  const vectors = symmetricPart(q);
  const cosines = symmetricEigen(vectors);
  if (cosines.entries[0]! > -0.7) {
    // The skew part has the sines of the angles. Away from half turns, angle/sine is a smooth function of the cosine.
    for (let i = 0; i < q.rows; i++) {
      const angle = Math.acos(Math.min(1, cosines.entries[i]!));
      cosines.entries[i] = angle === 0 ? 1 : angle / Math.sin(angle);
    }
    return keepOnly(skewPart(productOf(skewPart(q), fromSpectrum(vectors, cosines))), mark);
  }
  const t = copyOf(q);
  const basis = factorSchur(t);
  return keepOnly(skewPart(timesAdjoint(productOf(basis, turningAngles(t)), basis)), mark);
}
