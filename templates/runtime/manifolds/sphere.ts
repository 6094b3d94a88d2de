// The arrays of norm 1, and the matrices whose columns or rows each have norm 1.
import { addMultiple, frobeniusNorm, frobeniusProduct, multipleOf, rescale, sumOf } from "../algebra/matrix.js";
import type { Matrix } from "../algebra/matrix.js";
import type { Form, Manifold, Region } from "./manifold.js";

function projectOnSphere(x: Matrix, v: Matrix): void {
  addMultiple(v, -frobeniusProduct(x, v), x);
}

function toUnitLength(x: Matrix): Matrix {
  const [length, { entries }] = [frobeniusNorm(x), x];
  for (let i = 0; i < entries.length; i++) entries[i]! /= length;
  return x;
}

export function sphere({ rows, columns, width }: Form, part = "is zero"): Manifold {
  return {
    dimension: rows * columns * width - 1,
    diameter: Math.PI,
    normalize: (x) =>
      frobeniusNorm(toUnitLength(x)) > 0 ? undefined : `${part}, so no point of its manifold is nearest. Pass another.`,
    project: projectOnSphere,
    addCurvature: (x, euclideanGradient, v, product) =>
      void addMultiple(product, -frobeniusProduct(x, euclideanGradient), v),
  };
}

export function oneSphere(form: Form): Region[] {
  return [{ ...form, manifold: sphere(form), top: 0, left: 0 }];
}

export function unitColumns(form: Form): Region[] {
  const manifold = sphere({ ...form, columns: 1 }, "has a column of zeros");
  return Array.from({ length: form.columns }, (_, left) => ({ manifold, top: 0, left, rows: form.rows, columns: 1 }));
}

export function unitRows(form: Form): Region[] {
  const manifold = sphere({ ...form, rows: 1 }, "has a row of zeros");
  return Array.from({ length: form.rows }, (_, top) => ({ manifold, top, left: 0, rows: 1, columns: form.columns }));
}

/** (x + v)/|x + v| */
export function sphereRetraction(_: unknown, x: Matrix, v: Matrix, w?: Matrix): Matrix {
  const y = sumOf(x, 1, v);
  const length = frobeniusNorm(y);
  toUnitLength(y);
  if (w) projectOnSphere(y, rescale(w, 1 / length));
  return y;
}

/** sin(a)/a */
export function sinc(angle: number): number {
  return angle === 0 ? 1 : Math.sin(angle) / angle;
}

export function sphereExponential(_: unknown, x: Matrix, v: Matrix): Matrix {
  const angle = frobeniusNorm(v);
  return toUnitLength(addMultiple(multipleOf(Math.cos(angle), x), sinc(angle), v));
}

/** The angle is 2*atan(|y - x|/|y + x|): unlike an arc cosine it keeps its digits near 0 and pi. */
export function sphereLogarithm(_: unknown, x: Matrix, y: Matrix): Matrix {
  const [below, above] = [sumOf(y, -1, x), sumOf(y, 1, x)];
  const angle = 2 * Math.atan2(frobeniusNorm(below), frobeniusNorm(above));
  const direction = angle < Math.PI / 2 ? below : above;
  if (angle === 0) return direction;
  projectOnSphere(x, direction);
  if (angle > 3 && frobeniusNorm(direction) < 1e-16) {
    // Every direction leads to the opposite point.
    const { entries } = x;
    const least = entries.reduce((best, entry, i) => (Math.abs(entry) < Math.abs(entries[best]!) ? i : best), 0);
    direction.entries.fill(0)[least] = 1;
  }
  projectOnSphere(x, direction);
  return frobeniusNorm(direction) === 0 && angle < 1 ? direction : rescale(toUnitLength(direction), angle);
}

/** w - (v.w)*(x*sin(a)/a + v*(1 - cos(a))/a^2), with a = |v| */
export function sphereCarry(_: unknown, x: Matrix, v: Matrix, w: Matrix): Matrix {
  const [angle, along] = [frobeniusNorm(v), frobeniusProduct(v, w)];
  return addMultiple(sumOf(w, -along * sinc(angle), x), (-along * sinc(angle / 2) ** 2) / 2, v);
}
