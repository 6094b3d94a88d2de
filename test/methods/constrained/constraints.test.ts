import { describe, expect, it } from "vitest";
import { cotangent } from "../../cli/support.js";
import { example, expectNear, refusal } from "../../support.js";
import { shared, traced, upTo } from "../optimizers/support.js";

const PENALTIES = {
  multipliers: "augmented-lagrangian",
  huber: "exact-penalty",
  softened: { method: "exact-penalty", smoothing: "log-sum-exp" },
  cornered: { method: "exact-penalty", smoothing: "none" },
};
const WITH_BARRIER = { ...PENALTIES, barrier: "barrier" };

describe.each(Object.keys(PENALTIES))("%s", (name) => {
  it("solves Hock and Schittkowski's problem 71, with its multipliers", async () => {
    const module = await shared({
      variables: { x: 4 },
      minimize: "x[0]*x[3]*(x[0] + x[1] + x[2]) + x[2]",
      constraints: ["x[0]*x[1]*x[2]*x[3] >= 25", "dot(x, x) == 40", "1 <= x <= 5"],
      initial: { x: [1, 5, 5, 1] },
      methods: PENALTIES,
    });
    const { status, cost, point, multipliers } = module[name]();
    expect(status).toBe("converged");
    expectNear([cost, point], [17.0140173, 1, 4.7429996, 3.82115, 1.3794083], 2e-6);
    expectNear(multipliers, [0.5522937, 0.1614686, 1.0878712, 0, 0, 0, 0, 0, 0, 0], 2e-6);
  });

  it("cuts two cliques at their bridge", async () => {
    const spec = example("balanced-cut", { methods: PENALTIES });
    const parameters = { edges: JSON.parse(spec.run.parameters.edges) };
    const { status, cost, point } = (await shared(spec))[name]({ sizes: { n: 10 }, parameters });
    expect(status).toBe("converged");
    expectNear(cost, 1, 1e-6);
    const sides = upTo(10).map((i) => point.X[2 * i] * point.X[0] + point.X[2 * i + 1] * point.X[1]);
    expectNear(sides, [1, 1, 1, 1, 1, -1, -1, -1, -1, -1], 1e-6);
  });

  it("finds the two clusters of k-means", async () => {
    const spec = example("k-means", { methods: PENALTIES });
    const { status, cost, violation } = (await shared(spec))[name](spec.run);
    expect(status).toBe("converged");
    expectNear(cost, 16 / 3, 1e-5);
    expect(violation).toBeLessThan(1e-7);
  });
});

describe.each(Object.keys(WITH_BARRIER))("%s", (name) => {
  it("finds the nonnegative principal component", async () => {
    const result = (await shared(example("nonnegative-pca", { methods: WITH_BARRIER })))[name]();
    expect(result.status).toBe("converged");
    expectNear([result.cost, result.point], [14, [1, 0, 2, 0, 3].map((entry) => entry / Math.sqrt(14))], 2e-6);
    // The cost's slope is 2*(a.v)*a, which the multipliers cancel where v is 0.
    expectNear(
      result.multipliers,
      [0, 2, 0, 4, 0].map((entry) => entry * Math.sqrt(14)),
      1e-4,
    );
    expect(result.violation).toBeLessThan(1e-7);
    expect(result.iterations).toBeLessThan(40);
  });

  const program = async (parameters, options = {}) => {
    const module = await shared({
      variables: ["x", "y"],
      parameters: { unit: 1, least: 0, cap: 1 },
      maximize: "unit*(3*x + 2*y)",
      constraints: ["cap*(x + y) <= 4", "cap*(x + 3*y)/unit <= 6/unit", "x >= least", "y >= 0"],
      methods: WITH_BARRIER,
    });
    return module[name]({ parameters, ...options });
  };

  it.each([1, 1e-20, 1e20])("solves a linear program in units of %s", async (unit) => {
    const { status, point, multipliers } = await program({ unit });
    expect(status).toBe("converged");
    expectNear(point, [4, 0], 1e-6);
    expectNear([multipliers[0] / unit, multipliers[3] / unit], [3, 1], 1e-5);
  });

  it("names the worst of contradictory constraints", async () => {
    const { status, violation, worstConstraint, point } = await program({ least: 7 });
    const excesses = {
      "cap*(x + y) <= 4": point.x + point.y - 4,
      "cap*(x + 3*y)/unit <= 6/unit": point.x + 3 * point.y - 6,
      "x >= least": 7 - point.x,
      "y >= 0": -point.y,
    };
    expect(status).toBe("infeasible");
    expectNear([violation, excesses[worstConstraint]], Array(2).fill(Math.max(...Object.values(excesses))), 1e-12);
  });

  it("does not call an unbounded cost converged", async () => {
    expect((await program({ cap: 0 })).status).toBe("not-finite");
  });

  it("stops when it is told to", async () => {
    expect(await program({}, { onIteration: () => false })).toMatchObject({ status: "stopped", iterations: 1 });
  });
});

it.each([
  [
    "a linear program",
    {
      variables: ["a", "b"],
      maximize: "3e-4*a + 2e3*b",
      constraints: ["1e-6*a + 10*b <= 4", "1e-6*a + 30*b <= 6", "a >= 0", "b >= 0"],
    },
    1200,
  ],
  [
    "the same in one array",
    {
      variables: { x: 2 },
      maximize: "3e-4*x[0] + 2e3*x[1]",
      constraints: ["1e-6*x[0] + 10*x[1] <= 4", "1e-6*x[0] + 30*x[1] <= 6", "x >= 0"],
    },
    1200,
  ],
  [
    "a quadratic program",
    { variables: ["a", "b"], minimize: "(a/1e6 - 2)^2 + (1e3*b - 2)^2", constraints: ["a/1e6 + 1e3*b <= 2"] },
    2,
  ],
])("never converges to a wrong cost for %s in units far apart", async (_, spec, best) => {
  const module = await shared({ ...spec, methods: WITH_BARRIER });
  expect(module.multipliers().status).toBe("converged");
  for (const { status, cost } of Object.keys(WITH_BARRIER).map((name) => module[name]()))
    if (status === "converged") expectNear(cost / best, 1, 1e-5);
});

it("keeps a barrier's iterates inside, and mu above the least cost", async () => {
  const { steps, cost } = traced((await shared(example("ellipse-barrier"))).barrier, {});
  expect(steps.every(({ violation }) => violation === 0)).toBe(true);
  expectNear(steps[19].cost + Math.sqrt(1.4), 1.9e-6, 0.05e-6);
  expectNear(cost, -Math.sqrt(1.4), 1e-7);
});

describe("cyclic-subgradient", () => {
  const discs = () => shared(example("hyperbolic-feasibility", { derivatives: undefined }));

  it("ends its finite variant at k = 24, and never moves away from the centre", async () => {
    const { status, iterations, point, violation, steps } = traced((await discs()).finite, {});
    expect([status, iterations, violation]).toEqual(["converged", 24, 0]);
    expectNear(point, [0.061025, 0.07948, 1.005008], 1e-6);
    const heights = steps.map((step) => step.point.x[2]);
    expect(heights).toEqual(heights.toSorted((a, b) => b - a));
  });

  it("comes within 1e-8 at k = 162", async () => {
    expect((await discs()).limit()).toMatchObject({ status: "converged", iterations: 162 });
  });

  it("finds that small discs do not meet", async () => {
    const { status, worstConstraint } = (await discs()).limit({ parameters: { radius: 0.5 } });
    expect(status).toBe("infeasible");
    expect(worstConstraint).toMatch(/^dist\(x, polar/);
  });
});

it("cotangent run reports the violation, and fails on contradictory constraints", async () => {
  const { status, out } = await cotangent("run", "specs/nonnegative-pca.yaml", "--json");
  expect(status).toBe(0);
  expectNear(JSON.parse(out).cost, 14, 2e-5);
  expect(JSON.parse(out).violation).toBeLessThan(1e-7);
  const failed = await cotangent(
    "run",
    "specs/hyperbolic-feasibility.yaml",
    "--json",
    "--no-verify",
    "--set",
    "radius=0.5",
  );
  expect(failed.status).toBe(1);
  expect(JSON.parse(failed.out)).toMatchObject({
    status: "infeasible",
    worstConstraint: expect.stringMatching(/dist/),
  });
});

it.each([
  [{ constraints: ["x >= 1"], methods: ["lbfgs"] }, /would ignore the constraints/],
  [{ constraints: ["x == 1"], methods: ["barrier"] }, /x == 1 has no inside/],
  [{ constraints: ["x >= 1"], methods: ["cyclic-subgradient"] }, /would ignore the cost/],
  [{ methods: ["exact-penalty"] }, /the spec has none/],
  [{ constraints: ["x >= 1"], methods: { m: { ...PENALTIES.cornered, solver: "newton" } } }, /only subgradients/],
])("refuses %j", (more, reason) => {
  expect(refusal({ variables: ["x"], minimize: "x^2", ...more }).reason).toMatch(reason);
});

it("gives the better component when it is stopped in the second", async () => {
  const { optimizer } = await shared({
    variables: { X: { manifold: "orthogonal", shape: [2, 2] } },
    parameters: { s: 1 },
    maximize: "3*X[0, 0] + s*X[1, 1]",
    constraints: ["X[0, 1] <= 2"],
  });
  for (const parameters of [{ s: 1 }, { s: -1 }]) {
    const { iterations: all } = optimizer({ parameters });
    const { status, cost } = optimizer({ parameters, onIteration: ({ iterations }) => iterations < all });
    expect(status).toBe("stopped");
    expectNear(cost, 4, 1e-8);
  }
});
