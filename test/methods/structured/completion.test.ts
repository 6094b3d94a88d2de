import { describe, expect, it } from "vitest";
import { doubts, example, expectNear, load, refusal } from "../../support.js";
import {
  expectBetween,
  gram,
  identity,
  matrixOf,
  measured,
  randomSource,
  shared,
  total,
  upTo,
} from "../optimizers/support.js";

/** A product of Gaussian factors, known at so many entries for each degree of freedom. */
function sampled(m, n, r, oversampling, { noise = 0, scale = 1, seed = 1 } = {}) {
  const { gaussian, uniform } = randomSource(seed);
  const full = gaussian(m, r).mmul(gaussian(r, n)).mul(scale);
  const places = new Set();
  while (places.size < oversampling * r * (m + n - r)) places.add(Math.floor(uniform() * m * n));
  const [row, column] = [[...places].map((place) => Math.floor(place / n)), [...places].map((place) => place % n)];
  const errors = gaussian(1, row.length);
  const known = row.map((i, e) => full.get(i, column[e]) + noise * errors.get(0, e));
  const errorOf = ({ U, W, X }) => {
    const [left, right] = X ? [X.slice(0, m * r), X.slice(m * r)] : [U, W];
    return (
      matrixOf(left, r).mmul(matrixOf(right, r).transpose()).sub(full).norm("frobenius") / Math.sqrt(m * n) / scale
    );
  };
  return { options: { sizes: { m, n, r }, parameters: { row, column, known } }, errorOf };
}

describe("Boumal and Absil's completion", () => {
  const module = () => shared(example("matrix-completion"));

  it("recovers 200 by 1,000 at the rank 5 to 1e-9 in 15 iterations", async () => {
    const { options, errorOf } = sampled(200, 1000, 5, 5);
    const { status, point } = (await module()).rtrmc({ ...options, maxIterations: 15 });
    expect(status).toBe("converged");
    expect(errorOf(point)).toBeLessThan(1e-9);
  });

  it("has an error near half the noise", async () => {
    const { options, errorOf } = sampled(300, 300, 5, 4, { noise: 0.01 });
    expectBetween(errorOf((await module()).rtrmc(options).point) / 0.01, 0.5, 0.7);
  });

  it.each(["rtrmc", "rcgmc", "plainRtrmc", "plainRcgmc"])("%s recovers in any units", async (name) => {
    for (const scale of [1e-20, 1, 1e20]) {
      const { options, errorOf } = sampled(30, 40, 2, 5, { scale });
      const { status, point } = (await module())[name](options);
      expect(status).toBe("converged");
      expect(errorOf(point)).toBeLessThan(1e-10);
    }
  });

  it("needs far fewer products with the preconditioner where the singular values spread", async () => {
    const { orthonormal, gaussian } = randomSource(2);
    const [left, { options }] = [orthonormal(60, 3), sampled(60, 80, 3, 6)];
    const full = left.clone().mulRowVector([1, 0.1, 0.01]).mmul(orthonormal(80, 3).transpose());
    const { row, column } = options.parameters;
    const parameters = { row, column, known: row.map((i, e) => full.get(i, column[e])) };
    const initial = { U: left.add(gaussian(60, 3).mul(1e-4)).to2DArray() };
    const methods = await module();
    const work = (name) => {
      const { cost, evaluations } = methods[name]({ ...options, parameters, initial, tolerance: 1e-12 });
      expect(cost).toBeLessThan(1e-18);
      return evaluations;
    };
    expect([work("plainRtrmc") > 3 * work("rtrmc"), work("plainRcgmc") > 3 * work("rcgmc")]).toEqual([true, true]);
  });

  it("names a column with too few entries, which regularization settles", async () => {
    const { rtrmc } = await module();
    const { sizes, parameters } = sampled(30, 40, 2, 5).options;
    const first = parameters.column.indexOf(7);
    const starved = { ...parameters, column: parameters.column.map((j, e) => (j === 7 && e !== first ? 8 : j)) };
    expect(() => rtrmc({ sizes, parameters: starved })).toThrow(/no single best value of W\[7\]/);
    expect(rtrmc({ sizes, parameters: { ...starved, regularization: 0.1 } }).status).toBe("converged");
  });

  it("agrees with a solver of both factors, under uneven weights and regularization", async () => {
    const { sizes, parameters } = sampled(20, 25, 2, 4, { noise: 0.3 }).options;
    const options = {
      sizes,
      parameters: { ...parameters, weight: parameters.row.map((i) => 1 + (i % 3)), regularization: 0.2 },
    };
    const spec = example("matrix-completion", { methods: ["trust-regions"] });
    const both = await shared({
      ...spec,
      variables: { ...spec.variables, U: { manifold: "stiefel", shape: ["m", "r"] } },
    });
    const { cost, iterations } = (await module()).rtrmc(options);
    expectNear(cost / both.trustRegions(options).cost, 1, 1e-12);
    expect(iterations).toBeLessThan(15);
  });
});

describe("variable projection", () => {
  it("fits two exponentials, with one dense block and any solver", async () => {
    const spec = {
      variables: { a: 2, rate: 2 },
      let: { "curve(a, rate, s)": "a[0]*exp(-rate[0]*s) + a[1]*exp(-rate[1]*s)" },
      maximize: "-sum((curve(a, rate, i/5) - curve([2, -3], [0.5, 4], i/5))^2 for i in range(20))",
      initial: { rate: [1, 2] },
      methods: { newton: "variable-projection", quasi: { method: "variable-projection", solver: "lbfgs" } },
    };
    const module = await shared(spec);
    for (const method of [module.newton, module.quasi]) {
      let last;
      const { status, point } = method({ onIteration: (progress) => void (last = progress.point) });
      expect(status).toBe("converged");
      expectNear(
        [point, last],
        [
          [2, -3, 0.5, 4],
          [2, -3, 0.5, 4],
        ],
        1e-9,
      );
    }
  });

  const approximation = {
    variables: { U: { manifold: "grassmann", shape: [6, 2] }, W: [2, 5] },
    minimize: "norm(U*W - [[where(i == j, i + 1, 0) for j in range(5)] for i in range(6)])^2",
    methods: ["variable-projection"],
  };

  it("finds blocks in the columns", async () => {
    expectNear((await shared(approximation)).variableProjection().cost, 1 + 4 + 9, 1e-12);
  });

  it("fails the check of a cost that depends on the basis", () => {
    const biased = { ...approximation, minimize: `${approximation.minimize} + U[0, 0]`, derivatives: [], simd: false };
    expect(doubts(measured(biased))).toEqual([expect.stringMatching(/only on subspaces: failed/)]);
  });

  it.each([
    [{ minimize: "norm(U*W)^3" }, /needs a free variable/],
    [{ methods: { variableProjection: { method: "variable-projection", eliminate: "U" } } }, /not a free variable/],
    [
      { methods: { fit: { method: "variable-projection", solver: "levenberg-marquardt" } } },
      /with a variable eliminated/,
    ],
    [
      { methods: { fit: { method: "variable-projection", solver: "lbfgs", precondition: true } } },
      /preconditioner is for/,
    ],
  ])("refuses %j", (more, reason) => {
    expect(refusal({ ...approximation, ...more }).reason).toMatch(reason);
  });
});

describe("fixed-rank in factors", () => {
  const module = () => shared(example("fixed-rank-completion"));

  it.each(["trustRegions", "conjugateGradient"])("%s completes a matrix in any units", async (name) => {
    for (const scale of [1e-9, 1, 1e9]) {
      const { options, errorOf } = sampled(30, 40, 2, 5, { scale });
      const { status, point } = (await module())[name](options);
      expect(status).toBe("converged");
      expect(errorOf(point)).toBeLessThan(1e-10);
      expectNear(gram(point.X.slice(0, 60), 2), identity(2), 1e-14);
    }
  });

  it("has the geodesics and distances of the matrices held whole", async () => {
    const X = { manifold: "fixed-rank", shape: [3, 4], rank: 2 };
    const [whole, thin] = [
      await load({ variables: { X } }),
      await load({ variables: { X: { ...X, factored: true } } }),
    ];
    const parts = ({ X }) => [matrixOf(X.slice(0, 6), 2), matrixOf(X.slice(6), 2).transpose()];
    const product = (point) => ({ X: parts(point)[0].mmul(parts(point)[1]).to1DArray() });
    const x = thin.randomPoint(1);
    const v = thin.project(x, { X: upTo(14).map((i) => 0.03 * Math.sin(i * i)) });
    const [[U, W], [dU, dW]] = [parts(x), parts(v)];
    const change = { X: dU.mmul(W).add(U.mmul(dW)).to1DArray() };
    expectNear(thin.inner(x, v, v), total(change.X.map((entry) => entry ** 2)), 1e-15);
    expectNear(product(thin.exp(x, v)), whole.exp(product(x), change), 1e-12);
    expectNear(product(thin.retract(x, v)), whole.retract(product(x), change), 1e-13);
    expectNear(thin.log(x, thin.exp(x, v)), v, 1e-10);
  });
});

it.each([
  ["matrix-completion", "rtrmc"],
  ["fixed-rank-completion", "trustRegions"],
])("%s takes a matrix that no memory could hold", async (spec, name) => {
  const n = 100_000;
  const [row, column] = [upTo(2 * n).map((e) => (e + (e >= n)) % n), upTo(2 * n).map((e) => e % n)];
  const options = { sizes: { m: n, n, r: 1 }, parameters: { row, column, known: row.map(() => 1) } };
  const initial = name === "rtrmc" ? { U: upTo(n).map(() => 1) } : { X: upTo(2 * n).map(() => 2) };
  // The entries of the start are 4, or the best that its U allows.
  expectNear(
    (await shared(example(spec)))[name]({ ...options, initial, maxIterations: 0 }).cost,
    name === "rtrmc" ? 0 : 9 * n,
    1e-3,
  );
});
