// Absil, Sepulchre, Van Dooren and Mahony, Cubically Convergent Iterations for Invariant Subspace Computation.
import { symmetricEigen } from "../algebra/eigen.js";
import { addMultiple, addToDiagonal, blockOf, copyOf, frobeniusNorm, frobeniusProduct } from "../algebra/matrix.js";
import { rescale, scaleColumns, setBlock, symmetricPart, zeroMatrix, type Matrix } from "../algebra/matrix.js";
import { addProduct, adjointTimes, productOf, timesAdjoint } from "../algebra/products.js";
import { factorQr } from "../algebra/qr.js";
import { solveLeft } from "../algebra/solve.js";
import { factorSvd } from "../algebra/svd.js";
import type { Solver } from "../optimizers/descend.js";
import type { Landscape } from "../optimizers/landscape.js";
import { allFinite, largestMagnitude } from "../vectors.js";
import { columnOf, CostMatrix } from "./cost-matrix.js";

/** A subspace in its Ritz vectors. */
export class RitzBasis {
  readonly matrix: Matrix;
  /** vectors = x*turn, and vectors'*A*vectors = diag(values). */
  readonly vectors: Matrix;
  readonly turn: Matrix;
  readonly values: Float64Array;

  constructor(matrix: Matrix, x: Matrix) {
    this.matrix = matrix;
    this.turn = symmetricPart(adjointTimes(x, productOf(matrix, x)));
    this.values = symmetricEigen(this.turn).entries;
    this.vectors = productOf(x, this.turn);
  }

  /** Orthonormal columns that span the rest of the space, and A in them. */
  complement(): [Matrix, Matrix] {
    const { rows, columns } = this.vectors;
    const whole = setBlock(zeroMatrix(this.vectors, rows, rows), 0, 0, this.vectors);
    factorQr(whole);
    const outside = blockOf(whole, 0, columns, rows, rows - columns);
    return [outside, symmetricPart(adjointTimes(outside, productOf(this.matrix, outside)))];
  }

  /** Overwrites each column of `sides` with what `solve` makes of it and its Ritz value. */
  byColumn(sides: Matrix, solve: (side: Matrix, value: number) => Matrix): Matrix {
    const { pool } = sides;
    for (let j = 0, mark = pool.mark; j < sides.columns; j++) {
      setBlock(sides, 0, j, solve(columnOf(sides, j), this.values[j]!));
      pool.release(mark);
    }
    return sides;
  }

  /** inv(A - shift*I)*b. That is singular at a solution by design, so a shift that is exactly an eigenvalue moves a little. */
  shiftedSolve(shift: number, b: Matrix): Matrix {
    const solved = solveLeft(addToDiagonal(copyOf(this.matrix), -shift), b);
    return allFinite(solved.entries) ? solved : solveLeft(addToDiagonal(copyOf(this.matrix), 1e-15 - shift), b);
  }
}

/** Gives a basis of the next subspace, or a tangent step in the Ritz vectors' terms. A's largest entry is 1. */
export type SubspaceIteration = (ritz: RitzBasis) => { readonly basis: Matrix } | { readonly step: Matrix };

/** Algorithm 3.1: all the shifts act on the whole subspace. */
export function rayleighShiftedQr(ritz: RitzBasis): { basis: Matrix } {
  const basis = copyOf(ritz.vectors);
  for (let j = 0, mark = basis.pool.mark; j < basis.columns; j++) {
    factorQr(setBlock(basis, 0, 0, ritz.shiftedSolve(ritz.values[j]!, basis)));
    basis.pool.release(mark);
  }
  return { basis };
}

/** Algorithm 3.2: each Ritz vector has its own shift. With one column, it is the Rayleigh quotient iteration. */
export function grassmannRayleigh(ritz: RitzBasis): { basis: Matrix } {
  const basis = ritz.byColumn(copyOf(ritz.vectors), (vector, value) => {
    const solved = ritz.shiftedSolve(value, vector);
    return rescale(solved, 1 / frobeniusNorm(solved));
  });
  factorQr(basis);
  return { basis };
}

/** Section 5.1: no principal angle of the step is above `most`. */
export function limitedRayleigh(most: number): SubspaceIteration {
  return (ritz) => {
    const { basis } = grassmannRayleigh(ritz);
    const left = adjointTimes(ritz.vectors, basis);
    const right = zeroMatrix(left);
    const cosines = factorSvd(left, right);
    const [from, to] = [productOf(ritz.vectors, left), productOf(basis, right)];
    const away = addMultiple(copyOf(to), -1, scaleColumns(copyOf(from), cosines));
    cosines.entries.forEach((cosine, j) => {
      if (cosine >= Math.cos(most)) return;
      const turned = rescale(columnOf(away, j), Math.sin(most) / frobeniusNorm(columnOf(away, j)));
      setBlock(to, 0, j, addMultiple(turned, Math.cos(most), columnOf(from, j)));
    });
    return { basis: to };
  };
}

/**
 * Algorithms 3.3, 3.4, 5.1 and 5.2. With S = A22 - value*I and r a column of A21, Newton's step is -inv(S)*r. The others
 * solve (S^2 + extra)*h = -S*r, where least squares add A21*A21', and damping adds tau = |A21|^2/2 to the diagonal.
 */
export function grassmannNewton(isLeastSquares: boolean, isDamped: boolean): SubspaceIteration {
  return (ritz) => {
    const [outside, rest] = ritz.complement();
    const residuals = adjointTimes(outside, productOf(ritz.matrix, ritz.vectors));
    const extra = isLeastSquares ? timesAdjoint(residuals, residuals) : zeroMatrix(rest);
    if (isDamped) addToDiagonal(extra, frobeniusProduct(residuals, residuals) / 2);
    const steps = ritz.byColumn(copyOf(residuals), (residual, value) => {
      const shifted = addToDiagonal(copyOf(rest), -value);
      if (!isLeastSquares && !isDamped) return solveLeft(shifted, residual);
      return solveLeft(addProduct(copyOf(extra), 1, shifted, shifted), productOf(shifted, residual));
    });
    return { step: rescale(productOf(outside, steps), -1) };
  };
}

export function invariantSubspaceSolver(landscape: Landscape, iteration: SubspaceIteration): Solver {
  const { geometry } = landscape;
  const factor = geometry.factors[0]!;
  const [source, step] = [new CostMatrix(landscape, factor, factor), landscape.newVector()];
  return {
    patience: 50,
    merit: () => 0,
    reset() {
      const matrix = source.read();
      rescale(matrix, 1 / (largestMagnitude(matrix.entries) || 1));
    },
    iterate(here, next) {
      const ritz = new RitzBasis(source.matrix, factor.read(here.x));
      const found = iteration(ritz);
      if ("step" in found) {
        geometry.close(factor, step, timesAdjoint(found.step, ritz.turn));
        landscape.move(next, here.x, 1, step, false);
      } else {
        // Of the subspace's bases, the nearest to the last one.
        const left = adjointTimes(found.basis, factor.read(here.x));
        const right = zeroMatrix(left);
        factorSvd(left, right);
        geometry.close(factor, next.x, productOf(found.basis, timesAdjoint(left, right)));
        landscape.evaluate(next);
      }
      return next.isFinite ? "moved" : "stuck";
    },
  };
}
