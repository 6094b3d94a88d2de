// Trust regions, Newton's method and preconditioners, after Boumal, Absil and Cartis, and Boumal and Absil.
import { describe, expect, it } from "vitest";
import { example, expectNear } from "../../support.js";
import { expectBetween, identity, laplacian, shared, table, traced, upTo } from "./support.js";

describe("Max-Cut on the 5-cycle, from a saddle", () => {
  const paper = { method: "trust-regions", rules: "classic", maxRadius: "pi*sqrt(5)", tolerance: 1e-8 };
  const { methods } = example("max-cut");
  const run = async (name) => {
    const more = {
      firstOrder: paper,
      truncated: { ...paper, curvatureTolerance: 1e-6 },
      cauchy: { ...paper, curvatureTolerance: 1e-6, step: "cauchy" },
    };
    const module = await shared(example("max-cut", { methods: { ...methods, ...more } }));
    const C = table(5, 5, (i, j) => Number([1, 4].includes(Math.abs(i - j))));
    return traced(module[name], { parameters: { C }, sizes: { p: 6 } });
  };

  it("ends at once without eigensteps", async () => {
    expect(await run("firstOrder")).toMatchObject({ status: "converged", iterations: 0, cost: 10 });
  });

  it.each([
    ["trustRegions", 8],
    ["truncated", 8],
    ["cauchy", 34],
  ])("reaches 10*cos(4*pi/5) by %s, in about %d iterations", async (name, expected) => {
    const { status, cost, iterations, steps } = await run(name);
    expect(status).toBe("converged");
    expectNear(cost, -8.0901699437, 1e-10);
    expectBetween(iterations / expected, 0.5, 1.5);
    expect(steps.slice(0, -1).filter(({ gradientNorm }) => gradientNorm < 1e-12)).toEqual([]);
  });
});

describe("Rayleigh's quotient", () => {
  const n = 40;
  const eigenvalue = (k) => 2 - 2 * Math.cos((k * Math.PI) / (n + 1));
  const mode = (k) => upTo(n).map((i) => Math.sin((k * (i + 1) * Math.PI) / (n + 1)));
  const spec = example("rayleigh-quotient");
  const rayleigh = () =>
    shared({
      ...spec,
      methods: {
        trustRegions: "trust-regions",
        conjugateGradient: "conjugate-gradient",
        eigensteps: { method: "trust-regions", eigensteps: true },
        newton: "newton",
        pure: { method: "newton", safeguard: false },
        fixed: { method: "gradient-descent", lipschitz: 16 },
        armijo: { method: "gradient-descent", step: "armijo", stepSize: 1 },
        capped: { method: "gradient-descent", step: "armijo", stepSize: 1, maxStep: 0.01, retraction: "exponential" },
      },
    });
  const parameters = { A: laplacian(n) };

  it.each(["trustRegions", "conjugateGradient"])("is least at the first eigenvalue, by %s", async (name) => {
    expectNear((await rayleigh())[name]({ parameters }).cost, eigenvalue(1), 1e-15);
  });

  it.each([1e-20, 1, 1e20])(
    "leads from any other eigenvector to the first by eigensteps, in units of %d",
    async (unit) => {
      const [module, A] = [await rayleigh(), parameters.A.map((row) => row.map((entry) => entry * unit))];
      for (const k of [1, 2, 7, n]) {
        const options = { parameters: { A }, initial: { x: mode(k) } };
        expect(module.trustRegions(options).iterations).toBe(0);
        const { status, cost, iterations } = module.eigensteps(options);
        expect([status, iterations === 0]).toEqual(["converged", k === 1]);
        expectNear(cost / unit, eigenvalue(1), 1e-15);
      }
      expect(module.eigensteps({ parameters: { A: identity(n) } })).toMatchObject({
        status: "converged",
        iterations: 0,
      });
    },
  );

  it("draws Newton's full steps to a saddle at third order, and the safeguarded ones past it", async () => {
    const module = await rayleigh();
    const initial = { x: mode(7).map((entry, i) => entry + 0.02 * Math.cos(i * i)) };
    const { status, cost, steps } = traced(module.pure, { parameters, initial });
    expect(status).toBe("converged");
    expectNear(cost, eigenvalue(7), 1e-15);
    expect(steps.length).toBeLessThanOrEqual(3);
    expectNear(module.newton({ parameters, initial }).cost, eigenvalue(1), 1e-15);
  });

  it.each([
    ["fixed", 1 / 32],
    ["armijo", (1e-4 * (1 - 1e-4)) / 16],
  ])(
    "falls at each %s step by the share of the squared gradient that the bounds on iterations rest on",
    async (name, share) => {
      const { steps } = traced((await rayleigh())[name], { parameters, tolerance: 1e-3 });
      expect(steps.length).toBeGreaterThan(20);
      steps
        .slice(1)
        .forEach(({ cost }, k) => expect(steps[k].cost - cost).toBeGreaterThan(share * steps[k].gradientNorm ** 2));
    },
  );

  it("is followed in steps no longer than maxStep", async () => {
    const [first, second] = traced((await rayleigh()).capped, { parameters, maxIterations: 2 }).steps;
    expectNear(Math.acos(first.point.x.reduce((sum, entry, i) => sum + entry * second.point.x[i], 0)), 0.01, 1e-12);
  });
});

describe("a preconditioner", () => {
  const preconditioner = { X: "direction*inv(W*W')" };
  const armijo = { method: "conjugate-gradient", beta: "hestenes-stiefel-plus", lineSearch: "armijo" };
  /** Completion with all entries known: the Hessian at the solution multiplies by W*W'. */
  const completion = () =>
    shared({
      variables: { X: { manifold: "grassmann", shape: [20, 5], retraction: "polar" }, s: [] },
      parameters: { A: { shape: [20, 30] } },
      let: { W: "X'*A" },
      minimize: "norm(X*W - A)^2/2 + (s - 1)^2",
      initial: { X: "[[where(i == j, 1, sin(i*i + j)/50) for j in range(5)] for i in range(20)]" },
      methods: {
        trust: "trust-regions",
        trustEased: { method: "trust-regions", preconditioner },
        trustMisled: { method: "trust-regions", preconditioner: { X: "-direction", s: "-direction" } },
        armijo,
        armijoEased: { ...armijo, preconditioner },
        wolfe: "conjugate-gradient",
        wolfeEased: { method: "conjugate-gradient", preconditioner },
        wolfeMisled: { method: "conjugate-gradient", preconditioner: { X: "-direction", s: "-direction" } },
      },
    });
  const A = table(20, 30, (i, j) => (i < 5 ? Math.exp(-i) * Math.cos(((i + 1) * (j + 0.5) * Math.PI) / 30) : 0));
  const run = async (name) => (await completion())[name]({ parameters: { A }, tolerance: 1e-10 });

  it.each(["trust", "armijo", "wolfe"])("saves %s most of its work", async (name) => {
    const [plain, eased] = [await run(name), await run(`${name}Eased`)];
    expect([plain.status, eased.status]).toEqual(["converged", "converged"]);
    expectNear([eased.point.X.slice(25), eased.point.s], [Array(75).fill(0), 1], 1e-7);
    expect(eased.evaluations).toBeLessThan(plain.evaluations / 2);
  });

  it.each(["trust", "wolfe"])("that is not positive is passed over by %s", async (name) => {
    expect(await run(`${name}Misled`)).toEqual(await run(name));
  });
});
