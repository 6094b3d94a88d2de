// Reads a spec, and prints its module as a script. See modules.ts.
import { readFileSync } from "node:fs";
import typescript from "typescript";
import { generate } from "../generator/index.js";

const { source } = generate(readFileSync(0, "utf8"), { verify: false });
const compilerOptions = { target: typescript.ScriptTarget.ES2022, module: typescript.ModuleKind.CommonJS };
process.stdout.write(typescript.transpileModule(source, { compilerOptions }).outputText);
