// Ji, Optimization Approaches on Smooth Manifolds.
import { describe, expect, it } from "vitest";
import { example, expectNear } from "../../support.js";
import { randomSource, shared, table, traced, upTo } from "./support.js";

const methods = {
  dampedNewton: "damped-newton",
  dampedGradient: "damped-gradient",
  dampedCg: "damped-cg",
  bare: { method: "damped-newton", safeguard: false },
};

it.each(["dampedNewton", "bare"])("%s walks down the hyperbola", async (name) => {
  const module = await shared({ variables: { x: { manifold: "positive" } }, minimize: "x + 1/x", methods });
  const { steps } = traced(module[name], { initial: { x: 6 }, tolerance: 1e-7 });
  expectNear(
    steps.map(({ point }) => point.x),
    [4.5236, 3.3352, 2.4166, 1.7495, 1.3141, 1.0839, 1.0084, 1.0001, 1.0],
    5e-5,
  );
});

describe("the barrier of the positive part of a sphere", () => {
  const barrier = () =>
    shared({
      sizes: { n: "runtime" },
      variables: { x: { manifold: "sphere", shape: "n" } },
      minimize: "-sum(log(x))",
      methods: { ...methods, exact: { method: "conjugate-gradient", beta: "conjugate-descent", curvature: 1e-3 } },
    });

  it("has Newton decrements l that fall as in the thesis, and each step gains l - log(1 + l)", async () => {
    const start = [0.4359, 0.9].map((entry) => entry / Math.hypot(0.4359, 0.9));
    const { steps } = traced((await barrier()).dampedNewton, { initial: { x: start }, tolerance: 1e-10 });
    const points = [start, ...steps.map(({ point }) => point.x)].slice(0, 6);
    const decrements = points.map(([x, y]) => Math.abs(x * x - y * y));
    expectNear(decrements.slice(0, 4), [0.62, 0.3602, 0.1211, 0.01418], 5e-5);
    expectNear([decrements[4] / 2.0e-4, decrements[5] / 4.0e-8], [1, 1], 0.025);
    const cost = ([x, y]) => -Math.log(x * y);
    for (const k of upTo(5))
      expect(cost(points[k]) - cost(points[k + 1])).toBeGreaterThan(decrements[k] - Math.log1p(decrements[k]));
  });

  it.each([
    ["dampedNewton", 11],
    ["dampedCg", 11],
    ["dampedGradient", 20],
    ["exact", 20],
  ])("in 10 entries is least after %s's steps, at most %d", async (name, most) => {
    const result = (await barrier())[name]({ initial: { x: upTo(10).map((i) => i + 1) }, tolerance: 1e-10 });
    expect(result.status).toBe("converged");
    expect(result.iterations).toBeLessThanOrEqual(most);
    expectNear(result.cost, 5 * Math.LN10, 1e-14);
  });
});

it("follows a barrier's central path to the optimum on an ellipse", async () => {
  const { dampedNewton } = await shared({
    variables: ["x", "y"],
    parameters: { mu: 1 },
    minimize: "(x + 2*y)/mu - log(1 - x^2 - 10*y^2)",
    methods: ["damped-newton"],
  });
  let point = { x: 0, y: 0 };
  for (const k of upTo(20)) ({ point } = dampedNewton({ initial: point, parameters: { mu: 2 ** -k } }));
  expectNear(point.x + 2 * point.y + Math.sqrt(1.4), 1.9e-6, 5e-8);
});

describe("the mean in hyperbolic space", () => {
  const spec = example("hyperbolic-mean");

  it.each(["dampedNewton", "dampedCg", "trustRegions"])("of opposite points is between them, by %s", async (name) => {
    const result = (await shared(spec))[name]({ parameters: spec.run.parameters });
    expect(result.status).toBe("converged");
    expectNear(result.point.x, [0.75, 0, 1.25], 1e-11);
  });

  it.each(["dampedNewton", "dampedCg"])("of 19 points in 19 dimensions takes %s at most 40 steps", async (name) => {
    const points = randomSource(1)
      .gaussian(19)
      .to2DArray()
      .map((row) => [...row, Math.hypot(1, ...row)]);
    const { status, iterations } = (await shared(spec))[name]({ parameters: { points }, tolerance: 1e-8 });
    expect(status).toBe("converged");
    expect(iterations).toBeLessThanOrEqual(40);
  });
});

it("BFGS in charts finds the subspace of six eigenvalues of ten within 80 steps", async () => {
  const { chart } = await shared(
    example("principal-subspace", { methods: { chart: { method: "chart-bfgs", retraction: "polar", stepSize: 1 } } }),
  );
  const A = table(10, 10, (i, j) => (i === j ? i + 1 : 0));
  for (const seed of [1, 2, 3]) {
    const { status, iterations, cost } = chart({ parameters: { A }, sizes: { k: 6 }, tolerance: 1e-6, seed });
    expect(status).toBe("converged");
    expect(iterations).toBeLessThanOrEqual(80);
    expectNear(cost, 45, 1e-11);
  }
});
