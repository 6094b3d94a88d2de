// Reads a spec, and prints its module as a script. See modules.ts.
import { readFileSync } from "node:fs";
import { generate } from "../generator/index.js";
import { scriptOf } from "../generator/verify/compiler.js";

process.stdout.write(scriptOf(generate(readFileSync(0, "utf8"), { verify: false }).source));
