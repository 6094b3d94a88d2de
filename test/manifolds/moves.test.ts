import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { expectNear, load, refusal } from "../support.js";
import { bare, gap, geometryOf, orderOf, plus, times, upTo } from "./support.js";

const matrix = (entries, columns) => Matrix.from1DArray(entries.length / columns, columns, [...entries]);
const entriesOf = (a) => Float64Array.from(a.to1DArray());

/** Several variables in one module, which is quicker than a module for each. Gives the geometry of each one. */
async function geometries(entries) {
  const module = await load({ variables: Object.fromEntries(entries.map((X, i) => [`X${i}`, X])) });
  const anchor = module.randomPoint(5);
  const zero = Object.fromEntries(Object.entries(anchor).map(([name, x]) => [name, times(0, x)]));
  return entries.map((_, i) => {
    const points = { exp: 1, retract: 1, transport: 1, project: 1, inner: 1, log: 2, dist: 2 };
    const alone =
      (name) =>
      (...args) => {
        const result = module[name](
          ...args.map(({ X }, place) => ({ ...(place < points[name] ? anchor : zero), [`X${i}`]: X })),
        );
        return result[`X${i}`] ?? result;
      };
    return { ...bare(Object.fromEntries(Object.keys(points).map((name) => [name, alone(name)]))), x: anchor[`X${i}`] };
  });
}

/** The order of the gap between the retraction and the geodesic. */
function orderAgainstExp(geometry, v, step) {
  const { x } = geometry;
  return orderOf((t) => {
    const [y, end] = [geometry.retract(x, times(t, v)), geometry.exp(x, times(t, v))];
    return geometry.isQuotient ? geometry.dist(y, end) : gap(y, end);
  }, step);
}

describe("Gawlik and Leok's projected polynomials", () => {
  const degrees = [1, 2, 3, 4];
  it.each([
    ["rotations", [6, 6], "polynomial"],
    ["unitary", [4, 4], "polynomial"],
    ["grassmann", [7, 2], "polynomial", "complex"],
    ["grassmann", [9, 3], "polynomial"],
    ["grassmann", [9, 3], "polynomial-qr"],
  ])("have the order 2n + 1 on %s %j, as %s", async (manifold, shape, retraction, type = undefined) => {
    const all = await geometries(degrees.map((degree) => ({ manifold, shape, retraction, degree, type })));
    const orders = all.map((each) =>
      orderAgainstExp({ ...each, isQuotient: manifold === "grassmann" }, each.tangent(each.x), 0.8),
    );
    expectNear(orders, [3, 5, 7, 9], 0.3);
  });

  it("have the order n + 1 on stiefel up to degree 3, and 2n + 1 for steps out of the span or above degree 3", async () => {
    const all = await geometries(
      degrees.map((degree) => ({
        manifold: "stiefel",
        metric: "canonical",
        shape: [9, 3],
        retraction: "polynomial",
        degree,
      })),
    );
    const outside = (each) => {
      const [x, v] = [matrix(each.x, 3), matrix(each.tangent(each.x), 3)];
      return entriesOf(v.sub(x.mmul(x.transpose().mmul(v))));
    };
    expectNear(
      all.map((each, i) => orderAgainstExp(each, each.tangent(each.x), i < 3 ? 0.02 : 0.8)),
      [2, 3, 4, 9],
      0.3,
    );
    expectNear(
      all.map((each) => orderAgainstExp(each, outside(each), 0.8)),
      [3, 5, 7, 9],
      0.3,
    );
  });

  // Their Table 2, which is the same to three digits for 30 by 10 as for their 300 by 50.
  it.each([
    [{ retraction: "exponential" }, [1.457e-7, 9.336e-9, 5.907e-10]],
    [{ retraction: "polynomial-qr", degree: 1 }, [3.344e-5, 8.34e-6, 2.084e-6]],
    [{ retraction: "polynomial-qr", degree: 2 }, [1.459e-7, 9.346e-9, 5.913e-10]],
  ])("give the published errors of a commutator-free method with %j", async (options, errors) => {
    const [m, p] = [30, 10];
    const geometry = await geometryOf({ manifold: "grassmann", shape: [m, p], ...options });
    const A = new Matrix(upTo(m).map((i) => upTo(m).map((j) => [2, -1][Math.abs(i - j)] ?? 0)));
    const field = (y) => {
      const half = A.mmul(matrix(y, p)).mmul(matrix(y, p).transpose());
      return Matrix.sub(half, half.transpose());
    };
    let [exact, term] = [Matrix.eye(m, p), Matrix.eye(m, p)];
    for (let k = 1; k < 40; k++) exact = Matrix.add(exact, (term = A.mmul(term).div(k)));
    errors.forEach((error, level) => {
      const count = 50 * 2 ** level;
      const go = (y, fields, weights) =>
        geometry.retract(
          y,
          entriesOf(
            fields
              .reduce((total, F, i) => total.add(Matrix.mul(F, weights[i] / count)), Matrix.zeros(m, m))
              .mmul(matrix(y, p)),
          ),
        );
      let y = entriesOf(Matrix.eye(m, p));
      for (let step = 0; step < count; step++) {
        const F = [field(y)];
        const first = go(y, F, [1 / 2]);
        F.push(field(first));
        F.push(field(go(y, F, [0, 1 / 2])));
        F.push(field(go(first, F, [-1 / 2, 0, 1])));
        y = go(go(y, F, [1 / 4, 1 / 6, 1 / 6, -1 / 12]), F, [-1 / 12, 1 / 6, 1 / 6, 1 / 4]);
      }
      expectNear(geometry.dist(y, entriesOf(exact)) / error, 1, 0.01);
    });
  });

  it("blend to the third order by projection, and exactly at the midpoint", async () => {
    const geometry = await geometryOf({ manifold: "unitary", shape: [4, 4] });
    const x = geometry.randomPoint();
    const tangents = upTo(3).map(() => geometry.tangent(x));
    const ends = (t) => tangents.map((v) => geometry.exp(x, times(t, v)));
    const between = (t, share) =>
      gap(...[true, false].map((projected) => geometry.interpolate(x, ends(t)[0], share, { projected })));
    const means = (t) =>
      gap(...[true, false].map((projected) => geometry.mean(ends(t), { weights: [1, 2, 4], projected })));
    expectNear([orderOf((t) => between(t, 0.3), 0.05), orderOf(means, 0.05)], [3, 3], 0.05);
    expect(between(2, 0.5)).toBeLessThan(1e-14);
  });
});

describe("retractions", () => {
  it("have their known orders against the geodesics", async () => {
    const tall = { manifold: "stiefel", shape: [6, 3] };
    const cases = [
      [{ ...tall, retraction: "qr" }, 2],
      [{ ...tall, retraction: "polar" }, 3],
      [{ ...tall, retraction: "polar", metric: "canonical" }, 2],
      [{ ...tall, retraction: "cayley", metric: "canonical" }, 3],
      [{ manifold: "rotations", shape: [3, 3], retraction: "cayley" }, 3],
      [{ manifold: "sphere", shape: 3 }, 3],
      [{ manifold: "positive-definite", shape: [3, 3] }, 3],
      [{ manifold: "fixed-rank", rank: 2, shape: [6, 5] }, 3],
      [{ manifold: "essential", shape: [3, 3] }, 3],
      [{ manifold: "simplex", shape: 3 }, 2],
    ];
    const all = await geometries(cases.map(([X]) => X));
    expectNear(
      all.map((each) => orderAgainstExp(each, each.tangent(each.x), 0.002)),
      cases.map(([, order]) => order),
      0.05,
    );
  });

  it("reach one polar factor by each iteration", async () => {
    const all = await Promise.all(
      [undefined, "newton", "rectangular", "schulz"].map((polar) =>
        geometryOf({ manifold: "orthogonal", shape: [4, 4], retraction: "polar", polar }),
      ),
    );
    const x = all[0].randomPoint();
    const v = all[0].tangent(x, 30);
    const stretch = matrix(all[0].retract(x, v), 4)
      .transpose()
      .mmul(matrix(plus(x, 1, v), 4));
    expectNear(stretch.to1DArray(), stretch.transpose().to1DArray(), 1e-13);
    for (const each of all) expectNear(each.retract(x, v), all[0].retract(x, v), 1e-14);
  });

  it("form no matrix larger than a point", async () => {
    // One of 100,000 rows and columns would need 80 GB.
    const all = await geometries(
      ["qr", "cayley", "polynomial", "exponential"].map((retraction) => ({
        manifold: "stiefel",
        shape: [100_000, 1],
        retraction,
        transport: "implicit",
      })),
    );
    const { x, tangent, transport, dist, exp } = all[0];
    const v = tangent(x, 0.1);
    expectNear(dist(x, exp(x, v)), 0.1, 1e-12);
    expectNear(all[0].norm(all[0].retract(x, v), transport(x, v, v)), 0.1, 1e-3);
  });
});

describe("transports", () => {
  const curved = [
    { manifold: "sphere", shape: 4 },
    ...["qr", "polar", "cayley"].map((retraction) => ({ manifold: "stiefel", shape: [5, 3], retraction })),
    { manifold: "stiefel", type: "complex", shape: [4, 3] },
    { manifold: "positive-definite", shape: [3, 3] },
    { manifold: "positive", shape: 3 },
    { manifold: "hyperbolic", shape: 3 },
    { manifold: "simplex", shape: 3 },
    { manifold: "symplectic-stiefel", shape: [4, 2] },
  ];
  const each = async (transport, measure, entries = curved) => {
    for (const geometry of await geometries(entries.map((X) => ({ ...X, transport })))) {
      const [{ x }, v, w] = [geometry, geometry.tangent(geometry.x, 0.4), geometry.tangent(geometry.x)];
      measure(geometry, x, v, w, geometry.retract(x, v));
    }
  };

  it("differentiated is the derivative of the retraction", () =>
    each("differentiated", ({ retract, transport }, x, v, w) => {
      const change = (t) => times(0.5 / t, plus(retract(x, plus(v, t, w)), -1, retract(x, plus(v, -t, w))));
      expectNear(transport(x, v, w), plus(times(4 / 3, change(5e-4)), -1 / 3, change(1e-3)), 1e-9);
    }));

  it("scaled never lengthens, though the derivative can", async () => {
    const lengths = [];
    await each("scaled", ({ norm, transport }, x, v, w, y) => lengths.push(norm(y, transport(x, v, w))));
    expectNear(Math.max(...lengths), 1, 1e-12);
    expect(Math.min(...lengths)).toBeLessThan(0.99);
  });

  it("inverse-retraction takes the step to the opposite of the step back", () =>
    each("inverse-retraction", ({ retract, transport }, x, v, _, y) =>
      expectNear(retract(y, times(-1, transport(x, v, v))), x, 1e-10),
    ));

  it("parallel keeps lengths after a step that is no geodesic", () =>
    each(
      "parallel",
      ({ norm, transport }, x, v, w, y) => expectNear(norm(y, transport(x, v, w)), 1, 1e-9),
      curved.map((X) => ({
        retraction: { sphere: "projection", simplex: "softmax", "positive-definite": "quadratic" }[X.manifold],
        ...X,
      })),
    ));

  it("parallel ends in the basis that the retraction chose, where many stand for one point", () =>
    each(
      "parallel",
      ({ log, transport }, x, v, _, y) => expectNear(transport(x, v, log(x, y)), times(-1, log(y, x)), 1e-9),
      [
        { manifold: "grassmann", shape: [5, 2], retraction: "qr" },
        { manifold: "grassmann", type: "complex", shape: [4, 2], retraction: "polynomial-qr" },
        { manifold: "fixed-rank", rank: 2, factored: true, shape: [4, 3], retraction: "svd" },
      ],
    ));

  it("parallel waits for a logarithm that converges slowly", async () => {
    const geometry = await geometryOf({
      manifold: "essential",
      shape: [3, 3],
      retraction: "svd",
      transport: "parallel",
    });
    const { randomPoint, project, norm, retract, transport } = geometry;
    const x = randomPoint(25);
    const [v, w] = [times(10, project(x, randomPoint(101))), project(x, randomPoint(100))];
    expectNear(norm(retract(x, v), transport(x, v, w)), norm(x, w), 1e-11);
  });

  it("implicit applies one skew matrix at both ends", () =>
    each(
      "implicit",
      ({ transport }, x, v, w, y) => {
        const [X, Z] = [matrix(x, 2), matrix(w, 2)];
        const half = Matrix.eye(5).sub(X.mmul(X.transpose()).div(2)).mmul(Z).mmul(X.transpose());
        const W = Matrix.sub(half, half.transpose());
        expectNear([entriesOf(W.mmul(X)), entriesOf(W.mmul(matrix(y, 2)))], [w, transport(x, v, w)], 1e-14);
      },
      [{ manifold: "stiefel", shape: [5, 2] }],
    ));
});

describe("a choice that does not fit", () => {
  const tall = { manifold: "stiefel", shape: [4, 2] };
  it.each([
    [
      { manifold: "sphere", shape: 3, retraction: "cayley" },
      /no retraction "cayley" on sphere[^]*projection, polar, qr, exponential/,
    ],
    [{ manifold: "positive", shape: 3, transport: "implicit" }, /no transport "implicit" on positive/],
    [{ ...tall, degree: 3 }, /"degree" does not apply[^]*retraction: polynomial/],
    [{ ...tall, polar: "newton" }, /"polar" does not apply/],
    [{ ...tall, alpha: -1 }, /above -1/],
    [{ ...tall, alpha: 1, metric: "canonical" }, /not the canonical metric's alpha/],
    [{ ...tall, logarithm: "sylvester" }, /needs the canonical metric/],
    [{ ...tall, logarithm: "geodesic-newton", gridPoints: 3 }, /"gridPoints" does not apply/],
    [{ ...tall, rank: 2 }, /"rank" is not known here/],
    [{ manifold: "fixed-rank", shape: [3, 3] }, /needs a rank/],
    [{ manifold: "fixed-rank", shape: [3, 3], rank: 4 }, /rank is more than/],
    [{ manifold: "symplectic-stiefel", shape: [5, 2] }, /\[2\*n, 2\*k\]/],
    [{ manifold: "essential", shape: [3, 4] }, /\[3, 3\]/],
    [{ manifold: "rigid-motions", shape: [4, 3] }, /\[n, n \+ 1\]/],
    [{ symmetric: true, shape: [2, 3] }, /Only a square matrix/],
  ])("is refused: %j", (X, message) => {
    const error = refusal({ variables: { X } });
    expect(error.message).toMatch(message);
    expect(error.location.line).toBeGreaterThan(2);
  });

  it("is refused in a method too, and where there is no cost", () => {
    const cost = { variables: { X: tall, y: 2 }, minimize: "sum(X) + y'*y" };
    expect(refusal({ ...cost, methods: [{ method: "lbfgs", retraction: "svd" }] }).message).toMatch(
      /no retraction "svd" on stiefel or euclidean/,
    );
    expect(refusal({ variables: cost.variables, methods: ["lbfgs"] }).message).toMatch(/"methods" needs a cost/);
  });
});
