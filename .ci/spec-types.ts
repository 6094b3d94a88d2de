// Writes the library's spec types from the JSON Schema. With --check, it fails if they are stale instead.
import { readFileSync, writeFileSync } from "node:fs";
import { compile } from "json-schema-to-typescript";
import { format } from "prettier";
import { specSchema } from "../generator/cli/json-schema.js";

const PATH = "generator/spec/types.ts";
const bannerComment = '// Generated from the schemas that check a spec. Do not edit: run "npm run types".';

const written = await compile({ ...specSchema(), title: "SpecObject" }, "SpecObject", { bannerComment, format: false });
// A program may pass read-only lists, and typed arrays for numbers.
const lenient = written
  .replace(/(?<=type Formula = )[^]*?Formula\[\]\)?/, "number | string | Float64Array | Formula[]")
  .replaceAll(/(\w+)\[\]/g, "readonly $1[]")
  .replaceAll(/\/\*\*\n \* (.*)\n \*\//g, "/** $1 */");
const text = await format(lenient, { parser: "typescript", printWidth: 120 });

if (!process.argv.includes("--check")) writeFileSync(PATH, text);
else if (readFileSync(PATH, "utf8").replaceAll("\r\n", "\n") !== text) {
  console.error(`${PATH} is stale. Run "npm run types".`);
  process.exitCode = 1;
}
