// The upper sheet of the hyperboloid <x, x> = -1, for the Lorentz product whose last term is negative.
import { addMultiple, copyOf, frobeniusProduct, multipleOf, rescale, sumOf, type Matrix } from "../algebra/matrix.js";
import type { Form, Manifold } from "./manifold.js";

function spatialProduct({ entries: u }: Matrix, { entries: v }: Matrix): number {
  let total = 0;
  for (let i = 0; i < u.length - 1; i++) total += u[i]! * v[i]!;
  return total;
}

function lorentzProduct(u: Matrix, v: Matrix): number {
  return spatialProduct(u, v) - u.entries[u.rows - 1]! * v.entries[u.rows - 1]!;
}

function lorentzNorm(v: Matrix): number {
  return Math.sqrt(Math.max(lorentzProduct(v, v), 0));
}

function negateLast(v: Matrix): Matrix {
  v.entries[v.rows - 1]! *= -1;
  return v;
}

function liftToSheet(x: Matrix): Matrix {
  x.entries[x.rows - 1] = Math.sqrt(1 + spatialProduct(x, x));
  return x;
}

/** The last entry follows from the others: far from the origin that is tangent to more digits. */
function projectOnSheet(x: Matrix, v: Matrix): void {
  addMultiple(v, lorentzProduct(x, v), x);
  v.entries[x.rows - 1] = spatialProduct(x, v) / x.entries[x.rows - 1]!;
}

/** The parallel transport to x of the vector at (0, ..., 0, 1) that has the other entries of v. */
function carryFromOrigin(x: Matrix, v: Matrix): void {
  const along = spatialProduct(x, v);
  addMultiple(v, along / (1 + x.entries[x.rows - 1]!), x).entries[x.rows - 1] = along;
}

export function hyperbolic({ rows }: Form): Manifold {
  return {
    dimension: rows - 1,
    diameter: Infinity,
    draw: (x) => void liftToSheet(rescale(x, 1 / Math.sqrt(rows))),
    normalize(x) {
      if (!(x.entries[rows - 1]! > 0))
        return "must end in sqrt(1 + the sum of the other entries' squares), which is positive. Pass another.";
      liftToSheet(x);
      return undefined;
    },
    project: projectOnSheet,
    metric: {
      lower: (_, v) => void negateLast(v),
      raise: (x, v) => projectOnSheet(x, negateLast(v)),
      stretch: carryFromOrigin,
    },
    addCurvature: (x, euclideanGradient, v, product) =>
      void addMultiple(product, frobeniusProduct(x, euclideanGradient), negateLast(copyOf(v))),
  };
}

/** sinh(a)/a */
function sinhc(length: number): number {
  return length === 0 ? 1 : Math.sinh(length) / length;
}

/** x*cosh(a) + v*sinh(a)/a, with a = |v| */
export function hyperbolicExponential(_: unknown, x: Matrix, v: Matrix, w?: Matrix): Matrix {
  const length = lorentzNorm(v);
  const [cosh, ratio] = [Math.cosh(length), sinhc(length)];
  if (w) {
    const along = lorentzProduct(v, w);
    const slope = length < 1e-3 ? 1 / 3 + length ** 2 / 30 : (cosh - ratio) / length ** 2;
    addMultiple(addMultiple(rescale(w, ratio), along * ratio, x), along * slope, v);
  }
  return liftToSheet(addMultiple(multipleOf(cosh, x), ratio, v));
}

/** Short distances come from the chord: an inverse cosh would lose them. */
export function hyperbolicLogarithm(_: unknown, x: Matrix, y: Matrix): Matrix {
  const [chord, cosh] = [sumOf(y, -1, x), -lorentzProduct(x, y)];
  const length = cosh > 2 ? Math.acosh(cosh) : 2 * Math.asinh(lorentzNorm(chord) / 2);
  return rescale(addMultiple(chord, -2 * Math.sinh(length / 2) ** 2, x), 1 / sinhc(length));
}

/** w + <v, w>*(x*sinh(a)/a + v*(cosh(a) - 1)/a^2) */
export function hyperbolicCarry(_: unknown, x: Matrix, v: Matrix, w: Matrix): Matrix {
  const [length, along] = [lorentzNorm(v), lorentzProduct(v, w)];
  return addMultiple(sumOf(w, along * sinhc(length), x), (along * sinhc(length / 2) ** 2) / 2, v);
}
