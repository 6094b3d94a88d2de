// How long generation takes, and that neither this nor the module grows with a size.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { builtCommand, example, runScript } from "./modules.js";
import { chain, cluster } from "./motions.js";
import { buildPath } from "./peers.js";
import { inTurn, type Contest, type Measured } from "./timing.js";

interface Generation {
  readonly seconds: number;
  readonly bytes: number;
}

/** In a process that has generated before. */
function inOneProcess(specs: [object, object], verify = true): Measured {
  const [own, theirs] = JSON.parse(runScript("generate.ts", JSON.stringify({ specs, verify }))) as [
    Generation,
    Generation,
  ];
  const note = `${verify ? "with all" : "without"} checks; ${Math.round(own.bytes / 1000)} kB against ${Math.round(theirs.bytes / 1000)} kB`;
  return { own: own.seconds, theirs: theirs.seconds, ratio: own.seconds / theirs.seconds, note };
}

/** Each is a whole command, in a new process. */
function againstCompiler(): Measured {
  const [command, spec] = [builtCommand(), fileURLToPath(new URL("../specs/kepler.yaml", import.meta.url))];
  const compilerOptions = { strict: true, noEmit: true, target: "ES2022", lib: ["ES2022"], types: [] };
  writeFileSync(buildPath("tsconfig.json"), JSON.stringify({ compilerOptions, files: ["kepler.ts"] }));
  const node = (...args: string[]): void => void execFileSync(process.execPath, args, { stdio: "pipe" });
  return inTurn(
    () => node(command, "generate", spec, "-o", buildPath("")),
    () => node(createRequire(import.meta.url).resolve("typescript/bin/tsc"), "-p", buildPath("tsconfig.json")),
    5,
  );
}

const htvi = (name: string, h: number): object =>
  example(name, { methods: { htvi6: { method: "htvi", order: 6, h } } });

const openChain = (n: number): object => ({
  ...chain(n).spec,
  sizes: { n: "runtime" },
  run: { h: 0.05, sizes: { n } },
});

export const GENERATION: readonly Contest[] = [
  { work: "generating Kepler, with all checks", peer: "tsc on the module", target: 3, measure: againstCompiler },
  {
    work: "generating htvi 6, outer solar system",
    peer: "the same for Kepler",
    measure: () => inOneProcess([htvi("outer-solar-system", 400), htvi("kepler", 0.0125)]),
  },
  {
    work: "generating a chain of 100,000, sized at run time",
    peer: "a chain of 100",
    measure: () => inOneProcess([openChain(1e5), openChain(100)]),
  },
  ...[false, true].flatMap((verify): Contest[] => [
    {
      work: `generating a fixed chain of 100,000${verify ? "" : ", unchecked"}`,
      peer: "a chain of 100",
      measure: () => inOneProcess([chain(1e5).spec, chain(100).spec], verify),
    },
    {
      work: `generating 320 fixed bodies${verify ? "" : ", unchecked"}`,
      peer: "32 bodies",
      measure: () => inOneProcess([cluster(320).spec, cluster(32).spec], verify),
    },
  ]),
];
