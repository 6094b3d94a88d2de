import { describe, expect, it } from "vitest";
import * as brockett from "../../generated/brockett.js";
import * as rosenbrock from "../../generated/rosenbrock.js";
import { generate } from "../../generator/index.js";
import { doubts, example, expectNear, flat, load } from "../support.js";

const methods = ["trust-regions", "conjugate-gradient", "lbfgs"];
const upTo = (n) => Array.from({ length: n }, (_, i) => i);
const laplacian = (n) => upTo(n).map((i) => upTo(n).map((j) => [2, -1][Math.abs(i - j)] ?? 0));
const gram = (X, k) =>
  upTo(k).map((i) =>
    upTo(k).map((j) => upTo(X.length / k).reduce((total, row) => total + X[row * k + i] * X[row * k + j], 0)),
  );
const identity = (k) => upTo(k).map((i) => upTo(k).map((j) => Number(i === j)));
const onSphere = (minimize, more = {}) =>
  load({ variables: { x: { manifold: "sphere", shape: 4 } }, minimize, methods, ...more });
const RAYLEIGH = "x'*diag([1, 2, 3, 4])*x";

describe.each(["trustRegions", "conjugateGradient", "lbfgs"])("%s", (name) => {
  it("finds the bottom of Rosenbrock's valley", () => {
    const result = rosenbrock[name]({ parameters: { a: 2 } });
    expect(result.status).toBe("converged");
    expectNear(result.point, [2, 4], 1e-9);
    expect(result.evaluations).toBeGreaterThan(result.iterations);
  });

  it("does so in 200 variables", async () => {
    const module = await load({
      sizes: { n: "runtime" },
      variables: { x: "n" },
      minimize: "sum(100*(x[i + 1] - x[i]^2)^2 + (1 - x[i])^2 for i in range(n - 1))",
      initial: { x: 0 },
      methods,
    });
    const result = module[name]({ sizes: { n: 200 }, tolerance: 1e-9 });
    expect(result.status).toBe("converged");
    expectNear(result.point, upTo(200).fill(1), 1e-8);
  });

  it.each(["js", "simd"])("solves Brockett's problem on %s", async (backend) => {
    const result = (await load(example("brockett", { methods })))[name]({
      parameters: { A: laplacian(100) },
      sizes: { k: 5 },
      backend,
    });
    expect(result).toMatchObject({ status: "converged", backend });
    expectNear(result.cost, 0.10147594326263, 1e-13);
    expectNear(gram(result.point.X, 5), identity(5), 1e-14);
  });

  it("maximizes over a product of manifolds", async () => {
    const module = await load({
      variables: {
        u: { manifold: "sphere", shape: 3 },
        v: { manifold: "sphere", shape: 2 },
        Q: { manifold: "stiefel", shape: [3, 2] },
        s: [],
      },
      constants: {
        A: [
          [3, 0],
          [4, 5],
          [0, 0],
        ],
      },
      maximize: "u'*A*v + trace(Q'*A) - (s - 2)^2",
      methods,
    });
    const result = module[name]();
    // The singular values of A are sqrt(45) and sqrt(5).
    expect(result.status).toBe("converged");
    expectNear([result.cost, result.point.s], [2 * Math.sqrt(45) + Math.sqrt(5), 2], 1e-10);
  });

  it("finds the rotation nearest to a matrix, from any start", async () => {
    const optimize = (await load(example("nearest-rotation", { methods })))[name];
    for (const seed of [1, 2, 3, 4]) expectNear(optimize({ seed }).cost, 1.0387511612652, 1e-13);
    expect(() => optimize({ initial: { R: [0, 1, 0, 1, 0, 0, 0, 0, 1] } })).toThrow(
      /initial\.R has a negative determinant/,
    );
  });

  it("finds the subspace of the largest eigenvalues", async () => {
    const result = (await load(example("principal-subspace", { methods })))[name]({
      parameters: { A: laplacian(30) },
      sizes: { k: 3 },
    });
    expect(result.status).toBe("converged");
    expectNear(result.cost, 6 + 2 * [1, 2, 3].reduce((total, k) => total + Math.cos((k * Math.PI) / 31), 0), 1e-13);
    expectNear(gram(result.point.X, 3), identity(3), 1e-14);
  });

  it("ends at tolerance 0", async () => {
    const result = (await onSphere(RAYLEIGH))[name]({ tolerance: 0 });
    expectNear(result.cost, 1, 1e-15);
    expect(result.status).toBe(result.gradientNorm === 0 ? "converged" : "stalled");
  });

  it("converges where rounding hides the cost's last digits", async () => {
    const module = await onSphere(`5000 + ${RAYLEIGH}`);
    const result = module[name]({ tolerance: 1e-9 });
    expect(result.status).toBe("converged");
    expect(Math.hypot(...module.riemannianGradient(result.point).x)).toBeLessThanOrEqual(1e-9);
  });

  it.each([
    [1e-30, 1],
    [1e30, 1],
    [1, 1e-9],
    [1e-20, 1e12],
  ])("converges for a cost in units of %d and variables in units of %d", async (cost, unit) => {
    const minimize = `${cost}*(1 + (1 - x/${unit})^2 + 100*(y/${unit} - (x/${unit})^2)^2)`;
    const result = (await load({ variables: ["x", "y"], minimize, methods }))[name]({
      initial: { x: -1.2 * unit, y: unit },
    });
    expect(result.status).toBe("converged");
    expectNear(result.point, [unit, unit], 1e-8 * unit);
  });

  it.each([
    ["x^2 + 3*y^2", 1e-9],
    ["x^4 + y^2", 1e-5],
  ])("converges to the origin for %s", async (minimize, tolerance) => {
    const result = (await load({ variables: ["x", "y"], minimize, methods }))[name]();
    expect(result.status).toBe("converged");
    expectNear(result.point, [0, 0], tolerance);
  });

  it("steps back from where the cost is not defined", async () => {
    const result = (await load({ variables: ["x"], minimize: "x - 1e-3*log(x)", methods }))[name]({
      initial: { x: 50 },
    });
    expect(result.status).toBe("converged");
    expectNear(result.point.x, 1e-3, 1e-12);
  });

  it.each(["x", "-x^2", "-exp(x)", "log(x^2)"])("never calls the unbounded %s converged", async (minimize) => {
    const result = (await load({ variables: ["x"], minimize, methods }))[name]({ initial: { x: 0.7 } });
    expect(["not-finite", "max-iterations", "stalled"]).toContain(result.status);
    expect(Number.isFinite(result.cost)).toBe(true);
  });

  it("says when the start has no finite cost", async () => {
    expect((await load({ variables: ["x"], minimize: "sqrt(x)", methods }))[name]({ initial: { x: -1 } }).status).toBe(
      "not-finite",
    );
  });

  it("stops when told to, and at its limit, with the best point seen", () => {
    const costs = [];
    const stopped = rosenbrock[name]({ onIteration: ({ cost }) => costs.push(cost) < 5 });
    expect(stopped).toMatchObject({ status: "stopped", iterations: 5, cost: Math.min(...costs) });
    expect(rosenbrock[name]({ maxIterations: 5 })).toEqual({ ...stopped, status: "max-iterations" });
  });

  it("repeats a seed's run, and no other's", async () => {
    const optimize = (await onSphere(RAYLEIGH))[name];
    const [first, again, other] = [1, 1, 2].map((seed) => optimize({ seed, maxIterations: 2 }));
    expect(again).toEqual(first);
    expect(other.cost).not.toBe(first.cost);
  });
});

describe("manifolds", () => {
  it("trust regions converge faster than linearly, so the Hessian has the manifold's curvature", () => {
    const norms = [];
    brockett.trustRegions({
      parameters: { A: laplacian(12) },
      sizes: { k: 3 },
      tolerance: 1e-13,
      onIteration: ({ gradientNorm }) => norms.push(gradientNorm),
    });
    expect(norms.at(-1)).toBeLessThan(1e-13);
    expect(norms.filter((norm) => norm < 1e-3).length).toBeLessThanOrEqual(4);
  });

  it("converge as fast on subspaces, and need a cost that ignores the basis", async () => {
    const norms = [];
    const spec = example("principal-subspace");
    (await load(spec)).optimizer({
      parameters: { A: laplacian(12) },
      sizes: { k: 3 },
      tolerance: 1e-13,
      onIteration: ({ gradientNorm }) => norms.push(gradientNorm),
    });
    expect([norms.at(-1) < 1e-13, norms.filter((norm) => norm < 1e-3).length <= 4]).toEqual([true, true]);
    expect(doubts(generate({ ...spec, maximize: "X[:, 0]'*A*X[:, 0]" }))).toEqual([
      expect.stringMatching(/only on subspaces: failed.*use stiefel/),
    ]);
  });

  it("keep a point that is on them, signs and all", () => {
    const { point } = brockett.trustRegions({ parameters: { A: identity(2) }, initial: { X: [[0.6], [0.8]] } });
    expectNear(point, [0.6, 0.8], 2e-16);
  });

  it("do not drift in 10,000 iterations", () => {
    const A = upTo(120).map((i) => upTo(120).map((j) => (i === j ? 1.25 ** i : 0)));
    const result = brockett.conjugateGradient({ parameters: { A }, sizes: { k: 2 }, tolerance: 0 });
    expect(result.iterations).toBe(10_000);
    expectNear(gram(result.point.X, 2), identity(2), 1e-15);
  });

  it("project a start that was typed with four digits, and refuse a singular one", () => {
    const options = { parameters: { A: laplacian(2) }, maxIterations: 0 };
    const { X } = brockett.trustRegions({
      ...options,
      initial: {
        X: [
          [0.866, -0.5],
          [0.5, 0.866],
        ],
      },
    }).point;
    expectNear(
      X,
      flat([
        [0.866, -0.5],
        [0.5, 0.866],
      ]).map((entry) => entry / Math.hypot(0.866, 0.5)),
      1e-15,
    );
    expect(() =>
      brockett.trustRegions({
        ...options,
        initial: {
          X: [
            [1, 2],
            [2, 4],
          ],
        },
      }),
    ).toThrow(/initial\.X .*dependent columns/);
  });

  it("try both components of the orthogonal matrices when no start is given", async () => {
    for (const corner of [-1, 1]) {
      const { optimizer } = await load({
        variables: { Q: { manifold: "orthogonal", shape: [4, 4] } },
        minimize: `norm(Q - diag([${corner}, 1, 1, 1]))^2`,
      });
      for (const seed of [1, 2, 3, 4]) expectNear(optimizer({ seed }).cost, 0, 1e-20);
    }
  });
});

describe("with no methods key", () => {
  it.each([
    ["(x - 1)^2 + exp(x)", /Picked trust-regions/],
    ["(x - 3)^2 + abs(x)", /Picked lbfgs: .*abs\(x\)/],
  ])("%s", async (minimize, reason) => {
    const generated = generate({ variables: ["x"], minimize });
    expect(generated.explanation).toMatch(reason);
    expect(doubts(generated)).toEqual([]);
    expect((await load({ variables: ["x"], minimize })).optimizer().status).toBe("converged");
  });
});
