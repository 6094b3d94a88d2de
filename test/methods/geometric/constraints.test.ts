import { describe, expect, it } from "vitest";
import { example, expectNear, flat, largestEnergyError, load, stateAt } from "../../support.js";
import { claimsOf, dot, expectConformance, measured, reference, worstOverLongRun } from "./support.js";

const START = [Math.sin(1.3), 0, Math.cos(1.3), 3 * Math.cos(1.3), 6.5, -3 * Math.sin(1.3)];

describe("the spherical pendulum", () => {
  const METHODS = {
    rattle: ["rattle", 2],
    order6: [{ method: "composition", base: "rattle", order: 6 }, 6],
    lobatto: ["lobatto", 4],
    lobatto6: [{ method: "lobatto", order: 6 }, 6],
    linearized: [{ method: "rattle", tangent: true }, 2],
    differenced: [{ method: "lobatto", tangent: true }, 4],
    adaptive: [{ method: "rattle", monitor: "1 + q[2]/3", control: "reversible" }, 2],
  };
  const built = measured(
    example("spherical-pendulum", {
      methods: Object.fromEntries(Object.entries(METHODS).map(([name, [entry]]) => [name, entry])),
      invariants: { spin: "cross(q, p)[2]" },
      events: { level: "q[2]" },
    }),
  );
  const field = ([x, y, z, u, v, w]) => {
    const pull = u * u + v * v + w * w - z;
    return [u, v, w, -pull * x, -pull * y, -pull * z - 1];
  };
  const exact = reference(field, START, 1, 20000);
  const { rattle } = built.module;

  it.each(Object.keys(METHODS).filter((name) => name !== "adaptive"))("%s conforms", (name) => {
    expectConformance(built, name, METHODS[name][1], { to: 1, exact, h: 0.02 });
    expect(claimsOf(built, name)).toEqual(
      expect.arrayContaining(["is symplectic", "is symmetric", "keeps spin", "stays on its constraints or manifolds"]),
    );
  });

  it("takes steps that follow a monitor", () => {
    expect(built.checks.filter(({ outcome }) => outcome !== "passed")).toEqual([]);
    expectNear(stateAt(built.module.adaptive, 1, { h: 1e-4 }), exact, 1e-5);
  });

  it.each(["rattle", "lobatto"])("%s holds both constraints for 100,000 steps", (name) => {
    const run = built.module[name]({ events: false });
    expect(worstOverLongRun(run, ({ q, p }) => Math.abs(dot(q, q) - 1) + Math.abs(dot(q, p)))).toBeLessThan(1e-12);
    expect(Math.abs(run.energy() - rattle().energy())).toBeLessThan(2e-3);
  });

  it("finds events on the sphere", () => {
    const run = built.module.order6();
    run.advanceTo(1);
    const [{ t, state }] = run.events;
    expectNear([state.q[2], dot(state.q, state.q), reference(field, START, t)[2]], [0, 1, 0], 1e-10);
  });

  it("projects a start that is slightly off, with a warning", () => {
    const warnings = [];
    const initial = { q: [0.6001, 0, 0.8], p: [0.801, 1, -0.6] };
    const { q, p } = rattle({ initial, onWarning: (text) => warnings.push(text) }).state;
    expectNear([dot(q, q), dot(q, p)], [1, 0], 1e-15);
    expectNear({ q, p }, initial, 1e-3);
    expect(warnings).toEqual([
      "initial.q is off the constraint dot(q, q) == 1, by 1.2e-4, and is projected onto it.",
      expect.stringMatching(/^initial.p is off the time derivative of the constraint dot/),
    ]);
  });

  it("refuses a state that is far off, and keeps the one that it has", () => {
    const run = rattle();
    expect(() => run.set({ state: { q: [1, 1, 0] } })).toThrow("state.q is far off the constraint dot(q, q) == 1");
    expect(() => rattle({ initial: { q: [1, 0, 0], p: [1, 1, 0] } })).toThrow("initial.p is far off the time deriv");
    expectNear(run.state, START, 1e-15);
  });

  it("fails a step that cannot reach the sphere", () => {
    expect(() => rattle({ h: 1 }).step()).toThrow("The step from t = 0 failed");
  });
});

describe("constraints that need Newton's method", () => {
  it("give a double pendulum with unequal masses, as its angles do", async () => {
    const built = measured({
      coordinates: { a: 2, b: 2 },
      velocities: ["u", "v"],
      lagrangian: "1.5*dot(u, u) + 0.25*dot(v, v) - 3*a[1] - 0.5*b[1]",
      constraints: ["norm(a) == 1", "norm(b - a)^2 == 4"],
      initial: { a: [1, 0], b: [1, -2], u: [0, 0.5], v: [1, 0.5] },
      methods: ["rattle", "lobatto", "composition"],
    });
    const angles = await load({
      coordinates: ["x", "y"],
      velocities: ["u", "v"],
      lagrangian: "1.75*u^2 + v^2 + u*v*cos(x - y) + 3.5*cos(x) + cos(y)",
      initial: { x: "pi/2", y: 0, u: 0.5, v: 0.5 },
      methods: ["taylor"],
      derivatives: [],
    });
    const { x, y } = stateAt(angles.taylor, 2);
    const exact = [Math.sin(x), -Math.cos(x), Math.sin(x) + 2 * Math.sin(y), -Math.cos(x) - 2 * Math.cos(y)];
    for (const [name, order] of Object.entries({ rattle: 2, lobatto: 4, composition: 4 }))
      expectConformance(built, name, order, { to: 2, exact, h: 0.04 });
  });

  it("may move, under a Hamiltonian that is not separable", () => {
    const built = measured({
      coordinates: ["x", "y"],
      momenta: ["u", "v"],
      hamiltonian: "((u - y)^2 + v^2)/2 + x^4",
      constraints: ["y == sin(t)"],
      initial: { x: 1, y: 0, u: 0.3, v: 1 },
      methods: ["rattle", "lobatto"],
    });
    const [x, u] = reference(([x, u], t) => [u - Math.sin(t), -4 * x ** 3], [1, 0.3], 2);
    const exact = [x, Math.sin(2), u, Math.cos(2)];
    expectConformance(built, "rattle", 2, { to: 2, exact, h: 0.02 });
    expectConformance(built, "lobatto", 4, { to: 2, exact, h: 0.04 });
  });

  it("may move under a field, for an adjoint and a tangent too", () => {
    const built = measured({
      state: { y: 2 },
      field: { y: "[-y[1], y[0]] + y*dot(y, y)/(1 + t)^3" },
      constraints: ["dot(y, y) == (1 + t)^2"],
      initial: { y: [1, 0] },
      methods: { adjoint: { method: "projection", adjoint: true }, tangent: { method: "projection", tangent: true } },
    });
    const exact = [2 * Math.cos(1), 2 * Math.sin(1)];
    for (const name of ["adjoint", "tangent"]) expectConformance(built, name, 4, { to: 1, exact, h: 0.025 });
  });

  it("stay sparse in a chain of 1,000 rods", async () => {
    const { rattle } = await load(example("rod-chain", { methods: ["rattle"] }));
    const run = rattle({ sizes: { n: 1000 }, h: 1e-4 });
    expect(largestEnergyError(run, 0.02)).toBeLessThan(1e-6);
    const q = [0, 0, ...flat(run.state.q)];
    const lengths = Array.from({ length: 1000 }, (_, i) =>
      Math.hypot(q[2 * i + 2] - q[2 * i], q[2 * i + 3] - q[2 * i + 1]),
    );
    expectNear(lengths, Array(1000).fill(1e-3), 1e-14);
    // The free end has not yet felt the hinge.
    expectNear(q.at(-1), (-9.81 * 0.02 ** 2) / 2, 1e-12);
  });
});

it.each([
  [
    { constraints: ["dot(q, q) == 1", "2*dot(q, q) == 2"] },
    /constraints are dependent: the gradient of the constraint 2\*dot/,
  ],
  [{ initial: { q: [2, 0, 0], p: 0 } }, /initial.q is far off the constraint dot\(q, q\) == 1/],
  [
    { methods: ["verlet"] },
    /verlet does not fit: it would ignore the constraints.*These fit: composition, lobatto.*rattle/s,
  ],
  [{ methods: { it: { method: "composition", base: "gauss" } } }, /gauss does not fit: it would ignore/],
  [{ constraints: ["q[2] >= 0"] }, /is an inequality/],
  [{ constraints: ["dot(q, p) == 0"] }, /must restrict the coordinates alone/],
  [{ constraints: undefined }, /rattle does not fit: the spec has no constraints/],
])("refuses %j", (changes, message) => {
  expect(() => measured(example("spherical-pendulum", { methods: ["rattle"], ...changes }))).toThrow(message);
});
