// Every solver on every manifold, against a closed form.
import { describe, expect, it } from "vitest";
import { MANIFOLDS } from "../../../generator/methods/manifolds/catalogue.js";
import { OPTIMIZERS } from "../../../generator/methods/optimizers/catalogue.js";
import { exportNameOf } from "../../../generator/spec/requests.js";
import { distance, expectNear } from "../../support.js";
import { ALL_SOLVERS, gram, identity, matrixOf, NAMES, randomSource, shared, total, withSpectrum } from "./support.js";

/** Its singular values are sqrt(45) and sqrt(5). */
const TALL = "[[3, 0], [4, 5], [0, 0]]";
const TO_TALL = (Math.sqrt(45) - 1) ** 2 + (Math.sqrt(5) - 1) ** 2;
const WAHBA = "[[0.8, 0.9, 0.3], [0.9, 0.6, 0.5], [0.1, 0.1, 0.95]]";
const SPECTRUM = JSON.stringify(withSpectrum(randomSource(1).orthonormal(3), [3, 2, 0.5]));
const SQUARE = "[[1, 2], [6, 3]]";

const nearest = (target) => `norm(X - ${target})^2`;
const orthonormal = (k) => (X) => distance(gram(X, k), identity(k));
const unitNorm = (X) => Math.abs(Math.hypot(...X) - 1);
const asymmetry = (sign) => (X) => Math.abs(X[1] - sign * X[2]);
const determinant = ([a, b, c, d, e, f, g, h, i]) => a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);

/** The variable, the cost, its least value, and how far a point is off the manifold. */
const CASES = {
  euclidean: [{ shape: 2 }, `norm(${TALL}*X - [1, 2, 3])^2`, 9],
  symmetric: [{ shape: [2, 2] }, nearest(SQUARE), 8, asymmetry(1)],
  skew: [{ shape: [2, 2] }, nearest(SQUARE), 42, asymmetry(-1)],
  sphere: [{ shape: 3 }, "norm([1, 2, 3].*X)^2", 1, unitNorm],
  oblique: [{ shape: [3, 2] }, nearest(TALL), 32, (X) => unitNorm([X[0], X[2], X[4]]) + unitNorm([X[1], X[3], X[5]])],
  stiefel: [{ shape: [3, 2] }, nearest(TALL), TO_TALL, orthonormal(2)],
  "stiefel, canonical": [{ shape: [3, 2], metric: "canonical" }, nearest(TALL), TO_TALL, orthonormal(2)],
  grassmann: [{ shape: [3, 2] }, `norm(X*X' - ${SPECTRUM})^2`, 5.25, orthonormal(2)],
  rotations: [{ shape: [3, 3] }, `${nearest(WAHBA)}/2`, 1.0387511612652, orthonormal(3)],
  orthogonal: [{ shape: [2, 2] }, nearest("[[0, 3], [5, 4]]"), TO_TALL, orthonormal(2)],
  unitary: [
    { shape: [2, 2] },
    nearest("[[3*im, 0], [4, 5]]"),
    TO_TALL,
    (X) =>
      unitNorm([X[0], X[1], X[4], X[5]]) +
      unitNorm([X[2], X[3], X[6], X[7]]) +
      Math.abs(X[0] * X[2] + X[1] * X[3] + X[4] * X[6] + X[5] * X[7]),
  ],
  "rigid-motions": [
    { shape: [3, 3] },
    nearest("[[3, 0, 7], [4, 5, -2], [0, 0, 1]]"),
    TO_TALL,
    (X) => orthonormal(2)([X[0], X[1], X[3], X[4]]) + distance(X.slice(6), [0, 0, 1]),
  ],
  essential: [
    { shape: [3, 3] },
    nearest(SPECTRUM),
    5.25,
    (X) => distance(matrixOf(X, 3).mmul(gram(X, 3)).to1DArray(), X) + Math.abs(determinant(X)),
  ],
  // The symplectic eigenvalues are 1*3 and 2*4.
  "symplectic-stiefel": [
    { shape: [4, 2] },
    "norm(diag([1, 2, 3, 4])*X)^2",
    6,
    (X) => Math.abs(X[0] * X[5] + X[2] * X[7] - X[4] * X[1] - X[6] * X[3] - 1),
  ],
  "positive-definite": [{ shape: [2, 2] }, nearest("[[3, 2], [0, 1]]"), 2, asymmetry(1)],
  positive: [{ shape: 3 }, "norm(X - [1, 2, 0.5])^2 + norm(X)^2", 2.625],
  // From the point (2, 2, 3), a tenth of the normal (-2, -2, 3) outward.
  hyperbolic: [{ shape: 3 }, nearest("[2.2, 2.2, 2.7]"), 0.17, (X) => Math.abs(X[2] / Math.hypot(1, X[0], X[1]) - 1)],
  "fixed-rank": [
    { shape: [3, 3], rank: 2 },
    nearest(SPECTRUM),
    0.25,
    (X) => Math.abs(determinant(X)) / Math.hypot(...X) ** 3,
  ],
  simplex: [{ shape: 3 }, nearest("[1.2, 1.3, 1.5]"), 3, (X) => Math.abs(total(X) - 1)],
};

it("has a case for each manifold, and lists each solver", () => {
  expect(Object.keys(CASES)).toEqual(expect.arrayContaining(MANIFOLDS.map(({ id }) => id)));
  expect(OPTIMIZERS.slice(0, ALL_SOLVERS.length).map(({ id }) => id)).toEqual(ALL_SOLVERS);
});

describe.each(Object.entries(CASES))("on %s", (label, [variable, minimize, least, defect]) => {
  const methods = {
    ...Object.fromEntries(ALL_SOLVERS.map((id) => [exportNameOf(id), id])),
    eigensteps: { method: "trust-regions", eigensteps: true },
    transported: { method: "lbfgs", transport: "scaled" },
    creeping: { method: "gradient-descent", stepSize: 1e-4 },
  };
  const spec = { variables: { X: { manifold: label.split(",")[0], ...variable } }, minimize, methods };

  it.each([...NAMES, "eigensteps", "transported"])("%s finds the optimum", async (name) => {
    const optimize = (await shared(spec))[name];
    for (const seed of [1, 2]) {
      const result = optimize({ seed });
      expect(result.status).toBe("converged");
      expectNear(result.cost, least, 1e-13 * Math.max(least, 1));
      expect(result.gradientNorm).toBeLessThan(1e-9);
      if (defect) expect(defect(result.point.X)).toBeLessThan(5e-15);
    }
  });

  it.runIf(defect)("10,000 iterations stay on it", async () => {
    const { iterations, point } = (await shared(spec)).creeping({ tolerance: 0, maxIterations: 10_000 });
    expect(iterations).toBe(10_000);
    expect(defect(point.X)).toBeLessThan(5e-15);
  });
});
