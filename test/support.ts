import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { parse, stringify } from "yaml";
import { compile, generate, SpecError } from "../generator/index.js";
import { Build, withProblem } from "../generator/pipeline.js";
import { readSetting } from "../generator/spec/setting.js";
import { checkTypes, measureClaims } from "../generator/verify/verify.js";

/** A module, loaded without its checks. */
export function load(spec) {
  return compile(spec, { verify: false });
}

/** An example from specs/, with some keys replaced. */
export function example(name, changes = {}) {
  return { name, ...parse(readFileSync(`specs/${name}.yaml`, "utf8")), ...changes };
}

/** A Hamiltonian in the scalars q and p, with one method, exported as `method`. */
export function oneDegree(hamiltonian, method, more = {}) {
  return { coordinates: ["q"], momenta: ["p"], hamiltonian, methods: { method }, derivatives: [], ...more };
}

/** Numbers, arrays and objects of them, as one flat array. */
export function flat(value) {
  return typeof value === "number" ? [value] : Object.values(value).flatMap(flat);
}

function differences(a, b) {
  const [left, right] = [flat(a), flat(b)];
  expect(left.length).toBe(right.length);
  return left.map((entry, place) => Math.abs(entry - right[place]));
}

export function distance(a, b) {
  return Math.hypot(...differences(a, b));
}

export function expectNear(actual, expected, tolerance) {
  const worst = differences(actual, expected).reduce((a, b) => Math.max(a, b), 0);
  expect(worst, `${flat(actual).slice(0, 12)} against ${flat(expected).slice(0, 12)}`).toBeLessThanOrEqual(tolerance);
}

export function stateAt(begin, t, options = {}) {
  const run = begin(options);
  run.advanceTo(t);
  return run.state;
}

export function refusal(spec, options = {}) {
  try {
    generate(spec, options);
  } catch (error) {
    if (error instanceof SpecError) return error;
    throw error;
  }
  throw new Error("The spec was accepted.");
}

/** The checks that did not pass, in words. */
export function doubts({ checks }) {
  expect(checks.length).toBeGreaterThan(1);
  return checks
    .filter(({ outcome }) => outcome !== "passed")
    .map(({ subject, claim, outcome, detail }) => `${subject} ${claim}: ${outcome}, ${detail}`);
}

/** A module, built once, with its measured claims. `change` may break it first. Types are checked only if `withTypes`. */
export function verified(spec, { change = (module) => module, withTypes = false } = {}) {
  return withProblem(stringify(spec, { aliasDuplicateObjects: false, lineWidth: 0 }), "spec.yaml", (problem) => {
    const build = new Build(problem);
    const [module, { source }] = [change(build.load()), build.emitted];
    const claims = measureClaims(problem, module, build.specimen(readSetting(problem, "spec.yaml")));
    return { module, source, checks: withTypes ? [checkTypes(source), ...claims] : claims };
  });
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "cotangent-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Every kind of integrator, with its order if it has a fixed one. */
export const INTEGRATORS = {
  kickDrift: [{ method: "symplectic-euler" }, 1],
  driftKick: [{ method: "symplectic-euler", variant: "drift-kick" }, 1],
  verlet: [{ method: "verlet" }, 2],
  composition4: [{ method: "composition", order: 4 }, 4],
  composition6: [{ method: "composition", order: 6 }, 6],
  blanesMoan: [{ method: "composition", coefficients: "blanes-moan-4" }, 4],
  midpoint: [{ method: "midpoint" }, 2],
  gauss4: [{ method: "gauss", order: 4 }, 4],
  gauss6: [{ method: "gauss", order: 6 }, 6],
  htvi1: [{ method: "htvi", order: 1 }, 1],
  htvi3: [{ method: "htvi", order: 3 }, 3],
  htvi4: [{ method: "htvi", order: 4, quadrature: "lobatto" }, 4],
  lobatto4: [{ method: "lobatto", order: 4 }, 4],
  htviLeft: [{ method: "htvi", type: "left", order: 3, quadrature: "right" }, 3],
  svhd: [{ method: "htvi", type: "symmetric", order: 2, quadrature: "lobatto" }, 2],
  series3: [{ method: "hamilton-jacobi", order: 3 }, 3],
  series4: [{ method: "hamilton-jacobi", type: "symmetric", order: 4 }, 4],
  miesbachPesch: [{ method: "hamilton-jacobi", type: "miesbach-pesch" }, 4],
  composed: [{ method: "composition", order: 4, base: "midpoint" }, 4],
  rk4: [{ method: "rk4" }, 4],
  taylor5: [{ method: "taylor", order: 5 }, 5],
  taylor: [{ method: "taylor" }, undefined],
};

export const ALL_METHODS = Object.fromEntries(Object.entries(INTEGRATORS).map(([name, [entry]]) => [name, entry]));

export function largestEnergyError(run, to) {
  const first = run.energy();
  let largest = 0;
  run.advanceTo(to, () => (largest = Math.max(largest, Math.abs(run.energy() - first))));
  return largest;
}

/** Seeded and quick. `PROPERTY_SCALE=25 PROPERTY_SEED=2` makes a long run of other cases. */
export function propertyRun(runs) {
  return { seed: Number(process.env.PROPERTY_SEED ?? 1), numRuns: runs * Number(process.env.PROPERTY_SCALE ?? 1) };
}

export function sourceOf(spec, options = {}) {
  return generate(spec, { ...options, verify: false }).source;
}
