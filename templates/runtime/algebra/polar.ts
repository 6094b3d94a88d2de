// The orthonormal factor Q in a = Q*P, with P positive definite: the orthonormal matrix nearest to a.
import { keepOnly, spoil } from "./conversions.js";
import { fromSpectrum, symmetricEigen } from "./eigen.js";
import { addMultiple, addToDiagonal, adjointOf, copyOf, frobeniusNorm } from "./matrix.js";
import { multipleOf, overwrite, rescale, type Matrix } from "./matrix.js";
import { addProduct, adjointTimes, productOf, timesAdjoint } from "./products.js";
import { factorQr } from "./qr.js";
import { inverseMatrix } from "./solve.js";
import { factorSvd } from "./svd.js";

/** a'*a - I */
export function gramExcess(a: Matrix): Matrix {
  return addToDiagonal(adjointTimes(a, a), -1);
}

/** Of a tall or square matrix. All NaN if its columns are dependent. */
export function polarFactor(a: Matrix): Matrix {
  const { pool, columns } = a;
  const mark = pool.mark;
  const gram = gramExcess(a);
  if (frobeniusNorm(gram) < 5e-6) {
    // (I + E)^(-1/2) = I - E/2 + 3*E^2/8, to rounding.
    return keepOnly(addProduct(copyOf(a), 1, a, addProduct(multipleOf(-0.5, gram), 3 / 8, gram, gram)), mark);
  }
  const squares = symmetricEigen(addToDiagonal(gram, 1));
  // a*(a'*a)^(-1/2) loses the square of the condition number, so it serves only where that is small.
  if (squares.entries[0]! > Math.max(1e-2, squares.entries[columns - 1]! / 16)) {
    for (let i = 0; i < columns; i++) squares.entries[i] = 1 / Math.sqrt(squares.entries[i]!);
    return keepOnly(productOf(a, fromSpectrum(gram, squares)), mark);
  }
  const left = copyOf(a);
  const values = factorSvd(left, gram).entries;
  return keepOnly(values[columns - 1]! > 1e-12 * values[0]! ? timesAdjoint(left, gram) : spoil(left), mark);
}

/** Repeats a step that converges quadratically, from x. After `most` steps the columns count as dependent. */
function iteratePolar(x: Matrix, most: number, step: (x: Matrix, excess: Matrix) => Matrix): Matrix {
  const mark = x.pool.mark;
  for (let count = 0, distance = 1; count < most && distance >= 0; count++) {
    const excess = gramExcess(x);
    distance = frobeniusNorm(excess);
    overwrite(x, step(x, excess));
    x.pool.release(mark);
    if (distance < 1e-8) return x;
  }
  return spoil(x);
}

/** The multiple whose singular values have a mean square of 1. */
function balancedCopy(a: Matrix): Matrix {
  return multipleOf(Math.sqrt(a.columns) / frobeniusNorm(a), a);
}

function newtonPolarStep(x: Matrix): Matrix {
  return rescale(addMultiple(adjointOf(inverseMatrix(x)), 1, x), 0.5);
}

function rectangularPolarStep(x: Matrix, excess: Matrix): Matrix {
  return rescale(productOf(x, inverseMatrix(addToDiagonal(excess, 2))), 2);
}

export function schulzPolarStep(x: Matrix, excess: Matrix): Matrix {
  return addProduct(copyOf(x), -0.5, x, excess);
}

// The three iterations of Gawlik and Leok, "High-order retractions on matrix manifolds using projected polynomials".

/** X = (X + inv(X)')/2. A tall matrix is first made square by QR. */
export function polarByNewton(a: Matrix): Matrix {
  const mark = a.pool.mark;
  const x = balancedCopy(a);
  if (a.rows === a.columns) return iteratePolar(x, 46, newtonPolarStep);
  return keepOnly(productOf(x, iteratePolar(factorQr(x), 46, newtonPolarStep)), mark);
}

/** X = 2*X*inv(I + X'*X) */
export function polarByRectangularNewton(a: Matrix): Matrix {
  return iteratePolar(balancedCopy(a), 46, rectangularPolarStep);
}

/** X = X*(3*I - X'*X)/2, from a multiple of a whose singular values are below sqrt(3), as it needs. */
export function polarBySchulz(a: Matrix): Matrix {
  const x = balancedCopy(a);
  const mark = a.pool.mark;
  const distance = frobeniusNorm(gramExcess(x));
  a.pool.release(mark);
  return iteratePolar(distance > 1 ? rescale(x, 1 / Math.sqrt(1 + distance)) : x, 76, schulzPolarStep);
}
