import { Matrix, QrDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { uniformNumbers } from "../../templates/runtime/random.js";
import { expectNear, flat, load } from "../support.js";
import { gap, geometryOf, times, upTo } from "./support.js";

/** The mean number of iterations over some pairs of points at a distance. */
async function meanIterations(X, distance, runs) {
  const geometry = await geometryOf({ manifold: "stiefel", ...X });
  const counts = upTo(runs).map((seed) => {
    // As in the paper: U is the Q of uniform entries, and the step is U*(A - A') + (I - U*U')*T for uniform A and T.
    const [[n, k], random] = [X.shape, uniformNumbers(seed)];
    const U = new QrDecomposition(Matrix.rand(n, k, { random })).orthogonalMatrix;
    const [A, T] = [Matrix.rand(k, k, { random }), Matrix.rand(n, k, { random })];
    const step = U.mmul(Matrix.sub(A, A.transpose()).sub(U.transpose().mmul(T))).add(T);
    const [x, direction] = [U, step].map((each) => Float64Array.from(each.to1DArray()));
    const v = times(distance / geometry.norm(x, direction), direction);
    let count;
    const found = geometry.log(x, geometry.exp(x, v), {
      tolerance: 1e-11,
      onIteration: ({ iterations }) => (count = iterations),
    });
    expectNear(found, v, 1e-10);
    return count;
  });
  return counts.reduce((a, b) => a + b) / runs;
}

describe("Zimmermann and Hüper's logarithms", () => {
  // Their Tables 1 and 2, on 120 by 30 matrices at the distance pi.
  it.each([
    [{ alpha: 0, logarithm: "algebraic" }, 10.2, 2],
    [{ alpha: 0, logarithm: "sylvester" }, 5, 1],
    [{ alpha: 0, logarithm: "sylvester-cayley" }, 5, 1],
    [{ alpha: 0, logarithm: "p-shooting", gridPoints: 2 }, 26.8, 2],
    [{ alpha: 0, logarithm: "p-shooting", gridPoints: 4 }, 24.4, 2],
    [{ logarithm: "p-shooting", gridPoints: 2 }, 13.1, 2],
    [{ logarithm: "shooting", gridPoints: 4 }, 9, 2],
  ])("%j takes %d iterations", async (options, published, band) => {
    expectNear(await meanIterations({ shape: [120, 30], ...options }, Math.PI, 2), published, band);
  });

  it.each([
    ["geodesic-newton", 8],
    ["euclidean-newton", 5],
  ])("%s takes no more than the published %d", async (logarithm, published) => {
    expect(await meanIterations({ shape: [120, 30], logarithm }, Math.PI, 1)).toBeLessThanOrEqual(published);
  });

  it.each([
    "algebraic",
    "sylvester",
    "shooting",
    "p-shooting",
    "geodesic-newton",
    "euclidean-newton",
    "geodesic-newton-cayley",
    "euclidean-newton-cayley",
  ])("%s takes any shape, and steps of low rank", async (logarithm) => {
    const alpha = /^(algebraic|sylvester)/.test(logarithm) ? 0 : 0.7;
    const { exp, log, project, randomPoint } = await load({
      sizes: { n: "runtime", k: "runtime" },
      variables: { X: { manifold: "stiefel", shape: ["n", "k"], alpha, logarithm } },
    });
    for (const [n, k] of [
      [8, 3],
      [5, 4],
      [3, 3],
      [4, 1],
      [1, 1],
    ]) {
      const options = { sizes: { n, k } };
      const x = randomPoint(n, options);
      for (const entry of [(i) => Math.sin(i * i + 1) / 4, (i) => Number(i === 0) / 2, () => 0]) {
        const v = project(x, { X: upTo(n * k).map(entry) }, options);
        expectNear(log(x, exp(x, v, options), options), v, 1e-11);
      }
    }
  });

  it("never give a geodesic that winds around, however far apart the points are", async () => {
    const [newton, shooting] = await Promise.all(
      ["geodesic-newton", "p-shooting"].map((logarithm) =>
        geometryOf({ manifold: "stiefel", shape: [6, 2], logarithm }),
      ),
    );
    const gaps = upTo(20).flatMap((seed) => {
      const ends = [newton.randomPoint(2 * seed), newton.randomPoint(2 * seed + 1)];
      try {
        return newton.dist(...ends, { maxIterations: 50 }) - shooting.dist(...ends);
      } catch (error) {
        expect(error.message).toMatch(/too far apart/);
        return [];
      }
    });
    expect(gaps.length).toBeGreaterThan(10);
    expectNear(gaps, times(0, gaps), 1e-10);
  });

  it("report that two-point shooting fails near the edge of its reach", async () => {
    const failure = meanIterations(
      { shape: [12, 3], alpha: 0, logarithm: "p-shooting", gridPoints: 2 },
      0.95 * Math.PI,
      3,
    );
    await expect(failure).rejects.toThrow(/The logarithm of X did not converge: .* too far apart/);
  });

  it("give a barycentre in about 44 steps of one half, and sooner with steps of its own", async () => {
    const geometry = await geometryOf({ manifold: "stiefel", metric: "canonical", shape: [60, 10] });
    const x = geometry.randomPoint();
    const points = [x, ...upTo(2).map(() => geometry.exp(x, geometry.tangent(x, 0.8 * Math.PI)))];
    const counts = [];
    const [fixed, own] = [0.5, undefined].map((step, run) =>
      geometry.mean(points, {
        step,
        tolerance: 1e-10 / 3,
        onIteration: ({ iterations }) => (counts[run] = iterations),
      }),
    );
    expectNear(fixed, own, 1e-9);
    expectNear(counts[0], 44, 8);
    expect(counts[1]).toBeLessThan(counts[0] / 2);
  });
});

describe("hard cases", () => {
  const diagonal = (values) =>
    Float64Array.from(values.flatMap((value, i) => values.map((_, j) => (i === j ? value : 0))));

  it.each([
    [[-1, 1, -1], Math.PI * Math.SQRT2],
    [[-1, -1], Math.PI * Math.SQRT2],
    [[-1, 1, -1, -1, -1], 2 * Math.PI],
  ])("the half turn diag(%j), and rotations within 1e-9 of it", async (values, length) => {
    const geometry = await geometryOf({ manifold: "rotations", shape: [values.length, values.length] });
    const [identity, turn] = [diagonal(values.map(() => 1)), diagonal(values)];
    expectNear(geometry.dist(identity, turn), length, 1e-15);
    for (const y of [turn, ...upTo(20).map(() => geometry.exp(turn, geometry.tangent(turn, 1e-9)))]) {
      expectNear(geometry.exp(identity, geometry.log(identity, y)), y, 8 * values.length * Number.EPSILON);
      expect(length - geometry.dist(identity, y)).toBeGreaterThan(-2e-15);
    }
    if (values.length === 3)
      expectNear(geometry.log(identity, turn).map(Math.abs), [0, 0, Math.PI, 0, 0, 0, Math.PI, 0, 0], 1e-15);
  });

  it.each([
    ["sphere", 2, Math.PI],
    ["grassmann", [2, 1], 0],
  ])("small distances, right angles and opposite points on %s", async (manifold, shape, opposite) => {
    const { dist, exp, log } = await geometryOf({ manifold, shape });
    const at = (angle) => Float64Array.of(Math.cos(angle), Math.sin(angle));
    expectNear(dist(at(0), at(1e-9)) / 1e-9, 1, 1e-15);
    expectNear([dist(at(0), Float64Array.of(0, 1)), dist(at(0), times(-1, at(0)))], [Math.PI / 2, opposite], 1e-15);
    expectNear(dist(exp(at(0.3), log(at(0.3), times(-1, at(0.3)))), times(-1, at(0.3))), 0, 1e-15);
  });

  it("a step of zero keeps the signs of QR", async () => {
    const { retract } = await geometryOf({ manifold: "stiefel", shape: [2, 1] });
    for (const sign of [1, -1])
      expectNear(retract(Float64Array.of(0.6 * sign, 0.8), new Float64Array(2)), [0.6 * sign, 0.8], 2e-16);
  });

  it("means and distances with closed forms", async () => {
    const { dist, mean, interpolate } = await load({
      variables: {
        C: { manifold: "positive-definite", shape: [2, 2] },
        s: { manifold: "positive" },
        h: { manifold: "hyperbolic", shape: 2 },
        y: 2,
      },
    });
    const at = (a, b, s, r) => ({ C: [a, 0, 0, b], s, h: [Math.sinh(r), Math.cosh(r)], y: [r, -r] });
    const [first, second] = [at(1e-8, 1, 1, -1), at(1e8, 9, 16, 5)];
    expectNear(dist(first, second), Math.hypot(Math.log(1e16), Math.log(9), Math.log(16), 6, 6, 6), 1e-11);
    expectNear(mean([first, second]), at(1, 3, 4, 2), 1e-10);
    expectNear(mean([first, second], [3, 1]), interpolate(first, second, 0.25), 1e-10);
    expectNear(mean([second]).y, [5, -5], 0);
  });

  it("the mean of widely spread covariances has the mean of their log-determinants", async () => {
    const geometry = await geometryOf({ manifold: "positive-definite", shape: [2, 2] });
    const x = geometry.randomPoint();
    const points = upTo(12).map(() => geometry.exp(x, geometry.tangent(x, 9)));
    const logdet = ([a, b, c, d]) => Math.log(a * d - b * c);
    const centre = geometry.mean(points);
    expectNear(logdet(centre), points.reduce((total, point) => total + logdet(point), 0) / 12, 1e-9);
    expect(
      gap(
        points.map((point) => geometry.log(centre, point)).reduce((a, b) => a.map((entry, i) => entry + b[i])),
        times(0, x),
      ),
    ).toBeLessThan(1e-8);
  });

  it.each([
    [{ manifold: "rotations", shape: [2, 2] }, [0, 1, 1, 0], /to\.X has a negative determinant/],
    [{ manifold: "orthogonal", shape: [3, 3] }, "reflected", /X: no geodesic .* different components/],
    [{ manifold: "orthogonal", shape: [4, 4] }, "reflected", /X: no geodesic .* different components/],
    [{ manifold: "oblique", shape: [2, 2] }, [1, 0, 1, 0], /to\.X has a column of zeros/],
    [{ manifold: "positive-definite", shape: [2, 2] }, [1, 2, 2, 1], /to\.X must be positive definite/],
    [{ manifold: "simplex", shape: 2 }, [1, 0], /to\.X must be positive, but its entry 1 is 0/],
    [{ manifold: "hyperbolic", shape: 2 }, [0, -1], /to\.X must end in sqrt/],
    [{ manifold: "fixed-rank", rank: 2, shape: [2, 3] }, [1, 2, 3, 2, 4, 6], /to\.X has a rank below 2/],
    [
      { manifold: "essential", shape: [3, 3] },
      [1, 0, 0, 0, 1, 0, 0, 0, 1],
      /to\.X has two equal least singular values/,
    ],
    [{ manifold: "symplectic-stiefel", shape: [2, 2] }, [0, 1, 1, 0], /to\.X is far from/],
    [{ manifold: "rigid-motions", shape: [3, 3] }, [1, 0, 0, 0, 1, 0, 2, 3, 1], /to\.X must end in the row/],
  ])("%j refuses %j by name", async (X, entries, message) => {
    const { dist, randomPoint } = await geometryOf(X);
    const x = randomPoint();
    const y =
      entries === "reflected" ? x.map((entry, i) => (i < X.shape[0] ? -entry : entry)) : Float64Array.from(entries);
    expect(() => dist(x, y)).toThrow(message);
  });

  it("other bad arguments are named too, and none is changed", async () => {
    const { exp, log, mean, randomPoint } = await load({
      sizes: { n: "runtime" },
      variables: { x: { manifold: "simplex", shape: "n" } },
    });
    const point = { x: Float64Array.of(1, 3) };
    expectNear(exp(point, { x: [0, 0] }), [0.25, 0.75], 2e-16);
    expect(flat(point)).toEqual([1, 3]);
    expect(() => exp(point, { x: [-2, 2] })).toThrow(/x: the step leaves the manifold/);
    expect(() => exp(point, {})).toThrow(/tangent\.x is missing/);
    expect(() => log(point, { x: [1, 2, 3] })).toThrow(/to\.x must have the shape \[2\]/);
    expect(() => log(point, point, { tolerence: 1 })).toThrow(/options has no "tolerence"/);
    expect(() => mean([])).toThrow(/one point or more/);
    expect(() => mean([point, point], [1, -1])).toThrow(/weights\[1\] must be/);
    expect(() => randomPoint()).toThrow(/Pass \{ sizes: \{ n: \.\.\. \} \}/);
  });
});
