// Methods that keep the energy, other invariants or volume to rounding.
import { describe, expect, it } from "vitest";
import { example, expectNear, flat, largestEnergyError, load, oneDegree, refusal, stateAt } from "../../support.js";
import { claimsOf, conforming, reference } from "./support.js";

describe("Toda's ring", () => {
  const field = (y) => {
    const spring = (k) => Math.exp(y[k % 3] - y[(k + 1) % 3]);
    return [...y.slice(3), ...[0, 1, 2].map((k) => spring(k + 2) - spring(k))];
  };
  const built = conforming(
    example("toda"),
    {
      standard: ["projection", 4],
      symmetric: [
        { method: "projection", type: "symmetric", base: "verlet", onto: ["cubic", "energy", "momentum"] },
        2,
      ],
      itohAbe: [{ method: "discrete-gradient", gradient: "itoh-abe" }, 1, 0.001],
      averaged: [{ method: "discrete-gradient", gradient: "averaged" }, 2],
      fourth: [{ method: "composition", base: "discrete-gradient", order: 4 }, 4],
    },
    { to: 2, exact: reference(field, [1, 2, -1, -1.5, 1, 0.5], 2), h: 0.02 },
  );
  const EIGENVALUES = [-2.6219657343, 0.6562617983, 1.965703936];
  /** Of a symmetric matrix of order 3, by Viète's formula. */
  const eigenvalues = (a) => {
    const mean = (a[0] + a[4] + a[8]) / 3;
    const b = [...a].map((entry, at) => entry - (at % 4 ? 0 : mean));
    const size = Math.sqrt(b.reduce((total, entry) => total + entry * entry, 0) / 6);
    const determinant =
      b[0] * (b[4] * b[8] - b[5] ** 2) - b[1] * (b[1] * b[8] - b[5] * b[2]) + b[2] * (b[1] * b[5] - b[4] * b[2]);
    return [1, 2, 0].map(
      (k) => mean + 2 * size * Math.cos((Math.acos(determinant / (2 * size ** 3)) + 2 * Math.PI * k) / 3),
    );
  };

  it("has the book's energy, and under projection keeps the eigenvalues of its Lax matrix", () => {
    expect(claimsOf(built, "standard")).toEqual(expect.arrayContaining(["keeps the energy", "keeps cubic"]));
    expectNear(built.module.standard().energy(), 22.3387516476, 1e-10);
    for (const name of ["standard", "symmetric"]) {
      const { q, p } = stateAt(built.module[name], 50);
      const b = [0, 1, 2].map((k) => Math.exp((q[k] - q[(k + 1) % 3]) / 2) / 2);
      expectNear(
        eigenvalues([-p[0] / 2, b[0], b[2], b[0], -p[1] / 2, b[1], b[2], b[1], -p[2] / 2]),
        EIGENVALUES,
        1e-10,
      );
    }
  });

  it("keeps them as an isospectral flow, which is the same motion", async () => {
    const { isospectral } = await load(example("toda-lax", { derivatives: [] }));
    expectNear(eigenvalues(stateAt(isospectral, 500, { h: 0.1 }).L), EIGENVALUES, 1e-10);
    const { L } = stateAt(isospectral, 2, { h: 0.002 });
    expectNear([-2 * L[0], -2 * L[4], -2 * L[8]], reference(field, [1, 2, -1, -1.5, 1, 0.5], 2).slice(3), 1e-8);
  });
});

it("the argon crystal has the book's energy and temperature, and keeps its energy and momenta in its own units", async () => {
  const { conserving, verlet } = await load(
    example("argon-crystal", { methods: { conserving: "energy-momentum", verlet: "verlet" }, derivatives: [] }),
  );
  const [run, kB] = [conserving({ h: 8e-5 }), 1.380658e-23];
  const { temperature, spin } = run.invariants();
  expectNear([run.energy() / kB, temperature], [-1260.2066, 22.7206], 1e-4);
  expect(largestEnergyError(run, 0.02) / kB).toBeLessThan(1e-10);
  expectNear(
    [run.invariants().spin / spin, ...flat(run.invariants().momentum).map((entry) => entry / 6.634e-24)],
    [1, 0, 0],
    1e-12,
  );
  expectNear(largestEnergyError(verlet({ h: 1e-5 }), 0.2) / kB, 0.188, 0.002);
});

it("energy-momentum takes the step of LaBudde and Greenspan", async () => {
  const run = (await load(example("kepler", { methods: ["energy-momentum"], derivatives: [] }))).energyMomentum({
    h: 0.1,
  });
  const before = run.state;
  run.step();
  const [{ q, p }, r] = [run.state, [before.q, run.state.q].map((own) => Math.hypot(...own))];
  const pull = (1 / r[0] - 1 / r[1]) / (r[1] - r[0]) / (r[0] + r[1]);
  expectNear(
    p,
    [0, 1].map((i) => before.p[i] - 0.1 * pull * (before.q[i] + q[i])),
    1e-14,
  );
});

it("discrete gradients lose no digits where the energy hardly changes", async () => {
  const methods = {
    gonzalez: "discrete-gradient",
    itohAbe: { method: "discrete-gradient", gradient: "itoh-abe" },
    chain: "energy-momentum",
  };
  const module = await load(oneDegree("p^2/2 - cos(q) + 1e6", {}, { methods, run: { h: 0.1 } }));
  const guarded = await load(
    oneDegree("p^2/2 + where(q > 5, 0, -cos(q)) + 1e6", "discrete-gradient", { run: { h: 0.1 } }),
  );
  const angle = 100 * 2 * Math.atan(0.05);
  for (const begin of [module.gonzalez, module.itohAbe, module.chain, guarded.method]) {
    const { q, p } = stateAt(begin, 10, { initial: { q: 1e-9, p: 0 } });
    expectNear([q * 1e9, p * 1e9], [Math.cos(angle), -Math.sin(angle)], 1e-13);
    expect(stateAt(begin, 1, { initial: { q: 0, p: 0 } })).toEqual({ q: 0, p: 0 });
  }
});

describe("a field with no divergence, whose rates use their own variables and the time", () => {
  const field = ([x, y, z], t) => [x * Math.sin(y) + z, Math.cos(y) + x * z + t * y, x * x - t * z];
  const built = conforming(
    {
      state: ["x", "y", "z"],
      field: { x: "x*sin(y) + z", y: "cos(y) + x*z + t*y", z: "x^2 - t*z" },
      initial: { x: 1, y: 0.3, z: 0.2 },
      run: { h: 0.05 },
    },
    { second: ["volume-preserving", 2], fourth: [{ method: "volume-preserving", order: 4 }, 4] },
    { to: 1, exact: reference(field, [1, 0.3, 0.2], 1), h: 0.05 },
  );
  it("claims its volume", () => expect(claimsOf(built, "second")).toContain("keeps volume"));
});

it("the ABC flow is explicit, and its Jacobian has the determinant 1", async () => {
  const run = (await load(example("abc-flow", { derivatives: [] }))).volumePreserving({ h: 0.5 });
  run.step(20);
  const [a, b, c, d, e, f, g, h, i] = run.jacobian();
  expectNear(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g), 1, 1e-12);
  const field = ([x, y, z]) => [
    Math.sin(z) / 2 + Math.cos(y),
    Math.sin(x) + Math.cos(z) / 2,
    Math.sin(y) + Math.cos(x),
  ];
  expectNear(run.state, reference(field, [0.1, 0.2, 0.3], 10), 1e-2);
});

it("Kahan's method, composed, reaches the book's state of Lorenz's system at t = 1", async () => {
  const methods = { kahan: { method: "composition", base: "kahan", order: 8 } };
  const { kahan } = await load(example("lorenz", { methods, initial: { x: 10, y: -20, z: 20 }, derivatives: [] }));
  expectNear(stateAt(kahan, 1, { h: 1 / 400 }), [8.635692709892506, 2.798663387927457, 33.36063508973142], 2e-13);
});

it.each(
  [
    [example("lorenz", { methods: ["volume-preserving"] }), /divergence of the field is not zero.*These fit:.*kahan/s],
    [example("abc-flow", { methods: ["kahan"] }), "the rate of x is no polynomial of degree 2"],
    [
      example("stiff-chain", { methods: { it: { method: "projection", onto: ["stiffEnergy"] } } }),
      'does not keep "stiffEnergy"',
    ],
    [example("toda", { methods: { it: { method: "projection", onto: ["cubik"] } } }), "cubic"],
    [
      example("toda", { methods: { it: { method: "projection", type: "symmetric", base: "rk4" } } }),
      "needs a symmetric base",
    ],
    [oneDegree("p^2/2 + where(q > 0, q^2, 0)", "energy-momentum"), /has a condition.*These fit:.*discrete-gradient/s],
  ].map(([spec, message]) => [message, spec]),
)("refuses with %s", (message, spec) => {
  expect(refusal(spec).message).toMatch(message);
});
