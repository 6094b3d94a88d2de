// Builds and runs the programs in peers/. One that is missing is reported once, and then gives NaN.
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** From numbers to numbers. The first that it gives is the seconds that it took. */
export type Program = (input: ArrayLike<number>) => number[];

const FOLDER = fileURLToPath(new URL(".", import.meta.url));
const COMPILERS = {
  c: { command: "gcc", flags: ["-O2"], packages: "gcc" },
  cpp: { command: "g++", flags: ["-O3", "-march=native", "-DNDEBUG"], packages: "g++ libboost-dev" },
};
const ONE_THREAD = { OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };
const reported = new Set<string>();

export function buildPath(name: string): string {
  mkdirSync(join(FOLDER, "build"), { recursive: true });
  return join(FOLDER, "build", name);
}

function missing(source: string, result: ReturnType<typeof spawnSync>, remedy: string): number[] {
  const cause = result.error?.message ?? /error: (.*)/i.exec(String(result.stderr))?.[1] ?? result.signal;
  if (remedy && !reported.has(source)) console.error(`The peer ${source} is missing (${cause}). ${remedy}`);
  if (remedy) reported.add(source);
  return [NaN];
}

function program(source: string, [command, ...args]: string[], remedy: string, environment: object = {}): Program {
  return (input) => {
    const env = { ...process.env, ...ONE_THREAD, ...environment };
    const result = spawnSync(command!, args, { input: Array.from(input).join(" "), env, maxBuffer: 2 ** 30 });
    return result.status === 0
      ? String(result.stdout).trim().split(/\s+/).map(Number)
      : missing(source, result, remedy);
  };
}

/** A file in C or C++, with some macros defined. */
export function nativePeer(source: string, macros: Readonly<Record<string, number>> = {}): Program {
  const { command, flags, packages } = COMPILERS[source.endsWith(".c") ? "c" : "cpp"];
  const [output, remedy] = [buildPath(source.replace(/\.\w+$/, "")), `On Debian: apt-get install ${packages}`];
  const definitions = Object.entries(macros).map(([name, value]) => `-D${name}=${value}`);
  const built = spawnSync(command, [...flags, ...definitions, join(FOLDER, "peers", source), "-o", output, "-lm"]);
  return built.status === 0 ? program(source, [output], remedy) : () => missing(source, built, remedy);
}

/** A script for the system's Python, on one thread. With no remedy, a failure is not reported. */
export function pythonPeer(source: string, remedy: string, environment: object = {}, args: string[] = []): Program {
  return program(source, ["/usr/bin/python3", join(FOLDER, "peers", source), ...args], remedy, environment);
}

export const SCIPY = "On Debian: apt-get install python3-scipy libopenblas0-pthread";

let best: { readonly OPENBLAS_CORETYPE?: string } | undefined;

/** OpenBLAS falls back on a slow kernel for a processor that is newer than itself, so each is tried. */
export function bestOpenBlas(): NonNullable<typeof best> {
  if (best) return best;
  const candidates = [{}, ...["Haswell", "Zen", "SkylakeX"].map((name) => ({ OPENBLAS_CORETYPE: name }))];
  const times = candidates.map((environment) =>
    Math.min(...[1, 2, 3].map(() => pythonPeer("product.py", "", environment)([256, 256, 10])[0] || 1e9)),
  );
  return (best = candidates[times.indexOf(Math.min(...times))]!);
}
