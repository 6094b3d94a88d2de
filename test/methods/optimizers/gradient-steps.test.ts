// Ferreira, Louzeiro and Prudente, Gradient Method for Optimization on Riemannian Manifolds with Lower Bounded Curvature.
import { describe, expect, it } from "vitest";
import { innerProduct } from "../../../templates/runtime/vectors.js";
import { expectNear } from "../../support.js";
import {
  eigenvalues,
  expectBetween,
  matrixOf,
  mean,
  randomSource,
  shared,
  total,
  upTo,
  withSpectrum,
} from "./support.js";

const paper = { method: "gradient-descent", retraction: "exponential", tolerance: 0, maxIterations: 1000 };
const searching = { ...paper, stepSize: 1, sufficientDecrease: 0.5 };
const methods = {
  armijo: { ...searching, step: "armijo" },
  adaptive: { ...searching, step: "adaptive" },
  lipschitz: { ...paper, lipschitz: 100 },
};
const onOrthant = (parameters, minimize, more = {}) =>
  shared({
    sizes: { n: "runtime" },
    variables: { x: { manifold: "positive", shape: "n" } },
    parameters,
    minimize,
    methods,
    ...more,
  });

/** The paper stops when the Euclidean gradient has no entry, or no row's sum, above 1e-5. */
function solve(optimize, options, gradientSize) {
  const result = optimize({ ...options, onIteration: ({ point }) => gradientSize(point) > 1e-5 });
  expect(result.status).toMatch(/stopped|converged/);
  return result;
}

const largest = (values, size) => values.reduce((most, value) => Math.max(most, Math.abs(size(value))), 0);
const means = (runs) => ["iterations", "evaluations"].map((key) => mean(runs.map((run) => run[key])));

describe("problem 1", () => {
  const run = async ([a, b, c, d], starts) => {
    const { armijo } = await onOrthant({ a: 1, b: 1, c: 1, d: 1 }, "sum(-a*exp(-b*x) + c*log(x).^2 + d*log(x))");
    const size = ({ x }) => largest(x, (entry) => a * b * Math.exp(-b * entry) + (2 * c * Math.log(entry) + d) / entry);
    return starts.map((x) => solve(armijo, { parameters: { a, b, c, d }, initial: { x } }, size));
  };

  // prettier-ignore
  it.each([
    [[3.77, 8.17, 11.10, 5.92], 14.1, 85.5], [[7.88, 5.49, 17.95, 3.01], 21.1, 148.5],
    [[8.96, 1.72, 42.11, 7.18], 17.0, 137.1], [[3.14, 1.30, 13.77, 9.32], 9.0, 55.0],
    [[5.49, 1.72, 6.82, 0.83], 10.0, 51.0], [[4.59, 4.25, 13.31, 8.11], 11.0, 67.0],
    [[2.10, 3.80, 4.31, 0.10], 21.2, 107.0], [[8.69, 7.47, 28.54, 4.77], 8.0, 57.1],
    [[9.85, 2.24, 44.60, 0.57], 16.0, 129.0], [[2.60, 1.71, 9.65, 2.07], 18.0, 109.2],
    [[6.03, 1.40, 13.57, 8.94], 9.0, 55.0], [[5.71, 4.99, 9.37, 3.22], 20.1, 121.7],
    [[1.38, 6.07, 6.78, 4.86], 9.0, 46.1], [[2.22, 0.24, 5.58, 9.04], 14.0, 71.0],
    [[4.19, 6.24, 7.73, 9.48], 7.0, 36.0], [[8.27, 2.42, 10.96, 3.02], 17.0, 103.0],
    [[4.72, 0.64, 19.35, 0.62], 18.0, 127.0], [[2.99, 1.63, 11.15, 6.44], 14.0, 85.1],
  ])("Table 1: %j takes %d iterations and %d evaluations", async (parameters, iterations, evaluations) => {
    const source = randomSource(1);
    const measured = means(await run(parameters, upTo(40).map(() => source.between(100, 0, 20))));
    expectNear(measured[0], iterations, 0.3);
    expectNear(measured[1], evaluations, 2);
  });

  it("takes 4 iterations from (5, 1)", async () => {
    const [result] = await run([1, 2, 2, 2], [[5, 1]]);
    expect(result).toMatchObject({ iterations: 4, evaluations: 13 });
    expectNear(result.point.x, [0.553508, 0.553508], 1e-6);
  });
});

it("problem 2 ends at (b*c/(a*d - c))^(1/d)", async () => {
  const { armijo } = await onOrthant({ a: 3, b: 2, c: 5, d: 4 }, "sum(a*log(x.^d + b) - c*log(x))");
  const { point } = armijo({ initial: { x: randomSource(1).between(100, 0, 20) }, tolerance: 1e-10 });
  expectNear(point.x, Array(100).fill((10 / 7) ** 0.25), 1e-10);
});

/**
 * Steps on a function of det(X) only scale X, so the eigenvalues stand for it, and the gradient is a multiple of the
 * start's inverse. This gives that one's largest sum of a row, in a random basis.
 */
function spectralStarts(n, count) {
  const source = randomSource(n);
  const Q = source.orthonormal(n).to2DArray();
  return upTo(count).map(() => {
    const x = source.between(n, 0, 20);
    const scaled = Q.map((row) => Float64Array.from(row, (entry, k) => entry / x[k]));
    const rowSum = (row) => total(Q.map((other) => Math.abs(innerProduct(row, other))));
    return { x, inverseSize: largest(scaled, rowSum) };
  });
}

function solveSpectral(optimize, starts, slope) {
  return starts.map(({ x, inverseSize }) =>
    solve(optimize, { initial: { x } }, (point) => {
      const logdet = point.x.reduce((sum, entry) => sum + Math.log(entry), 0);
      return (Math.abs(slope(logdet)) * inverseSize * x[0]) / point.x[0];
    }),
  );
}

describe("problem 3", () => {
  it.each([
    [10, 18.2],
    [20, 19.9],
    [50, 14.2],
    [100, 15.2],
    [150, 27.1],
  ])("Table 2a: the eigenvalues at order %d take %d iterations", async (n, iterations) => {
    const { armijo } = await onOrthant({}, "sum(log(x))^2 - sum(log(x))");
    const runs = solveSpectral(armijo, spectralStarts(n, n > 50 ? 20 : 100), (logdet) => 2 * logdet - 1);
    expectNear(means(runs)[0], iterations, 1);
    expectNear(runs[0].cost, -0.25, 1e-9);
  });

  it("and so do the matrices themselves at order 10", async () => {
    const module = await shared({
      variables: { X: { manifold: "positive-definite", shape: [10, 10] } },
      minimize: "logdet(X)^2 - logdet(X)",
      methods,
      derivatives: ["gradient"],
    });
    const source = randomSource(1);
    const size = (point) => largest(matrixOf(module.gradient(point).X, 10).abs().sum("row"), Math.abs);
    const runs = upTo(20).map(() =>
      solve(module.armijo, { initial: { X: withSpectrum(source.orthonormal(10), source.between(10, 0, 20)) } }, size),
    );
    expectNear(means(runs)[0], 18.2, 1);
    expectNear(total(eigenvalues(matrixOf(runs[0].point.X, 10)).map(Math.log)), 0.5, 1e-5);
  });
});

describe("problem 4", () => {
  const starts = spectralStarts(100, 30);
  it.each([
    ["lipschitz", 452.5, 453.5, 4.5, 4.5],
    ["adaptive", 15.3, 21.3, 1, 1],
    ["armijo", 15.3, 70.9, 1, 7],
  ])("Table 3: %s takes %d iterations and %d evaluations", async (name, iterations, evaluations, ...bands) => {
    const optimize = (await onOrthant({}, "softplus(sum(log(x))) - sum(log(x))/2"))[name];
    const runs = solveSpectral(optimize, starts, (logdet) => Math.tanh(logdet / 2) / 2);
    expectNear(means(runs)[0], iterations, bands[0]);
    expectNear(means(runs)[1], evaluations, bands[1]);
    expectNear(runs[0].cost, Math.LN2, 1e-9);
  });
});

it("steps of 0.06 find the mean of five positive vectors in some 30 iterations", async () => {
  const { fixed } = await onOrthant({ w: { shape: [5, "n"] } }, "sum(norm(log(w[j]./x))^2 for j in range(5))/2", {
    methods: { fixed: { ...paper, step: "fixed", stepSize: 0.06 } },
  });
  const source = randomSource(1);
  const w = upTo(5).map(() => source.between(100, 0, 100));
  const centre = upTo(100).map((i) => Math.exp(mean(w.map((row) => Math.log(row[i])))));
  const size = ({ x }) => largest(upTo(100), (i) => (5 * Math.log(x[i] / centre[i])) / x[i]);
  const { iterations, point } = solve(fixed, { parameters: { w }, initial: { x: source.between(100, 0, 100) } }, size);
  expectBetween(iterations, 28, 40);
  expectNear(point.x, centre, 0.02);
});

it("the mean of five matrices of order 20 has their mean log-determinant, and adaptive steps cost least", async () => {
  const module = await shared({
    variables: { X: { manifold: "positive-definite", shape: [20, 20] } },
    parameters: { A: { shape: [5, 20, 20], positiveDefinite: true } },
    minimize: "sum(dist(X, A[j])^2 for j in range(5))/2",
    initial: { X: "expm((logm(A[0]) + logm(A[1]) + logm(A[2]) + logm(A[3]) + logm(A[4]))/5)" },
    methods,
    derivatives: ["gradient"],
  });
  const source = randomSource(1);
  const spectra = upTo(5).map(() => source.between(20, 0, 100));
  const parameters = { A: spectra.map((values) => withSpectrum(source.orthonormal(20), values)) };
  const size = (point) => largest(matrixOf(module.gradient(point, parameters).X, 20).abs().sum("row"), Math.abs);
  const [adaptive, armijo] = [module.adaptive, module.armijo].map((optimize) => solve(optimize, { parameters }, size));
  expectBetween(adaptive.evaluations, 10, 12);
  expectBetween(armijo.evaluations, 25, 37);
  const logdet = (values) => total(values.map(Math.log));
  expectNear(logdet(eigenvalues(matrixOf(adaptive.point.X, 20))), mean(spectra.map(logdet)), 1e-10);
});
