// Positive numbers, with the metric sum(u*v/x^2); and those whose sum is 1, with Fisher's metric sum(u*v/x).
import {
  addMultiple,
  copyOf,
  frobeniusNorm,
  frobeniusProduct,
  multipleOf,
  rescale,
  type Matrix,
} from "../algebra/matrix.js";
import type { Form, Manifold } from "./manifold.js";
import { sinc, sphereCarry, sphereLogarithm } from "./sphere.js";

function entryByEntry(a: Matrix, b: Matrix, combine: (a: number, b: number) => number): Matrix {
  const result = copyOf(a);
  for (let i = 0; i < result.entries.length; i++) result.entries[i] = combine(a.entries[i]!, b.entries[i]!);
  return result;
}

/** a *= b, entry by entry. Returns a. */
function multiplyEntries(a: Matrix, { entries }: Matrix): Matrix {
  for (let i = 0; i < entries.length; i++) a.entries[i]! *= entries[i]!;
  return a;
}

function divideEntries(a: Matrix, { entries }: Matrix): Matrix {
  for (let i = 0; i < entries.length; i++) a.entries[i]! /= entries[i]!;
  return a;
}

function sumOfEntries({ entries }: Matrix): number {
  let total = 0;
  for (let i = 0; i < entries.length; i++) total += entries[i]!;
  return total;
}

function drawPositive({ entries }: Matrix): void {
  entries.set(entries.map((entry) => Math.exp(entry / 2)));
}

function unlessPositive({ entries }: Matrix): string | undefined {
  const place = entries.findIndex((entry) => !(entry > 0));
  return place < 0 ? undefined : `must be positive, but its entry ${place} is ${entries[place]}. Pass another.`;
}

export function positiveEntries({ rows, columns, width }: Form): Manifold {
  return {
    dimension: rows * columns * width,
    diameter: Infinity,
    draw: drawPositive,
    normalize: unlessPositive,
    project: () => undefined,
    metric: {
      lower: (x, v) => void divideEntries(divideEntries(v, x), x),
      raise: (x, v) => void multiplyEntries(multiplyEntries(v, x), x),
      stretch: (x, v) => void multiplyEntries(v, x),
      isDiagonal: true,
    },
    addCurvature: (x, euclideanGradient, v, product) =>
      void addMultiple(product, 1, divideEntries(multiplyEntries(copyOf(v), euclideanGradient), x)),
  };
}

/** x*exp(v/x - shift). `w` is multiplied by the same factors. */
function grown(x: Matrix, v: Matrix, w: Matrix | undefined, shift: number): Matrix {
  const y = copyOf(x);
  for (let i = 0; i < y.entries.length; i++) {
    const factor = Math.exp(v.entries[i]! / x.entries[i]! - shift);
    y.entries[i] = factor * x.entries[i]! || NaN;
    if (w) w.entries[i]! *= factor;
  }
  return y;
}

export function positiveExponential(_: unknown, x: Matrix, v: Matrix, w?: Matrix): Matrix {
  return grown(x, v, w, 0);
}

export function positiveLogarithm(_: unknown, x: Matrix, y: Matrix): Matrix {
  return entryByEntry(
    x,
    y,
    (from, to) =>
      from * (Math.abs(to - from) < from / 2 ? Math.log1p((to - from) / from) : Math.log(to) - Math.log(from)),
  );
}

export function positiveCarry(_: unknown, x: Matrix, v: Matrix, w: Matrix): Matrix {
  grown(x, v, w, 0);
  return w;
}

function projectOnSimplex(x: Matrix, v: Matrix): void {
  addMultiple(v, -sumOfEntries(v), x);
}

export function simplex({ rows, columns, width }: Form): Manifold {
  return {
    dimension: rows * columns * width - 1,
    diameter: Math.PI,
    draw: drawPositive,
    normalize: (x) => unlessPositive(x) ?? void rescale(x, 1 / sumOfEntries(x)),
    project: projectOnSimplex,
    relieve(x, gradient) {
      const { entries } = gradient;
      for (let i = 0; i < entries.length; i++) if (x.entries[i]! < 1e-14 && entries[i]! > 0) entries[i] = 0;
      projectOnSimplex(x, gradient);
    },
    metric: {
      lower: (x, v) => void divideEntries(v, x),
      raise: (x, v) => projectOnSimplex(x, multiplyEntries(v, x)),
      stretch: (x, v) => void multiplyEntries(v, x),
      isDiagonal: true,
    },
    addCurvature(x, euclideanGradient, v, product) {
      const share = divideEntries(copyOf(v), x);
      addMultiple(product, -frobeniusProduct(x, euclideanGradient) / 2, share);
      addMultiple(product, 0.5, multiplyEntries(share, euclideanGradient));
    },
  };
}

/** x*exp(v/x), over its sum. */
export function simplexRetraction(_: unknown, x: Matrix, v: Matrix, w?: Matrix): Matrix {
  let largest = 0;
  for (let i = 0; i < x.entries.length; i++) largest = Math.max(largest, v.entries[i]! / x.entries[i]!);
  const y = grown(x, v, w, largest);
  const factor = 1 / sumOfEntries(y);
  rescale(y, factor);
  if (w) projectOnSimplex(y, rescale(w, factor));
  return y;
}

/** The roots of the entries lie on a sphere, where all lengths are half as large. */
function rootsOfEntries(x: Matrix): Matrix {
  return entryByEntry(x, x, Math.sqrt);
}

function onRoots(roots: Matrix, v: Matrix): Matrix {
  return rescale(divideEntries(copyOf(v), roots), 0.5);
}

/** NaN if the geodesic meets the boundary, where it ends. */
function endRoots(roots: Matrix, velocity: Matrix): Matrix {
  const angle = frobeniusNorm(velocity);
  const end = addMultiple(multipleOf(Math.cos(angle), roots), sinc(angle), velocity);
  return angle < Math.PI / 2 && end.entries.every((entry) => entry > 0) ? end : rescale(end, NaN);
}

export function simplexExponential(_: unknown, x: Matrix, v: Matrix): Matrix {
  const roots = rootsOfEntries(x);
  const end = endRoots(roots, onRoots(roots, v));
  return rescale(multiplyEntries(end, end), 1 / sumOfEntries(end));
}

export function simplexLogarithm(manifold: unknown, x: Matrix, y: Matrix): Matrix {
  const roots = rootsOfEntries(x);
  return rescale(multiplyEntries(sphereLogarithm(manifold, roots, rootsOfEntries(y)), roots), 2);
}

export function simplexCarry(manifold: unknown, x: Matrix, v: Matrix, w: Matrix): Matrix {
  const roots = rootsOfEntries(x);
  const velocity = onRoots(roots, v);
  const carried = sphereCarry(manifold, roots, velocity, onRoots(roots, w));
  return rescale(multiplyEntries(carried, endRoots(roots, velocity)), 2);
}
