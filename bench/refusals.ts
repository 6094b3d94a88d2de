// How soon the command refuses a spec that is past a limit, and in how much memory.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { EXCESSES } from "./excesses.js";
import { builtCommand } from "./modules.js";
import { buildPath } from "./peers.js";
import { seconds, type Contest, type Measured } from "./timing.js";

interface Refusal {
  readonly name: string;
  readonly seconds: number;
  readonly bytes: number;
}

const PRINT_PEAK = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';
let measured: Refusal[] | undefined;

function refusals(): Refusal[] {
  const [command, spec] = [builtCommand(), buildPath("excess.yaml")];
  return Object.entries(EXCESSES).map(([name, [text]]) => {
    writeFileSync(spec, text());
    let bytes = NaN;
    const time = seconds(() => {
      const { status, stdout } = spawnSync(process.execPath, [
        "--import",
        PRINT_PEAK,
        command,
        "generate",
        spec,
        "-o",
        buildPath(""),
      ]);
      if (status !== 2) throw new Error(`${name} is not refused.`);
      bytes = 1024 * Number(/\d+\s*$/.exec(String(stdout)));
    });
    return { name, seconds: time, bytes };
  });
}

function worst(key: "seconds" | "bytes", limit: number): Measured {
  const [{ name, [key]: own }] = (measured ??= refusals()).toSorted((a, b) => b[key] - a[key]) as [Refusal];
  const note = `the worst of ${measured.length}: ${name}`;
  return { own, theirs: limit, ratio: own / limit, note, ...(key === "bytes" && { unit: key }) };
}

export const REFUSALS: readonly Contest[] = [
  { work: "time to refuse a spec past a limit", peer: "the limit", target: 1, measure: () => worst("seconds", 2) },
  { work: "memory to refuse a spec past a limit", peer: "the limit", target: 1, measure: () => worst("bytes", 5e8) },
];
