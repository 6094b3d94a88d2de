// Splittings, processing, multistep methods and tableaux.
import { describe, expect, it } from "vitest";
import { generate } from "../../../generator/index.js";
import { gaussTableau, lobattoTableau } from "../../../generator/methods/integrators/quadrature.js";
import { isSymmetric, isSymplectic, orderOf } from "../../../generator/methods/integrators/tableaux.js";
import { distance, example, expectNear, largestEnergyError, load, oneDegree, refusal, stateAt } from "../../support.js";
import { claimsOf, conforming, dot, errorAt, expectResuming, reference, worstOverLongRun } from "./support.js";

const ROOT = "sqrt(3)/6";

describe("Kepler's problem", () => {
  const answer = {
    to: 7.5,
    exact: [-0.828164402690771, 0.778898095658635, -0.856384715343395, -0.1605521507998384],
    h: 0.01,
  };
  const built = conforming(
    example("kepler", { events: { far: { when: "q[1]", direction: "falling" } } }),
    {
      strang: ["splitting", 2],
      mclachlan: [{ method: "splitting", coefficients: "mclachlan-4" }, 4],
      blanesMoan: [{ method: "splitting", order: 4 }, 4],
      processed: [{ method: "splitting", coefficients: "lie-trotter", processor: { outer: [-0.5], inner: [] } }, 2],
      takahashi: ["takahashi-imada", 4],
      kernel: [{ method: "takahashi-imada", processed: false }, 2],
      multistep4: [{ method: "multistep", order: 4, tangent: true }, 4],
      butcher6: [{ method: "runge-kutta", order: 6 }, 6, 0.02],
      gauss: [{ method: "runge-kutta", a: [["1/4", `1/4 - ${ROOT}`], [`1/4 + ${ROOT}`, "1/4"]], b: [0.5, 0.5] }, 4], // prettier-ignore
    },
    answer,
  );
  const { module } = built;

  it.each([
    ["mclachlan", 800, 6.35e-8],
    ["blanesMoan", 800, 1.4e-9],
    ["kernel", 800, 3.94e-3],
    ["gauss", 400, 3.98e-6],
  ])("%s has in %d steps the error %d of an independent program", (name, steps, error) => {
    expectNear(errorAt(module[name], answer, 7.5 / steps) / error, 1, 0.02);
  });

  it("processes Lie and Trotter's method into Strang's", () => {
    expectNear(stateAt(module.processed, 7.503), stateAt(module.strang, 7.503), 1e-12);
  });

  it.each(["takahashi", "multistep4", "blanesMoan"])("%s finds the far end of the orbit as an event", (name) => {
    const run = module[name]({ h: 0.001 });
    run.advanceTo(4);
    expectNear(
      run.events.map(({ t, state }) => [t, state.q]),
      [Math.PI, -1.6, 0],
      1e-8,
    );
  });

  it("works out what a tableau keeps", () => {
    expect(claimsOf(built, "gauss")).toEqual(
      expect.arrayContaining(["is symplectic", "is symmetric", "keeps angularMomentum"]),
    );
    expect(claimsOf(built, "butcher6")).not.toContain("is symplectic");
  });
});

describe("symmetric multistep methods", async () => {
  /** Table XV.7.1 and Example XV.1.2 of Hairer, Lubich and Wanner. */
  const SETS = {
    sy8: [[1, -2, 2, -1, 0, -1, 2, -2], [0, 17671, -23622, 61449, -50516, 61449, -23622, 17671], 12096], // prettier-ignore
    sy8b: [[1, 0, 0, -0.5, -1, -0.5, 0, 0], [0, 192481, 6582, 816783, -156812, 816783, 6582, 192481], 120960], // prettier-ignore
    sy8c: [[1, -1, 0, 0, 0, 0, 0, -1], [0, 13207, -8934, 42873, -33812, 42873, -8934, 13207], 8640], // prettier-ignore
    sy4: [[1, -2, 2, -2], [0, 7, -2, 7], 6], // prettier-ignore
  };
  const methods = Object.keys(SETS).map((coefficients) => [coefficients, { method: "multistep", coefficients }]);
  const all = { methods: { ...Object.fromEntries(methods), taylor: "taylor" }, derivatives: [] };
  const module = await load(example("kepler", all));
  const cubic = await load(oneDegree("p^2/3 + q^2 + q^3/3", {}, { ...all, initial: { q: 1, p: 0.3 } }));

  it.each(Object.entries(SETS))(
    "%s follows its recurrence, at its order and with no drift",
    (name, [alpha, beta, denominator]) => {
      const [h, exact] = [7.5 / 600, stateAt(module.taylor, 7.5)];
      const path = alpha.map((_, j) => [...stateAt(module.taylor, (j + 1) * h).q]);
      while (path.length < 600) {
        const terms = path
          .slice(-alpha.length)
          .map((q, j) => q.map((x) => -x * (alpha[j] + (h * h * beta[j]) / denominator / Math.hypot(...q) ** 3)));
        path.push([0, 1].map((i) => terms.reduce((total, term) => total + term[i], 0)));
      }
      expectNear(stateAt(module[name], 7.5, { h }).q, path.at(-1), 0.1 * distance(path.at(-1), exact.q));

      const [coarse, fine] = [0.05, 0.025].map((step) =>
        Math.abs(stateAt(cubic[name], 4, { h: step }).q - stateAt(cubic.taylor, 4).q),
      );
      expectNear(Math.log2(coarse / fine), alpha.length, 0.4);

      const run = module[name]({ h: 0.01 });
      const early = largestEnergyError(run, 20);
      expect(worstOverLongRun(run, () => Math.abs(run.energy() + 0.5))).toBeLessThan(2 * early);
      run.advanceTo(run.t - 3);
      expectNear(run.energy(), -0.5, 4 * early);
      expectResuming(module[name], 0.01);
    },
  );
});

describe("a driven pendulum", () => {
  const spec = oneDegree("p^2/3 - (1 + sin(t)/2)*cos(q) + q^2", {}, { initial: { q: 1, p: 0.3 }, run: { h: 0.1 } });
  const exact = reference(([q, p], t) => [p / 1.5, -(1 + Math.sin(t) / 2) * Math.sin(q) - 2 * q], [1, 0.3], 4);
  const [kick, weights] = ["-(1 + sin(t)/2)*cos(q)", [0.1932, 0.3068, 0.3068, 0.1932]];
  const { source } = conforming(
    spec,
    {
      oscillator: [{ method: "splitting", order: 4, parts: [kick, "p^2/3 + q^2"] }, 4, 0.2],
      three: [{ method: "splitting", coefficients: weights, parts: [kick, "q^2", "p^2/3"] }, 2],
      inexact: [{ method: "splitting", order: 4, parts: ["q^2", `p^2/3 ${kick}`] }, 4, 0.2],
      takahashi: ["takahashi-imada", 4],
      ruth: [
        { method: "splitting", coefficients: { outer: ["7/24", "3/4", "-1/24"], inner: ["2/3", "-2/3", 1] } },
        3,
        0.02,
      ],
      multistep: [{ method: "multistep", order: 4 }, 4, 0.02],
      composed: [{ method: "composition", base: "splitting", order: 4 }, 4],
    },
    { to: 4, exact, h: 0.1 },
  );
  it("names its flows", () => {
    expect(source).toContain("into a kick, a rotation");
    expect(source).toContain("into a kick, a midpoint step");
  });
});

describe("exact flows take one step of any length", () => {
  it.each([
    [{ x: "-2*x + 1", y: "3*y" }, (t) => [0.5 + 0.5 * Math.exp(-2 * t), 2 * Math.exp(3 * t)]],
    [{ x: "y", y: "4*x" }, (t) => [Math.exp(2 * t), 2 * Math.exp(2 * t)]],
    [{ x: "y", y: "-4*x" }, (t) => [Math.cos(2 * t) + Math.sin(2 * t), 2 * Math.cos(2 * t) - 2 * Math.sin(2 * t)]],
    [{ x: "y - x", y: "1 - y" }, (t) => [1 + t * Math.exp(-t), 1 + Math.exp(-t)]],
  ])("for %j", async (field, solution) => {
    const { splitting } = await load({
      state: ["x", "y"],
      field,
      initial: { x: 1, y: 2 },
      methods: ["splitting"],
      derivatives: [],
    });
    for (const h of [1e-3, 0.4, 1.5]) expectNear(stateAt(splitting, 1.5, { h }), solution(1.5), 1e-11);
  });
});

describe("splitting on spheres", () => {
  const start = [Math.sin(1.3), 0, Math.cos(1.3), 3 * Math.cos(1.3), 6.5, -3 * Math.sin(1.3)];
  const field = ([x, y, z, u, v, w]) => {
    const pull = u * u + v * v + w * w - z;
    return [u, v, w, -pull * x, -pull * y, -pull * z - 1];
  };
  const { module } = conforming(
    example("spherical-pendulum"),
    { strang: ["splitting", 2], fourth: [{ method: "splitting", order: 4 }, 4, 0.1] },
    { to: 1, exact: reference(field, start, 1, 20000), h: 0.02 },
  );

  it("holds both constraints for 100,000 steps", () => {
    const miss = ({ q, p }) => Math.abs(dot(q, q) - 1) + Math.abs(dot(q, p));
    expect(worstOverLongRun(module.fourth(), miss)).toBeLessThan(1e-12);
  });

  it("is refused on an ellipsoid", () => {
    const spec = example("spherical-pendulum", { constraints: ["dot(q, q) + q[1]^2 == 1"], methods: ["splitting"] });
    expect(refusal(spec).message).toMatch(/known only for separate spheres.*These fit:.*rattle/s);
  });
});

it("finds the order, symmetry and symplecticity of known tableaux", () => {
  const traits = (tableau) => [orderOf(tableau), isSymmetric(tableau), isSymplectic(tableau)];
  for (const stages of [1, 2, 3, 4, 5]) {
    expect(traits(gaussTableau(stages))).toEqual([2 * stages, true, true]);
    expect(traits(lobattoTableau(stages + 1))).toEqual([2 * stages, true, false]);
  }
  // Radau IIA, and a method that meets every condition of order 3 but the one for the tall tree.
  expect(traits({ a: [5 / 12, -1 / 12, 3 / 4, 1 / 4], b: [3 / 4, 1 / 4], c: [1 / 3, 1] })).toEqual([3, false, false]);
  expect(orderOf({ a: [0, 0, 0, 0.5, 0, 0, 1, 0, 0], b: [1 / 6, 2 / 3, 1 / 6], c: [0, 0.5, 1] })).toBe(2);
});

it("reports a tableau's order in the module", () => {
  const method = { method: "runge-kutta", a: [[], ["1/3"], [0, "2/3"]], b: ["1/4", 0, "3/4"] };
  const { source } = generate(oneDegree("p^2/2 - cos(q)", method), { verify: false });
  expect(source).toContain("tableau of 3 stages, of order 3. Explicit, not symplectic.");
});

it.each([
  [{ method: "runge-kutta", a: [[0.6667]], b: [0.25, 0.75], order: 2 }, "The tableau has order 1."],
  [{ method: "runge-kutta", a: [[0.5]], b: [0.5, 0.6] }, "These add up to 1.1, not 1."],
  [{ method: "runge-kutta", a: [[0.5]], b: [0, 1], c: [0, 1] }, 'The rows of "a" add up to [0, 0.5].'],
  [{ method: "runge-kutta", a: [[0.5]] }, 'needs both "a" and "b"'],
  [{ method: "splitting", parts: ["p^2/2", "cos(q)"] }, "The parts do not add up to the Hamiltonian."],
  [{ method: "splitting", coefficients: { outer: [0.5, 0.4], inner: [1] } }, "These add up to 0.9"],
  [{ method: "splitting", coefficients: "strang", order: 4 }, "These coefficients have order 2."],
  [{ method: "splitting", coefficients: "blanes-moan" }, "blanes-moan-4"],
  [{ method: "splitting", order: 1, parts: ["p^2/2 - cos(q)"] }, "Part 1 has no exact flow"],
  [{ method: "multistep", monitor: "1 + q^2" }, "it needs earlier states at even steps"],
  [{ method: "composition", base: "multistep" }, "multistep cannot be composed"],
])("refuses %j", (method, message) => {
  expect(refusal(oneDegree("p^2/2 - cos(q)", method)).message).toContain(message);
});
