import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { example, expectNear } from "../../support.js";
import { expectBetween, matrixOf, randomSource, shared, upTo } from "../optimizers/support.js";
import { meanError, median, spectralNorm, swing, turning, TURNING } from "./support.js";

const draws = (count, n = 10, seed = 0) => upTo(count).map((draw) => randomSource(seed + draw).orthonormal(n));
const plain = (variant, more) => ({
  method: "tracking",
  variant,
  corrections: 0,
  derivative: 2,
  safeguard: false,
  ...more,
});
const byOrder = (variant) =>
  Object.fromEntries(upTo(4).map((derivative) => [`order${derivative}`, plain(variant, { derivative })]));
const expectWithin = (factor, errors, published) =>
  expectBetween(median(errors), published / factor, published * factor);
const leading = (a, columns) => a.subMatrix(0, a.rows - 1, 0, columns - 1);

/** For A = turn*diag(values)*turn'. */
const spectral = (X, values, cost, methods) =>
  shared({
    sizes: { n: "runtime" },
    variables: { X },
    parameters: {
      R: { shape: ["n", "n"] },
      A: { shape: ["n", "n"], default: `turn*diag([${values} for i in range(n)])*turn'` },
    },
    let: { ...TURNING, turn: "eye(n) + plane(R[0], R[1])" },
    ...cost,
    methods,
  });
const options = (R, h, initial) => ({ parameters: { R: R.to2DArray() }, h, initial });

describe("the principal subspace", () => {
  const module = () =>
    spectral(
      { manifold: "grassmann", shape: ["n", 3] },
      "swing(n - i)",
      { maximize: "trace(X'*A*X)" },
      {
        fast: plain("subspace"),
        geodesic: plain("subspace", { retraction: "exponential" }),
        general: plain("newton"),
        corrected: plain("subspace", { corrections: 1, safeguard: true }),
      },
    );
  const projector = (X) => X.mmul(X.transpose());
  const errors = async (name, h, count) => {
    const track = (await module())[name];
    return draws(count).map((R) =>
      meanError(track(options(R, h, { X: Matrix.eye(10, 3).to2DArray() })), 40, ({ X }, t) =>
        spectralNorm(projector(matrixOf(X, 3)).sub(projector(leading(turning(R, t), 3)))),
      ),
    );
  };

  it.each([
    [0.01, 2.1e-5],
    [0.02, 7e-5],
    [0.05, 4.7e-4],
    [0.1, 6.1e-3],
  ])("has Table 3.1's error at h = %d", async (h, published) => {
    expectWithin(2, await errors("fast", h, 11), published);
  });

  it("has the same error along geodesics and by the general method, and Table 3.2's with a correction", async () => {
    const [[fast], [geodesic], [general]] = await Promise.all(
      ["fast", "geodesic", "general"].map((name) => errors(name, 0.025, 1)),
    );
    expectNear(general / fast, 1, 1e-8);
    expectNear(geodesic / fast, 1, 0.05);
    expect(median(await errors("corrected", 0.025, 3))).toBeLessThan(2.4e-8);
  });
});

describe.each([
  ["4.1", "i + 1", [4.6e-2, 4.6e-3, 1.4e-3, 1.2e-3]],
  ["4.3", "min(i + 1, 8)", [4.2e-2, 3.5e-3, 1.4e-3, 1.2e-3]],
])("the eigenvectors of Table %s", (label, rank, table) => {
  it.each(upTo(4))("have its error with differences of order %d", async (order) => {
    const cost = { maximize: `trace(X'*A*X*diag([${rank} for i in range(n)]))` };
    const module = await spectral(
      { manifold: "orthogonal", shape: ["n", "n"] },
      `swing(${rank})`,
      cost,
      byOrder("eigenvectors"),
    );
    const simple = label === "4.1" ? 10 : 7;
    const errors = draws(5).map((R) =>
      meanError(module[`order${order}`](options(R, 0.05, { X: Matrix.eye(10).to2DArray() })), 80, ({ X }, t) =>
        spectralNorm(leading(matrixOf(X, 10).sub(turning(R, t)), simple)),
      ),
    );
    expectWithin(2, errors, table[order]);
  });
});

it.each([1.8e-2, 5.2e-4, 2.6e-4, 2e-4].map((error, order) => [order, error]))(
  "has Table 4.5's minor components at order %d",
  async (order, published) => {
    const cost = { minimize: "trace(X'*A*X*diag([3, 2, 1]))/2 + 20*norm(diag([3, 2, 1]) - X'*X)^2/4" };
    const module = await spectral(["n", 3], "swing(min(i + 1, 4))", cost, byOrder("minor-components"));
    const exact = (R, t) =>
      leading(turning(R, t), 3).mulRowVector(
        [3, 2, 1].map((weight, i) => Math.sqrt(weight * (1 - swing(i + 1, t) / 20))),
      );
    const errors = draws(3).map((R) =>
      meanError(module[`order${order}`](options(R, 0.02, { X: exact(R, 0).to2DArray() })), 100, ({ X }, t) =>
        spectralNorm(matrixOf(X, 3).sub(exact(R, t))),
      ),
    );
    expectWithin(3, errors, published);
  },
);

describe("a matrix that turns on both sides", () => {
  const twoSided = (variables, maximize, methods) =>
    shared({
      sizes: { m: "runtime", n: "runtime" },
      variables,
      parameters: {
        R: { shape: ["m", "m"] },
        S: { shape: ["n", "n"] },
        M: {
          shape: ["m", "n"],
          default:
            "(eye(m) + plane(R[0], R[1]))[:, 0:n]*diag([swing(i + 1) for i in range(n)])*(eye(n) + plane(S[0], S[1]))'",
        },
      },
      let: TURNING,
      maximize,
      methods,
    });
  const pairs = (m, n) => draws(5, m).map((R, draw) => [R, draws(5, n, 50)[draw]]);
  const start = (R, S, initial) => ({ parameters: { R: R.to2DArray(), S: S.to2DArray() }, h: 0.05, initial });

  it.each([6.2e-2, 4.8e-3, 1.7e-3, 1.5e-3].map((error, order) => [order, error]))(
    "has Table 4.4's singular vectors at order %d",
    async (order, published) => {
      const variables = {
        U: { manifold: "stiefel", shape: ["m", "n"] },
        V: { manifold: "orthogonal", shape: ["n", "n"] },
      };
      const module = await twoSided(
        variables,
        "trace(U'*M*V*diag([i + 1 for i in range(n)]))",
        byOrder("singular-vectors"),
      );
      const errors = pairs(10, 7).map(([R, S]) =>
        meanError(
          module[`order${order}`](start(R, S, { U: Matrix.eye(10, 7).to2DArray(), V: Matrix.eye(7).to2DArray() })),
          20,
          ({ U, V }, t) =>
            Math.hypot(
              spectralNorm(matrixOf(U, 7).sub(leading(turning(R, t), 7))),
              spectralNorm(matrixOf(V, 7).sub(turning(S, t))),
            ),
        ),
      );
      expectWithin(2, errors, published);
    },
  );

  it("has the polar factor, square or tall", async () => {
    const methods = { bare: plain("polar"), corrected: { method: "tracking", variant: "polar" } };
    const module = await twoSided({ Q: { manifold: "stiefel", shape: ["m", "n"] } }, "trace(Q'*M)", methods);
    for (const n of [10, 4]) {
      const [[R, S]] = pairs(10, n);
      const error = (track) =>
        meanError(track(start(R, S)), 40, ({ Q }, t) =>
          spectralNorm(matrixOf(Q, n).sub(leading(turning(R, t), n).mmul(turning(S, t).transpose()))),
        );
      // His bound of 0.08 is on the definite factor, whose norm is 25.
      expect(error(module.bare)).toBeLessThan(0.08 / 25);
      expect(error(module.corrected)).toBeLessThan(3e-5);
    }
  });
});

it("tracks a pose within Tables 5.2 and 5.3", async () => {
  const spec = example("pose-tracking");
  const module = await shared({ ...spec, methods: { ...spec.methods, bare: plain("newton") } });
  const exact = (t) => {
    const [x, y, z] = [5 - 0.1 * t, 1 + t, 5 + Math.sin(t)];
    return new Matrix([
      [0, -z, y],
      [z, 0, -x],
      [-y, x, 0],
    ])
      .mmul(turning(Matrix.eye(3), -t))
      .div(Math.hypot(x, y, z));
  };
  const error = (track, h) =>
    meanError(track({ sizes: { m: 20 }, h }), 100, ({ E }, t) => spectralNorm(matrixOf(E, 3).sub(exact(t))));
  expect(error(module.bare, 0.01)).toBeLessThan(1.2e-4);
  expect(error(module.bare, 0.005)).toBeLessThan(1.8e-5);
  expect(error(module.pose, 0.01)).toBeLessThan(1e-5);
});
