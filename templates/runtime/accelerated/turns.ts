// One step of a free rotation. Each takes the skew matrix of the momentum times the step, and gives F - I for the turn F:
// that keeps the digits of a small one. It is NaN if the step is too long to have a solution.
import { symmetricFunction } from "../algebra/eigen.js";
import { matrixExponential } from "../algebra/exponential.js";
import {
  addMultiple,
  addToDiagonal,
  copyOf,
  frobeniusNorm,
  frobeniusProduct,
  identityMatrix,
} from "../algebra/matrix.js";
import { multipleOf, rescale, zeroMatrix, type Matrix } from "../algebra/matrix.js";
import { addProduct, productOf } from "../algebra/products.js";
import { solveLeft } from "../algebra/solve.js";

export interface Body {
  turn(impulse: Matrix): Matrix;
  /** trace((I - F)*D), where the inertia is trace(D)*I - D. */
  kinetic(turn: Matrix): number;
}

const rootOfOnePlus = (value: number): number => value / (1 + Math.sqrt(1 + value));

function evenKinetic(inertia: number): Body["kinetic"] {
  return (turn) => (inertia / 4) * frobeniusProduct(turn, turn);
}

/** (F - F')/2 = a gives F = a + sqrt(I + a^2). */
export function evenBody(inertia: number): Body {
  return {
    kinetic: evenKinetic(inertia),
    turn(impulse) {
      const a = multipleOf(1 / inertia, impulse);
      const square = productOf(a, a);
      if (a.rows > 3 || a.width === 2) return addMultiple(a, 1, symmetricFunction(square, rootOfOnePlus));
      return addMultiple(a, 1 / (1 + Math.sqrt(1 - frobeniusProduct(a, a) / 2)), square);
    },
  };
}

/** The exact motion, F = expm(a). */
export function exactBody(inertia: number): Body {
  return {
    kinetic: evenKinetic(inertia),
    turn: (impulse) => addToDiagonal(matrixExponential(multipleOf(1 / inertia, impulse)), -1),
  };
}

function crossMatrix(vector: Matrix): Matrix {
  const result = zeroMatrix(vector, 3, 3);
  for (let i = 0; i < 3; i++) {
    result.entries[((i + 2) % 3) * 3 + ((i + 1) % 3)] = vector.entries[i]!;
    result.entries[((i + 1) % 3) * 3 + ((i + 2) % 3)] = -vector.entries[i]!;
  }
  return result;
}

/**
 * F*D - D*F' = hat(a), in space. For the Cayley transform F of 2*f this is a + cross(a, f) + dot(a, f)*f = 2*J*f, which
 * Newton's method solves.
 */
export function unevenBody(entries: readonly number[]): Body {
  const inertiaLike = (like: Matrix): Matrix => {
    const result = zeroMatrix(like);
    result.entries.set(entries);
    return result;
  };
  return {
    kinetic(turn) {
      const inertia = inertiaLike(turn);
      return frobeniusProduct(turn, addToDiagonal(inertia, -(entries[0]! + entries[4]! + entries[8]!) / 2));
    },
    turn(impulse) {
      const [a, f] = [zeroMatrix(impulse, 3, 1), zeroMatrix(impulse, 3, 1)];
      for (let i = 0; i < 3; i++) a.entries[i] = impulse.entries[((i + 2) % 3) * 3 + ((i + 1) % 3)]!;
      const fixed = addMultiple(copyOf(impulse), -2, inertiaLike(impulse));
      for (let round = 0, mark = a.pool.mark; round < 30; round++) {
        const system = addMultiple(copyOf(fixed), frobeniusProduct(a, f), identityMatrix(fixed));
        const residual = addProduct(copyOf(a), 1, system, f);
        const correction = solveLeft(addProduct(system, 1, f, a, false, true), residual);
        const isFound = frobeniusNorm(correction) <= 1e-9 * frobeniusNorm(addMultiple(f, -1, correction));
        a.pool.release(mark);
        if (!isFound) continue;
        const cross = crossMatrix(f);
        return rescale(addProduct(copyOf(cross), 1, cross, cross), 2 / (1 + frobeniusProduct(f, f)));
      }
      return rescale(fixed, NaN);
    },
  };
}
