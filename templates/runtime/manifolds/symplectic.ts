// The 2n by 2k matrices with x'*J*x = J, for J = [0, I; -I, 0]. The metric is |x'*J*v|^2/rho + |P*v|^2, with
// P = I + x*J*x'*J. Yamada and Sato, Conjugate Gradient Methods for Optimization Problems on Symplectic Stiefel
// Manifold.
import { addMultiple, copyOf, frobeniusNorm, multipleOf, overwrite, rescale } from "../algebra/matrix.js";
import { identityMatrix, sideBySide, skewPart, sumOf, zeroMatrix, type Matrix } from "../algebra/matrix.js";
import { addProduct, adjointTimes, productOf, timesAdjoint } from "../algebra/products.js";
import { factorQr } from "../algebra/qr.js";
import type { Form, Manifold } from "./manifold.js";
import { thinCayley } from "./orthonormal-moves.js";

export interface Symplectic extends Manifold {
  readonly rho: number;
}

/** J*a */
function turned(a: Matrix): Matrix {
  const result = copyOf(a);
  const half = a.entries.length / 2;
  for (let i = 0; i < half; i++) {
    result.entries[i] = a.entries[half + i]!;
    result.entries[half + i] = -a.entries[i]!;
  }
  return result;
}

/** a'*J*b */
function skewProduct(a: Matrix, b: Matrix): Matrix {
  return adjointTimes(a, turned(b));
}

/** a*J*b'*J*z, so that P*z = z + through(x, x, z). */
function through(a: Matrix, b: Matrix, z: Matrix): Matrix {
  return productOf(a, turned(skewProduct(b, z)));
}

/** The transpose of that map: J*b*J'*a'*z. */
function backThrough(a: Matrix, b: Matrix, z: Matrix): Matrix {
  return productOf(turned(b), turned(adjointTimes(a, z)));
}

function outsideOf(x: Matrix, z: Matrix): Matrix {
  return addMultiple(through(x, x, z), 1, z);
}

/** M*z, for the metric's matrix M at x. */
function symplecticLowered(rho: number, x: Matrix, z: Matrix): Matrix {
  const outside = outsideOf(x, z);
  return addProduct(addMultiple(backThrough(x, x, outside), 1, outside), -1 / rho, turned(x), skewProduct(x, z));
}

/** The change of M*z when x changes by u. */
function loweredChange(rho: number, x: Matrix, u: Matrix, z: Matrix): Matrix {
  const [outside, change] = [outsideOf(x, z), addMultiple(through(u, x, z), 1, through(x, u, z))];
  const result = addMultiple(backThrough(u, x, outside), 1, backThrough(x, u, outside));
  addMultiple(addMultiple(result, 1, change), 1, backThrough(x, x, change));
  return addProduct(addProduct(result, -1 / rho, turned(u), skewProduct(x, z)), -1 / rho, turned(x), skewProduct(u, z));
}

/** Half of the gradient by x of u.M*z is the mean of this and the same with u and z swapped. */
function metricSlope(rho: number, x: Matrix, u: Matrix, z: Matrix): Matrix {
  const [outside, opposite] = [outsideOf(x, u), turned(z)];
  const result = timesAdjoint(outside, turned(adjointTimes(x, opposite)));
  addProduct(result, -1, opposite, turned(adjointTimes(x, outside)), false, true);
  return addProduct(result, 1 / rho, opposite, adjointTimes(turned(u), x));
}

function raiseSymplectic(rho: number, x: Matrix, v: Matrix): void {
  // H*v, for H = rho*x*x'/2 + J*(I - Q*Q')*J' with the Q of x.
  const basis = turned(x);
  factorQr(basis);
  const weighted = addProduct(addProduct(copyOf(v), -1, basis, adjointTimes(basis, v)), rho / 2, x, adjointTimes(x, v));
  overwrite(v, addMultiple(through(x, weighted, x), 1, weighted));
}

/** Newton's step towards the manifold. Returns how far x was from it. */
function correctSymplectic(x: Matrix): number {
  const defect = addMultiple(skewProduct(x, x), -1, turned(identityMatrix(x)));
  addMultiple(x, 0.5, productOf(x, turned(defect)));
  return frobeniusNorm(defect);
}

function projectSymplectic(x: Matrix, v: Matrix): void {
  addProduct(v, 1, x, turned(skewPart(skewProduct(x, v))));
}

export function symplecticStiefel({ name, rows, columns }: Form, rho: number): Symplectic {
  if (rows % 2 || columns % 2 || columns > rows)
    throw new RangeError(`${name} is ${rows} by ${columns}, but must be 2n by 2k with k <= n. Change the sizes.`);
  return {
    dimension: rows * columns - (columns * (columns - 1)) / 2,
    diameter: Infinity,
    rho,
    draw(x) {
      const start = zeroMatrix(x);
      for (let j = 0; j < columns; j++)
        start.entries[(j < columns / 2 ? j : j + (rows - columns) / 2) * columns + j] = 1;
      projectSymplectic(start, rescale(x, 0.25 / Math.sqrt(rows)));
      overwrite(x, symplecticCayley(undefined, start, x));
    },
    normalize(x) {
      for (let round = 0; round < 30; round++) if (correctSymplectic(x) < 1e-9) return undefined;
      return "is far from having X'*J*X = J, for J = [0, I; -I, 0]. Pass another.";
    },
    project: projectSymplectic,
    metric: {
      lower: (x, v) => overwrite(v, symplecticLowered(rho, x, v)),
      raise: (x, v) => raiseSymplectic(rho, x, v),
    },
    // The Euclidean gradient is M*g + J*x*L. The constraint adds -J*v*L, and the metric its Christoffel symbols.
    addCurvature(x, euclideanGradient, v, product) {
      const gradient = copyOf(euclideanGradient);
      raiseSymplectic(rho, x, gradient);
      const normal = sumOf(euclideanGradient, -1, symplecticLowered(rho, x, gradient));
      addProduct(product, 1, turned(v), turned(adjointTimes(x, normal)));
      addMultiple(product, -0.5, loweredChange(rho, x, v, gradient));
      addMultiple(product, 0.5, loweredChange(rho, x, gradient, v));
      addMultiple(addMultiple(product, -0.5, metricSlope(rho, x, v, gradient)), -0.5, metricSlope(rho, x, gradient, v));
    },
  };
}

/** The Cayley transform of S*J, for S = A*B' + B*A' with A = (I + P)*v/2 and B = x*J. */
export function symplecticCayley(_: unknown, x: Matrix, v: Matrix): Matrix {
  const [a, b] = [sumOf(v, 0.5, through(x, x, v)), productOf(x, turned(identityMatrix(x)))];
  const y = thinCayley(x, sideBySide(a, b), multipleOf(-1, turned(sideBySide(b, a))));
  return correctSymplectic(y) < 1e-6 ? y : rescale(y, NaN);
}

export function symplecticAcceleration({ rho }: Symplectic, x: Matrix, v: Matrix): Matrix {
  const force = addMultiple(metricSlope(rho, x, v, v), -1, loweredChange(rho, x, v, v));
  raiseSymplectic(rho, x, force);
  return addMultiple(force, 1, through(x, v, v));
}
