import { describe, expect, it } from "vitest";
import { generate } from "../../generator/index.js";
import {
  ALL_METHODS,
  distance,
  doubts,
  example,
  expectNear,
  INTEGRATORS,
  load,
  oneDegree,
  refusal,
  stateAt,
} from "../support.js";

const everyMethod = (hamiltonian) => load(oneDegree(hamiltonian, undefined, { methods: ALL_METHODS }));
const ORDERS = Object.entries(INTEGRATORS).map(([name, [, order]]) => [name, order]);
const FIXED = ORDERS.filter(([, order]) => order);

/** The slope of the error against the step, between two steps at which the error is far above rounding. */
function observedOrder(begin, order, to, exact, options = {}) {
  const h = order > 4 ? 0.1 : order > 2 ? 0.025 : 0.005;
  const [coarse, fine] = [h, h / 2].map((step) => distance(stateAt(begin, to, { ...options, h: step }), exact));
  return Math.log2(coarse / fine);
}

describe("no unit mass is assumed", async () => {
  const module = await everyMethod("p^2/20");
  it.each(ORDERS)("%s", (name) =>
    expectNear(stateAt(module[name], 1, { initial: { q: 0, p: 1 }, h: 0.1 }), [0.1, 1], 1e-15),
  );
});

describe("q*p, which is not separable", async () => {
  const module = await everyMethod("q*p");
  it.each(ORDERS)("%s", (name, order = 8) => {
    expectNear(
      stateAt(module[name], 1, { initial: { q: 1, p: 1 }, h: 0.01 }),
      [Math.E, 1 / Math.E],
      Math.max(2 * 0.01 ** order, 1e-14),
    );
  });

  it("verlet says that it takes its implicit form, and why", () => {
    expect(generate(oneDegree("p^2 + q*p", "verlet"), { verify: false }).source).toMatch(
      /implicit form, because q\*p ties/,
    );
  });
});

describe("stages see their own time", async () => {
  const module = await everyMethod("p^2/2 - q*cos(t)");
  const [exact, initial] = [[1 - Math.cos(2), Math.sin(2)], { q: 0, p: 0 }];
  it("taylor", () => expectNear(stateAt(module.taylor, 2, { initial }), exact, 1e-15));
  it.each(FIXED)("%s", (name, order) => {
    const [coarse, fine] = [0.25, 0.125].map((h) => distance(stateAt(module[name], 2, { initial, h }), exact));
    expect(Math.log2(coarse / fine)).toBeGreaterThan(order - 0.15);
  });
});

describe.each([
  ["separable", "u^2/6 + v^2/0.8 - 2*cos(x) + (x - y)^4/4 + y^2"],
  ["separable, with the time in both parts", "(2 + sin(t))*u^2/6 + sqrt(1 + v^2) - 2*cos(x - t) + (x - y)^4/4"],
  ["not separable", "(u^2 + 3*v^2 - 2*u*v*cos(x - y))/(2*(2 + sin(x - y)^2)) - 3*cos(x) - cos(y + t)"],
])("a nonlinear problem with unequal masses: %s", async (_, hamiltonian) => {
  const initial = { x: 1, y: -0.3, u: 0.4, v: 0.7 };
  const spec = { coordinates: ["x", "y"], momenta: ["u", "v"], hamiltonian, initial, methods: ALL_METHODS };
  const module = await load(spec);
  const exact = stateAt(module.taylor, 2);

  it("two unlike methods agree on the answer", () => expectNear(stateAt(module.gauss6, 2, { h: 0.005 }), exact, 1e-13));
  it.each(FIXED)("%s has order %d", (name, order) =>
    expectNear(observedOrder(module[name], order, 2, exact), order, 0.25),
  );
  it("every claim is measured, and holds", () => expect(doubts(generate(spec))).toEqual([]));
});

describe("symplectic Euler", () => {
  it.each([
    ["kick-drift", [1 + 0.1 * 1.9, 1.9]],
    ["drift-kick", [1.2, 2 - 0.1 * 1.2 ** 3]],
  ])("%s takes the textbook step", async (variant, expected) => {
    const { method } = await load(oneDegree("p^2/2 + q^4/4", { method: "symplectic-euler", variant }));
    expectNear(stateAt(method, 0.1, { h: 0.1, initial: { q: 1, p: 2 } }), expected, 1e-15);
  });
});

describe("taylor", () => {
  it("follows a series that ends", async () => {
    const run = (await load(oneDegree("p^2/2 + q", "taylor"))).method({ initial: { q: 1, p: 0 } });
    run.advanceTo(1);
    expectNear(run.state, [0.5, -1], 0);
    run.step(3);
    expectNear(run.state, [1 - run.t ** 2 / 2, -run.t], 1e-14);
  });

  it("is not misled by a series that only starts with zeros", async () => {
    const { method } = await load({
      state: ["y"],
      field: { y: "t^30" },
      initial: { y: 1 },
      methods: { method: "taylor" },
    });
    expectNear(stateAt(method, 1.5).y / (1 + 1.5 ** 31 / 31), 1, 1e-13);
  });

  it("stays at rest at an equilibrium", async () => {
    const { method } = await load(oneDegree("p^2/2 - cos(q)", "taylor"));
    expect(stateAt(method, 1e9, { initial: { q: 0, p: 0 } })).toEqual({ q: 0, p: 0 });
  });

  it.each([1e-30, 1e30])("works on a time scale of %d", async (scale) => {
    const { method } = await load(oneDegree(`(p^2 + q^2)/(2*${scale})`, "taylor"));
    expectNear(stateAt(method, 10 * scale, { initial: { q: 1, p: 0 } }), [Math.cos(10), -Math.sin(10)], 1e-14);
  });

  it("is refused across a corner, with the methods that fit", () => {
    expect(refusal(oneDegree("p^2/2 + abs(q)", "taylor")).message).toMatch(/sign\(q\)[^]*These fit: .*verlet/);
  });
});

describe("implicit methods", () => {
  it("solve stiff steps, where the fixed point diverges", async () => {
    const run = (await load(oneDegree("p^2/2 + 1e6*q^2/2", "midpoint"))).method({ initial: { q: 1, p: 0 }, h: 0.1 });
    run.step(100);
    // Each step turns the phase by 2*atan(h*omega/2).
    expectNear(run.state.q, Math.cos(200 * Math.atan(50)), 1e-10);
  });
});

describe("a field", () => {
  const spec = {
    state: ["y"],
    field: { y: "y*(1 - y)" },
    initial: { y: 0.1 },
    methods: ["taylor", "gauss", "rk4", "midpoint"],
    run: { h: 0.01 },
  };

  it("is followed by the methods that need no Hamiltonian", async () => {
    const module = await load(spec);
    for (const name of ["taylor", "gauss", "rk4"])
      expectNear(stateAt(module[name], 3).y, 1 / (1 + 9 * Math.exp(-3)), 1e-10);
    expect(doubts(generate(spec))).toEqual([]);
  });

  it("is refused by the others", () =>
    expect(refusal({ ...spec, methods: ["verlet"] }).message).toMatch(/needs a Hamiltonian/));
});

describe("a chain whose length is chosen at run time", () => {
  it("moves as hand-written loops say", async () => {
    const [n, h] = [13, 0.05];
    const q = Array.from({ length: n }, (_, i) => Math.sin((2 * Math.PI * i) / n));
    const p = q.map(() => 0);
    const tension = (i) => ((d) => d + 0.7 * d ** 3)(q[(i + 1) % n] - q[i % n]);
    const kick = () => p.forEach((_, i) => (p[i] += (h / 2) * (tension(i) - tension(i + n - 1))));
    for (let step = 0; step < 200; step++) {
      kick();
      p.forEach((momentum, i) => (q[i] += h * momentum));
      kick();
    }
    expectNear(stateAt((await load(example("fpu-chain"))).verlet, 10, { sizes: { n } }), [q, p], 1e-12);
  });

  it("passes every check by every method", () => {
    expect(doubts(generate(example("fpu-chain", { methods: ALL_METHODS, run: { sizes: { n: 7 } } })))).toEqual([]);
  });
});

describe("with no methods key", () => {
  it.each([
    ["p^2/2 - cos(q)", {}, /Picked taylor: .*smooth/],
    ["p^2/2 - cos(q)", { h: 0.1 }, /Picked composition of order 6: .*separable/],
    ["p^2*(2 + cos(q))", { h: 0.1 }, /Picked gauss of order 6: .*ties coordinates to momenta/],
    ["p^2/2 + max(q, 0)^2", { h: 0.1 }, /Picked verlet: .*not smooth/],
  ])("%s with %j", async (hamiltonian, run, reason) => {
    const spec = { coordinates: ["q"], momenta: ["p"], hamiltonian, initial: { q: 1, p: 0.2 }, run };
    expect(generate(spec)).toMatchObject({ ok: true, explanation: expect.stringMatching(reason) });
    const motion = (await load(spec)).integrator();
    const first = motion.energy();
    motion.advanceTo(1);
    expectNear(motion.energy(), first, 0.01);
  });
});
