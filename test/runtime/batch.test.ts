import { describe, expect, it } from "vitest";
import { example, expectNear, flat, INTEGRATORS, load, oneDegree } from "../support.js";

const EXPLICIT = ["kickDrift", "verlet", "composition6", "htvi1", "rk4", "taylor5", "taylor"];
const methods = Object.fromEntries(EXPLICIT.map((name) => [name, INTEGRATORS[name][0]]));

const view = (run) => [run.t, run.steps, flat(run.state), run.stoppedBy, run.events.map(({ t }) => t)];

/** Makes the same calls on a batch and on single runs, and compares them after each. */
function expectSameRuns(module, name, { members, ...shared }, calls) {
  const batch = module[`${name}Batch`]({ members, ...shared });
  const singles = members.map(({ initial, parameters }) =>
    module[name]({
      ...shared,
      backend: "js",
      initial: { ...shared.initial, ...initial },
      parameters: { ...shared.parameters, ...parameters },
    }),
  );
  for (const call of calls) {
    [batch, ...singles].forEach((run) => call(run));
    expect(batch.members.map(view)).toEqual(singles.map(view));
  }
  return batch;
}

const WANDER = [
  (run) => run.step(7),
  (run) => run.advanceTo(0.537),
  (run) => run.advanceTo(0.537),
  (run) => run.step(),
  (run) => run.advanceTo(-0.2),
];

describe("a batch has the bits of single runs", async () => {
  const forced = await load({
    coordinates: { q: 2 },
    momenta: ["p"],
    parameters: { m: 1, ω: 2 },
    hamiltonian: "dot(p, p)/(2*m) - 1/norm(q) + q[0]*cos(ω*t)/10",
    initial: { q: [1, 0], p: "[0, sqrt(m)]" },
    methods,
  });
  const members = [{}, { parameters: { m: 2 } }, { initial: { q: [1.1, 0.2] } }, { parameters: { ω: 3 } }, {}];

  it.each(EXPLICIT.flatMap((name) => ["js", "simd"].map((backend) => [name, backend])))("%s on %s", (name, backend) => {
    const options = { members, h: 0.02, t: 0.1, parameters: { ω: 1.5 }, backend };
    expect(expectSameRuns(forced, name, options, WANDER).backend).toBe(backend);
  });

  it("where members take different branches, and follow different tables of indices", async () => {
    const module = await load({
      sizes: { n: "runtime" },
      parameters: { next: { shape: "n", type: "index" }, k: 1 },
      coordinates: { q: "n" },
      momenta: ["p"],
      let: { "wall(x)": "where(x > 0, k*x^4 + sin(x)^4, x^2)" },
      hamiltonian: "dot(p, p)/2 + sum(wall(q[next[i]] - q[i]) + abs(q[i])^3 for i in range(n))",
      initial: { p: "zeros(n)" },
      methods: ["verlet"],
    });
    const members = [1, 2, 3, 4].map((shift) => ({
      initial: { q: Array.from({ length: 9 }, (_, i) => Math.sin(shift * i)) },
      parameters: { next: Array.from({ length: 9 }, (_, i) => (i + shift) % 9), k: shift },
    }));
    expect(expectSameRuns(module, "verlet", { members, h: 0.02 }, WANDER).backend).toBe("simd");
  });

  it("with events, tangents and monitors", async () => {
    const ball = await load(example("bouncing-ball"));
    const members = [1, 2, 50].map((height) => ({ initial: { height, speed: 0 } }));
    const batch = expectSameRuns(ball, "verlet", { members }, [(run) => run.advanceTo(1)]);
    expect(batch.members.map(({ stoppedBy }) => stoppedBy)).toEqual(["floor", "floor", undefined]);
    expectNear(batch.members[1].t, Math.sqrt(4 / 9.81), 1e-12);

    const monitored = { method: "verlet", monitor: "dot(q, q)", control: "reversible" };
    const kepler = await load(example("kepler", { methods: { monitored, linear: { method: "rk4", tangent: true } } }));
    const orbits = [{}, { parameters: { mu: 1.2 } }, { initial: { q: [0.5, 0] } }];
    expectSameRuns(kepler, "monitored", { members: orbits }, WANDER);
    const single = kepler.linear(orbits[1]);
    WANDER.forEach((call) => call(single));
    expect(expectSameRuns(kepler, "linear", { members: orbits }, WANDER).members[1].jacobian()).toEqual(
      single.jacobian(),
    );
  });

  it("and a single run resumes a member's snapshot", () => {
    const batch = forced.composition6Batch({ members, h: 0.02 });
    batch.advanceTo(0.11);
    const resumed = forced.composition6({ resume: JSON.parse(JSON.stringify(batch.members[1].snapshot())) });
    [batch, resumed].forEach((run) => run.advanceTo(1));
    expect([batch.members[1].state, batch.members[1].energy()]).toEqual([resumed.state, resumed.energy()]);
  });
});

describe("on q'' = k*q - q", async () => {
  const { method, methodBatch } = await load(
    oneDegree("p^2/2 + (1 - k)*q^2/2", "verlet", { parameters: { k: 0 }, initial: { q: 1, p: 0 }, run: { h: 0.001 } }),
  );

  it.each(["js", "simd"])(
    "a member that overflows on %s keeps its last good state, and the others go on",
    (backend) => {
      const batch = methodBatch({ members: [0, 1e6, -3, -8].map((k) => ({ parameters: { k } })), backend });
      const alone = method({ parameters: { k: 1e6 } });
      expect(() => alone.advanceTo(1)).toThrow(/no longer finite/);
      batch.advanceTo(1);
      batch.advanceTo(2);
      const [first, failed, ...rest] = batch.members;
      expect([failed.t, failed.state]).toEqual([alone.t, alone.state]);
      expect(failed.error.message).toMatch(/no longer finite/);
      expect([first, ...rest].map(({ error }) => error)).toEqual([undefined, undefined, undefined]);
      expectNear([first.state.q, rest[0].state.q, rest[1].state.q], [Math.cos(2), Math.cos(4), Math.cos(6)], 1e-5);
    },
  );

  it("bad input names the member", () => {
    expect(() => methodBatch({ members: [] })).toThrow(/members must be an array/);
    expect(() => methodBatch({ members: [{}, { initial: { q: NaN } }] })).toThrow(/members\[1\]: initial.q must be/);
    expect(() => methodBatch({ members: [{}, {}, { h: 1 }] })).toThrow(/members\[2\]: A member has no "h"/);
    expect(() => methodBatch({ members: [{}] }).advanceTo(NaN)).toThrow(/t must be/);
  });
});

it("a method keeps a name that another's batch would take, and an implicit one has no batch", async () => {
  const module = await load(example("kepler", { methods: { verlet: "verlet", verletBatch: "midpoint" } }));
  expect(module.verletBatch().snapshot().method).toBe("midpoint order 2");
  expect(Object.keys(module).filter((name) => name.endsWith("Batch"))).toEqual(["verletBatch"]);
});
