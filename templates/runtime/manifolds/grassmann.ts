// Subspaces, each given by orthonormal columns that span it. Tangent vectors are orthogonal to the subspace.
import { symmetricFunction } from "../algebra/eigen.js";
import { copyOf, scaleColumns, symmetricPart, zeroMatrix, type Matrix } from "../algebra/matrix.js";
import { polarFactor } from "../algebra/polar.js";
import { addProduct, adjointTimes, productOf, timesAdjoint } from "../algebra/products.js";
import { factorSvd } from "../algebra/svd.js";
import type { Form, Manifold } from "./manifold.js";
import { sinc } from "./sphere.js";
import { reorthonormalized, requireTall, toOrthonormal } from "./stiefel.js";

function projectOutside(x: Matrix, v: Matrix): void {
  addProduct(v, -1, x, adjointTimes(x, v));
}

export function grassmann(form: Form): Manifold {
  const { rows: n, columns: k, width } = form;
  requireTall(form);
  return {
    dimension: width * k * (n - k),
    diameter: Math.PI * Math.sqrt(k),
    isQuotient: true,
    normalize: toOrthonormal,
    align: (x, y, v = y) => productOf(v, polarFactor(adjointTimes(y, x))),
    project: projectOutside,
    addCurvature: (x, euclideanGradient, v, product) =>
      void addProduct(product, -1, v, symmetricPart(adjointTimes(x, euclideanGradient))),
  };
}

const angleOfSquare = (square: number): number => Math.sqrt(Math.abs(square));
const cosineOfRoot = (square: number): number => Math.cos(angleOfSquare(square));
const sincOfRoot = (square: number): number => sinc(angleOfSquare(square));
const versineOfRoot = (square: number): number => sinc(angleOfSquare(square) / 2) ** 2 / 2;

/** x*cos(A) + v*sin(A)/A, with A^2 = v'*v */
export function grassmannExponential(_: unknown, x: Matrix, v: Matrix): Matrix {
  const squares = adjointTimes(v, v);
  const y = productOf(x, symmetricFunction(squares, cosineOfRoot));
  return reorthonormalized(addProduct(y, 1, v, symmetricFunction(squares, sincOfRoot)));
}

/** Each principal angle comes from its sine and its cosine, so that it keeps its digits near 0 and pi/2. */
export function grassmannLogarithm(_: unknown, x: Matrix, y: Matrix): Matrix {
  const left = adjointTimes(y, x);
  const right = zeroMatrix(left);
  const factors = factorSvd(left, right);
  const outside = productOf(y, left);
  projectOutside(x, outside);
  projectOutside(x, outside);
  const squares = adjointTimes(outside, outside);
  for (let j = 0; j < x.columns; j++) {
    const sine = Math.sqrt(squares.entries[j * (x.columns + 1) * x.width]!);
    factors.entries[j] = sine === 0 ? 1 : Math.atan2(sine, factors.entries[j]!) / sine;
  }
  return timesAdjoint(scaleColumns(outside, factors), right);
}

/** w - (x*sin(A)/A + v*(1 - cos(A))/A^2)*v'*w */
export function grassmannCarry(_: unknown, x: Matrix, v: Matrix, w: Matrix): Matrix {
  const [squares, along] = [adjointTimes(v, v), adjointTimes(v, w)];
  const result = addProduct(copyOf(w), -1, x, productOf(symmetricFunction(squares, sincOfRoot), along));
  return addProduct(result, -1, v, productOf(symmetricFunction(squares, versineOfRoot), along));
}
