// Sato and Iwai, A Complex Singular Value Decomposition Algorithm Based on the Riemannian Newton Method, Algorithms 3 and 4:
// Newton's method on each pair of columns alone.
import { addMultiple, addToDiagonal, copyOf, frobeniusNorm, frobeniusProduct, Matrix } from "../algebra/matrix.js";
import { overwrite, rescale, setBlock, sumOf } from "../algebra/matrix.js";
import { addProduct, adjointTimes, productOf } from "../algebra/products.js";
import { factorQr } from "../algebra/qr.js";
import { realForm, solveLeft } from "../algebra/solve.js";
import type { Solver } from "../optimizers/descend.js";
import type { Landscape } from "../optimizers/landscape.js";
import { largestMagnitude } from "../vectors.js";
import { columnOf, CostMatrix, keptMatrix } from "./cost-matrix.js";

/** The same entries as one real column. */
function realColumn({ pool, entries }: Matrix): Matrix {
  return new Matrix(pool, entries, entries.length, 1, 1);
}

/** Moves u and v by one step. The equation (40) is linear over the reals only. `gram` is the real form of A'*A. */
function refinePair(a: Matrix, gram: Matrix, u: Matrix, v: Matrix): void {
  const [image, back] = [productOf(a, v), adjointTimes(a, u)];
  const [value, twice] = [frobeniusProduct(u, image), adjointTimes(a, image)];
  const system = addToDiagonal(rescale(copyOf(gram), -1), value * value);
  const addOuter = (factor: number, left: Matrix, right: Matrix): void =>
    void addProduct(system, factor, realColumn(left), realColumn(right), false, true);
  addOuter(1, sumOf(back, -value, v), back);
  addOuter(1, v, twice);
  if (v.width === 2) {
    // A common phase of u and v changes nothing, so without this term the system is singular at a solution.
    const turned = copyOf(v);
    v.entries.forEach((entry, i) => (turned.entries[i ^ 1] = i % 2 ? -entry : entry));
    addOuter(value * value, turned, turned);
  }
  const step = sumOf(twice, -frobeniusProduct(v, twice), v);
  overwrite(step, solveLeft(system, realColumn(step)));
  const change = productOf(a, step);
  overwrite(u, addMultiple(sumOf(image, 1, change), -frobeniusProduct(u, change), u));
  rescale(u, Math.sign(value) / frobeniusNorm(u));
  rescale(v, 1 / frobeniusNorm(addMultiple(v, 1, step)));
}

export function singularVectorSolver(landscape: Landscape): Solver {
  const { geometry } = landscape;
  // The linear systems have the size of the shorter vectors.
  const [long, short] = [...geometry.factors].sort((a, b) => b.length - a.length);
  const source = new CostMatrix(landscape, short!, long!);
  const { matrix } = source;
  const { pool, columns, width } = matrix;
  const gram = keptMatrix(source.weights, columns * width, columns * width);
  return {
    patience: 20,
    merit: () => 0,
    reset() {
      rescale(source.read(), 1 / (largestMagnitude(matrix.entries) || 1));
      overwrite(gram, realForm(adjointTimes(matrix, matrix)));
      pool.release(0);
    },
    iterate(here, next) {
      next.x.set(here.x);
      const [left, right] = [long!.read(next.x), short!.read(next.x)];
      for (let j = 0; j < left.columns; j++) {
        const [u, v] = [columnOf(left, j), columnOf(right, j)];
        refinePair(matrix, gram, u, v);
        setBlock(left, 0, j, u);
        setBlock(right, 0, j, v);
        pool.release(0);
      }
      for (const basis of [left, right]) factorQr(basis);
      pool.release(0);
      landscape.evaluate(next);
      return next.isFinite ? "moved" : "stuck";
    },
  };
}
