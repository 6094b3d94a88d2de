import { findDeterminant } from "../equations.js";
import type { Slot } from "../model.js";
import { largestMagnitude, vectorNorm } from "../vectors.js";
import type { Manifold } from "./manifold.js";

/**
 * The n by k matrices with orthonormal columns; or the subspaces that they span, where only changes that leave the
 * subspace count. Formulas: Absil, Mahony and Sepulchre, Optimization Algorithms on Matrix Manifolds.
 */
export function stiefel(slot: Slot, isSubspace = false): Manifold {
  const { start, end } = slot;
  const [n, k = 1] = slot.shape as [number, number?];
  if (k > n)
    throw new RangeError(
      `${slot.field.name} cannot have ${k} orthonormal columns of length ${n}. Swap or change its sizes.`,
    );
  const [small, triangle, column] = [new Float64Array(k * k), new Float64Array(k * k), new Float64Array(k)];

  /** small = a'*b */
  const gram = (a: Float64Array, b: Float64Array): void => {
    small.fill(0);
    for (let row = start; row < end; row += k) {
      for (let i = 0; i < k; i++) {
        const entry = a[row + i]!;
        for (let j = 0; j < k; j++) small[i * k + j]! += entry * b[row + j]!;
      }
    }
  };
  /** small = (small + small')/2 */
  const symmetrizeSmall = (): void => {
    for (let i = 0; i < k; i++) {
      for (let j = 0; j < i; j++) small[i * k + j] = small[j * k + i] = (small[i * k + j]! + small[j * k + i]!) / 2;
    }
  };
  /** target -= a*small */
  const subtractProduct = (target: Float64Array, a: Float64Array): void => {
    for (let row = start; row < end; row += k) {
      for (let j = 0; j < k; j++) {
        let total = 0;
        for (let i = 0; i < k; i++) total += a[row + i]! * small[i * k + j]!;
        column[j] = total;
      }
      for (let j = 0; j < k; j++) target[row + j]! -= column[j]!;
    }
  };
  /** y = Q*triangle by Gram-Schmidt, twice over, which keeps Q orthonormal to rounding. The positive diagonal makes it unique. */
  const factorQr = (y: Float64Array): void => {
    triangle.fill(0);
    for (let j = 0; j < k; j++) {
      for (let pass = 0; pass < 2 && j > 0; pass++) {
        column.fill(0);
        for (let row = start; row < end; row += k) for (let i = 0; i < j; i++) column[i]! += y[row + i]! * y[row + j]!;
        for (let row = start; row < end; row += k) for (let i = 0; i < j; i++) y[row + j]! -= y[row + i]! * column[i]!;
        for (let i = 0; i < j; i++) triangle[i * k + j]! += column[i]!;
      }
      let squares = 0;
      for (let row = start; row < end; row += k) squares += y[row + j]! * y[row + j]!;
      const length = (triangle[j * k + j] = squares < Infinity ? Math.sqrt(squares) : NaN);
      for (let row = start; row < end; row += k) y[row + j]! /= length;
    }
  };

  return {
    slot,
    dimension: n * k - (isSubspace ? k * k : (k * (k + 1)) / 2),
    diameter: Math.PI * Math.sqrt(k),
    // The polar factor, by the Newton-Schulz iteration X -= X*(X'X - I)/2. It multiplies a small singular value by 3/2
    // in each round, so only one below 1e-12 of the largest is left behind.
    normalize(x) {
      for (let round = 0; round < 76; round++) {
        gram(x, x);
        for (let i = 0; i < k * k; i++) small[i] = (small[i]! - Number(i % (k + 1) === 0)) / 2;
        const defect = largestMagnitude(small);
        if (round === 0 && !(defect * k < 0.25)) {
          const length = vectorNorm(x.subarray(start, end));
          for (let i = start; i < end; i++) x[i]! /= length;
        } else subtractProduct(x, x);
        if (defect < 1e-10) return true;
      }
      return false;
    },
    reflect:
      n === k && !isSubspace
        ? (x) => x.subarray(start, start + k).forEach((entry, j, row) => (row[j] = -entry))
        : undefined,
    project(x, v) {
      gram(x, v);
      if (!isSubspace) symmetrizeSmall();
      subtractProduct(v, x);
    },
    // With W = V/R and L the strict lower triangle of Q'W, the change of Q is W - Q*(Q'W - L + L').
    retract(y, velocity) {
      factorQr(y);
      for (let row = start; row < end; row += k) {
        for (let j = 0; j < k; j++) {
          let entry = velocity[row + j]!;
          for (let i = 0; i < j; i++) entry -= velocity[row + i]! * triangle[i * k + j]!;
          velocity[row + j] = entry / triangle[j * k + j]!;
        }
      }
      gram(y, velocity);
      for (let i = 0; i < k && !isSubspace; i++) {
        for (let j = 0; j < i; j++) {
          small[j * k + i]! += small[i * k + j]!;
          small[i * k + j] = 0;
        }
      }
      subtractProduct(velocity, y);
    },
    addCurvature(x, euclideanGradient, v, product) {
      gram(x, euclideanGradient);
      symmetrizeSmall();
      subtractProduct(product, v);
    },
  };
}

export function grassmann(slot: Slot): Manifold {
  return stiefel(slot, true);
}

/** The orthogonal matrices of determinant 1. The QR retraction never leaves them. */
export function rotations(slot: Slot): Manifold {
  const { normalize, reflect, ...rest } = stiefel(slot);
  const [factors, pivots, determinant] = [
    new Float64Array(slot.end - slot.start),
    new Float64Array(slot.shape[0]!),
    new Float64Array(2),
  ];
  return {
    ...rest,
    normalize(x, isDrawn) {
      if (!normalize(x, isDrawn)) return false;
      findDeterminant(undefined, x.subarray(slot.start, slot.end), factors, pivots, determinant);
      if (determinant[0]! < 0 && !isDrawn)
        throw new RangeError(
          `initial.${slot.field.name} has a negative determinant, so it is no rotation. Change the sign of one column.`,
        );
      if (determinant[0]! < 0) reflect!(x);
      return true;
    },
  };
}
