import { EigenvalueDecomposition, Matrix, QrDecomposition } from "ml-matrix";
import { expect } from "vitest";
import { exportNameOf } from "../../../generator/spec/requests.js";
import { normalNumbers, uniformNumbers } from "../../../templates/runtime/random.js";
import { load, verified } from "../../support.js";

export const ALL_SOLVERS = `trust-regions conjugate-gradient lbfgs gradient-descent subspace bfgs chart-bfgs newton
  damped-newton damped-gradient damped-cg levenberg-marquardt`.split(/\s+/);
export const NAMES = ALL_SOLVERS.map(exportNameOf);
/** Those that take any smooth cost. */
export const GENERAL_SOLVERS = ALL_SOLVERS.filter((id) => id !== "levenberg-marquardt");

const modules = new Map();

/** A module with no derivative functions unless the spec asks, generated once for all tests. */
export function shared(spec) {
  const key = JSON.stringify(spec);
  if (!modules.has(key)) modules.set(key, load({ derivatives: [], simd: false, ...spec }));
  return modules.get(key);
}

/** The results of the checks, without the slow one of the types. `change` may break the module first. */
export function measured(spec, change) {
  return verified({ derivatives: [], simd: false, ...spec }, { change });
}

export const upTo = (n) => Array.from({ length: n }, (_, i) => i);
export const table = (rows, columns, entry) => upTo(rows).map((i) => upTo(columns).map((j) => entry(i, j)));
export const total = (values) => values.reduce((sum, value) => sum + value, 0);
export const mean = (values) => total(values) / values.length;
export const identity = (n, k = n) => table(n, k, (i, j) => Number(i === j));
export const laplacian = (n) => table(n, n, (i, j) => [2, -1][Math.abs(i - j)] ?? 0);
export const matrixOf = (entries, columns) => Matrix.from1DArray(entries.length / columns, columns, entries);
export const gram = (X, k) => matrixOf(X, k).transpose().mmul(matrixOf(X, k)).to2DArray();

/** Ascending. */
export function eigenvalues(a) {
  return new EigenvalueDecomposition(a, { assumeSymmetric: true }).realEigenvalues.sort((x, y) => x - y);
}

export function withSpectrum(Q, values) {
  const A = Q.clone().mulRowVector(values).mmul(Q.transpose());
  return A.add(A.transpose()).div(2).to2DArray();
}

/** Its numbers are not those of the start that an optimizer draws from the same seed. */
export function randomSource(seed) {
  const [normal, uniform] = [normalNumbers(seed + 1e6), uniformNumbers(seed + 2e6)];
  const gaussian = (rows, columns = rows) => new Matrix(table(rows, columns, normal));
  return {
    uniform,
    gaussian,
    between: (count, low, high) => upTo(count).map(() => low + (high - low) * uniform()),
    orthonormal: (rows, columns = rows) => new QrDecomposition(gaussian(rows, columns)).orthogonalMatrix,
  };
}

export function expectBetween(value, low, high) {
  expect(value).toBeGreaterThanOrEqual(low);
  expect(value).toBeLessThanOrEqual(high);
}

/** A run, with what each iteration reported in `steps`. */
export function traced(optimize, options) {
  const steps = [];
  return { ...optimize({ ...options, onIteration: (progress) => void steps.push(progress) }), steps };
}
