import { addMultiple, adjointOf, rescale, type Matrix } from "../algebra/matrix.js";
import type { Form, Manifold } from "./manifold.js";

/** a = (a + sign*a')/2 */
export function mirrorInPlace(a: Matrix, sign = 1): Matrix {
  return rescale(addMultiple(a, sign, adjointOf(a)), 0.5);
}

/** The matrices with a' = sign*a. */
export function symmetricMatrices({ rows: n, width }: Form, sign: 1 | -1): Manifold {
  return {
    dimension: width === 2 ? n * n : (n * (n + sign)) / 2,
    diameter: Infinity,
    isLinear: true,
    normalize: (x) => void mirrorInPlace(x, sign),
    project: (_, v) => void mirrorInPlace(v, sign),
  };
}
