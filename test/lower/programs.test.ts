// Random formulas with loops, branches and products. The verifier compares the emitted code with the interpreter, each
// derivative with differences, and the two back ends with each other.
import fc from "fast-check";
import { expect, it } from "vitest";
import { compile } from "../../generator/index.js";
import { costSpecs, lagrangianSpecs, specs } from "./random-specs.js";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 40);

it.each([
  ["Hamiltonians", specs, RUNS],
  ["Lagrangians", lagrangianSpecs, Math.ceil(RUNS / 4)],
  ["costs", costSpecs, Math.ceil(RUNS / 5)],
])("random %s pass every check", { timeout: 5000 * RUNS }, async (_, source, numRuns) => {
  const passes = fc.asyncProperty(fc.noShrink(source), async (spec) => {
    await expect(compile(spec)).resolves.toHaveProperty("gradient");
  });
  await fc.assert(passes, { seed: Number(process.env.PROPERTY_SEED ?? 1), numRuns });
});
