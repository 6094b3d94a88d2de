// Poisson systems and rigid bodies.
import { describe, expect, it } from "vitest";
import { example, expectNear, flat, largestEnergyError, load, refusal, stateAt } from "../../support.js";
import { claimsOf, conforming, cross, dot, errorAt, measured, orthonormalGap } from "./support.js";
import { reference, worstOverLongRun } from "./support.js";

describe("the free rigid body", () => {
  const exact = reference((y) => cross(y, [y[0] / 2, y[1], 1.5 * y[2]]), [Math.cos(1.1), 0, Math.sin(1.1)], 10, 10000);
  const answer = { to: 10, exact, h: 0.1 };
  const top = [
    "(1/inertia[0] - 1/inertia[1])*y[0]^2/2",
    "dot(y, y)/(2*inertia[1])",
    "(1/inertia[2] - 1/inertia[1])*y[2]^2/2",
  ];
  const built = conforming(
    example("rigid-body"),
    {
      split: ["splitting", 2],
      split6: [{ method: "splitting", order: 6 }, 6, 0.25],
      lieTrotter: [{ method: "splitting", order: 1, adjoint: true }, 1, 0.01],
      symmetricTop: [{ method: "splitting", parts: top, tangent: true }, 2],
      conserving: ["discrete-gradient", 2],
      veselov: ["moser-veselov", 2],
      veselov4: [{ method: "composition", base: "moser-veselov", order: 4 }, 4],
      crouchA: [{ method: "crouch-grossman", coefficients: "3a" }, 3, 0.025],
      crouchB: ["crouch-grossman", 3, 0.025],
      kaas: [{ method: "munthe-kaas", a: [["3/4"], ["119/216", "17/108"]], b: ["13/51", "-2/3", "24/17"] }, 3, 0.025],
      cayley: [{ method: "munthe-kaas", order: 5, map: "cayley" }, 5],
      centred: [{ method: "munthe-kaas", symmetric: true, order: 6 }, 6, 0.5],
    },
    answer,
  );
  const { module } = built;

  it("has the book's energy, and its state at t = 10", () => {
    expectNear(module.split().energy(), 0.647125279314, 1e-12);
    expectNear(stateAt(module.split6, 10), [0.407066136588, 0.283007426813, 0.868449167662], 1e-12);
  });

  it.each([
    ["crouchA", 400, 6.06e-5],
    ["crouchB", 400, 8.35e-6],
    ["kaas", 400, 1.37e-6],
  ])("%s has in %d steps the error %d of an independent program", (name, steps, error) => {
    expectNear(errorAt(module[name], answer, 10 / steps) / error, 1, 0.01);
  });

  it.each(["split", "conserving", "veselov", "crouchB"])("%s holds the Casimir for 100,000 steps", (name) => {
    expect(claimsOf(built, name)).toContain("keeps casimir");
    const run = module[name]({ h: 0.05 });
    expect(worstOverLongRun(run, ({ y }) => Math.abs(dot(y, y) - 1))).toBeLessThan(1e-12);
    if (name === "conserving" || name === "veselov") expectNear(run.energy(), module.split().energy(), 1e-12);
  });

  it("claims the bracket only where it is kept", () => {
    const poisson = built.checks.filter(({ claim }) => claim === "is a Poisson map").map(({ subject }) => subject);
    expect(poisson).toEqual(["split", "split6", "lieTrotter", "symmetricTop", "veselov", "veselov4"]);
  });
});

describe("the heavy top", () => {
  const field = (state) => {
    const [rows, y] = [[0, 3, 6].map((at) => state.slice(at, at + 3)), state.slice(9)];
    const speed = [y[0] / 0.5, y[1] / 0.85, y[2]];
    const torque = cross(rows[2], [0, 0, 1]);
    return [...rows.flatMap((row) => cross(row, speed)), ...cross(y, speed).map((entry, i) => entry + torque[i])];
  };
  const { initial } = example("heavy-top");
  const { module } = conforming(
    example("heavy-top"),
    {
      variational: ["lie-group-variational", 2],
      splitting: [{ method: "splitting", order: 4 }, 4],
    },
    { to: 3, exact: reference(field, flat(initial), 3), h: 0.05 },
  );

  it.each(["variational", "splitting"])("%s stays a rotation for 100,000 steps", (name) => {
    const run = module[name]({ h: 0.05 });
    expect(worstOverLongRun(run, ({ R }) => orthonormalGap(R, 3))).toBeLessThan(1e-12);
    expectNear(run.invariants(), module.splitting().invariants(), 1e-12);
    expectNear(run.energy(), module.splitting().energy(), 1e-2);
  });

  it("projects an attitude that is slightly off, and refuses a mirror image", () => {
    const warnings = [];
    const R = [1.001, 0, 0, 0, 1, 0, 0, 0, 1];
    expectNear(
      module.splitting({ initial: { R }, onWarning: (text) => warnings.push(text) }).state.R,
      R.with(0, 1),
      1e-15,
    );
    expect(warnings).toEqual([expect.stringContaining("initial.R is off the manifold rotations")]);
    expect(() => module.splitting({ initial: { R: R.with(0, -1) } })).toThrow("its determinant is -1");
  });
});

it("a body that turns and moves, from its Lagrangian, keeps its whole angular momentum", () => {
  const built = measured({
    constants: { J: [[2, 0.1, 0], [0.1, 1, 0.2], [0, 0.2, 1.5]], arm: [0.2, 0, 0] }, // prettier-ignore
    coordinates: { R: { manifold: "rotations", shape: [3, 3] }, x: 3 },
    velocities: { w: 3, v: 3 },
    lagrangian: "w'*J*w/2 + dot(v, v) + 1/norm(x + R*arm) + 1/norm(x - R*arm)",
    invariants: { spin: "R*p_R + cross(x, p_x)" },
    initial: { R: "eye(3)", x: [2, 0, 0], w: [0.3, 0.2, 1], v: [0, 0.6, 0.1] },
    run: { h: 0.05 },
  });
  expect(built.checks.filter(({ outcome }) => outcome !== "passed")).toEqual([]);
  expect(built.source).toContain("The Lie group variational integrator");
  const run = built.module.integrator();
  expect(largestEnergyError(run, 100)).toBeLessThan(1e-3);
  expectNear(run.invariants().spin, [0.62, 0.43 - 0.4, 1.54 + 2.4], 1e-12);
});

describe("Lotka and Volterra's system", () => {
  const exact = reference(([u, v]) => [u * (v - 2), v * (1 - u)], [4, 2], 3);
  const { module } = conforming(
    example("lotka-volterra"),
    {
      splitting: ["splitting", 2],
      averaged: [{ method: "discrete-gradient", gradient: "averaged" }, 2],
    },
    { to: 3, exact, h: 0.05 },
  );

  it("stays on closed curves at the book's step", () => {
    expect(largestEnergyError(module.splitting({ initial: { u: 6, v: 2 } }), 1200)).toBeLessThan(0.1);
    expect(largestEnergyError(module.averaged({ initial: { u: 6, v: 2 } }), 1200)).toBeLessThan(1e-12);
  });

  it("is split by default", async () => {
    const { integrator } = await load(example("lotka-volterra", { methods: undefined }));
    expectNear(stateAt(integrator, 3), exact, 1e-5);
  });
});

it.each([
  [{ structure: "hat(y) + eye(3)" }, "is not skew"],
  [{ structure: "hat([y[1], y[2], y[0]])" }, "fails the Jacobi identity"],
  [{ invariants: { casimir: "y[0]^2" } }, '"casimir" is no Casimir'],
  [{ methods: ["verlet"] }, /this is a Poisson system.*These fit:.*splitting.*moser-veselov/s],
  [{ hamiltonian: "sum(y.^4)", methods: ["moser-veselov"] }, "must be a quadratic form in y"],
])("refuses a body with %j", (changes, message) => {
  expect(refusal(example("rigid-body", changes)).message).toMatch(message);
});
