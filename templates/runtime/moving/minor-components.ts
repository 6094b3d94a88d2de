// Baumann's (4.72), for the cost trace(A*X*N*X')/2 + mu*|N - X'*X|^2/4.
import { copyOf, multipleOf, scaleColumns, zeroMatrix, Matrix } from "../algebra/matrix.js";
import { addProduct, adjointTimes, productOf } from "../algebra/products.js";
import { factorQr } from "../algebra/qr.js";
import type { HessianProduct } from "../functions.js";
import type { Landscape } from "../optimizers/landscape.js";
import { copyInto } from "../vectors.js";
import type { HessianSolver } from "./gradient-equation.js";

/** The product of each column of a with the same column of b. */
function columnProducts(a: Matrix, b: Matrix): Matrix {
  const products = zeroMatrix(a, a.columns, 1);
  a.entries.forEach((entry, at) => (products.entries[at % a.columns]! += entry * b.entries[at]!));
  return products;
}

/**
 * In an orthonormal frame Q of the solution's columns, the Hessian ties entry (i, j) only to (j, i). Outside Q it scales each
 * column, if the other eigenvalues are equal. So two products give all the coefficients, with no need of A, N or mu.
 */
export function minorComponentSolver(landscape: Landscape, hessian: HessianProduct): HessianSolver {
  const { pool } = landscape.geometry;
  const [n, p = 1] = landscape.instance.variables[0]!.shape as [number, number?];
  const view = (entries: Float64Array): Matrix => new Matrix(pool, entries, n, p, 1);
  return (site, gradient, step) => {
    const multiply = landscape.hessian(site, hessian);
    const imageOf = (probe: Matrix): Matrix => {
      const image = view(new Float64Array(n * p));
      multiply(probe.entries, image.entries);
      return image;
    };
    const [frame, outside] = [copyOf(view(site.x)), multipleOf(-1, view(gradient))];
    factorQr(frame);
    const inside = adjointTimes(frame, outside);
    for (let round = 0; round < 2; round++) addProduct(outside, -1, frame, adjointTimes(frame, outside));
    const lengths = columnProducts(outside, outside);
    const inverses = copyOf(lengths);
    lengths.entries.forEach((square, j) => (inverses.entries[j] = square > 0 && n > p ? square ** -0.5 : 0));
    const [units, upper, lower] = [scaleColumns(copyOf(outside), inverses), zeroMatrix(inside), zeroMatrix(inside)];
    for (let i = 0; i < p; i++) for (let j = 0; j < p; j++) (i <= j ? upper : lower).entries[i * p + j] = 1;
    const image = imageOf(addProduct(copyOf(units), 1, frame, upper));
    const [{ entries: first }, { entries: second }] = [
      adjointTimes(frame, image),
      adjointTimes(frame, imageOf(productOf(frame, lower))),
    ];
    const [{ entries: side }, solved] = [inside, zeroMatrix(inside)];
    for (let i = 0; i < p; i++) {
      solved.entries[i * (p + 1)] = side[i * (p + 1)]! / first[i * (p + 1)]!;
      for (let j = i + 1; j < p; j++) {
        const [ij, ji] = [i * p + j, j * p + i];
        const determinant = first[ij]! * second[ji]! - second[ij]! * first[ji]!;
        solved.entries[ij] = (side[ij]! * second[ji]! - second[ij]! * side[ji]!) / determinant;
        solved.entries[ji] = (first[ij]! * side[ji]! - first[ji]! * side[ij]!) / determinant;
      }
    }
    columnProducts(units, image).entries.forEach((curvature, j) => (inverses.entries[j] &&= 1 / curvature));
    copyInto(step, addProduct(scaleColumns(outside, inverses), 1, frame, solved).entries);
    pool.release(0);
    return true;
  };
}
