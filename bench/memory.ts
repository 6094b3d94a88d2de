// The peak memory of whole processes.
import { execFileSync } from "node:child_process";
import { scriptOf } from "./modules.js";
import type { Measured } from "./timing.js";

/** Of a new process of plain Node, which loads the spec's module as `exports` and prints what `call` gives. */
export function peakMemory(spec: object, call: string, limit: number): Measured {
  const input = `{ const exports = {}; ${scriptOf(spec)}
    console.log(JSON.stringify([${call}, 1024 * process.resourceUsage().maxRSS])); }`;
  const [note, own] = JSON.parse(execFileSync(process.execPath, ["-"], { input, encoding: "utf8" })) as [
    string,
    number,
  ];
  return { own, theirs: limit, ratio: own / limit, unit: "bytes", note };
}
