// Matrices with orthonormal columns, real or complex. Nothing here is larger than a point.
import { addMultiple, addToDiagonal, copyOf, skewPart, symmetricPart, type Matrix } from "../algebra/matrix.js";
import { frobeniusNorm, overwrite } from "../algebra/matrix.js";
import { schulzPolarStep, polarFactor } from "../algebra/polar.js";
import { addProduct, adjointTimes, productOf } from "../algebra/products.js";
import type { Form, Manifold, Metric } from "./manifold.js";

export interface Stiefel extends Manifold {
  /** Of the metric: -1/2 is that of the entries, and 0 the canonical one. */
  readonly alpha: number;
}

export function requireTall({ name, rows, columns }: Form): void {
  if (columns > rows)
    throw new RangeError(
      `${name} cannot have ${columns} orthonormal columns of length ${rows}. Swap or change its sizes.`,
    );
}

/** One Newton-Schulz step, which takes out what rounding added to y'*y. */
export function reorthonormalized(y: Matrix): Matrix {
  return schulzPolarStep(y, addToDiagonal(adjointTimes(y, y), -1));
}

export function toOrthonormal(x: Matrix): string | undefined {
  const nearest = polarFactor(x);
  if (!(frobeniusNorm(nearest) > 0))
    return "is zero or has dependent columns, so no point of its manifold is nearest. Pass another.";
  overwrite(x, nearest);
  return undefined;
}

export function negateFirstColumn({ entries, columns }: Matrix): void {
  for (let at = 0; at < entries.length; at += columns) entries[at] = -entries[at]!;
}

/** With the metric of the entries. Absil, Mahony and Sepulchre, Optimization Algorithms on Matrix Manifolds. */
export function stiefel(form: Form): Stiefel {
  const { rows: n, columns: k, width } = form;
  requireTall(form);
  return {
    alpha: -0.5,
    dimension: width === 2 ? 2 * n * k - k * k : n * k - (k * (k + 1)) / 2,
    diameter: Math.PI * Math.sqrt(k),
    normalize: toOrthonormal,
    reflect: n === k && width === 1 ? negateFirstColumn : undefined,
    project: (x, v) => void addProduct(v, -1, x, symmetricPart(adjointTimes(x, v))),
    addCurvature: (x, euclideanGradient, v, product) =>
      void addProduct(product, -1, v, symmetricPart(adjointTimes(x, euclideanGradient))),
  };
}

/** The c of the metric trace(u'*(I - c*x*x')*v). */
function discountOf(alpha: number): number {
  return (2 * alpha + 1) / (2 * alpha + 2);
}

/** The family of metrics in Zimmermann and Hüper, Computing the Riemannian Logarithm on the Stiefel Manifold. */
export function stiefelWithMetric(form: Form, alpha: number): Stiefel {
  const [plain, discount] = [stiefel(form), discountOf(alpha)];
  const metric: Metric = {
    lower: (x, v) => void addProduct(v, -discount, x, adjointTimes(x, v)),
    raise(x, v) {
      const inside = adjointTimes(x, v);
      addProduct(v, -1, x, addMultiple(inside, -1 / (1 - discount), skewPart(inside)));
    },
  };
  return {
    ...plain,
    alpha,
    metric,
    diameter: plain.diameter * Math.max(1, Math.sqrt(1 - discount)),
    // The metric's Christoffel symbols add c*(x*skew(v'*g) - g*x'*v), for the Riemannian gradient g.
    addCurvature(x, euclideanGradient, v, product) {
      const gradient = copyOf(euclideanGradient);
      metric.raise(x, gradient);
      plain.addCurvature!(x, euclideanGradient, v, product);
      addProduct(product, discount, x, skewPart(adjointTimes(v, gradient)));
      addProduct(product, -discount, gradient, adjointTimes(x, v));
    },
  };
}

/** Of a geodesic: 2*c*(I - x*x')*v*x'*v - x*v'*v */
export function stiefelAcceleration({ alpha }: Stiefel, x: Matrix, v: Matrix): Matrix {
  const turn = adjointTimes(x, v);
  const result = productOf(addProduct(copyOf(v), -1, x, turn), turn);
  addMultiple(result, 2 * discountOf(alpha) - 1, result);
  return addProduct(result, -1, x, adjointTimes(v, v));
}
