// Rotations, orthogonal and unitary matrices, and rigid motions, with the metric of the entries.
import { addToDiagonal, frobeniusNorm, multipleOf, rescale, skewPart, zeroMatrix } from "../algebra/matrix.js";
import type { Matrix } from "../algebra/matrix.js";
import { addProduct, adjointTimes, productOf } from "../algebra/products.js";
import { determinantSign } from "../algebra/solve.js";
import type { Form, Manifold, Region } from "./manifold.js";
import { sinc } from "./sphere.js";
import { negateFirstColumn, reorthonormalized, stiefel, toOrthonormal } from "./stiefel.js";

export function rotations(form: Form): Manifold {
  return {
    ...stiefel(form),
    reflect: undefined,
    draw: (x) => (determinantSign(x) < 0 ? negateFirstColumn(x) : undefined),
    normalize: (x) =>
      toOrthonormal(x) ??
      (determinantSign(x) < 0
        ? "has a negative determinant, so it is no rotation. Change the sign of one column."
        : undefined),
  };
}

/** The last row of a homogeneous matrix. */
const BOTTOM_ROW: Manifold = {
  dimension: 0,
  diameter: 0,
  isLinear: true,
  draw: ({ entries }) => void entries.fill(0).fill(1, -1),
  normalize({ entries }) {
    const isNear = entries.every((entry, j) => Math.abs(entry - Number(j === entries.length - 1)) < 1e-3);
    entries.fill(0).fill(1, -1);
    return isNear ? undefined : "must end in the row 0, ..., 0, 1. Put the translation in the last column.";
  },
  project: (_, v) => void v.entries.fill(0),
};

/** [R, t], or that with the row 0, ..., 0, 1 below it: a rotation and a free translation. */
export function rigidMotions(form: Form): Region[] {
  const n = form.columns - 1;
  const turn = { manifold: rotations({ ...form, rows: n, columns: n }), top: 0, left: 0, rows: n, columns: n };
  return form.rows > n ? [turn, { manifold: BOTTOM_ROW, top: n, left: 0, rows: 1, columns: n + 1 }] : [turn];
}

/** The exponential of a real skew matrix of up to 3 rows, by Rodrigues' formula. */
export function smallTurn(skew: Matrix): Matrix {
  const angle = frobeniusNorm(skew) * Math.SQRT1_2;
  return addToDiagonal(addProduct(multipleOf(sinc(angle), skew), sinc(angle / 2) ** 2 / 2, skew, skew), 1);
}

/** The logarithm of a rotation of the plane or of space. In space it goes by the quaternion, from its largest part. */
export function smallTurnLogarithm(turn: Matrix): Matrix {
  const { entries: r, rows } = turn;
  const result = zeroMatrix(turn);
  if (determinantSign(turn) < 0) return rescale(result, NaN);
  if (rows === 2) {
    result.entries[1] = -(result.entries[2] = Math.atan2(r[2]! - r[1]!, r[0]! + r[3]!));
    return result;
  }
  // Row i of this symmetric matrix is the quaternion, times 4 times its part i.
  const trace = r[0]! + r[4]! + r[8]!;
  const skewAt = (i: number): number => r[((i + 2) % 3) * 3 + ((i + 1) % 3)]! - r[((i + 1) % 3) * 3 + ((i + 2) % 3)]!;
  const lead = r[0]! >= Math.max(r[4]!, r[8]!) ? 0 : r[4]! >= r[8]! ? 1 : 2;
  const isSmall = trace >= r[4 * lead]!;
  const scalar = isSmall ? 1 + trace : skewAt(lead);
  for (let i = 0; i < 3; i++) {
    const part = isSmall ? skewAt(i) : r[3 * i + lead]! + r[3 * lead + i]! + (i === lead ? 1 - trace : 0);
    result.entries[((i + 2) % 3) * 3 + ((i + 1) % 3)] = part;
    result.entries[((i + 1) % 3) * 3 + ((i + 2) % 3)] = -part;
  }
  const sine = frobeniusNorm(result) * Math.SQRT1_2;
  return sine === 0 ? result : rescale(result, ((scalar < 0 ? -2 : 2) * Math.atan2(sine, Math.abs(scalar))) / sine);
}

/** x*expm(x'*v) */
export function groupExponential(exponential: (skew: Matrix) => Matrix): (_: unknown, x: Matrix, v: Matrix) => Matrix {
  return (_, x, v) => reorthonormalized(productOf(x, exponential(skewPart(adjointTimes(x, v)))));
}

/** x*logm(x'*y) */
export function groupLogarithm(logarithm: (turn: Matrix) => Matrix): (_: unknown, x: Matrix, y: Matrix) => Matrix {
  return (_, x, y) => productOf(x, logarithm(adjointTimes(x, y)));
}

/** x*E*x'*w*E, with E = expm(x'*v/2) */
export function groupCarry(
  exponential: (skew: Matrix) => Matrix,
): (_: unknown, x: Matrix, v: Matrix, w: Matrix) => Matrix {
  return (_, x, v, w) => {
    const half = exponential(rescale(skewPart(adjointTimes(x, v)), 0.5));
    return productOf(productOf(x, half), productOf(adjointTimes(x, w), half));
  };
}
