// Matrices U*W' of a given rank, with the metric of their entries. A point is U, which has orthonormal columns, above W.
// A tangent vector is dU, which is orthogonal to U, above dW; it stands for dU*W' + U*dW'. Nothing here is larger than two points.
import { symmetricFunction } from "../algebra/eigen.js";
import {
  addMultiple,
  blockOf,
  frobeniusNorm,
  identityMatrix,
  rescale,
  setBlock,
  sideBySide,
} from "../algebra/matrix.js";
import { sumOf, zeroMatrix, type Matrix } from "../algebra/matrix.js";
import { polarFactor } from "../algebra/polar.js";
import { addProduct, adjointTimes, productOf, timesAdjoint } from "../algebra/products.js";
import { factorQr } from "../algebra/qr.js";
import { inverseMatrix } from "../algebra/solve.js";
import { factorSvd } from "../algebra/svd.js";
import type { Form, Manifold } from "./manifold.js";
import { spectralFactors } from "./rank-starts.js";
import { remembered } from "./remembered.js";

export interface FactoredRank extends Manifold {
  upper(x: Matrix): Matrix;
  lower(x: Matrix): Matrix;
  /** W'*W, and its inverse. */
  gramAt(x: Matrix): readonly [Matrix, Matrix];
}

function stacked(upper: Matrix, lower: Matrix): Matrix {
  return setBlock(setBlock(zeroMatrix(upper, upper.rows + lower.rows), 0, 0, upper), upper.rows, 0, lower);
}

/** `height` is that of U. */
export function factoredRank({ name, rows, columns: rank }: Form, height: number): FactoredRank {
  const width = rows - height;
  if (rank > Math.min(height, width))
    throw new RangeError(`${name} is ${height} by ${width}, so it cannot have the rank ${rank}. Change the sizes.`);
  const upper = (x: Matrix): Matrix => blockOf(x, 0, 0, height, rank);
  const lower = (x: Matrix): Matrix => blockOf(x, height, 0, width, rank);
  const gramAt = remembered((x): [Matrix, Matrix] => {
    const right = lower(x);
    const gram = adjointTimes(right, right);
    return [gram, inverseMatrix(gram)];
  });
  const hasRank = (x: Matrix): boolean => frobeniusNorm(gramAt(x)[0]) * frobeniusNorm(gramAt(x)[1]) < 1e15;
  const project = (x: Matrix, v: Matrix): void => {
    const [basis, change] = [upper(x), upper(v)];
    setBlock(v, 0, 0, addProduct(change, -1, basis, adjointTimes(basis, change)));
  };
  const weigh = (v: Matrix, weights: Matrix): void => void setBlock(v, 0, 0, productOf(upper(v), weights));
  return {
    dimension: rank * (rows - rank),
    diameter: Infinity,
    isQuotient: true,
    upper,
    lower,
    gramAt,
    scaleAt: (x) => frobeniusNorm(gramAt(x)[1]) ** -0.5,
    normalize(x) {
      const basis = upper(x);
      setBlock(x, height, 0, timesAdjoint(lower(x), factorQr(basis)));
      return hasRank(setBlock(x, 0, 0, basis)) ? undefined : `has factors of a rank below ${rank}. Pass others.`;
    },
    suit: (x, gradient, evaluate) => spectralFactors(x, height, gradient, evaluate, () => hasRank(x)),
    align: (x, y, v = y) => productOf(v, polarFactor(adjointTimes(upper(y), upper(x)))),
    project,
    metric: {
      lower: (x, v) => weigh(v, gramAt(x)[0]),
      raise: (x, v) => (weigh(v, gramAt(x)[1]), project(x, v)),
      stretch(x, v) {
        weigh(v, symmetricFunction(gramAt(x)[1], Math.sqrt));
        rescale(v, frobeniusNorm(lower(x)) / Math.sqrt(rows * rank));
      },
    },
    // Along a geodesic the cost gains -2*<G, dU*dW'*W*inv(W'*W)>, for the part G of its gradient by U that is outside U.
    addCurvature(x, euclideanGradient, v, product) {
      const [basis, slope, dual] = [upper(x), upper(euclideanGradient), productOf(lower(x), gramAt(x)[1])];
      addProduct(slope, -1, basis, adjointTimes(basis, slope));
      const bend = stacked(
        productOf(slope, adjointTimes(dual, lower(v))),
        productOf(dual, adjointTimes(slope, upper(v))),
      );
      addMultiple(product, -1, bend);
    },
  };
}

/** The point nearest to [U, dU]*[W + dW, W]', in the basis that is nearest to U. */
export function truncatedFactors({ upper, lower, align }: FactoredRank, x: Matrix, v: Matrix): Matrix {
  const [left, right] = [sideBySide(upper(x), upper(v)), sideBySide(sumOf(lower(x), 1, lower(v)), lower(x))];
  const isTall = left.rows >= left.columns;
  const [core, basis] = isTall ? [factorQr(left), left] : [left, identityMatrix(left, left.rows)];
  const coefficients = timesAdjoint(right, core);
  const count = coefficients.columns;
  const triangle = factorQr(setBlock(zeroMatrix(x, Math.max(right.rows, count), count), 0, 0, coefficients));
  const vectors = zeroMatrix(triangle);
  factorSvd(triangle, vectors);
  return align!(x, productOf(stacked(basis, coefficients), blockOf(vectors, 0, 0, count, x.columns)));
}

/** What leaves the second derivative of U*W' normal, and U orthonormal. */
export function factoredAcceleration({ upper, lower, gramAt }: FactoredRank, x: Matrix, v: Matrix): Matrix {
  const [change, right] = [upper(v), lower(x)];
  const [squares, shear] = [adjointTimes(change, change), productOf(adjointTimes(lower(v), right), gramAt(x)[1])];
  return stacked(addProduct(rescale(productOf(change, shear), -2), -1, upper(x), squares), productOf(right, squares));
}
