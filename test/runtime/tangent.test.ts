import { describe, expect, it } from "vitest";
import { ALL_METHODS, example, expectNear, flat, load, oneDegree, stateAt } from "../support.js";

const methods = {
  ...ALL_METHODS,
  tvi: { method: "tvi" },
  galerkin: { method: "galerkin" },
  averaged: { method: "averaged" },
};
const start = [0.9, -0.4, 0.2, 0.5];
const initialAt = ([x, y, u, v]) => ({ q: [x, y], p: [u, v] });

describe.each(Object.entries(methods))("%s", (name, entry) => {
  it("carries the Jacobian of its own steps", async () => {
    const hamiltonian = "p[0]^2 + p[1]^2/3 + dot(q, q) + q[0]^2*sin(q[1] + t)";
    const module = await load({
      coordinates: { q: 2 },
      momenta: ["p"],
      hamiltonian,
      methods: { plain: entry, linear: { ...entry, tangent: true } },
      derivatives: [],
      run: { h: 0.2 },
    });
    const run = module.linear({ initial: initialAt(start) });
    run.advanceTo(3.1);
    const end = (column, length) =>
      flat(stateAt(module.plain, 3.1, { initial: initialAt(start.map((x, i) => x + (i === column) * length)) }));
    const columns = start.map((_, j) => end(j, 1e-5).map((x, i) => (x - end(j, -1e-5)[i]) / 2e-5));
    const M = run.jacobian();
    expectNear(run.state, end(0, 0), 1e-13);
    expectNear(
      M,
      start.map((_, i) => columns.map((column) => column[i])),
      1e-7,
    );
    const form = (j, k) =>
      [0, 1].reduce((total, i) => total + M[4 * i + j] * M[4 * i + 8 + k] - M[4 * i + 8 + j] * M[4 * i + k], 0);
    const defect = Math.max(
      ...[
        [0, 2, 1],
        [1, 3, 1],
        [0, 1, 0],
        [2, 3, 0],
        [0, 3, 0],
        [1, 2, 0],
      ].map(([j, k, value]) => Math.abs(form(j, k) - value)),
    );
    expect(defect < 1e-13).toBe(!/rk4|taylor5/.test(name));
  });
});

it("Lorenz's exponents are the known ones, long after the Jacobian has overflowed", async () => {
  const run = (await load(example("lorenz"))).taylor({ tolerance: 1e-10 });
  run.advanceTo(5000);
  const exponents = run.lyapunovExponents();
  // Sprott, Chaos and Time-Series Analysis. Their sum is the field's divergence.
  expectNear(exponents, [0.9056, 0, -14.5723], 0.015);
  expectNear(
    exponents.reduce((a, b) => a + b),
    -41 / 3,
    1e-7,
  );
  expect(() => run.jacobian()).toThrow(/lyapunovExponents/);
});

it("a saddle has the exponents 2 and -2; a run resumes, and set starts anew", async () => {
  const { method } = await load(
    oneDegree(
      "p^2/2 - 2*q^2",
      { method: "gauss", order: 8, tangent: true },
      { initial: { q: 0, p: 0 }, run: { h: 0.1 } },
    ),
  );
  const run = method();
  run.advanceTo(1.05);
  expectNear(run.jacobian(), [Math.cosh(2.1), Math.sinh(2.1) / 2, 2 * Math.sinh(2.1), Math.cosh(2.1)], 1e-11);
  const resumed = method({ resume: JSON.parse(JSON.stringify(run.snapshot())) });
  expect(resumed.jacobian()).toEqual(run.jacobian());
  for (const each of [run, resumed]) each.advanceTo(1000);
  expect(resumed.lyapunovExponents()).toEqual(run.lyapunovExponents());
  expectNear(run.lyapunovExponents(), [2, -2], 1e-3);
  run.set({});
  expect([...run.jacobian()]).toEqual([1, 0, 0, 1]);
});

it("works at a size chosen at run time", async () => {
  const module = await load(
    example("fpu-chain", {
      methods: { a: { method: "taylor", tangent: true }, b: { method: "composition", order: 8, tangent: true } },
    }),
  );
  const [a, b] = [module.a, module.b].map((begin) => begin({ sizes: { n: 5 } }));
  for (const run of [a, b]) run.advanceTo(2);
  expect(a.jacobian()).toHaveLength(100);
  expectNear(a.jacobian(), b.jacobian(), 1e-9);
});

it("a method without it says how to get it", async () => {
  const { method } = await load(oneDegree("p^2", "verlet", { initial: { q: 0, p: 0 } }));
  expect(() => method({ h: 1 }).jacobian()).toThrow(/tangent: true/);
});
