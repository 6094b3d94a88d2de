// Gawlik and Leok, High-Order Retractions on Matrix Manifolds Using Projected Polynomials. With the degree n, a
// retraction is within t^(2n + 1) of the exponential.
import { addMultiple, copyOf, rescale, skewPart, zeroMatrix, type Matrix } from "../algebra/matrix.js";
import { addProduct, adjointTimes, productOf } from "../algebra/products.js";
import { factorQr } from "../algebra/qr.js";
import type { Move } from "./manifold.js";
import { frameAround, reducedGeodesic } from "./stiefel-geodesics.js";
import type { Stiefel } from "./stiefel.js";

type Projection = (a: Matrix) => Matrix;

const BESSEL_COEFFICIENTS: Float64Array[] = [];

/** Coefficient k of the scaled reverse Bessel polynomial is C(n, k)*2^k*(2n - k)!/(2n)! */
function besselCoefficients(degree: number): Float64Array {
  const coefficients = new Float64Array(degree + 1).fill(1);
  for (let j = 0; j < degree; j++)
    coefficients[j + 1] = coefficients[j]! * ((2 * (degree - j)) / ((j + 1) * (2 * degree - j)));
  return coefficients;
}

/** The sum of coefficient (first + stride*j) times z^j, by Horner's rule. */
function besselSeries(degree: number, z: Matrix, first: number, stride: number): Matrix {
  const coefficients = (BESSEL_COEFFICIENTS[degree] ??= besselCoefficients(degree));
  let total = zeroMatrix(z);
  for (let k = degree - ((degree - first) % stride); ; total = productOf(z, total)) {
    for (let i = 0; i < z.rows; i++) total.entries[i * (z.columns + 1) * z.width]! += coefficients[k]!;
    if ((k -= stride) < 0) return total;
  }
}

export function orthonormalFactor(a: Matrix): Matrix {
  const factor = copyOf(a);
  factorQr(factor);
  return factor;
}

/** Their Theorem 1. */
export function groupPolynomial(degree: number, polar: Projection): Move {
  return (_, x, v) => polar(productOf(x, besselSeries(degree, skewPart(adjointTimes(x, v)), 0, 1)));
}

/** Their Theorem 3 and Corollary 4. */
export function grassmannPolynomial(degree: number, project: Projection): Move {
  return (_, x, v) => {
    const square = rescale(adjointTimes(v, v), -1);
    return project(
      addProduct(productOf(x, besselSeries(degree, square, 0, 2)), 1, v, besselSeries(degree, square, 1, 2)),
    );
  };
}

/**
 * Up to degree 3 their Theorem 5, which is within t^(n + 1) of the canonical exponential. Above it, their Theorem 1 stands
 * for each matrix exponential of the geodesic.
 */
export function stiefelPolynomial(degree: number, polar: Projection): Move<Stiefel> {
  const nearExponential = (skew: Matrix): Matrix => polar(besselSeries(degree, skew, 0, 1));
  return ({ alpha }, x, v) => {
    if (degree > 3) {
      const frame = frameAround(x, v);
      return polar(productOf(frame, reducedGeodesic(alpha, adjointTimes(frame, v), nearExponential)));
    }
    const [square, turn] = [adjointTimes(v, v), adjointTimes(x, v)];
    const negative = rescale(copyOf(square), -1);
    const [even, odd] = [besselSeries(degree, negative, 0, 2), besselSeries(degree, negative, 1, 2)];
    if (degree > 1) addProduct(even, -0.5, turn, turn);
    if (degree > 1) addMultiple(odd, 0.5, turn);
    if (degree > 2) addProduct(even, -1 / 6, addProduct(square, 1, turn, turn), turn);
    return polar(addProduct(productOf(x, even), 1, v, odd));
  };
}
