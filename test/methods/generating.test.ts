// Figures from Schmitt, Properties of Hamiltonian Variational Integrators, and from independent runs of its problems.
import { describe, expect, it } from "vitest";
import { generate } from "../../generator/index.js";
import { distance, example, expectNear, largestEnergyError, load, oneDegree, stateAt } from "../support.js";

describe("the thesis's problems", () => {
  it.each([
    ["verlet", 5.9e-2],
    [{ method: "htvi", type: "symmetric", order: 2, quadrature: "lobatto" }, 2.1e-2],
    [{ method: "tvi", order: 4, quadrature: "lobatto" }, 3.8e-3],
  ])("Kepler at h = 0.25 by %j", async (entry, expected) => {
    const { method } = await load(example("kepler", { methods: { method: entry }, derivatives: [] }));
    expectNear(largestEnergyError(method({ h: 0.25, initial: { q: [1, 0], p: [0, 0.8] } }), 250) / expected, 1, 0.03);
  });

  it("the pendulum by tvi of order 6", async () => {
    expectNear(largestEnergyError((await load(example("pendulum"))).tvi6(), 250) / 2.7e-3, 1, 0.03);
  });

  it("the stiff springs keep their total energy near 1", async () => {
    const module = await load(example("fermi-pasta-ulam"));
    for (const run of [module.svhd(), module.averaged()])
      run.advanceTo(200, () => expect(Math.abs(run.invariants().stiffEnergy - 1)).toBeLessThan(0.15));
  });

  it.each([
    [{ order: 3 }, 25_600, 3.44e-9],
    [{ type: "symmetric" }, 400, 5.22e-5],
    [{ type: "miesbach-pesch" }, 400, 2.69e-5],
  ])("hamilton-jacobi with %j has its known error on Kepler's problem", async (options, steps, expected) => {
    const module = await load(
      example("kepler", {
        methods: { method: { method: "hamilton-jacobi", ...options }, taylor: "taylor" },
        derivatives: [],
      }),
    );
    expectNear(
      distance(stateAt(module.method, 7.5, { h: 7.5 / steps }), stateAt(module.taylor, 7.5)) / expected,
      1,
      0.01,
    );
  });
});

describe("averaged", async () => {
  const spec = example("perturbed-oscillator");
  const { lagrangianAverage, hamiltonianAverage } = await load(spec);

  it("has the known energy errors, and resonances", () => {
    const error = (begin, h) => largestEnergyError(begin({ h }), h * Math.floor(1000 / h));
    expectNear(
      [
        error(lagrangianAverage, 0.5) / 1.1e-4,
        error(hamiltonianAverage, 0.5) / 4.6e-4,
        error(lagrangianAverage, 1.57) / 2.9e-2,
        error(hamiltonianAverage, 3.14) / 0.34,
      ],
      [1, 1, 1, 1],
      0.04,
    );
  });

  it("is exact without the perturbation, at any step", () => {
    for (const begin of [lagrangianAverage, hamiltonianAverage])
      expectNear(stateAt(begin, 100, { h: 2.5, parameters: { ε: 0 } }), [Math.cos(100), -Math.sin(100)], 1e-13);
  });

  it("is symmetric only in type I", () => {
    const defect = (begin) => {
      const run = begin({ h: 0.4, initial: { q: 1, p: 0.3 } });
      run.sample({ at: [0.4, 0] });
      return distance(run.state, [1, 0.3]);
    };
    expect(defect(lagrangianAverage)).toBeLessThan(1e-15);
    expectNear(defect(hamiltonianAverage) / 5e-5, 1, 0.03);
  });

  it("takes an antiderivative where there is one, and quadrature agrees with it", async () => {
    const hidden = { ...spec, hamiltonian: "(p^2 + q^2)/2 + ε*(exp(log(q + 9)) - 9)^3/3" };
    expect(
      [spec, hidden].map((each) => /antiderivative|Gauss rule/.exec(generate(each, { verify: false }).source)[0]),
    ).toEqual(["antiderivative", "Gauss rule"]);
    expectNear(
      stateAt((await load(hidden)).lagrangianAverage, 20, { h: 2 }),
      stateAt(lagrangianAverage, 20, { h: 2 }),
      1e-13,
    );
  });

  it("takes frequencies that are written, for arrays of any size", async () => {
    const chain = {
      sizes: { n: "runtime" },
      coordinates: { q: "n" },
      momenta: ["p"],
      hamiltonian: "sum(p[i]^2/4 + (i*q[i])^2 for i in range(n))",
      initial: { q: 1, p: 2 },
    };
    const module = await load({
      ...chain,
      methods: { found: "averaged", written: { method: "averaged", frequency: "[i for i in range(n)]" } },
    });
    const expected = [0, 1, 2, 3, 4, 5].map((i) => (i === 0 ? 4 : Math.cos(3 * i) + Math.sin(3 * i) / i));
    for (const begin of [module.found, module.written])
      expectNear(stateAt(begin, 3, { sizes: { n: 6 }, h: 0.5 }).q, expected, 1e-13);
  });
});

describe("the exported generating function", () => {
  const V = (q) => q ** 4 / 4;
  const quartic = (method) => load(oneDegree("p^2/4 + q^4/4", method));

  it("is the one in the books", async () => {
    const [h, q0, q1, p] = [0.1, 0.7, 0.8, 1.3];
    const trapezoid = { degree: 0, quadrature: "lobatto" };
    const [tvi, right, left] = await Promise.all(
      [{ method: "tvi" }, { method: "htvi" }, { method: "htvi", type: "left" }].map((entry) =>
        quartic({ ...entry, ...trapezoid }),
      ),
    );
    expectNear(
      tvi.methodGeneratingFunction({ q: q0 }, { q: q1 }, h),
      (q1 - q0) ** 2 / h - (h * (V(q0) + V(q1))) / 2,
      1e-15,
    );
    expectNear(
      right.methodGeneratingFunction({ q: q0 }, { p }, h),
      p * q0 + (h / 2) * (p ** 2 / 2 + V(q0) + V(q0 + (h * p) / 2)),
      1e-15,
    );
    expectNear(
      left.methodGeneratingFunction({ p }, { q: q1 }, h),
      -p * q1 + (h / 2) * (p ** 2 / 2 + V(q1) + V(q1 - (h * p) / 2)),
      1e-15,
    );
  });

  it.each([
    { method: "galerkin", order: 10 },
    { method: "htvi", order: 12 },
    { method: "hamilton-jacobi", order: 12 },
    "averaged",
  ])("of %j is the oscillator's exact one", async (method) => {
    const { methodGeneratingFunction: value } = await load(oneDegree("(p^2 + q^2)/2", method));
    const [h, a, b] = [0.1, 0.7, 0.75];
    expectNear(value({ q: a }, { q: b }, h), ((a * a + b * b) * Math.cos(h) - 2 * a * b) / (2 * Math.sin(h)), 1e-14);
    expectNear(value({ q: a }, { p: b }, h), (a * b) / Math.cos(h) + ((a * a + b * b) * Math.tan(h)) / 2, 1e-14);
    expect(() => value({ q: a, p: b }, { p: b }, h)).toThrow(/from must hold all the coordinates, or all the momenta/);
  });

  it("keeps its digits in a very short step", async () => {
    const { simpson } = await load(example("own-generating-function"));
    expectNear(stateAt(simpson, 1e-13, { initial: { q: 1.5, p: 0.3 } }), [1.5 + 0.3e-13, 0.3 - 1.875e-13], 1e-15);
  });
});

describe("the modified Hamiltonian", () => {
  const [q, p, h] = [0.7, 0.4, 0.1];
  // For the pendulum p^2/2 - cos(q), from Hairer, Lubich and Wanner, sections IX.3 and IX.4.
  const [energy, force, stiffness] = [p ** 2 / 2 - Math.cos(q), Math.sin(q), Math.cos(q)];

  it.each([
    ["symplectic-euler", energy - (h / 2) * p * force + (h ** 2 / 12) * (force ** 2 + stiffness * p ** 2)],
    ["verlet", energy + h ** 2 * ((stiffness * p ** 2) / 12 - force ** 2 / 24)],
    ["midpoint", energy - (h ** 2 / 24) * (force ** 2 + stiffness * p ** 2)],
  ])("of %s has the known terms", async (method, expected) => {
    const module = await load(oneDegree("p^2/2 - cos(q)", { method, modifiedHamiltonian: 2 }));
    expectNear(module.methodModifiedHamiltonian({ q, p }, h), expected, 1e-15);
  });

  it("of midpoint is the series of the oscillator's exact one", async () => {
    const module = await load(oneDegree("(p^2 + q^2)/2", { method: "midpoint", modifiedHamiltonian: 10 }));
    expectNear(module.methodModifiedHamiltonian({ q, p }, h), ((p * p + q * q) * Math.atan(h / 2)) / h, 1e-15);
  });

  it.each([
    ["symplectic-euler", 5, 6],
    ["verlet", 4, 6],
    ["midpoint", 6, 8],
  ])("of %s up to h^%d is kept to order %d where H is not separable", async (method, degree, order) => {
    const module = await load(oneDegree("p^2*(2 + sin(q))/2 - cos(q)", { method, modifiedHamiltonian: degree }));
    const drift = (step) =>
      Math.abs(
        module.methodModifiedHamiltonian(stateAt(module.method, 1.6, { h: step, initial: { q, p } }), step) -
          module.methodModifiedHamiltonian({ q, p }, step),
      );
    expectNear(Math.log2(drift(0.1) / drift(0.05)), order, 0.3);
  });
});
