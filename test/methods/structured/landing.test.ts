import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { distance, example, expectNear, refusal } from "../../support.js";
import { eigenvalues, gram, identity, randomSource, shared, total, traced } from "../optimizers/support.js";

const bare = { method: "landing", safeguard: false };
const LOCAL = {
  exact: { ...bare, forcing: 0 },
  exactSymmetric: { ...bare, forcing: 0, symmetric: true },
  inexact: bare,
  inexactSymmetric: { ...bare, symmetric: true },
};
const GLOBAL = {
  secondOrder: "landing",
  symmetric: { method: "landing", symmetric: true, schulzDegree: 2 },
  firstOrder: { method: "landing", order: 1 },
};
const fixed = { method: "landing", order: 1, stepSize: 0.1, attraction: 5 };
const schulz = (schulzDegree) => ({ method: "landing", order: 1, stepSize: 0.1, schulzDegree });
const methods = { ...LOCAL, ...GLOBAL, fixed, schulz1: schulz(1), schulz2: schulz(2), schulz3: schulz(3) };

// One module serves Procrustes' problem and PCA.
const module = () =>
  shared({
    sizes: { m: "runtime", n: "runtime", p: "runtime" },
    variables: { X: { manifold: "stiefel", shape: ["n", "p"] } },
    parameters: { A: { shape: ["m", "n"] }, B: { shape: ["m", "p"] }, unit: 1 },
    minimize: example("procrustes").minimize.replace("2*n", "2*m*unit"),
    methods,
  });

const { gaussian, orthonormal } = randomSource(1);
const polar = (a) => {
  const { leftSingularVectors, rightSingularVectors } = new SingularValueDecomposition(a);
  return leftSingularVectors.mmul(rightSingularVectors.transpose());
};
const A = gaussian(60, 6);
const B = A.mmul(orthonormal(6)).add(gaussian(60, 6).mul(0.02));
const [best, direction] = [polar(A.transpose().mmul(B)), gaussian(6)];
const parameters = { A: A.to2DArray(), B: B.to2DArray() };
const condition = new SingularValueDecomposition(A).condition ** 2;
const near = (size) => polar(Matrix.mul(direction, size / direction.norm()).add(best));
const errorOf = (point) => distance(point, best.to1DArray());

it.each(Object.keys(LOCAL))("%s landing has the error slope 2, on the manifold and beside it", async (name) => {
  const optimize = (await module())[name];
  const [far, close] = [0.04, 0.01].map((size) => {
    const start = near(size);
    const { steps, status } = traced(optimize, { parameters, initial: { X: start.to2DArray() } });
    expect([status, steps.length <= 5]).toEqual(["converged", true]);
    return [start.to1DArray(), steps[0].point, steps[1].point].map(errorOf);
  });
  for (const k of [0, 1]) {
    // An inexact solver's residual falls in jumps, so it has no slope, but a bound: the Hessian's condition.
    for (const errors of [far, close]) expect(errors[k + 1]).toBeLessThan(condition * errors[k] ** 2);
    if (name.startsWith("exact")) expectNear(Math.log(far[k + 1] / close[k + 1]) / Math.log(far[k] / close[k]), 2, 0.1);
  }
});

describe.each(Object.keys(GLOBAL))("%s", (name) => {
  it.each([1, 1e-30, 1e30])("finds the polar factor from random starts, in units of %s", async (unit) => {
    for (const seed of [1, 2, 3]) {
      const { status, point } = (await module())[name]({ parameters: { ...parameters, unit }, seed });
      expect(status).toBe("converged");
      expect(errorOf(point)).toBeLessThan(1e-10);
    }
  });

  it("finds principal components, whose basis is not unique", async () => {
    const data = randomSource(2).gaussian(80, 30);
    const options = { parameters: { A: data.to2DArray(), B: Matrix.zeros(80, 4).to2DArray(), unit: -1 } };
    const { status, cost, point } = (await module())[name](options);
    expect(status).toBe("converged");
    expectNear(cost, -total(eigenvalues(data.transpose().mmul(data)).slice(-4)) / 160, 1e-12);
    expectNear(gram(point.X, 4), identity(4), 1e-14);
  });
});

it("takes the paper's fixed first-order steps, and lands wherever it stops", async () => {
  const options = { parameters, initial: { X: near(1).to2DArray() } };
  const { steps, point } = traced((await module()).fixed, { ...options, maxIterations: 2 });
  const X = Matrix.from1DArray(6, 6, steps[0].point.X);
  const G = A.transpose().mmul(A.mmul(X).sub(B)).div(60);
  const field = G.mmul(X.transpose()).sub(X.mmul(G.transpose())).mmul(X);
  field.add(X.mmul(X.transpose().mmul(X).sub(Matrix.eye(6))).mul(5));
  expectNear(steps[1].point, Matrix.sub(X, field.mul(0.1)).to1DArray(), 1e-14);
  expect(distance(gram(steps[1].point.X, 6), identity(6))).toBeGreaterThan(1e-4);
  expectNear(gram(point.X, 6), identity(6), 1e-14);
  expect(errorOf((await module()).fixed(options).point)).toBeLessThan(1e-10);
});

it("takes Newton-Schulz steps that are the Taylor polynomials of the polar factor", async () => {
  const loaded = await module();
  const options = { parameters, initial: { X: near(2).to2DArray() }, maxIterations: 2 };
  const [first, ...others] = [1, 2, 3].map((degree) => traced(loaded[`schulz${degree}`], options).steps);
  const X = Matrix.from1DArray(6, 6, first[0].point.X);
  const E = X.transpose().mmul(X).sub(Matrix.eye(6));
  const second = X.mmul(E)
    .mmul(E)
    .mul(3 / 8);
  const terms = [
    second,
    X.mmul(E)
      .mmul(E)
      .mmul(E)
      .mul(-5 / 16)
      .add(second),
  ];
  others.forEach((steps, k) =>
    expectNear(
      steps[1].point.X.map((entry, i) => entry - first[1].point.X[i]),
      terms[k].to1DArray(),
      1e-14,
    ),
  );
});

it("lands complex variables beside free ones", async () => {
  const mixed = await shared({
    variables: { z: { manifold: "sphere", shape: 3, type: "complex" }, c: { shape: [] } },
    minimize: "norm(z - c*[1, 2*im, 2])^2 + (c - 1)^2",
    initial: { z: [1, 0, 0], c: 1 },
    methods: GLOBAL,
  });
  for (const name of Object.keys(GLOBAL)) {
    const { status, point } = mixed[name]();
    expect(status).toBe("converged");
    expectNear(point, [[1 / 3, 0, 0, 2 / 3, 2 / 3, 0], 0.4], 1e-10);
  }
});

it("refuses other manifolds", () => {
  const spec = { variables: { x: { manifold: "simplex", shape: 3 } }, minimize: "x[0]", methods: ["landing"] };
  expect(refusal(spec).reason).toMatch(/x lies on simplex/);
});
