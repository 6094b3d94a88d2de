// Figures from Hairer, Lubich and Wanner, Geometric Numerical Integration, and from independent runs of its problems.
import { describe, expect, it } from "vitest";
import * as solar from "../../generated/outer-solar-system.js";
import { COMPOSITIONS } from "../../generator/methods/integrators/coefficients.js";
import { distance, example, expectNear, flat, largestEnergyError, load, stateAt } from "../support.js";

const kepler = (method, more = {}) => load(example("kepler", { methods: { method }, derivatives: [], ...more }));
const KEPLER_AT_7_5 = [
  "-0.828164402690770818204757585370",
  "0.778898095658635447081654480796",
  "-0.856384715343395351524486215030",
  "-0.160552150799838435254419104102",
].map(Number);

describe("Kepler's problem", () => {
  it.each(["js", "simd"])("taylor matches the 30-digit state on %s", async (backend) => {
    expectNear(stateAt((await kepler("taylor")).method, 7.5, { backend }), KEPLER_AT_7_5, 1e-13);
  });

  it("taylor's error follows its tolerance", async () => {
    const { method } = await kepler("taylor");
    for (const tolerance of [1e-4, 1e-7, 1e-10]) {
      const error = distance(stateAt(method, 7.5, { tolerance }), KEPLER_AT_7_5);
      expect(error).toBeLessThan(100 * tolerance);
      expect(error).toBeGreaterThan(tolerance / 1e4);
    }
  });

  it.each([
    [4, [0.092, 0.017, 0.0013, 8.4e-5, 5.3e-6]],
    [8, [0.0011, 6.9e-7, 3.6e-9, 1.8e-11]],
    [12, [2.7e-6, 8e-11]],
  ])("gauss of order %d reproduces Table VIII.6.1", async (order, errors) => {
    const { method } = await kepler({ method: "gauss", order });
    errors.forEach((expected, column) => {
      const state = stateAt(method, 2 * Math.PI, { h: (2 * Math.PI) / (25 * 2 ** column) });
      expectNear(distance(state, [0.4, 0, 0, 2]) / expected, 1, 0.05);
    });
  });

  const ERRORS = {
    "triple-jump-4": [400, 2.398e-4],
    "suzuki-4": [400, 7.722e-6],
    "triple-jump-6": [400, 3.828e-6],
    "suzuki-6": [200, 1.585e-8],
    "yoshida-6-7": [400, 2.082e-7],
    "kahan-li-6-9": [400, 2.976e-8],
    "suzuki-umeno-8-15": [200, 1.969e-9],
    "kahan-li-8-17": [200, 3.912e-10],
    "sofroniou-spaletta-10-35": [100, 2.22e-11],
    "mclachlan-2": [800, 1.55e-3],
    "mclachlan-4": [800, 6.35e-8],
    "blanes-moan-4": [800, 1.4e-9],
  };
  it.each([...COMPOSITIONS.keys()].filter((name) => name !== "halves"))(
    "%s has its known error",
    async (coefficients) => {
      const [steps, expected] = ERRORS[coefficients];
      const { method } = await kepler({ method: "composition", coefficients });
      expectNear(distance(stateAt(method, 7.5, { h: 7.5 / steps }), KEPLER_AT_7_5) / expected, 1, 0.01);
    },
  );

  it.each([
    { method: "htvi", order: 10 },
    { method: "gauss", order: 40 },
    { method: "taylor", order: 25 },
  ])("$method reaches rounding at order $order", async (entry) => {
    expectNear(stateAt((await kepler(entry)).method, 7.5, { h: 0.01 }), KEPLER_AT_7_5, 1e-12);
  });

  it("compensated summation holds rounding down over many small steps", async () => {
    const [kept, lost] = await Promise.all(
      [undefined, false].map((compensated) => kepler({ method: "composition", order: 6, compensated })),
    );
    const error = ({ method }) => distance(stateAt(method, 7.5, { h: 2 ** -16 }), KEPLER_AT_7_5);
    expect(error(kept)).toBeLessThan(5e-14);
    expect(error(lost)).toBeGreaterThan(10 * error(kept));
  });

  it("only rk4 drifts in energy", async () => {
    const growth = async (method) => {
      const begin = (await kepler(method)).method;
      return largestEnergyError(begin({ h: 0.05 }), 3000) / largestEnergyError(begin({ h: 0.05 }), 300);
    };
    expect(await growth("rk4")).toBeGreaterThan(5);
    for (const method of ["verlet", "gauss", "htvi"]) expect(await growth(method)).toBeLessThan(1.1);
  });
});

describe("the outer solar system", () => {
  const POSITIONS = [
    [1.23584254, -0.48994382, -0.24610536],
    [2.61107957, -5.0795255, -2.24472068],
    [-7.66913625, -4.05205225, -1.33111567],
    [-5.82474395, 15.33717375, 6.78246341],
    [20.66398025, 20.58295604, 7.89479541],
    [36.5669507, -13.7676844, -15.04346922],
  ];

  it.each(["js", "simd"])("taylor finds the positions after 200,000 days on %s", (backend) => {
    const run = solar.taylor({ backend });
    expectNear(run.energy(), -3.215453183208163e-8, 1e-22);
    run.advanceTo(200_000);
    expect(run.backend).toBe(backend);
    expectNear(run.state.q, POSITIONS, 1e-8);
  });

  it("so does order8", () => expectNear(stateAt(solar.order8, 200_000).q, POSITIONS, 1e-8));

  it("htvi of order 6 holds it together at h = 400", async () => {
    const { method } = await load(
      example("outer-solar-system", { methods: { method: { method: "htvi", order: 6 } }, derivatives: [] }),
    );
    const run = method({ h: 400 });
    expect(largestEnergyError(run, 200_000) / 3.215e-8).toBeLessThan(1e-3);
    expectNear(run.state.q.slice(9), POSITIONS.slice(3), 0.05);
  });

  it("taylor takes the SIMD path unasked, and keeps the energy over 1e7 days", () => {
    const run = solar.taylor();
    expect(run.backend).toBe("simd");
    expect(largestEnergyError(run, 1e7) / 3.215e-8).toBeLessThan(1e-12);
  });

  it.each([
    [200, 0.00196],
    [100, 0.00075],
    [10, 8.42e-6],
  ])("verlet has its known energy error at h = %d", (h, expected) => {
    expectNear(largestEnergyError(solar.verlet({ h }), 200_000) / 3.215453e-8 / expected, 1, 0.01);
  });
});

describe("the argon crystal", () => {
  const [MASS, DEPTH, SIGMA] = [66.34e-27, 119.8 * 1.380658e-23, 0.341];
  const q = [0, 0, 0.02, 0.39, 0.34, 0.17, 0.36, -0.21, -0.02, -0.4, -0.35, -0.16, -0.31, 0.21];
  const v = [-30, -20, 50, -90, -70, -60, 90, 40, 80, 90, -40, 100, -80, -60];
  const spec = {
    parameters: { m: 1, depth: 1, sigma: 1 },
    coordinates: { q: [7, 2] },
    momenta: ["p"],
    let: { "pair(r)": "4*depth*((sigma/r)^12 - (sigma/r)^6)" },
    hamiltonian: "sum(p.^2)/(2*m) + sum(pair(norm(q[i] - q[j])) for i in range(7) for j in range(i))",
    methods: ["taylor", "gauss", "htvi"],
    derivatives: [],
  };

  it("is as accurate in kilograms and joules as in reduced units", async () => {
    const module = await load(spec);
    const speed = Math.sqrt(DEPTH / MASS);
    const physical = {
      parameters: { m: MASS, depth: DEPTH, sigma: SIGMA },
      initial: { q, p: v.map((entry) => entry * MASS) },
      h: 2e-5,
    };
    const reduced = {
      initial: { q: q.map((entry) => entry / SIGMA), p: v.map((entry) => entry / speed) },
      h: (2e-5 * speed) / SIGMA,
    };
    expectNear(module.taylor(physical).energy() / 1.380658e-23, -1260.2, 0.05);
    for (const begin of [module.taylor, module.gauss, module.htvi]) {
      const expected = flat(stateAt(begin, (0.002 * speed) / SIGMA, reduced).q).map((entry) => entry * SIGMA);
      expectNear(stateAt(begin, 0.002, physical).q, expected, 1e-13);
    }
  });
});
