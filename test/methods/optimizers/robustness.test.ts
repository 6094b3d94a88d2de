import { describe, expect, it } from "vitest";
import * as brockett from "../../../generated/brockett.js";
import { generate } from "../../../generator/index.js";
import { doubts, example, expectNear, flat } from "../../support.js";
import { ALL_SOLVERS, GENERAL_SOLVERS, gram, identity, laplacian, NAMES, shared, table, upTo } from "./support.js";

const methods = ALL_SOLVERS;
const GENERAL_NAMES = NAMES.filter((name) => name !== "levenbergMarquardt");
/** Rosenbrock's valley, in any units. */
const valley = () =>
  shared({
    variables: ["x", "y"],
    parameters: { a: 1, b: 100, floor: 0, scale: 1, unit: 1 },
    minimize: "scale*(floor + (a - x/unit)^2 + b*(y/unit - (x/unit)^2)^2)",
    initial: { x: "-1.2*unit", y: "unit" },
    methods,
  });
const onSphere = () =>
  shared({
    variables: { x: { manifold: "sphere", shape: 4 } },
    parameters: { floor: 0 },
    minimize: "floor + sum([1, 2, 3, 4].*x.^2)",
    derivatives: ["riemannianGradient"],
    methods,
  });
const orthogonal = () =>
  shared({
    variables: { Q: { manifold: "orthogonal", shape: [4, 4] } },
    parameters: { corner: 1 },
    minimize: "norm(Q - diag([corner, 1, 1, 1]))^2",
    methods,
  });

describe.each(NAMES)("%s", (name) => {
  it("finds the bottom of Rosenbrock's valley", async () => {
    // Steepest descent takes a number of steps that grows with the condition.
    const result = (await valley())[name]({ parameters: { a: 2, b: name === "dampedGradient" ? 10 : 100 } });
    expect(result.status).toBe("converged");
    // The test of convergence allows 1e-12 of the point's size, times the Hessian's condition of 3e4.
    expectNear(result.point, [2, 4], NAMES.indexOf(name) < 3 ? 1e-9 : 1e-7);
    expect(result.evaluations).toBeGreaterThan(result.iterations);
  });

  it.each([
    [1e-30, 1],
    [1e30, 1],
    [1, 1e-9],
    [1e-20, 1e12],
  ])("converges for a cost in units of %d and variables in units of %d", async (scale, unit) => {
    const result = (await valley())[name]({ parameters: { floor: 1, scale, unit } });
    expect(result.status).toBe("converged");
    expectNear(result.point, [unit, unit], 1e-8 * unit);
  });

  it("ends at tolerance 0", async () => {
    const result = (await onSphere())[name]({ tolerance: 0 });
    expectNear(result.cost, 1, 1e-15);
    expect(result.status).toBe(result.gradientNorm === 0 ? "converged" : "stalled");
  });

  it("converges where rounding hides the cost's last digits", async () => {
    const module = await onSphere();
    const result = module[name]({ parameters: { floor: 5000 }, tolerance: 1e-9 });
    expect(result.status).toBe("converged");
    expect(Math.hypot(...module.riemannianGradient(result.point).x)).toBeLessThanOrEqual(1e-9);
  });

  it("tries both components of the orthogonal matrices when no start is given", async () => {
    const optimize = (await orthogonal())[name];
    for (const corner of [-1, 1])
      for (const seed of [1, 2, 3]) expectNear(optimize({ parameters: { corner }, seed }).cost, 0, 1e-20);
  });

  it("projects a start that is nearly on its manifold, and refuses a singular one", async () => {
    const optimize = (await orthogonal())[name];
    const { Q } = optimize({ initial: { Q: table(4, 4, (i, j) => (i === j ? 0.9999 : 0)) }, maxIterations: 0 }).point;
    expectNear(Q, identity(4), 1e-15);
    expect(() => optimize({ initial: { Q: table(4, 4, () => 1) } })).toThrow(/initial\.Q .*dependent columns/);
  });

  it("stops when told to, and at its limit, with the best point seen", async () => {
    const [optimize, costs] = [(await valley())[name], []];
    const stopped = optimize({ onIteration: ({ cost }) => costs.push(cost) < 5 });
    expect(stopped).toMatchObject({ status: "stopped", iterations: 5, cost: Math.min(...costs) });
    expect(optimize({ maxIterations: 5 })).toEqual({ ...stopped, status: "max-iterations" });
  });

  it("repeats a seed's run whatever ran before, and no other's", async () => {
    const optimize = (await onSphere())[name];
    const [first, other, again] = [{ seed: 1 }, { seed: 2, parameters: { floor: 1e30 } }, {}].map((options) =>
      optimize(options),
    );
    expect(again).toEqual(first);
    expect(other.point).not.toEqual(first.point);
  });

  it("keeps the best finite point where the cost ends", async () => {
    const module = await shared({ variables: ["x"], minimize: "(sqrt(x) + 1)^2", methods });
    expect(module[name]({ initial: { x: -1 } })).toMatchObject({ status: "not-finite", iterations: 0 });
    const result = module[name]({ initial: { x: 4 }, maxIterations: 2000 });
    expect(["not-finite", "stalled", "max-iterations"]).toContain(result.status);
    expect(result.point.x).toBeGreaterThanOrEqual(0);
    expectNear(result.cost, 1, 1e-3);
  });
});

const FORMULAS = ["x", "-x^2", "-exp(x)", "log(x^2)", "x - 1e-3*log(x)", "x^2 + 3*y^2", "x^4 + y^2"];

describe.each(GENERAL_NAMES)("%s", (name) => {
  const minimizing = async (formula, options) => {
    const minimize = FORMULAS.map((each, place) => `where(which == ${place}, ${each}, 0)`).join(" + ");
    const module = await shared({
      variables: ["x", "y"],
      parameters: { which: 0 },
      minimize,
      methods: GENERAL_SOLVERS,
    });
    return module[name]({ parameters: { which: FORMULAS.indexOf(formula) }, ...options });
  };

  // Steps that are near the gradient's direction close in on a degenerate minimum too slowly.
  const degenerate = ["dampedGradient", "dampedCg"].includes(name) ? [] : [["x^4 + y^2", 1e-5]];
  it.each([["x^2 + 3*y^2", 1e-9], ...degenerate])("converges to the origin for %s", async (formula, tolerance) => {
    const result = await minimizing(formula);
    expect(result.status).toBe("converged");
    expectNear(result.point, [0, 0], tolerance);
  });

  it("steps back from where the cost is not defined", async () => {
    const result = await minimizing("x - 1e-3*log(x)", { initial: { x: 50, y: 0 } });
    expect(result.status).toBe("converged");
    expectNear(result.point.x, 1e-3, 1e-12);
  });

  it.each(FORMULAS.slice(0, 4))("never calls the unbounded %s converged", async (formula) => {
    const start = await minimizing(formula, { initial: { x: 0.7, y: 0 }, maxIterations: 0 });
    const result = await minimizing(formula, { initial: { x: 0.7, y: 0 }, maxIterations: 3000 });
    expect(["not-finite", "max-iterations", "stalled"]).toContain(result.status);
    expect(result.cost).toBeGreaterThan(-Infinity);
    expect(result.cost).toBeLessThan(start.cost);
  });

  it("maximizes over a product of manifolds", async () => {
    const module = await shared({
      variables: {
        u: { manifold: "sphere", shape: 3 },
        v: { manifold: "sphere", shape: 2 },
        Q: { manifold: "stiefel", shape: [3, 2] },
        p: { manifold: "positive" },
        s: [],
      },
      constants: { A: "[[3, 0], [4, 5], [0, 0]]" },
      maximize: "u'*A*v + trace(Q'*A) - (s - 2)^2 - log(p/3)^2",
      methods: GENERAL_SOLVERS,
    });
    const { status, cost, point } = module[name]();
    // The singular values of A are sqrt(45) and sqrt(5).
    expect(status).toBe("converged");
    expectNear([cost, point.s, point.p], [2 * Math.sqrt(45) + Math.sqrt(5), 2, 3], 1e-10);
  });
});

describe.each(["trustRegions", "conjugateGradient", "lbfgs", "newton", "subspace", "bfgs"])("%s", (name) => {
  const methods = ["trust-regions", "conjugate-gradient", "lbfgs", "newton", "subspace", "bfgs"];

  it("finds the bottom of Rosenbrock's valley in 200 variables", async () => {
    const module = await shared({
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

  it.skipIf(name === "bfgs").each(["js", "simd"])("solves Brockett's problem on %s", async (backend) => {
    const optimize = (await shared(example("brockett", { methods, simd: true })))[name];
    const result = optimize({ parameters: { A: laplacian(100) }, sizes: { k: 5 }, backend });
    expect(result).toMatchObject({ status: "converged", backend });
    expectNear(result.cost, 0.10147594326263, 1e-13);
    expectNear(gram(result.point.X, 5), identity(5), 1e-14);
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
    (await shared(spec)).optimizer({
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

  it("keep to the rotations, from any start", async () => {
    const { optimizer } = await shared(example("wahba", { methods: undefined, initial: {} }));
    for (const seed of [1, 2, 3, 4]) expectNear(optimizer({ seed }).cost, 1.0387511612652, 1e-13);
    expect(() => optimizer({ initial: { R: [0, 1, 0, 1, 0, 0, 0, 0, 1] } })).toThrow(
      /initial\.R has a negative determinant/,
    );
  });

  it("give the subspace of the largest eigenvalues", async () => {
    const { optimizer } = await shared(example("principal-subspace"));
    const result = optimizer({ parameters: { A: laplacian(30) }, sizes: { k: 3 } });
    expect(result.status).toBe("converged");
    expectNear(result.cost, 6 + 2 * [1, 2, 3].reduce((total, k) => total + Math.cos((k * Math.PI) / 31), 0), 1e-13);
    expectNear(gram(result.point.X, 3), identity(3), 1e-14);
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
});

describe("with no methods key", () => {
  it.each([
    ["(x - 1)^2 + exp(x)", /Picked trust-regions/],
    ["(x - 3)^2 + abs(x)", /Picked lbfgs: .*abs\(x\)/],
  ])("%s", async (minimize, reason) => {
    const generated = generate({ variables: ["x"], minimize });
    expect(generated.explanation).toMatch(reason);
    expect(doubts(generated)).toEqual([]);
    expect((await shared({ variables: ["x"], minimize })).optimizer().status).toBe("converged");
  });
});
