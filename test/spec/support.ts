import { expect } from "vitest";
import { uniformNumbers } from "../../templates/runtime/random.js";
import { flat, load } from "../support.js";

/** Seeded numbers between -1 and 1. */
export function numbers(length, seed) {
  const uniform = uniformNumbers(seed);
  return Array.from({ length }, () => 2 * uniform() - 1);
}

/** One module for many scalar formulas: its cost weighs the real and the imaginary part of each. */
export async function valuesOf(formulas, spec) {
  const parts = formulas.flatMap((formula) => [`real(${formula})`, `imag(${formula})`]);
  const module = await load({
    ...spec,
    parameters: { ...spec.parameters, weights: { shape: parts.length } },
    minimize: parts.map((part, k) => `weights[${k}]*${part}`).join(" + "),
    methods: ["lbfgs"],
    derivatives: ["gradient", "hessianVector"],
  });
  const only = (place) => parts.map((_, k) => Number(k === place));
  const values = (point, k, parameters = {}) =>
    [0, 1].map((side) => module.cost(point, { ...parameters, weights: only(2 * k + side) }));
  return { module, values };
}

/** The gradient and a Hessian product against differences of fourth order, along a seeded direction. */
export function expectDerivatives({ cost, gradient, hessianVector }, point, parameters = {}, step = 1e-4) {
  const mapped = (entry) =>
    Object.fromEntries(Object.entries(point).map(([name, value], k) => [name, entry(flat(value), name, k)]));
  const direction = mapped((value, _, k) => numbers(value.length, 90 + k));
  const slope = (f) => {
    const [a, b, c, d] = [1, -1, 2, -2].map((t) =>
      flat(
        f(
          mapped((value, name) => value.map((entry, i) => entry + t * step * direction[name][i])),
          parameters,
        ),
      ),
    );
    return a.map((_, i) => (8 * (a[i] - b[i]) - (c[i] - d[i])) / (12 * step));
  };
  const terms = flat(gradient(point, parameters)).map((entry, i) => entry * flat(direction)[i]);
  const product = flat(hessianVector(point, direction, parameters));
  const sizes = Math.hypot(...terms) + step * Math.hypot(...product);
  expect(Math.abs(terms.reduce((a, b) => a + b) - slope(cost)[0])).toBeLessThan(1e-8 * sizes);
  expect(Math.hypot(...slope(gradient).map((entry, i) => entry - product[i]))).toBeLessThan(
    1e-8 * Math.hypot(...product),
  );
}

export function squareMatrix(n, entry) {
  return Array.from({ length: n * n }, (_, at) => entry(Math.floor(at / n), at % n));
}
