import { SingularValueDecomposition } from "ml-matrix";
import { beforeAll, describe, expect, it } from "vitest";
import { geometryChecks } from "../../templates/runtime/checks/laws.js";
import { riemannianChecks } from "../../templates/runtime/checks/riemannian.js";
import { expectNear } from "../support.js";
import { bare, built, gap, MANIFOLDS, plus, times, upTo } from "./support.js";

const outcomes = (checks) =>
  checks.map((check) => ({ claim: check.claim, ...check.measure() })).filter(({ outcome }) => outcome !== "passed");

describe.each(Object.entries(MANIFOLDS))("%s", (_, [X, dimension]) => {
  let module, subject, geometry, x, v;
  beforeAll(() => {
    [module, subject] = built({ variables: { X: { ...X, transport: "parallel" } } });
    geometry = bare(module);
    x = geometry.randomPoint(3);
    v = geometry.tangent(x, X.rank ? 0.1 : 0.5);
  });

  it("passes the verifier's laws", () => expect(outcomes(geometryChecks(module, subject))).toEqual([]));

  it("projects on a space of its dimension, once and for all", () => {
    const rows = upTo(x.length).map((j) =>
      geometry.project(
        x,
        x.map((_, i) => Number(i === j)),
      ),
    );
    const { diagonal } = new SingularValueDecomposition(rows.map((row) => [...row]));
    expect(diagonal.filter((value) => value > 1e-9).length).toBe(dimension);
    expectNear(geometry.project(x, v), v, 1e-14);
  });

  it("has geodesics that no detour shortens", () => {
    // The energy of a path through three near points is stationary in the middle one, by the metric alone.
    const [a, middle, b] = [0.6, 0.61, 0.62].map((t) => geometry.exp(x, times(t, v)));
    const energy = (y) =>
      [a, b].reduce(
        (total, end) =>
          total + (geometry.norm(y, plus(end, -1, y)) ** 2 + geometry.norm(end, plus(end, -1, y)) ** 2) / 2,
        0,
      );
    const detour = geometry.tangent(middle, 1e-4);
    const slope = (energy(geometry.exp(middle, detour)) - energy(geometry.exp(middle, times(-1, detour)))) / 2e-4;
    expect(Math.abs(slope) / energy(middle)).toBeLessThan(1e-3);
  });

  it("has logarithms that undo long and tiny steps", () => {
    expectNear(geometry.log(x, geometry.exp(x, v)), v, 1e-11);
    expectNear(geometry.dist(x, geometry.exp(x, times(1e-9 / geometry.norm(x, v), v))), 1e-9, 1e-14);
    expectNear(geometry.dist(x, x), 0, 1e-14);
    expectNear(geometry.exp(x, times(0, v)), x, 1e-14);
  });

  it("keeps products, and the geodesic's own velocity, in parallel transport", () => {
    const [y, u, w] = [geometry.exp(x, v), geometry.tangent(x), geometry.tangent(x)];
    expectNear(
      geometry.inner(y, geometry.transport(x, v, u), geometry.transport(x, v, w)),
      geometry.inner(x, u, w),
      1e-11,
    );
    expectNear(geometry.transport(x, v, v), times(-1, geometry.log(y, x)), 1e-11);
  });

  it("has a parallel transport that is the limit of Schild's ladder", () => {
    const [short, w] = [times(0.02, v), geometry.tangent(x, 1e-4)];
    const y = geometry.exp(x, short);
    const rung = geometry.log(y, geometry.interpolate(x, geometry.interpolate(geometry.exp(x, w), y, 0.5), 2));
    expect(gap(rung, geometry.transport(x, short, w)) / 1e-4).toBeLessThan(2e-4);
  });

  it("has the midpoint as the mean of two points", () => {
    const y = geometry.exp(x, v);
    expect(geometry.dist(geometry.mean([x, y]), geometry.exp(x, times(0.5, v)))).toBeLessThan(1e-11);
  });

  it("has the gradient and the Hessian of a cost", () => {
    const isComplex = X.type === "complex" || X.manifold === "unitary";
    const Y = X.manifold === "grassmann" ? "(X*X')" : "X";
    const parts = isComplex ? `(real(${Y}) + 0.7*imag(${Y}))` : Y;
    const shape = X.manifold === "grassmann" ? [X.shape[0], X.shape[0]] : [X.shape].flat();
    const weights =
      shape.length === 1
        ? `[sin(1 + i^2) for i in range(${shape[0]})]`
        : `[[sin(1 + i^2 + 3*j) for j in range(${shape[1]})] for i in range(${shape[0]})]`;
    const checks = riemannianChecks(
      ...built({
        variables: { X },
        constants: { W: weights },
        minimize: `sum(sin(W .* ${parts} + W)) + dot(W, ${parts})^2`,
        methods: ["lbfgs"],
      }),
    );
    expect(
      checks.map((check) => check.measure().detail.replace(/(\d)\.0\d|(\d)\.9\d/, (_, a, b) => a ?? Number(b) + 1)),
    ).toEqual(
      /^(euclidean|symmetric|skew)$/.test(X.manifold ?? "euclidean") ? [] : ["slope 2, for 2", "slope 3, for 3"],
    );
  });
});
