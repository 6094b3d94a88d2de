// The default test of convergence, where a manifold's lengths are far from those of its entries.
import { describe, expect, it } from "vitest";
import { expectNear } from "../../support.js";
import {
  eigenvalues,
  expectBetween,
  GENERAL_SOLVERS,
  matrixOf,
  NAMES,
  randomSource,
  shared,
  withSpectrum,
} from "./support.js";

const methods = GENERAL_SOLVERS;

describe.each(NAMES.filter((name) => name !== "levenbergMarquardt"))("%s", (name) => {
  it.each([
    [1e4, 1e-10],
    [1e8, 1e-7],
    [1e11, 1e-4],
  ])(
    "finds each eigenvalue of a positive definite matrix of condition %d to %d of itself",
    async (condition, error) => {
      const module = await shared({
        variables: { X: { manifold: "positive-definite", shape: [3, 3] } },
        parameters: { W: { shape: [3, 3] } },
        minimize: "trace(W*X*W') - logdet(X)",
        initial: { X: "eye(3)" },
        methods,
      });
      // The optimum is where W*X*W' = I.
      const W = matrixOf(
        withSpectrum(randomSource(2).orthonormal(3), [condition ** 0.25, 1, condition ** -0.25]).flat(),
        3,
      );
      const result = module[name]({ parameters: { W: W.to2DArray() } });
      expect(result.status).toBe("converged");
      expectNear(eigenvalues(W.mmul(matrixOf(result.point.X, 3)).mmul(W)), [1, 1, 1], error);
    },
  );

  it("does not take a matrix that rounding makes singular for an optimum", async () => {
    const module = await shared({
      variables: { X: { manifold: "positive-definite", shape: [2, 2] } },
      minimize: "log([3, 4]'*X*[3, 4]) + (trace(X) - 1)^2",
      methods,
    });
    const result = module[name]({ maxIterations: 500 });
    expect(result.status).not.toBe("converged");
    expectBetween(result.cost, -1000, -10);
  });

  it("finds positive numbers of any size to 1e-10 of each", async () => {
    const module = await shared({
      variables: { x: { manifold: "positive", shape: 3 } },
      constants: { c: [1e-20, 1, 1e15] },
      minimize: "sum([1, 2, 3].*log(x./c).^2) + sum(log(x./c))^2",
      methods,
    });
    const result = module[name]();
    expect(result.status).toBe("converged");
    expectNear([result.point.x[0] * 1e20, result.point.x[1], result.point.x[2] / 1e15], [1, 1, 1], 1e-10);
  });

  it("finds a point far out on the hyperboloid", async () => {
    const module = await shared({
      variables: { x: { manifold: "hyperbolic", shape: 3 } },
      constants: { p: "[600, 800, sqrt(1 + 1000^2)]" },
      minimize: "log(1 + x[2]*p[2] - x[0]*p[0] - x[1]*p[1])",
      methods,
    });
    const result = module[name]();
    expect(result.status).toBe("converged");
    expectNear(result.point.x.slice(0, 2), [600, 800], 1e-4);
  });

  // A dense matrix mixes the large entries into the steps of one that vanishes, and the run may stall short of a corner.
  it.skipIf(["bfgs", "chartBfgs"].includes(name)).each([
    [
      [0.9, 0.5, -1],
      [0.7, 0.3, 0],
    ],
    [
      [3, 0.5, -1],
      [1, 0, 0],
    ],
  ])("finds the point of the simplex nearest to %j, on its boundary", async (target, nearest) => {
    const module = await shared({
      variables: { x: { manifold: "simplex", shape: 3 } },
      parameters: { target: { shape: 3 } },
      minimize: "norm(x - target)^2",
      methods,
    });
    const result = module[name]({ parameters: { target } });
    expect(result.status).toBe("converged");
    expectNear(result.point.x, nearest, 1e-10);
  });
});
