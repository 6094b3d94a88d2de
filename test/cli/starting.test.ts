import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import Ajv from "ajv";
import { describe, expect, it, vi } from "vitest";
import { parse } from "yaml";
import { specSchema } from "../../generator/cli/json-schema.js";
import { typeErrors } from "../../generator/verify/compiler.js";
import { refusal } from "../support.js";
import { cotangent, cotangentOn, project } from "./support.js";

const EXAMPLES = readdirSync("specs")
  .filter((name) => name.endsWith(".yaml"))
  .map((name) => [name, parse(readFileSync(`specs/${name}`, "utf8"))]);

describe("init", () => {
  it("writes a spec that runs, with its schema, and never replaces one", async () => {
    const at = project();
    expect((await cotangent("init", "-o", at())).status).toBe(0);
    expect(JSON.parse(readFileSync(at("cotangent.schema.json"), "utf8"))).toEqual(specSchema());
    expect((await cotangent("run", at("orbit.yaml"), "--no-verify")).out).toMatch(/steps +5000/);
    writeFileSync(at("orbit.yaml"), "mine");
    expect([(await cotangent("init", "-o", at())).status, readFileSync(at("orbit.yaml"), "utf8")]).toEqual([2, "mine"]);
  });

  it("copies an example with its data, lists them, and corrects a name", async () => {
    const at = project();
    await cotangent("init", "Curve_Fit", "-o", at());
    expect(readdirSync(at())).toEqual(["cotangent.schema.json", "curve-fit.csv", "curve-fit.yaml"]);
    expect((await cotangent("init", "--list")).out).toMatch(/^double-pendulum +Two rods/m);
    expect((await cotangent("init", "keplr", "-o", at())).error).toMatch(/Did you mean "kepler"/);
  });
});

describe("the schema and the types", () => {
  const bowl = { variables: ["x"], minimize: "x^2" };
  const WRONG = [
    { ...bowl, maximise: "x" },
    { ...bowl, methods: ["lbfg"] },
    { ...bowl, methods: { fast: { method: "lbfgs", memroy: 3 } } },
    { ...bowl, methods: { fast: { method: "conjugate-gradient", beta: "fletcher" } } },
    { ...bowl, variables: { x: { manifold: "sphear", shape: 2 } }, minimize: "x[0]" },
    { ...bowl, parameters: { A: { shape: [2, 2], symmetric: "yes" } } },
    { ...bowl, run: { tol: 1 } },
  ];

  it("take every example, and refuse what the generator refuses", () => {
    const validate = new Ajv({ strictTypes: false }).compile(specSchema());
    expect(EXAMPLES.filter(([, spec]) => !validate(spec)).map(([name]) => name)).toEqual([]);
    expect(WRONG.filter((spec) => validate(spec) || !refusal(spec))).toEqual([]);

    const types = readFileSync("generator/spec/types.ts", "utf8");
    const typed = { ...bowl, constants: { a: "TYPED" } };
    const specs = [...WRONG, typed, ...EXAMPLES.map(([, spec]) => spec)];
    const lines = specs.map((spec, place) => `export const spec${place}: SpecObject = ${JSON.stringify(spec)};`);
    const errors = typeErrors([...lines, types].join("\n").replace('"TYPED"', "new Float64Array(2)"));
    expect(errors.map((error) => Number(/\d+/.exec(error)))).toEqual(WRONG.map((_, place) => place + 1));
  });
});

it("--help gives examples, and the manual has every command and flag", async () => {
  const manual = readFileSync("docs/commands.md", "utf8");
  const commands = (await cotangent("--help")).out
    .split("Commands:")[1]
    .split("\n\n")[0]
    .match(/(?<=^ {2})\w+/gm);
  expect(commands).toEqual(expect.arrayContaining(["init", "explain", "run", "generate", "methods", "schema"]));
  for (const command of commands.filter((name) => name !== "help")) {
    const { status, out } = await cotangent(command, "--help");
    expect([status, out]).toEqual([0, expect.stringContaining(`Examples:\n  cotangent ${command}`)]);
    const section = manual.split(/^## /m).find((part) => part.startsWith(`\`cotangent ${command}`));
    const flags = out.match(/(?<=^ {2}(-\w, )?)--(?!help)[\w-]+/gm) ?? [];
    expect(flags.filter((flag) => !new RegExp(`\`${flag}\\b`).test(section))).toEqual([]);
    expect(section).toBeDefined();
  }
});

it("--watch follows edits and new specs, and outlives a bad one", async () => {
  const bowl = (centre) => `variables: [x]\nminimize: (x - ${centre})^2\nmethods: [gradient-descent]`;
  const [at, stop, streams] = [project({ "a.yaml": bowl(11) }), new AbortController(), { out: "", error: "" }];
  const args = ["generate", at(), "-o", at(), "--watch", "--no-verify"];
  const watching = cotangentOn({ signal: stop.signal }, args, streams);
  const round = (count) =>
    vi.waitFor(() => expect(streams.error.split("Watching").length - 1).toBeGreaterThanOrEqual(count), 60_000);
  try {
    await round(1);
    writeFileSync(at("a.yaml"), bowl("y"));
    await vi.waitFor(() => expect(streams.error).toMatch(/a\.yaml:2:16: The name "y"/), 60_000);
    expect(readFileSync(at("a.ts"), "utf8")).toContain("(x - 11)^2");
    writeFileSync(at("a.yaml"), bowl(22));
    writeFileSync(at("b.yaml"), bowl(33));
    const heads = () => ["a.ts", "b.ts"].map((name) => /x - (\d+)/.exec(readFileSync(at(name), "utf8"))[1]);
    await vi.waitFor(() => expect(heads()).toEqual(["22", "33"]), 60_000);
  } finally {
    stop.abort();
  }
  expect((await watching).status).toBe(0);
});
