import type { Slot } from "../model.js";
import { vectorNorm } from "../vectors.js";
import type { Manifold } from "./manifold.js";

/** The arrays of norm 1. */
export function sphere(slot: Slot): Manifold {
  const { start, end } = slot;
  const dot = (a: Float64Array, b: Float64Array): number => {
    let total = 0;
    for (let i = start; i < end; i++) total += a[i]! * b[i]!;
    return total;
  };
  const divide = (a: Float64Array, divisor: number): void => {
    for (let i = start; i < end; i++) a[i]! /= divisor;
  };
  const subtract = (a: Float64Array, factor: number, b: Float64Array): void => {
    for (let i = start; i < end; i++) a[i]! -= factor * b[i]!;
  };
  return {
    slot,
    dimension: end - start - 1,
    diameter: Math.PI,
    normalize(x) {
      const length = vectorNorm(x.subarray(start, end));
      divide(x, length);
      return length > 0;
    },
    project: (x, v) => subtract(v, dot(x, v), x),
    retract(y, velocity) {
      const length = Math.sqrt(dot(y, y));
      divide(y, length < Infinity ? length : NaN);
      subtract(velocity, dot(y, velocity), y);
      divide(velocity, length);
    },
    addCurvature: (x, euclideanGradient, v, product) => subtract(product, dot(x, euclideanGradient), v),
  };
}
