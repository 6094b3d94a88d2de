// The ways back to orthonormal columns from nearby. They pass no number between functions, which V8 might put on the heap.
import { copyOf, overwrite, zeroMatrix, type Matrix } from "../algebra/matrix.js";
import { gramExcess, polarFactor } from "../algebra/polar.js";
import { addProduct } from "../algebra/products.js";

/** Makes `matrix` its polar factor, and returns it. Schulz's iteration serves if the columns are nearly orthonormal. */
export function orthonormalizeNear(matrix: Matrix): Matrix {
  const { mark } = matrix.pool;
  for (let miss = 1; miss > 1e-17; matrix.pool.release(mark)) {
    const excess = gramExcess(matrix);
    miss = 0;
    for (let i = 0; i < excess.entries.length; i++) miss += excess.entries[i]! ** 2;
    if (miss < 0.25) addProduct(matrix, -0.5, copyOf(matrix), excess);
    else {
      overwrite(matrix, polarFactor(matrix));
      miss = 0;
    }
  }
  return matrix;
}

/** Adds X*S for a symmetric S, where X is the matrix that begins at `start` in the footing. */
export function orthonormalizeAlong(matrix: Matrix, footing: Float64Array, start: number): boolean {
  const normals = zeroMatrix(matrix);
  for (let i = 0; i < normals.entries.length; i++) normals.entries[i] = footing[start + i]! / 2;
  for (let round = 0, least = Infinity; round < 400; round++) {
    matrix.pool.release(1);
    const excess = gramExcess(matrix);
    let miss = 0;
    for (let i = 0; i < excess.entries.length; i++) miss += excess.entries[i]! ** 2;
    if (!(miss < least && miss > Number.EPSILON ** 2 / 64)) return miss <= (16 * Number.EPSILON * matrix.rows) ** 2;
    least = miss;
    addProduct(matrix, -1, normals, excess);
  }
  return false;
}
