import { describe, expect, it } from "vitest";
import { generate } from "../../generator/index.js";
import { adjointOf, multipleOf, setBlock, skewPart, sumOf } from "../../templates/runtime/algebra/matrix.js";
import { productOf } from "../../templates/runtime/algebra/products.js";
import { compose, matrix, orthonormal, random } from "../runtime/algebra/support.js";
import { doubts, example, expectNear, flat, load, refusal } from "../support.js";
import { expectDerivatives } from "./support.js";

const { cos, sin, cosh, sinh, exp, hypot, PI, SQRT2 } = Math;
const entries = (a) => [...a.entries];
const widened = (rows, width) => matrix(width === 1 ? rows : rows.map((row) => row.map((entry) => [entry, 0])));
const tabulated = (rows, columns, width, entry) =>
  widened(
    Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j))),
    width,
  );

// Each of these makes two points from angles that are known, moved by one isometry, and gives their distance.

function onSphere(t, width) {
  const basis = orthonormal(5, 2, width);
  return [...[0, t].map((angle) => entries(productOf(basis, widened([[cos(angle)], [sin(angle)]], width)))), t];
}

function onOblique(t, width, flips) {
  const basis = orthonormal(5, 2, width);
  const point = (a, b) =>
    productOf(
      basis,
      widened(
        [
          [cos(a), cos(b)],
          [sin(a), sin(b)],
        ],
        width,
      ),
    );
  return [...[point(0, 1), point(t, 1 - t / 2)].map((a) => entries(flips ? adjointOf(a) : a)), hypot(t, t / 2)];
}

function subspaces(t, width) {
  const [basis, angles] = [orthonormal(7, 6, width), [t / 2, t / 2, t / 5]];
  const point = (share) => tabulated(6, 3, width, (i, j) => (i % 3 === j ? (i < 3 ? cos : sin)(share * angles[j]) : 0));
  return [
    ...[0, 1].map((share) => entries(productOf(productOf(basis, point(share)), orthonormal(3, 3, width)))),
    hypot(...angles),
  ];
}

function turned(n, t, width) {
  const angles = [t, t / 3].slice(0, n >> 1);
  const turn = tabulated(n, n, width, (i, j) =>
    i >> 1 !== j >> 1 ? 0 : i === j ? cos(angles[i >> 1] ?? 0) : (i - j) * sin(angles[i >> 1]),
  );
  const [left, right] = [orthonormal(n, n, width), orthonormal(n, n, width)];
  return [productOf(left, right), productOf(productOf(left, turn), right), SQRT2 * hypot(...angles)];
}

const turns = (n) => (t, width) => turned(n, t, width).map((part, k) => (k < 2 ? entries(part) : part));

const motions = (rows) => (t) => {
  const [x, y, angle] = turned(3, t, 1);
  const pose = (rotation, shift) =>
    entries(
      setBlock(
        tabulated(rows, 4, 1, (i, j) => (j < 3 ? 0 : i < 3 ? shift : 1)),
        0,
        0,
        rotation,
      ),
    );
  return [pose(x, 0.5), pose(y, 0.5 + t), hypot(angle, t, t, t)];
};

function definite(t, width) {
  const basis = sumOf(orthonormal(4, 4, width), 0.04, random(4, 4, width));
  return [...[0, t].map((s) => entries(compose(basis, [s, s, -s / 2, 0].map(exp)))), 1.5 * t];
}

function hyperboloid(t) {
  const point = (s) => [sinh(0.7) * cosh(s), 0.6 * sinh(s), 0.8 * sinh(s), cosh(0.7) * cosh(s)];
  return [point(-0.4), point(t - 0.4), t];
}

const CASES = [
  [{ manifold: "euclidean", shape: 2, type: "complex" }, (t) => [[1, 2, 3, 4], [1, 2 + 0.6 * t, 3 - 0.8 * t, 4], t]],
  [
    { manifold: "skew", shape: [2, 2] },
    (t) =>
      [0, t]
        .map((s) =>
          entries(
            multipleOf(
              1 + s,
              skewPart(
                matrix([
                  [0, 2],
                  [0, 0],
                ]),
              ),
            ),
          ),
        )
        .concat(SQRT2 * t),
  ],
  [{ manifold: "sphere", shape: 5 }, onSphere],
  [{ manifold: "sphere", shape: 5, type: "complex" }, onSphere],
  [{ manifold: "oblique", shape: [5, 2] }, onOblique],
  [{ manifold: "oblique", shape: [2, 5], unit: "rows", type: "complex" }, (t, width) => onOblique(t, width, true)],
  [{ manifold: "grassmann", shape: [7, 3] }, subspaces],
  [{ manifold: "grassmann", shape: [7, 3], type: "complex" }, subspaces],
  ...[2, 3, 5].map((n) => [{ manifold: "rotations", shape: [n, n] }, turns(n)]),
  [{ manifold: "orthogonal", shape: [3, 3] }, turns(3)],
  [{ manifold: "unitary", shape: [3, 3], type: "complex" }, turns(3)],
  ...[3, 4].map((rows) => [{ manifold: "rigid-motions", shape: [rows, 4] }, motions(rows)]),
  [{ manifold: "positive-definite", shape: [4, 4] }, definite],
  [{ manifold: "positive-definite", shape: [4, 4], type: "complex" }, definite],
  [{ manifold: "positive", shape: 2 }, (t) => [[2, 3], [2 * exp(0.6 * t), 3 * exp(-0.8 * t)], t]],
  [{ manifold: "hyperbolic", shape: 4 }, hyperboloid],
  [
    { manifold: "simplex", shape: 3 },
    (t) => [0.6, 0.6 + t / 5].map((s) => [cos(s) ** 2, 0.3 * sin(s) ** 2, 0.7 * sin(s) ** 2]).concat(0.4 * t),
  ],
];

const squared = (variables, more = {}) =>
  load({
    variables,
    minimize: "dist(X, Y)^2",
    methods: ["lbfgs"],
    derivatives: ["gradient", "hessianVector"],
    ...more,
  });

it.each(CASES)(
  "dist on %j is right from tiny angles to the cut locus, and its square is smooth",
  async (variable, pair) => {
    const [module, width] = [await squared({ X: variable, Y: variable }), variable.type ? 2 : 1];
    for (const t of [0, 1e-9, 0.02, 0.6, 2.5, PI - 1e-9, PI]) {
      const [X, Y, wanted] = pair(t, width);
      expectNear(Math.sqrt(module.cost({ X, Y })), wanted, 1e-14 * Math.max(1, wanted));
      if (t > 3) continue;
      expectDerivatives(module, { X, Y });
      expectDerivatives(module, { X: X.map((entry, i) => entry * (1 + 0.03 * sin(i * i))), Y });
    }
    const [X] = pair(0, width);
    expectNear(module.gradient({ X, Y: X }), [...X, ...X].fill(0), 1e-14);
  },
);

describe("dist", () => {
  it.each([
    { manifold: "sphere", shape: 2 },
    { manifold: "grassmann", shape: [2, 1] },
  ])("keeps 1e-9 and a right angle on %j", async (X) => {
    const { cost } = await load({
      variables: { X },
      parameters: { C: { shape: X.shape } },
      minimize: "dist(C, X)",
      derivatives: [],
    });
    expectNear(cost({ X: [1, 0] }, { C: [cos(1e-9), sin(1e-9)] }), 1e-9, 1e-24);
    expectNear(cost({ X: [1, 0] }, { C: [0, 3] }), PI / 2, 1e-15);
  });

  it("has a smooth square when it is scaled or listed", async () => {
    const { hessian } = await load({
      variables: { x: { manifold: "sphere", shape: 2 } },
      parameters: { s: 2, c: [0, 1] },
      minimize: "(dist(x, c)/s)^2 + (3*dist(x, c))^2 + norm([dist(x, i*c) for i in range(1, 6)])^2",
    });
    expectNear(hessian({ x: [0, 1] }), [2 * (1 / 4 + 9 + 5), 0, 0, 0], 1e-14);
  });

  it("keeps its digits far out on the hyperboloid", async () => {
    const { cost } = await squared({ X: { manifold: "hyperbolic", shape: 2 }, Y: 2 });
    expectNear(cost({ X: [0, 1], Y: [sinh(50), cosh(50)] }), 2500, 1e-11);
  });

  it("is NaN between the two components of the orthogonal group", async () => {
    const { cost } = await squared({ X: { manifold: "orthogonal", shape: [2, 2] }, Y: [2, 2] });
    expect(cost({ X: [1, 0, 0, 1], Y: [0, 1, 1, 0] })).toBeNaN();
  });

  it.each([
    [{ manifold: "stiefel", shape: [3, 2] }, "dist(X, X)", "The distance on stiefel has no closed form"],
    [{ manifold: "sphere", shape: 2 }, "dist(2*X, [1, 0])", "neither argument is a variable"],
    [{ manifold: "sphere", shape: 2 }, "dist(X, [1, 0, 0])", "dist needs equal shapes"],
    [{ manifold: "sphere", shape: 2 }, "dist(X, [im, 0])", "must be real"],
    [{ manifold: "rotations", shape: 2 }, "dist(X, X)", "cannot lie on rotations"],
    [{ manifold: "spere", shape: 2 }, "dist(X, X)", 'Did you mean "sphere"'],
  ])("refuses %j in %s", (X, minimize, message) => {
    expect(refusal({ variables: { X }, minimize }).message).toContain(message);
  });
});

describe("the Karcher mean", () => {
  it("has the geometric mean of the determinants, and names a matrix that is not positive definite", async () => {
    const spec = example("karcher-mean");
    const [{ trustRegions }, { C }] = [await load(spec), spec.run.parameters];
    const { point, iterations } = trustRegions({ parameters: { C }, tolerance: 1e-12 });
    const [a, b, c, d] = flat(point);
    expect(iterations).toBeLessThan(8);
    expectNear(a * d - b * c, 12 ** (1 / 3), 1e-11);
    expect(() =>
      trustRegions({
        parameters: {
          C: [
            C[0],
            [
              [1, 2],
              [2, 1],
            ],
          ],
        },
      }),
    ).toThrow("parameters.C[1] must be positive definite");
    expect(() =>
      trustRegions({
        parameters: {
          C: [
            C[0],
            C[1],
            [
              [1, 2],
              [0, 9],
            ],
          ],
        },
      }),
    ).toThrow("parameters.C[2] must be symmetric");
  });

  it("passes its checks on invented matrices, and decomposes each once at a point", () => {
    const result = generate(example("karcher-mean", { run: {} }));
    expect(doubts(result)).toEqual([]);
    const body = (name) => new RegExp(`^function ${name}\\([^]*?^}`, "m").exec(result.source)[0];
    const calls = (name) => body(name).match(/^ *find\w+/gm) ?? [];
    expect(calls("prepare")).toEqual(["    findWhitening"]);
    expect(calls("costAndGradient")).toEqual(["    findSymmetricSpectrum"]);
    expect(calls("linearize")).toEqual([]);
    expect(calls("multiplyByHessian")).toEqual([]);
  });
});
