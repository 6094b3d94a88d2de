import { readFileSync } from "node:fs";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { parse, stringify } from "yaml";
import { Ladder } from "../../generator/run/compare/ladder.js";
import { cotangent, project, useTickingClock } from "../cli/support.js";
import { example, expectNear, largestEnergyError, load, oneDegree, stateAt } from "../support.js";

beforeEach(useTickingClock);
afterEach(() => vi.restoreAllMocks());

const compare = (spec, ...flags) => cotangent("compare", project({ "a.yaml": stringify(spec) })("a.yaml"), ...flags);
const pasted = async (spec, text) => {
  const { methods } = parse(text.slice(text.indexOf("methods:")));
  return (await load({ ...spec, methods }))[Object.keys(methods)[0]];
};

it("measures the errors that a closed form gives, and recommends an entry that reaches the accuracy", async () => {
  const spec = { state: ["x"], field: { x: "x*(1 - x)" }, initial: { x: 0.01 }, run: { to: 10 } };
  const exact = (t) => 1 / (1 + 99 * Math.exp(-t));
  const { status, out } = await compare(spec, "--accuracy", "1e-8", "--budget", "100", "--json");
  const { measure, methods, recommendation } = JSON.parse(out);
  expect([status, measure]).toEqual([0, "state"]);
  expect(methods.map(({ id }) => id)).toEqual(expect.arrayContaining(["taylor", "gauss", "midpoint", "rk4"]));
  expectNear(stateAt(await pasted(spec, recommendation), 10), exact(10), 1e-8);
  const { rk4 } = await load({ ...spec, methods: ["rk4"] });
  for (const { setting, error } of methods.find(({ id }) => id === "rk4").trials) {
    const times = [1 / 64, 1 / 16, 1 / 4, ...Array(17).keys()].map((k) => 0.625 * k);
    const errors = times.map((t) => Math.abs(stateAt(rk4, t, setting).x - exact(t)));
    expectNear(error, Math.max(...errors) / exact(10), 1e-14);
  }
});

it("judges the energy where the state cannot be known, and names what the budget left out", async () => {
  // Rounding decides whether this pendulum goes over the top.
  const spec = oneDegree("p^2/2 - cos(q)", "verlet", { initial: { q: 0, p: 2 }, run: { to: 60 } });
  const { status, out } = await compare(spec, "--accuracy", "1e-4", "--budget", "3");
  expect([status, out.replaceAll("\n", " ")]).toEqual([
    0,
    expect.stringMatching(/cannot be known.*energy is judged instead.*larger --budget/),
  ]);
  const run = (await pasted(spec, out))();
  expect(largestEnergyError(run, 60)).toBeLessThan(1e-4);
});

it("compares optimizers, and writes the plot", async () => {
  const [spec, at] = [example("rosenbrock"), project()];
  const { status, out } = await compare(spec, "--accuracy", "1e-9", "--budget", "2", "--report", at("a.html"));
  expectNear((await pasted(spec, out))().point, [1, 1], 1e-8);
  expect([status, readFileSync(at("a.html"), "utf8")]).toEqual([
    0,
    expect.stringMatching(/Error against time[^]*<svg/),
  ]);
});

it.each([
  [example("lorenz"), ["--budget", "200"], 1, /state cannot be known .* 1e-6[^]*earlier --to/],
  [example("lorenz"), ["--measure", "energy"], 2, /needs a Hamiltonian/],
  [example("rosenbrock"), ["--accuracy", "1e3"], 2, /with no work/],
  [example("rosenbrock"), ["--budget", "0"], 2, /--budget cannot be this/],
])("refuses what has no honest answer (%#)", async (spec, flags, status, message) => {
  expect(await compare(spec, ...flags)).toEqual({ status, out: "", error: expect.stringMatching(message) });
});

it("a ladder takes no step that is right by luck, and times code once it is warm", () => {
  let runs = 0;
  const contest = {
    measure: "state",
    floor: 0,
    ladder: () => [8, 4, 2, 1, 0.5].map((h) => ({ h })),
    judge: (_, { h }) => ({ error: h === 8 ? 1e-3 : h ** 4, steps: 1 }),
    time: (_, { h }) => Math.max(40 - ++runs, 1) * (1e-5 / h),
  };
  const ladder = new Ladder(contest, undefined, 8);
  ladder.climb(Infinity, () => false);
  expect([ladder.best.setting, ladder.trials[0].seconds]).toEqual([{ h: 1 }, 1e-5 / 8]);
  ladder.refine(() => false);
  expect(ladder.best.setting).toEqual({ h: 1.5 });
});
