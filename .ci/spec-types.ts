// Writes the library's spec types from the JSON Schema.
import { compile } from "json-schema-to-typescript";
import { format } from "prettier";
import { specSchema } from "../generator/cli/json-schema.js";
import { refresh } from "./fresh.js";

const bannerComment = '// Generated from the schemas that check a spec. Do not edit: run "npm run types".';

const written = await compile({ ...specSchema(), title: "SpecObject" }, "SpecObject", { bannerComment, format: false });
// A program may pass read-only lists, and typed arrays for numbers.
const lenient = written
  .replace(/(?<=type Formula = )[^]*?Formula\[\]\)?/, "number | string | Float64Array | Formula[]")
  .replaceAll(/(\w+)\[\]/g, "readonly $1[]")
  .replaceAll(/\/\*\*\n \* (.*)\n \*\//g, "/** $1 */");
refresh("generator/spec/types.ts", await format(lenient, { parser: "typescript", printWidth: 120 }));
