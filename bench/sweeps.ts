import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { builtCommand } from "./modules.js";
import { inTurn, type Contest, type Measured } from "./timing.js";

/** Each is the whole command, with generation. */
function twoWorkersAgainstOne(): Measured {
  const [command, spec] = [builtCommand(), fileURLToPath(new URL("../specs/kepler.yaml", import.meta.url))];
  const args = [command, "run", spec, "--sweep", "mu=1:2:64", "--to", "10000", "--json", "--no-verify", "--workers"];
  const outputs = new Set<string>();
  const run = (workers: string) => (): void =>
    void outputs.add(execFileSync(process.execPath, [...args, workers], { encoding: "utf8" }));
  const times = inTurn(run("2"), run("1"), 2);
  if (outputs.size > 1) throw new Error("The numbers of a sweep depend on its workers.");
  return { ...times, note: `${(1 / times.ratio).toFixed(2)} times as fast, with the same output` };
}

export const SWEEPS: readonly Contest[] = [
  { work: "sweep of 64 orbits on two workers", peer: "one worker", target: 0.59, measure: twoWorkersAgainstOne },
];
