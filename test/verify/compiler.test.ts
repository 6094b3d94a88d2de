import { readFileSync } from "node:fs";
import ts from "typescript";
import { expect, it } from "vitest";
import { withoutTypes } from "../../generator/verify/compiler.js";

const compiled = (source) =>
  ts
    .transpileModule(source, { compilerOptions: { target: "ES2022", module: "ES2022", removeComments: true } })
    .outputText.replace(/^\s*;$/gm, "")
    .replace(/[\s()]/g, "");

it.each(["kepler", "karcher-mean"])("the code that is checked is the code that tsc gives for %s", (name) => {
  const source = readFileSync(`generated/${name}.ts`, "utf8");
  expect(compiled(withoutTypes(source))).toBe(compiled(source));
});
