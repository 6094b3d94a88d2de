// States on matrix groups and manifolds.
import { EigenvalueDecomposition, Matrix, QrDecomposition, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { doubts, example, expectNear, load, refusal, stateAt } from "../../support.js";
import { claimsOf, conforming, cross, errorAt, measured, orthonormalGap, reference } from "./support.js";

describe("Gawlik and Leok's Table 2", async () => {
  // The columns beyond the first ten hardly move, so these sizes give the figures of their 300 by 50.
  const [m, p] = [30, 10];
  const methods = {
    exact: "commutator-free",
    first: { method: "commutator-free", degree: 1 },
    second: { method: "commutator-free", degree: 2 },
  };
  const module = await load(example("subspace-flow", { methods, derivatives: [] }));
  const A = Matrix.zeros(m, m).apply(function (i, j) {
    this.set(i, j, [2, -1][Math.abs(i - j)] ?? 0);
  });
  const { eigenvectorMatrix: V, realEigenvalues } = new EigenvalueDecomposition(A);
  const grown = V.mmul(Matrix.diag(realEigenvalues.map(Math.exp))).mmul(V.transpose());
  const exact = new QrDecomposition(grown.subMatrix(0, m - 1, 0, p - 1)).orthogonalMatrix;

  it.each([
    ["exact", [1.457e-7, 9.336e-9, 5.907e-10, 3.714e-11]],
    ["first", [3.344e-5, 8.34e-6, 2.084e-6, 5.209e-7]],
    ["second", [1.459e-7, 9.346e-9, 5.913e-10, 3.719e-11]],
  ])("has the column %s within 1%%", (name, errors) => {
    const ratios = errors.map((error, level) => {
      const { Y } = stateAt(module[name], 1, { h: 2 ** -level / 50, sizes: { m, p } });
      expect(orthonormalGap(Y, p)).toBeLessThan(1e-14);
      const ours = Matrix.from1DArray(m, p, [...Y]);
      const { leftSingularVectors: U, rightSingularVectors: W } = new SingularValueDecomposition(
        exact.transpose().mmul(ours),
      );
      return exact.mmul(U).mmul(W.transpose()).sub(ours).norm() / error;
    });
    expectNear(ratios, [1, 1, 1, 1], 0.01);
  });
});

describe("a vector that a moving axis turns", () => {
  const start = [Math.cos(1.1), 0, Math.sin(1.1)];
  const exact = reference((y, t) => cross([Math.sin(t), Math.cos(2 * t), t / 5], y), start, 10, 20000);
  const answer = { to: 10, exact, h: 0.1 };
  const { module } = conforming(
    {
      state: { y: { manifold: "sphere", shape: 3 } },
      let: { axis: "[sin(t), cos(2*t), t/5]" },
      field: { y: "cross(axis, y)" },
      initial: { y: start },
      run: { h: 0.1 },
    },
    {
      magnus2: [{ method: "magnus", order: 2 }, 2],
      magnus4: ["magnus", 4],
      magnus6: [{ method: "magnus", order: 6 }, 6],
      given: [{ method: "commutator-free", generator: { y: "hat(axis)" }, tangent: true }, 4],
      implicit: [{ method: "local-coordinates", a: [[0.5]], b: [1] }, 2, 0.02],
    },
    answer,
  );
  it("has under Magnus's method the error of an independent program", () => {
    expectNear(errorAt(module.magnus4, answer, 0.1) / 7.84e-6, 1, 0.01);
  });
});

describe("a matrix of determinant 1, with no manifold declared", () => {
  const field = ([a, b, c, d], t) => [b * a + Math.sin(t) * c, b * b + Math.sin(t) * d, a * a - b * c, a * b - b * d];
  const built = conforming(
    {
      state: { Y: [2, 2] },
      field: { Y: "[[Y[0, 1], sin(t)], [Y[0, 0], -Y[0, 1]]]*Y" },
      invariants: { volume: "det(Y)" },
      initial: { Y: "eye(2)" },
      run: { h: 0.1 },
    },
    { kaas: ["munthe-kaas", 4], cayley: [{ method: "munthe-kaas", map: "cayley" }, 4] },
    { to: 1, exact: reference(field, [1, 0, 0, 1], 1), h: 0.05 },
  );
  it("keeps it by the exponential", () => expect(claimsOf(built, "kaas")).toContain("keeps volume"));
});

it("Magnus's method is exact for constant coefficients, at any step", async () => {
  const spec = { state: ["x", "v"], field: { x: "v", v: "9 - 900*x" }, initial: { x: 1, v: 0 }, derivatives: [] };
  const { magnus } = await load({ ...spec, methods: ["magnus"] });
  const exact = [0.01 + 0.99 * Math.cos(60), -29.7 * Math.sin(60)];
  for (const h of [0.001, 1]) expectNear(stateAt(magnus, 2, { h }), exact, 1e-12);
});

it("a field on a sphere of any size gets a method that forms no square matrix", async () => {
  const { integrator } = await load({
    sizes: { n: "runtime" },
    state: { y: { manifold: "sphere", shape: "n" } },
    field: { y: "ones(n)/sqrt(n) - sum(y)/sqrt(n)*y" },
    initial: { y: "[where(i % 2 == 0, 1, -1)/sqrt(n) for i in range(n)]" },
    derivatives: [],
  });
  const { y } = stateAt(integrator, 0.1, { sizes: { n: 40000 }, h: 0.05 });
  expectNear(y.reduce((total, entry) => total + entry) / 200, Math.tanh(0.1), 1e-7);
});

it("a method that is exact passes its checks, with no order to measure", () => {
  const { checks } = measured({
    state: { R: { manifold: "rotations", shape: [3, 3] } },
    field: { R: "R*hat([0, 0, 2*t])" },
    initial: { R: "eye(3)" },
    run: { h: 0.01 },
  });
  expect(doubts({ checks })).toEqual([
    "integrator has order 4: not measurable, it is exact to rounding on this problem",
  ]);
});

it("a field that leaves its manifold is refused, also where the parameters or the time make it so", async () => {
  const spec = {
    parameters: { A: [[0, 1], [-1, 0]] }, // prettier-ignore
    state: { y: { manifold: "sphere", shape: 2 } },
    field: { y: "A*y" },
    initial: { y: [0.6, 0.8] },
    run: { h: 0.1 },
  };
  const run = (await load(spec)).integrator();
  expect(() => run.set({ parameters: { A: [0, 1, 1, 0] } })).toThrow("the field leaves the constraints or manifolds");
  run.advanceTo(Math.PI);
  expectNear(run.state, [-0.6, -0.8], 1e-14);
  const later = (await load({ ...spec, field: { y: "A*y + max(t - 1, 0)*y" } })).integrator();
  expect(() => later.advanceTo(3)).toThrow(/from t = 1 failed: the field is no longer tangent/);
});

it.each(
  [
    [
      example("toda-lax", { methods: { it: { method: "isospectral", generator: { L: "-B" } } } }),
      'the rate of "L" is not A*L - L*A',
    ],
    [example("toda-lax", { methods: ["isospectral"] }), 'needs the option "generator"'],
    [example("lorenz", { methods: ["munthe-kaas"] }), "no variable lies on a manifold"],
    [example("lorenz", { methods: ["magnus"] }), "the rate of y is not linear"],
    [
      example("subspace-flow", { methods: ["rk4"] }),
      /"Y" would leave the manifold grassmann.*These fit:.*munthe-kaas/s,
    ],
    [example("subspace-flow", { methods: ["gauss"] }), '"Y" would leave the manifold grassmann'],
  ].map(([spec, message]) => [message, spec]),
)("refuses with %s", (message, spec) => {
  expect(refusal(spec).message).toMatch(message);
});
