// Modules for the benchmarks. Another process generates them: loading the generator through tsx detaches a buffer, and
// V8 then checks every access to a typed array.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { compileFunction } from "node:vm";
import { parse } from "yaml";

/** An example from specs/, with some keys replaced. */
export function example(name: string, changes: object = {}): object {
  const text = readFileSync(new URL(`../specs/${name}.yaml`, import.meta.url), "utf8");
  return { name, ...(parse(text) as object), ...changes };
}

/** Runs a file of this folder in a new process, and returns what it prints. */
export function runScript(file: string, input: string): string {
  const script = fileURLToPath(new URL(file, import.meta.url));
  return execFileSync(process.execPath, ["--import", "tsx", script], { input, encoding: "utf8", maxBuffer: 2 ** 30 });
}

/** The module as a script that fills `exports`. */
export function scriptOf(spec: object): string {
  return runScript("emit.ts", JSON.stringify(spec));
}

/** A new copy of the module. It also exports the `internals` that are named. */
export function load<Module>(spec: object, internals: readonly string[] = []): Module {
  const exported = {};
  compileFunction(`${scriptOf(spec)}\nObject.assign(exports, { ${internals.join()} });`, ["exports"])(exported);
  return exported as Module;
}

/** Builds the package, and returns the path of its command. */
export function builtCommand(): string {
  const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [compiler, "--noCheck"], { cwd: new URL("..", import.meta.url) });
  return fileURLToPath(new URL("../dist/generator/cli/main.js", import.meta.url));
}
