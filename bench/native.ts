// Builds and runs the peers in peers/.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export interface Peer {
  readonly name: string;
  readonly compiler: string;
  readonly source: string;
  readonly flags: readonly string[];
  readonly install: string;
}

export type Program = (input: readonly number[]) => number[];

const FOLDER = fileURLToPath(new URL(".", import.meta.url));

/** A program from numbers to numbers, or a message that says how to get it. */
export function buildPeer({ name, compiler, source, flags, install }: Peer): Program | string {
  const program = join(FOLDER, "build", source.replace(/\.\w+$/, ""));
  mkdirSync(join(FOLDER, "build"), { recursive: true });
  const built = spawnSync(compiler, [...flags, join(FOLDER, "peers", source), "-o", program, "-lm"], {
    encoding: "utf8",
  });
  if (built.status !== 0) {
    const cause = built.error ? `${compiler} was not found` : /error: (.*)/.exec(built.stderr)?.[1];
    return `${name} could not be built (${cause}). On Debian or Ubuntu: ${install}`;
  }
  return (input) =>
    execFileSync(program, { input: input.join(" "), encoding: "utf8" })
      .trim()
      .split("\n")
      .map(Number);
}
