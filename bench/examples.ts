// What holds for every integrator in generated/: a quick start, and steps that allocate nothing.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { example, scriptOf } from "./modules.js";
import { buildPath } from "./peers.js";
import type { Contest, Measured } from "./timing.js";

interface Example {
  readonly label: string;
  /** The module as JavaScript, and the name of the method. */
  readonly url: string;
  readonly method: string;
  /** Those of the spec's run, if they are chosen at run time. */
  readonly sizes: object | undefined;
}

const GENERATED = new URL("../generated/", import.meta.url);

async function examples(): Promise<Example[]> {
  const { transpileModule, ScriptTarget, ModuleKind } = (await import("typescript")).default;
  return readdirSync(GENERATED).flatMap((file) => {
    const [name, source] = [file.replace(/\.ts$/, ""), readFileSync(new URL(file, GENERATED), "utf8")];
    const methods = [...source.matchAll(/^export function (\w+)\(options: (?:Integrator|Batch)Options/gm)];
    if (methods.length === 0) return [];
    const compilerOptions = { target: ScriptTarget.ES2022, module: ModuleKind.ES2022 };
    const path = buildPath(`${name}.mjs`);
    writeFileSync(path, transpileModule(source, { compilerOptions }).outputText);
    const { run } = example(name) as { run?: { sizes?: object } };
    const url = pathToFileURL(path).href;
    return methods.map(([, method]) => ({ label: `${method} of ${name}`, url, method: method!, sizes: run?.sizes }));
  });
}

/** The methods that no module of generated/ has, by the example that they run on. */
const GEOMETRIC: Record<string, readonly (string | object)[]> = {
  "spherical-pendulum": ["rattle", "lobatto", "splitting", "local-coordinates", "projection"],
  "rod-chain": ["rattle"],
  "rigid-body": ["splitting", "discrete-gradient", "moser-veselov", "kahan", "crouch-grossman", "projection"],
  "heavy-top": [
    "lie-group-variational",
    "munthe-kaas",
    "commutator-free",
    "local-coordinates",
    { method: "munthe-kaas", symmetric: true, map: "cayley" },
    { method: "projection", onto: [] },
  ],
  toda: ["energy-momentum", "takahashi-imada", "multistep", "runge-kutta", { method: "projection", type: "symmetric" }],
  "toda-lax": [{ method: "isospectral", generator: { L: "B" } }],
  "abc-flow": ["volume-preserving"],
  mathieu: ["magnus"],
  "stiff-chain": ["trigonometric", "multiple-time-step", "mollified-impulse"],
  "subspace-flow": ["commutator-free", { method: "commutator-free", degree: 2 }],
};

function geometricExamples(): Example[] {
  return Object.entries(GEOMETRIC).flatMap(([name, entries]) => {
    const methods = Object.fromEntries(entries.map((entry, place) => [`method${place}`, entry]));
    const [spec, path] = [example(name, { methods }), buildPath(`${name}.mjs`)];
    writeFileSync(
      path,
      `const exports = {}; { ${scriptOf(spec)} }\nexport const { ${Object.keys(methods)} } = exports;`,
    );
    const [url, sizes] = [pathToFileURL(path).href, (spec as { run?: { sizes?: object } }).run?.sizes];
    return Object.entries(methods).map(([method, entry]) => ({
      label: `${JSON.stringify(entry)} on ${name}`,
      url,
      method,
      sizes,
    }));
  });
}

/** Each probe has a new process of plain Node. */
function probe(kind: "start" | "garbage", subject: Example, flags: string[] = []): number[] {
  const script = fileURLToPath(new URL("probe.js", import.meta.url));
  const output = execFileSync(process.execPath, [...flags, script, kind, JSON.stringify(subject)], {
    encoding: "utf8",
  });
  return JSON.parse(output) as number[];
}

async function coldStart(): Promise<Measured> {
  const fixed = (await examples()).filter(({ sizes, method }) => !sizes && !method.endsWith("Batch"));
  const times = fixed
    .map((each) => ({ ...each, time: Math.min(...[1, 2, 3].map(() => probe("start", each)[0]!)) }))
    .sort((a, b) => b.time - a.time);
  const [{ time, label }] = times as [(typeof times)[0]];
  const note = `the slowest of ${times.length}: ${label}; median ${(1000 * times[times.length >> 1]!.time).toFixed(0)} ms`;
  return { own: time, theirs: 0.1, ratio: time / 0.1, note };
}

function garbage(subjects: readonly Example[]): Measured {
  const counts = subjects.map((each) => {
    const [collections, steps] = probe("garbage", each, ["--max-semi-space-size=1", "--expose-gc"]) as [number, number];
    return { ...each, collections, steps };
  });
  const culprits = counts.filter(({ collections }) => collections > 0);
  const total = culprits.reduce((sum, { collections }) => sum + collections, 0);
  const note = [
    `${counts.length} methods, ${Math.min(...counts.map(({ steps }) => steps))} steps or more each`,
    ...culprits.map(({ label, collections, steps }) => `${label}: ${collections} in ${steps}`),
  ].join("; ");
  return { own: total, theirs: NaN, ratio: total, unit: "count", note };
}

export const EXAMPLES: readonly Contest[] = [
  { work: "cold start: import and 1,000 steps", peer: "the limit", target: 1, measure: coldStart },
  { work: "garbage collections while stepping", peer: "", target: 0, measure: async () => garbage(await examples()) },
  {
    work: "garbage collections of geometric methods",
    peer: "",
    target: 0,
    measure: () => garbage(geometricExamples()),
  },
];
