// Positive definite matrices, with the metric trace(inv(x)*u*inv(x)*v), which no change of basis alters.
import { symmetricFunction } from "../algebra/eigen.js";
import { frobeniusNorm, identityMatrix, overwrite, rescale, scaleColumns } from "../algebra/matrix.js";
import { copyOf, sumOf, symmetricPart, zeroMatrix, type Matrix } from "../algebra/matrix.js";
import { addProduct, adjointTimes, productOf, timesAdjoint } from "../algebra/products.js";
import { choleskyFactor, solveTriangular } from "../algebra/solve.js";
import { factorSvd } from "../algebra/svd.js";
import type { Form, Manifold } from "./manifold.js";
import { remembered } from "./remembered.js";
import { mirrorInPlace } from "./symmetric.js";

export interface Definite extends Manifold {
  /** The L of x = L*L', and its inverse. */
  rootsAt(x: Matrix): readonly [Matrix, Matrix];
}

/** a*b*a', exactly symmetric. */
function congruence(a: Matrix, b: Matrix): Matrix {
  return mirrorInPlace(timesAdjoint(productOf(a, b), a));
}

export function positiveDefinite({ rows: n, width }: Form): Definite {
  const rootsAt = remembered((x): [Matrix, Matrix] => {
    const root = choleskyFactor(x);
    return [root, solveTriangular(root, identityMatrix(x), false)];
  });
  return {
    dimension: width === 2 ? n * n : (n * (n + 1)) / 2,
    diameter: Infinity,
    rootsAt,
    draw: (x) => overwrite(x, symmetricFunction(rescale(symmetricPart(x), 0.5 / Math.sqrt(n)), Math.exp)),
    normalize: (x) =>
      frobeniusNorm(rootsAt(mirrorInPlace(x))[1]) < Infinity
        ? undefined
        : "must be positive definite, but has an eigenvalue that is not above 0. Pass another.",
    project: (_, v) => void mirrorInPlace(v),
    metric: {
      lower(x, v) {
        const inverse = rootsAt(x)[1];
        overwrite(v, mirrorInPlace(adjointTimes(inverse, productOf(congruence(inverse, v), inverse))));
      },
      // x*v*x, through the factors: the plain product loses the small eigenvalues' part from a condition of 1e10 on.
      raise(x, v) {
        const root = rootsAt(x)[0];
        overwrite(v, congruence(root, adjointTimes(root, productOf(v, root))));
      },
      stretch: (x, v) => overwrite(v, congruence(rootsAt(x)[0], v)),
    },
    addCurvature(x, euclideanGradient, v, product) {
      const inverse = rootsAt(x)[1];
      addProduct(product, 1, adjointTimes(inverse, productOf(inverse, v)), symmetricPart(euclideanGradient));
    },
  };
}

/** x + v + v*inv(x)*v/2, which is positive definite for every v. */
export function definiteRetraction({ rootsAt }: Definite, x: Matrix, v: Matrix, w?: Matrix): Matrix {
  const inverse = rootsAt(x)[1];
  const scaled = productOf(inverse, v);
  if (w) mirrorInPlace(addProduct(w, 1, productOf(inverse, w), scaled, true));
  return mirrorInPlace(addProduct(sumOf(x, 1, v), 0.5, scaled, scaled, true));
}

const rootOfExponential = (value: number): number => Math.exp(value / 2);

/** The E for which the geodesic ends at E*E'. */
function endFactor({ rootsAt }: Definite, x: Matrix, v: Matrix): Matrix {
  const [root, inverse] = rootsAt(x);
  return productOf(root, symmetricFunction(congruence(inverse, v), rootOfExponential));
}

export function definiteExponential(manifold: Definite, x: Matrix, v: Matrix): Matrix {
  const factor = endFactor(manifold, x, v);
  return mirrorInPlace(timesAdjoint(factor, factor));
}

/** Near x, the difference keeps the digits. Far from it, the singular values of the factors keep the small eigenvalues. */
export function definiteLogarithm({ rootsAt }: Definite, x: Matrix, y: Matrix): Matrix {
  const [root, inverse] = rootsAt(x);
  const change = congruence(inverse, sumOf(y, -1, x));
  if (frobeniusNorm(change) < 0.5) return congruence(root, symmetricFunction(change, Math.log1p));
  const left = productOf(inverse, choleskyFactor(y));
  const values = factorSvd(left, zeroMatrix(left));
  for (let i = 0; i < x.rows; i++) values.entries[i] = 2 * Math.log(values.entries[i]!);
  const basis = productOf(root, left);
  return mirrorInPlace(timesAdjoint(scaleColumns(copyOf(basis), values), basis));
}

export function definiteCarry(manifold: Definite, x: Matrix, v: Matrix, w: Matrix): Matrix {
  return congruence(endFactor(manifold, x, v), congruence(manifold.rootsAt(x)[1], w));
}
