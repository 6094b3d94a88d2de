import { describe, expect, it } from "vitest";
import { generate } from "../../generator/index.js";
import { doubts, example, expectNear, flat, load, oneDegree, refusal, stateAt } from "../support.js";

const METHODS = {
  taylor: "taylor",
  gauss: { method: "gauss", order: 6 },
  htvi: "htvi",
  tvi: "tvi",
  galerkin: "galerkin",
  composition: { method: "composition", order: 4 },
};
const single = (lagrangian, methods = METHODS, more = {}) => ({
  coordinates: ["q"],
  velocities: ["v"],
  lagrangian,
  methods,
  run: { h: 0.005 },
  ...more,
});

describe("the Legendre transform", () => {
  it("gives the double pendulum's textbook accelerations, by every method", async () => {
    const field = {
      a: "u",
      b: "v",
      u: "(-9.81*3*sin(a) - 9.81*sin(a - 2*b) - 2*sin(a - b)*(v^2 + u^2*cos(a - b)))/(3 - cos(2*a - 2*b))",
      v: "2*sin(a - b)*(2*u^2 + 2*9.81*cos(a) + v^2*cos(a - b))/(3 - cos(2*a - 2*b))",
    };
    const expected = stateAt(
      (await load({ state: ["a", "b", "u", "v"], field, initial: { a: "pi/2", b: "pi/2", u: 0, v: 0 } })).integrator,
      1,
    );
    const module = await load(example("double-pendulum", { methods: METHODS }));
    for (const name of Object.keys(METHODS)) {
      const { θ1, θ2, ω1, ω2, p_θ2 } = stateAt(module[name], 1, { h: 0.0005 });
      expectNear([θ1, θ2, ω1, ω2], expected, 1e-8);
      expectNear(p_θ2, ω2 + ω1 * Math.cos(θ1 - θ2), 1e-14);
    }
  });

  it.each([
    ["a Lagrangian", single("-sqrt(1 - v^2) + q", METHODS, { momenta: ["p"] })],
    ["a Hamiltonian", oneDegree("sqrt(1 + p^2) - q", undefined, { methods: METHODS, run: { h: 0.005 } })],
  ])("is found by Newton's method for %s that is not quadratic", async (_, spec) => {
    const module = await load(spec);
    // A constant force, at speeds near that of light.
    for (const name of Object.keys(METHODS)) {
      const { q, p } = stateAt(module[name], 8, { initial: { q: 0, p: 0 } });
      expectNear([q, p], [Math.sqrt(65) - 1, 8], 1e-9);
    }
    expect(
      doubts(generate({ ...spec, initial: { q: 0, p: 0.5 }, methods: ["htvi", "tvi"] })).filter((doubt) =>
        doubt.includes("failed"),
      ),
    ).toEqual([]);
  });

  it("inverts a dense mass matrix of any size as it does a small one", async () => {
    const links = (n) => ({
      sizes: { n },
      coordinates: { q: "n" },
      velocities: ["v"],
      lagrangian:
        "sum((n - max(i, j))*cos(q[i] - q[j])*v[i]*v[j] for i in range(n) for j in range(n))/2 + sum((n - i)*cos(q[i]) for i in range(n))",
      initial: { q: "[1/(i + 1) for i in range(n)]", v: 0.1 },
      methods: ["taylor", "tvi"],
      run: { h: 0.05 },
    });
    const [dense, small] = [await load(links("runtime")), await load(links(3))];
    for (const name of ["taylor", "tvi"])
      expectNear(stateAt(dense[name], 2, { sizes: { n: 3 } }), stateAt(small[name], 2), 1e-13);
    expect(doubts(generate(links("runtime")))).toEqual([]);
  });

  it("keeps a long chain with its own masses explicit", async () => {
    const spec = {
      sizes: { n: "runtime" },
      coordinates: { q: "n" },
      velocities: ["v"],
      lagrangian: "sum((i + 1)*v[i]^2/2 - q[i] for i in range(n))",
      initial: { q: 0, v: 1 },
      methods: ["verlet"],
    };
    expect(generate(spec).source).not.toMatch(/invertMatrix|ImplicitSolver/);
    expectNear(
      stateAt((await load(spec)).verlet, 1, { sizes: { n: 200_000 }, h: 0.25 }).v.slice(0, 4),
      [0, 1 / 2, 2 / 3, 3 / 4],
      1e-15,
    );
  });

  it("turns a charge in a circle", async () => {
    const module = await load({
      coordinates: { x: 2 },
      velocities: ["v"],
      lagrangian: "dot(v, v) + 3*x[0]*v[1]",
      initial: { x: 0, v: [1, 0] },
      methods: METHODS,
      run: { h: 0.002 },
    });
    for (const name of Object.keys(METHODS)) expectNear(stateAt(module[name], 2).v, [Math.cos(3), -Math.sin(3)], 1e-10);
  });
});

describe("the state", async () => {
  const { taylor, hamiltonian, lagrangian } = await load(
    single("m*(1 + q^2)*v^2/2 - q", ["taylor"], { parameters: { m: 2 }, initial: { q: 1, v: 3 } }),
  );

  it.each([
    [{}, [1, 12, 3]],
    [{ q: 2 }, [2, 30, 3]],
    [{ v: 1 }, [1, 4, 1]],
    [{ p_q: 2 }, [1, 2, 0.5]],
    [{ q: 0, v: 1, p_q: 2 }, [0, 2, 1]],
  ])("takes %j at the start and in set", (given, expected) => {
    const run = taylor();
    run.set({ state: given });
    expectNear([taylor({ initial: given }).state, run.state], [expected, expected], 1e-14);
  });

  it("follows the kind that was changed in a copy, and refuses two that disagree", () => {
    const run = taylor();
    run.set({ state: { ...run.state, v: -1 } });
    expect(run.state).toEqual({ q: 1, p_q: -4, v: -1 });
    run.set({ state: { ...run.state, p_q: 8 } });
    expect(run.state).toEqual({ q: 1, p_q: 8, v: 2 });
    expect(() => run.set({ state: { v: 5, p_q: 5 } })).toThrow(/velocities and momenta that disagree/);
    expect(() => hamiltonian({ q: 1 })).toThrow(/point\.v is missing/);
  });

  it("shows both kinds in samples, and functions take either", () => {
    const { q, v, p_q } = taylor().sample({ to: 1, every: 0.25 }).state;
    expectNear(
      p_q,
      v.map((speed, k) => 2 * (1 + q[k] ** 2) * speed),
      1e-13,
    );
    expectNear(
      [hamiltonian({ q: 1, v: 3 }), hamiltonian({ q: 1, p_q: 12 }), lagrangian({ q: 1, p_q: 12 })],
      [19, 19, 17],
      1e-14,
    );
  });
});

describe("a degenerate problem", () => {
  it("with no Lagrangian is sent to the Hamiltonian methods", () => {
    const { reason, remedy } = refusal(oneDegree("q*p", "tvi"));
    expect([reason, remedy]).toEqual([expect.stringMatching(/degenerate/), expect.stringMatching(/These fit: .*htvi/)]);
    expect(remedy).not.toMatch(/galerkin/);
  });

  it("that is linear in its velocities is followed as a field", async () => {
    const spec = {
      coordinates: ["x", "y"],
      velocities: ["u", "v"],
      lagrangian: "(y*u - x*v)/2 - (x^2 + y^2)/2",
      initial: { x: 1, y: 0 },
    };
    const run = (await load(spec)).integrator();
    run.advanceTo(1);
    expectNear(
      [run.state.x, run.state.y, run.state.u, run.energy()],
      [Math.cos(1), -Math.sin(1), -Math.sin(1), 0.5],
      1e-15,
    );
    expect(refusal({ ...spec, methods: ["verlet"] }).message).toMatch(/degenerate[^]*These fit: .*gauss/);
  });

  it("that does not determine its motion is refused", () => {
    expect(
      refusal({ coordinates: ["x", "y"], velocities: ["u", "v"], lagrangian: "(u + 0.3*v)^2 - x^2 - y^2" }).reason,
    ).toMatch(/degenerate/);
  });
});

describe("a singular mass matrix", () => {
  it("is refused at the start, and in set", async () => {
    const { tvi4 } = await load(example("double-pendulum", { derivatives: [] }));
    expect(() => tvi4({ parameters: { m1: 0, l2: 0.7 } })).toThrow(/mass matrix is singular/);
    const run = tvi4();
    const before = run.snapshot();
    expect(() => run.set({ parameters: { m2: 0 } })).toThrow(/mass matrix is singular/);
    expect(run.snapshot()).toEqual(before);
    expect(refusal(single("q^2*v^2", ["gauss"], { initial: { q: 0, v: 1 } })).reason).toMatch(
      /mass matrix is singular/,
    );
  });

  it.each(["taylor", "gauss", "tvi", "verlet"])("stops %s on the way, with the last good state", async (id) => {
    // q^1.5 = 1 - 1.5*t
    const run = (await load(single("q*v^2/2", { method: id }))).method({ initial: { q: 1, v: -1 } });
    expect(() => run.advanceTo(2)).toThrow(/The step from t = 0\.6\d* failed[^]*singular mass matrix/);
    expect([run.state.q > 0, flat(run.state).every(Number.isFinite)]).toEqual([true, true]);
  });
});
