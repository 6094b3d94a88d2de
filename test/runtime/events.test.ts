import { describe, expect, it } from "vitest";
import { example, expectNear, load, oneDegree, stateAt } from "../support.js";

const METHODS = {
  taylor: { method: "taylor", h: 10 },
  verlet: "verlet",
  gauss: { method: "gauss", order: 8 },
  htvi: { method: "htvi", order: 6 },
  poincare: { method: "gauss", order: 8, monitor: "1 + q^2/20" },
  reversible: { method: "composition", order: 6, monitor: "1 + q^2/20", control: "reversible" },
  tangent: { method: "rk4", tangent: true },
};
const watched = (hamiltonian, events, initial) =>
  load(oneDegree(hamiltonian, undefined, { methods: METHODS, events, initial, run: { h: 0.25 } }));
const times = ({ events }) => events.map(({ t }) => t);
const multiples = (step, count) => Array.from({ length: count }, (_, k) => step * (k + 1));

const [oscillator, drifting, rippling, ball] = await Promise.all([
  watched("(p^2 + q^2)/2", { zero: "q", up: { when: "q - 0.5", direction: "rising" } }, { q: 0, p: 1 }),
  watched(
    "p^2/2",
    { third: "q - 0.13", first: "q - 0.11", second: "t - 0.12", end: "q - 0.5", twice: "(q - 0.61)*(q - 0.62)" },
    { q: 0, p: 1 },
  ),
  watched("p^2/2", { ripple: "sin(60*q)" }, { q: 0, p: 1 }),
  watched("p^2/2 + 2*q", { floor: { when: "q", stop: true } }, { q: 1, p: 0 }),
]);

describe.each(Object.keys(METHODS))("%s", (name) => {
  it("reports each crossing once, in order, and not the start", () => {
    const { events } = oscillator[name]({ h: 0.002 }).sample({ to: 7, every: 0.3 });
    expect(events.map((event) => event.name)).toEqual(["up", "zero", "zero", "up"]);
    expectNear(
      times({ events }),
      [1, 6, 12, 13].map((k) => (k * Math.PI) / 6),
      2e-6,
    );
    expectNear(
      events.map(({ state }) => state.q),
      [0.5, 0, 0, 0.5],
      1e-14,
    );
  });

  it("finds several within one step, and one on a step's end", () => {
    const path = drifting[name]().sample({ at: [1] });
    expect(path.events.map((event) => event.name)).toEqual(["first", "second", "third", "end", "twice", "twice"]);
    expectNear(times(path), [0.11, 0.12, 0.13, 0.5, 0.61, 0.62], 1e-13);
    expectNear(times(rippling[name]().sample({ at: [2] })), multiples(Math.PI / 60, 38), 1e-13);
  });

  it("is the same however the time is asked for, and resumes", () => {
    const once = oscillator[name]().sample({ at: [7] });
    let [run, found] = [oscillator[name](), []];
    for (let t = 0.07; t < 7; t += 0.07) {
      run.advanceTo(t);
      found = [...found, ...times(run)];
      run = oscillator[name]({ resume: JSON.parse(JSON.stringify(run.snapshot())) });
    }
    expectNear(found, times(once), 1e-14);
    run.advanceTo(7);
    expect(run.state).toEqual(stateAt(oscillator[name], 7));
    expect(run.state).toEqual(stateAt(oscillator[name], 7, { events: false }));
  });

  it("finds the same crossings on the way back", () => {
    const path = drifting[name]().sample({ at: [0.615, 0.125] });
    expectNear(times(path), [0.11, 0.12, 0.13, 0.5, 0.61, 0.61, 0.5, 0.13], 1e-13);
  });

  it("stops, and goes on after set: a ball bounces ever lower", () => {
    const run = ball[name]();
    // Each flight takes half as long as the one before. The last ones are far shorter than a step.
    for (let bounce = 0; bounce < 20; bounce++) {
      run.advanceTo(10);
      expect([run.stoppedBy, times(run)]).toEqual(["floor", [run.t]]);
      expectNear([run.t, run.state.q], [3 - 2 ** (1 - bounce), 0], 1e-8);
      run.set({ state: { p: -run.state.p / 2 } });
    }
  });

  it("ends a sample and steps at a stop, and passes it when called again", () => {
    const [run, stepped] = [ball[name](), ball[name]()];
    const path = run.sample({ to: 2, every: 0.4 });
    expectNear(
      [path.t, path.state.q],
      [
        [0, 0.4, 0.8, 1],
        [1, 0.84, 0.36, 0],
      ],
      1e-8,
    );
    run.advanceTo(2);
    expect([run.t, run.stoppedBy, run.events]).toEqual([2, undefined, []]);
    stepped.step(100);
    expectNear(stepped.t, 1, 1e-8);
  });
});

it("taylor misses no crossing, however close two are", async () => {
  const module = await watched("(p^2 + q^2)/2", { graze: "q - (1 - 1e-12)" }, { q: 0, p: 1 });
  const found = times(module.taylor().sample({ at: [20] }));
  expectNear(
    found,
    [0.5, 2.5, 4.5].flatMap((k) => [-1, 1].map((side) => k * Math.PI + side * Math.sqrt(2e-12))),
    1e-9,
  );
});

it("an event with a corner is found by taylor too", async () => {
  const module = await watched("(p^2 + q^2)/2", { band: "abs(q) - 0.5" }, { q: 0, p: 1 });
  expectNear(
    times(module.taylor().sample({ at: [6] })),
    [1, 5, 7, 11].map((k) => (k * Math.PI) / 6),
    1e-14,
  );
});

it("a stop comes before the step that would fail", async () => {
  const { method } = await load(
    oneDegree("p^2/2 + 1e-12*q^1.5", "verlet", { events: { edge: { when: "q - 0.01", stop: true } } }),
  );
  const run = method({ initial: { q: 1, p: -1 }, h: 0.3 });
  run.advanceTo(5);
  expectNear(run.t, 0.99, 1e-11);
});

it("the Hénon-Heiles section lies on its surface, at the start's energy", async () => {
  const { taylor, hamiltonian } = await load(example("henon-heiles"));
  const run = taylor();
  const [first, path] = [run.energy(), run.sample({ to: 300, every: 0.01 })];
  const rises = path.state.x.filter((x, k) => x > 0 && path.state.x[k - 1] < 0).length;
  expect([path.events.length, rises > 40]).toEqual([rises, true]);
  for (const { state } of path.events)
    expectNear([state.x, hamiltonian(state), Math.sign(state.px)], [0, first, 1], 1e-13);
});
