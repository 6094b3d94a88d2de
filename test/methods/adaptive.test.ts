// Tables 1 and 2 of Duruisseaux, Schmitt and Leok, Adaptive Hamiltonian Variational Integrators and Applications to
// Symplectic Accelerated Optimization. docs/methods.md names the entries that differ, and the settings that they need.
import { describe, expect, it } from "vitest";
import { distance, example, expectNear, largestEnergyError, load, oneDegree, stateAt } from "../support.js";

const HTVI4 = { method: "htvi", type: "right", order: 4, quadrature: "lobatto" };
const orbit = async (e, method) =>
  (await load(example("kepler-adaptive", { constants: { e }, methods: { method }, derivatives: [] }))).method;

/** From Kepler's equation, by bisection. */
function position(e, t) {
  let [low, high] = [t - 1, t + 1];
  for (let round = 0; round < 80; round++) {
    const middle = (low + high) / 2;
    if (middle - e * Math.sin(middle) < t) low = middle;
    else high = middle;
  }
  return [Math.cos(low) - e, Math.sqrt(1 - e * e) * Math.sin(low)];
}

/** Up to the first step that reaches `to`. */
function measure(run, e, to = 10) {
  const found = { energy: 0, shortest: Infinity, longest: 0 };
  while (run.t < to - 1e-12) {
    const before = run.t;
    run.step();
    found.energy = Math.max(found.energy, Math.abs(run.energy() + 0.5));
    found.shortest = Math.min(found.shortest, run.t - before);
    found.longest = Math.max(found.longest, run.t - before);
  }
  return { ...found, steps: run.steps, global: distance(run.state.q, position(e, run.t)) };
}

const adaptive = (monitor, monitorBounds, h) => ({ ...HTVI4, monitor, monitorBounds, h });

describe("the Kepler tables", () => {
  it.each([
    [
      0.9,
      adaptive("dot(q, q)", [0.01, 8], 0.1),
      180,
      { energy: 1.43e-5, global: 7.09e-6, shortest: 0.002, longest: 0.2493 },
    ],
    [
      0.9,
      adaptive("arclength", [0.03, 3], 0.1),
      184,
      { energy: 1.1e-4, global: 3.69e-5, shortest: 0.004, longest: 0.1458 },
    ],
    [0.9, adaptive("energy", [1e-4, 2], 0.1), 145, { shortest: 0.0051, longest: 0.1809 }],
    [0.9, { ...HTVI4, h: 0.0025 }, 4000, { energy: 2.5e-6, global: 2.89e-5 }],
    [0.9, { method: "verlet", h: 5e-5 }, 2e5, { energy: 3.12e-6, global: 3.33e-5 }],
    [
      0.99,
      adaptive("dot(q, q)", [5e-4, 8], 0.1),
      371,
      { energy: 4.88e-5, global: 5.6e-6, shortest: 6e-5, longest: 0.2648 },
    ],
    [
      0.99,
      adaptive("arclength", [8e-4, 10], 0.05),
      690,
      { energy: 1.31e-5, global: 1.49e-5, shortest: 4.5e-5, longest: 0.1379 },
    ],
    [0.99, adaptive("energy", [1e-6, 5], 0.03), 382, { shortest: 1.5e-4, longest: 0.1462 }],
    [0.99, { ...HTVI4, h: 5e-4 }, 2e4, { energy: 0.138, global: 0.783 }],
    [0.99, { method: "verlet", h: 5e-7 }, 2e7, { energy: 3.34e-6, global: 2.68e-5 }],
  ])("e = %d by %j", async (e, method, steps, figures) => {
    const found = measure((await orbit(e, method))(), e);
    expect(found.steps).toBe(steps);
    for (const [name, value] of Object.entries(figures)) expectNear(found[name] / value, 1, 0.02);
  });

  it.each([
    [{ monitor: "truncation", monitorTolerance: 1e-5, h: 0.1 }, 1_123_115, { global: 4.2e-5, energy: 2.07e-4 }],
    [{ h: 1e-5 }, 1e7, { energy: 5.5e-4, global: 1.88e-4 }],
  ])("symplectic Euler to t = 100 with %j", async (options, steps, figures) => {
    const found = measure((await orbit(0.9, { method: "symplectic-euler", ...options }))(), 0.9, 100);
    expect(found.steps).toBe(steps);
    for (const [name, value] of Object.entries(figures)) expectNear(found[name] / value, 1, 0.02);
  });
});

describe.each([
  ["the Poincaré transform", { ...HTVI4, monitor: "dot(q, q)" }],
  ["reversible control", { method: "composition", order: 4, monitor: "norm(q)^1.5", control: "reversible" }],
])("%s", async (_, method) => {
  const begin = await orbit(0.9, method);

  it("keeps the energy from drifting", () => {
    expect(largestEnergyError(begin({ h: 0.05 }), 3000)).toBeLessThan(
      1.2 * largestEnergyError(begin({ h: 0.05 }), 300),
    );
  });

  it("gives the state at exactly the times asked for, either way", () => {
    const at = [0.001, 2, 6.28, 9, 5, -1];
    const path = begin({ h: 0.01 }).sample({ at });
    expect([...path.t]).toEqual(at);
    expectNear(
      path.state.q,
      at.map((t) => position(0.9, t)),
      1e-6,
    );
  });

  it("is not disturbed by them, and resumes bit for bit", () => {
    const run = begin();
    run.sample({ to: 4.4, every: 0.013 });
    expect(stateAt(begin, 10, { resume: JSON.parse(JSON.stringify(run.snapshot())) })).toEqual(stateAt(begin, 10));
  });
});

it("a monitor follows a Hamiltonian that depends on the time", async () => {
  const { method } = await load(oneDegree("p^2/2 - q*cos(t)", { method: "gauss", order: 8, monitor: "1 + q^2 + t/2" }));
  expectNear(stateAt(method, 2, { initial: { q: 0, p: 0 }, h: 0.02 }), [1 - Math.cos(2), Math.sin(2)], 1e-13);
});

describe("a monitor that reaches zero", () => {
  it.each([
    ["q", "poincare"],
    ["q^2", "poincare"],
    ["sqrt(q)", "poincare"],
    ["q", "reversible"],
    ["sqrt(q)", "reversible"],
  ])("%s under %s gives an error, and keeps the last good state", async (monitor, control) => {
    const { method } = await load(oneDegree("(p^2 + q^2)/2", { method: "gauss", monitor, control, h: 0.05 }));
    const run = method({ initial: { q: 1, p: 0 } });
    expect(() => run.advanceTo(3)).toThrow(/The step from t = 1\.5\d* failed[^]*monitorBounds/);
    expectNear(run.state.q, Math.cos(run.t), 1e-5);
    // The guard acts once the cube of the relative error of the energy exceeds the fall of the monitor.
    expect(Math.abs(run.energy() - 0.5) ** 3).toBeLessThan(4 * Math.max(run.state.q, 1e-12));
    const before = run.snapshot();
    expect(() => run.set({ state: { q: 0 } })).toThrow(/The monitor is 0 at/);
    expect(run.snapshot()).toEqual(before);
  });
});

it.each(["htvi", "gauss", "midpoint"])("a step of %s that jumps past the sun is refused", async (method) => {
  const begin = await orbit(0.6, method);
  for (const h of [5, 100]) expect(() => begin({ h }).step()).toThrow(/did not converge/);
});

it.each(["htvi", "tvi", "galerkin", "gauss", "hamilton-jacobi"])(
  "a step too large for %s gives an error, and keeps the state",
  async (id) => {
    const run = (await load(oneDegree("p^2*(1 + q^2)/2 - exp(q)", { method: id, order: 2 }))).method({
      initial: { q: 1, p: 1 },
      h: 0.001,
    });
    run.step(3);
    const { t, state } = run;
    run.set({ h: 5 });
    expect(() => run.step()).toThrow(/did not converge.*Use a smaller h/);
    expect([run.t, run.state]).toEqual([t, state]);
  },
);
