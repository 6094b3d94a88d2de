import { describe, expect, it } from "vitest";
import * as kepler from "../../generated/kepler.js";
import { ALL_METHODS, expectNear, load, oneDegree, stateAt } from "../support.js";

const oscillator = await load(
  oneDegree("(p^2 + q^2)/2", undefined, { methods: ALL_METHODS, initial: { q: 2, p: 1 }, run: { h: 0.01 } }),
);

describe("time", () => {
  it.each([
    [1, 0.1, 10],
    [0.05, 0.05 / 11, 11],
    [0.3, 0.1, 3],
    [1e4 * 0.7, 0.7, 1e4],
  ])("to %d with h = %d takes %d steps, and ends exactly", (to, h, steps) => {
    const run = oscillator.verlet({ h });
    run.advanceTo(to);
    expect([run.t, run.steps]).toEqual([to, steps]);
  });

  it.each(["composition6", "gauss6", "htvi4", "taylor5", "taylor"])("runs backward by %s", (name) => {
    const path = oscillator[name]().sample({ to: -5, every: 1 });
    expect([...path.t]).toEqual([0, -1, -2, -3, -4, -5]);
    expectNear(
      path.state.q,
      path.t.map((t) => 2 * Math.cos(t) + Math.sin(t)),
      1e-9,
    );
    expectNear(path.state.q[5], 1.5262486456, 1e-9);
  });

  it("is sampled between grid points, and at an uneven end", () => {
    for (const begin of [oscillator.gauss6, oscillator.taylor]) {
      const { t, state } = begin({ h: 0.03 }).sample({ to: 1, every: 0.4 });
      expect([...t]).toEqual([0, 0.4, 0.8, 1]);
      expectNear(
        state.p,
        t.map((time) => Math.cos(time) - 2 * Math.sin(time)),
        1e-13,
      );
    }
  });
});

describe.each(["verlet", "order8", "gauss8", "htvi4", "taylor"])("%s", (name) => {
  const begin = kepler[name];

  it("is not disturbed by uneven requests", () => {
    const run = begin();
    for (let frame = 1; frame < 300; frame++) {
      run.advanceTo(frame * 0.0167 + 0.004 * Math.sin(frame));
      run.energy();
    }
    run.advanceTo(7.5);
    expect(run.state).toEqual(stateAt(begin, 7.5));
  });

  it("takes the same steps in one call as in many", () => {
    const [once, often] = [begin(), begin()];
    once.step(700);
    for (let step = 0; step < 700; step++) often.step();
    expect([often.t, often.steps, often.state]).toEqual([once.t, 700, once.state]);
  });

  it("resumes from JSON bit for bit", () => {
    const run = begin({ parameters: { mu: 1.1 }, h: 0.02 });
    run.advanceTo(1.234);
    const resumed = begin({ resume: JSON.parse(JSON.stringify(run.snapshot())) });
    expect([resumed.t, resumed.state]).toEqual([run.t, run.state]);
    for (const each of [run, resumed]) each.advanceTo(9);
    expect(resumed.snapshot()).toEqual(run.snapshot());
  });

  it("goes on after set as a new run would", () => {
    const run = begin();
    run.advanceTo(1.01);
    const fresh = begin({ initial: { q: run.state.q, p: [0.1, 0.7] }, t: 1.01, h: 0.005, parameters: { mu: 2 } });
    run.set({ state: { p: [0.1, 0.7] }, h: 0.005, parameters: { mu: 2 } });
    for (const each of [run, fresh]) each.step(20);
    expect([run.t, run.state, run.energy()]).toEqual([fresh.t, fresh.state, fresh.energy()]);
  });

  it("shares nothing with its caller or with other instances", () => {
    const q = Float64Array.of(0.4, 0);
    const [run, other] = [begin({ initial: { q } }), begin({ parameters: { mu: 3 } })];
    const before = run.state;
    run.state.p[0] = 99;
    for (const each of [run, other, run]) each.step(5);
    expect([...q, ...before.q]).toEqual([0.4, 0, 0.4, 0]);
    expect(run.state).toEqual(stateAt(begin, run.t));
    expectNear(run.invariants(), 0.8, 1e-14);
  });
});

describe("a step that fails", () => {
  it.each(["verlet", "midpoint", "htvi", "rk4", "taylor"])(
    "gives the time, and %s keeps the last good state",
    async (method) => {
      const run = (await load(oneDegree("p^2/2 - 2*q - 4e-3*sqrt(q)", method))).method({
        initial: { q: 1, p: -3 },
        h: 0.01,
      });
      expect(() => run.advanceTo(5)).toThrow(/The step from t = 0\.3\d* failed: .* The last good state is kept/);
      expectNear(run.t, 0.382, 0.015);
      expect(Number.isFinite(run.state.q + run.state.p)).toBe(true);
    },
  );

  it("stops taylor at a collision", () => {
    const run = kepler.taylor({ initial: { q: [1, 0], p: [0, 0] } });
    expect(() => run.advanceTo(2)).toThrow(/collision/);
    expectNear(run.t, Math.PI / Math.sqrt(8), 1e-12);
  });
});
