// Fast and slow forces.
import { describe, expect, it } from "vitest";
import { example, expectNear, flat, load, oneDegree, refusal, stateAt } from "../../support.js";
import { claimsOf, conforming, reference } from "./support.js";

const sinc = (x) => Math.sin(x) / x;
/** The book's psi and phi. */
const FILTERS = {
  gautschi: [(x) => sinc(x / 2) ** 2, () => 1],
  deuflhard: [sinc, () => 1],
  mollified: [(x) => sinc(x) ** 2, sinc],
  "hochbruck-lubich": [(x) => sinc(x / 2) ** 2, (x) => sinc(x) * (1 + Math.sin(x / 2) ** 2 / 3)],
  "hairer-lubich": [(x) => sinc(x) ** 2, () => 1],
  "two-force": [],
};
const nameOf = (filter) => filter.replace("-", "_");

/** The force of the chain's soft springs. */
function soft([a, b, c, u, v, w]) {
  const [first, second, third, last] = [a - u, b - v - a - u, c - w - b - v, c + w].map((stretch) => stretch ** 3);
  return [second - first, third - second, -third - last, first + second, second + third, third - last];
}

describe("the stiff chain of Fermi, Pasta and Ulam", () => {
  const field = (y) => [...y.slice(6), ...soft(y).map((force, i) => force - (i < 3 ? 0 : 2500 * y[i]))];
  const exact = reference(field, [1, 0, 0, 0.02, 0, 0, 1, 0, 0, 1, 0, 0], 1, 20000);
  const built = conforming(
    example("stiff-chain"),
    {
      ...Object.fromEntries(
        Object.keys(FILTERS).map((filter) => [nameOf(filter), [{ method: "trigonometric", filter }, 2]]),
      ),
      single: [{ method: "multiple-time-step", substeps: 1 }, 2],
      verlet: ["verlet", 2],
    },
    { to: 1, exact, h: 0.002 },
  );
  const { module } = built;

  it("has the book's energies", () => {
    const energyAt = (s, r) => module.verlet({ initial: { s: [s, 0, 0], r: [r, 0, 0] } }).energy();
    expectNear(
      [module.verlet().energy(), energyAt(Math.SQRT2 / 50, 0), energyAt(0, Math.SQRT2)],
      [2.00120008, 2.00240032, 2],
      1e-12,
    );
  });

  it.each(Object.entries(FILTERS))("%s meets the book's two-step formula", (filter, [psi, phi]) => {
    const [run, h] = [module[nameOf(filter)]({ h: 0.04 }), 0.04];
    const [before, now, after] = [0, 1, 2].map(() => (run.step(), flat(run.state).slice(0, 6)));
    const filtered = (own, values) => values.map((entry, i) => (i < 3 ? 1 : own(50 * h)) * entry);
    const [plain, there] = [soft(now), soft(filtered(phi ?? sinc, now))];
    const twoForces = () =>
      filtered(
        sinc,
        filtered(sinc, plain).map((entry, i) => entry + plain[i] - there[i]),
      );
    const second = filtered(Math.cos, now).map((entry, i) => (after[i] - 2 * entry + before[i]) / h ** 2);
    expectNear(second, psi ? filtered(psi, there) : twoForces(), 1e-11);
    expect(claimsOf(built, nameOf(filter)).includes("is symplectic")).toBe(["deuflhard", "mollified"].includes(filter));
  });

  it("keeps both energies at a step where Verlet's method fails", () => {
    const run = module.mollified({ h: 0.05 });
    run.advanceTo(200, () =>
      expect(Math.max(Math.abs(run.energy() - 2), Math.abs(run.invariants().stiffEnergy - 1))).toBeLessThan(0.1),
    );
    expect(() => module.verlet({ h: 0.05 }).advanceTo(200)).toThrow("no longer finite");
  });

  it("is Verlet's with one fast step, and the mollified filter's with many", async () => {
    const methods = { averaged: { method: "mollified-impulse", fast: "stiff", substeps: 100 } };
    const { averaged } = await load(example("stiff-chain", { methods, derivatives: [] }));
    expectNear(stateAt(module.single, 1, { h: 0.01 }), stateAt(module.verlet, 1, { h: 0.01 }), 1e-13);
    expectNear(stateAt(averaged, 0.2, { h: 0.04 }), stateAt(module.mollified, 0.2, { h: 0.04 }), 3e-4);
  });

  it("warns near a resonant step, and only there", () => {
    const warningsAt = (h, parameters = {}) => {
      const warnings = [];
      module.mollified({ h, parameters, onWarning: (text) => warnings.push(text) });
      return warnings;
    };
    expect([warningsAt(0.05), warningsAt(0.1)]).toEqual([[], []]);
    expect(warningsAt(0.063)).toEqual([expect.stringMatching(/h = 0.063 is near a resonance.* of pi/)]);
    expect(warningsAt(0.05, { ω: 126 })).toEqual([expect.stringContaining("of 2*pi")]);
  });
});

it("coupled springs with unequal masses, away from the origin, are exact at any step", async () => {
  const { trigonometric } = await load({
    coordinates: ["a", "b"],
    momenta: ["u", "v"],
    hamiltonian: "u^2/2 + v^2/6 + 150*(b - a - 5)^2",
    initial: { a: 0, b: 6, u: 4, v: 0 },
    methods: ["trigonometric"],
    derivatives: [],
  });
  const stretch = 5 + Math.cos(40) - 0.2 * Math.sin(40);
  const { a, b } = stateAt(trigonometric, 2, { h: 0.4 });
  expectNear([b - a, (a + 3 * b) / 4], [stretch, 6.5], 1e-12);
});

describe("a pendulum on a stiff spring, whose fast part is not quadratic", () => {
  const field = ([x, y, u, v]) => {
    const pull = (400 * (1 - Math.hypot(x, y))) / Math.hypot(x, y);
    return [u / 2, v / 2, pull * x, pull * y - 1];
  };
  const fast = "200*(norm(q) - 1)^2";
  conforming(
    {
      coordinates: { q: 2 },
      momenta: ["p"],
      hamiltonian: `dot(p, p)/4 + ${fast} + q[1]`,
      initial: { q: [1.02, 0], p: [0, 1] },
      run: { h: 0.05 },
    },
    {
      impulse: [{ method: "multiple-time-step", fast, substeps: 4 }, 2],
      mollified: [{ method: "mollified-impulse", fast, substeps: 4, tangent: true }, 2],
    },
    { to: 1, exact: reference(field, [1.02, 0, 0, 1], 1), h: 0.01 },
  );
});

it.each([
  ["trigonometric", "has no quadratic term"],
  [{ method: "trigonometric", fast: "-cos(q)" }, "The fast part must be quadratic"],
  [{ method: "multiple-time-step", fast: "p^2/2" }, "must be a formula of the coordinates"],
])("refuses %j on a pendulum", (method, message) => {
  expect(refusal(oneDegree("p^2/2 - cos(q)", method)).message).toContain(message);
});
