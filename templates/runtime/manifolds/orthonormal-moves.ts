// The retractions and the implicit transport that matrices with orthonormal columns share.
import { addToDiagonal, copyOf, multipleOf, rescale, sideBySide, sumOf, type Matrix } from "../algebra/matrix.js";
import { addProduct, adjointTimes, productOf } from "../algebra/products.js";
import { factorQr } from "../algebra/qr.js";
import { solveLeft, solveTriangular } from "../algebra/solve.js";
import { identityMatrix, overwrite } from "../algebra/matrix.js";
import type { Move, Stride } from "./manifold.js";
import { reorthonormalized } from "./stiefel.js";

/** The Q of x + v = Q*R. With W = w/R, it changes by W - Q*T, for the triangular T that makes Q'*W - T skew. */
export function qrRetraction(_: unknown, x: Matrix, v: Matrix, w?: Matrix): Matrix {
  const y = sumOf(x, 1, v);
  const triangle = factorQr(y);
  if (!w) return y;
  overwrite(w, productOf(w, solveTriangular(triangle, identityMatrix(y), true)));
  const inside = adjointTimes(y, w);
  const { entries, columns: k, width } = inside;
  for (let i = 0; i < k; i++) {
    for (let j = 0; j <= i; j++) {
      const [lower, upper] = [(i * k + j) * width, (j * k + i) * width];
      if (width === 2) entries[upper + 1]! -= entries[lower + 1]!;
      if (j === i) continue;
      entries[upper]! += entries[lower]!;
      entries[lower] = entries[lower + width - 1] = 0;
    }
  }
  addProduct(w, -1, y, inside);
  return y;
}

/** The point nearest to x + v. */
export function polarMove(polar: (a: Matrix) => Matrix): Move {
  return (_, x, v) => polar(sumOf(x, 1, v));
}

/** inv(I - W/2)*(I + W/2)*x for W = left*right', without forming W. */
export function thinCayley(x: Matrix, left: Matrix, right: Matrix): Matrix {
  const system = addToDiagonal(rescale(adjointTimes(right, left), -0.5), 1);
  return addProduct(copyOf(x), 1, left, solveLeft(system, adjointTimes(right, x)));
}

/** The A for which the skew matrix W = A*x' - x*A' has W*x = v. */
function skewFactor(x: Matrix, v: Matrix): Matrix {
  return addProduct(copyOf(v), -0.5, x, adjointTimes(x, v));
}

export function cayleyMove(_: unknown, x: Matrix, v: Matrix): Matrix {
  const factor = skewFactor(x, v);
  return reorthonormalized(thinCayley(x, sideBySide(factor, x), sideBySide(x, multipleOf(-1, factor))));
}

/** W*x becomes W*y, for the skew W of least rank. */
export function implicitTransport({ x, y }: Stride, w: Matrix): Matrix {
  const factor = skewFactor(x, w);
  return addProduct(productOf(factor, adjointTimes(x, y)), -1, x, adjointTimes(factor, y));
}
