import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { compile, generate, SpecError } from "../generator/index.js";
import { example, expectNear } from "./support.js";

it("takes YAML text and objects alike", () => {
  const fromText = generate(readFileSync("specs/rosenbrock.yaml", "utf8"), { file: "specs/rosenbrock.yaml" });
  expect(fromText).toMatchObject({
    name: "rosenbrock",
    ok: true,
    source: readFileSync("generated/rosenbrock.ts", "utf8"),
  });
  expect(fromText.checks).toContainEqual({
    subject: "gradient",
    claim: "matches differences",
    outcome: "passed",
    detail: expect.any(String),
  });
  expect(generate(example("rosenbrock")).source).toBe(fromText.source);
});

it("compiles a module, with typed arrays as values", async () => {
  const { optimizer } = await compile({
    variables: { x: 2 },
    constants: { c: Float64Array.of(0.1 + 0.2, -1e-7) },
    minimize: "norm(x - c)^2",
  });
  expectNear(optimizer().point.x, [0.1 + 0.2, -1e-7], 1e-15);
});

it("rejects a bad spec with a SpecError", async () => {
  await expect(compile("minimize: x")).rejects.toBeInstanceOf(SpecError);
  await expect(compile(undefined)).rejects.toThrow(/YAML text or an object/);
});
