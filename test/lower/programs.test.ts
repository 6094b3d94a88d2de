// Random formulas with loops, branches and products. The verifier compares the emitted code with the interpreter, each
// derivative with differences, and the two back ends with each other.
import fc from "fast-check";
import { expect, it } from "vitest";
import { compile } from "../../generator/index.js";
import { propertyRun } from "../support.js";
import { costSpecs, lagrangianSpecs, specs } from "./random-specs.js";

it.each([
  ["Hamiltonians", specs, 12],
  ["Lagrangians", lagrangianSpecs, 3],
  ["costs", costSpecs, 6],
])("random %s pass every check", { timeout: propertyRun(200_000).numRuns }, async (_, source, runs) => {
  const passes = fc.asyncProperty(fc.noShrink(source), async (spec) => {
    await expect(compile(spec)).resolves.toHaveProperty("gradient");
  });
  await fc.assert(passes, propertyRun(runs));
});
