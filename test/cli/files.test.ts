import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { readSpecFile } from "../../generator/cli/files.js";
import { expectNear } from "../support.js";
import { cotangent, project } from "./support.js";

const BOWL = "description: Größe\nvariables: [x]\nparameters: { µ: 2 }\nminimize: (x - µ)^2\n";

describe("a spec file", () => {
  const windows = BOWL.replaceAll("\n", "\r\n");
  const text = (bytes, terminal) => readSpecFile(project({ "a.yaml": bytes })("a.yaml"), terminal);

  it.each([
    ["UTF-8 with a mark", `\uFEFF${windows}`],
    ["UTF-16", Buffer.from(`\uFEFF${windows}`, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\uFEFF${BOWL}`, "utf16le").swap16()],
    ["UTF-16 with no mark", Buffer.from(BOWL, "utf16le")],
    ["the line ends of old Macs", BOWL.replaceAll("\n", "\r")],
  ])("in %s reads as the clean one", (_, bytes) => expect(text(bytes)).toBe(BOWL));

  it("in Windows-1252 reads as the clean one, with a warning", () => {
    const warnings = [];
    const bytes = Buffer.from(`${windows}# \x93a \x96 b\x94`, "latin1");
    expect(text(bytes, { error: (line) => warnings.push(line) })).toBe(`${BOWL}# “a – b”`);
    expect(warnings).toEqual([expect.stringMatching(/a\.yaml:1: .* read as Windows-1252/)]);
  });

  it("in another code page is refused, since its letters are unknown", () => {
    // The byte of θ in the Greek code page.
    expect(() => text(Buffer.from("variables: [\xE8]\nminimize: \xE8^2", "latin1"))).toThrow(
      /a\.yaml:1:13: The file is in a legacy code page[^]*Save it as UTF-8/,
    );
  });
});

it("a folder's data, settings and schema are no specs", async () => {
  const fit = { variables: ["c"], parameters: { y: { shape: 2 } }, minimize: "sum((y - c).^2)" };
  const at = project({
    "fit.json": JSON.stringify({ ...fit, run: { parameters: { y: { file: "data.json", column: "y" } } } }),
    "data.json": '{ "y": [1, 2] }',
    "list.json": "[1, 2]",
    "package.json": "{}",
    "cotangent.schema.json": "{}",
  });
  expect(await cotangent("generate", at(), "-o", at("out"), "--no-verify")).toMatchObject({ status: 0 });
  expect(readdirSync(at("out"))).toEqual(["fit.ts"]);
});

it("--set takes a column by its header, and JSON that holds no numbers is refused", async () => {
  const spec = "sizes: { n: runtime }\nvariables: [c]\nparameters: { y: { shape: n } }\nminimize: sum((y - c).^2)";
  const at = project({ "mean.yaml": spec, "y.csv": "who;height\nA;1,5\nB;2,5\n", "y.json": '[1, "2"]' });
  const run = (value) => cotangent("run", at("mean.yaml"), "--set", `y=${value}`, "--json", "--no-verify");
  expectNear(JSON.parse((await run(`${at("y.csv")}:height`)).out).point.c, 2, 1e-14);
  expect(await run(at("y.json"))).toMatchObject({ status: 2, error: expect.stringMatching(/y\[1\] must be a finite/) });
});

describe("users' text", () => {
  it.each(["../up", "a/b", "..", "C:\\x", "/tmp/x"])("cannot move the output by the name %s", async (name) => {
    const at = project({ "a.yaml": `${BOWL}name: '${name}'` });
    const { status, error } = await cotangent("generate", at("a.yaml"), "-o", at("out"));
    expect([status, error, readdirSync(at())]).toEqual([2, expect.stringMatching(/cannot be one/), ["a.yaml"]]);
  });

  it("cannot command the terminal, or add a line to a result", async () => {
    const spec = { state: ["x"], field: { x: 1 }, invariants: { "a\u001b[2J\nsteps 0": "x" }, initial: { x: 0 } };
    const at = project({ "a.json": JSON.stringify(spec) });
    const { out } = await cotangent("run", at("a.json"), "--to", "1", "--method", "rk4", "--h", "1", "--no-verify");
    expect(out).toMatch(/^invariantErrors.a \[2J steps 0 +[\d.]+$/m);
  });

  it("cannot become a formula or a cell of its own in a table", async () => {
    const spec = {
      state: ["x"],
      parameters: { a: 1 },
      field: { x: "a" },
      events: { '=HYPERLINK("x"),;1': { when: "x - 0.5", stop: true } },
      initial: { x: 0 },
      methods: ["rk4"],
      run: { to: 1, h: 0.25 },
    };
    const at = project({ "a.json": JSON.stringify(spec) });
    await cotangent("run", at("a.json"), "--sweep", "a=1,-1", "--workers", "1", "--csv", at("a.csv"), "--no-verify");
    const [, stopped, free] = readFileSync(at("a.csv"), "utf8").split("\n");
    expect([stopped, free]).toEqual([
      expect.stringContaining(`,"'=HYPERLINK(""x""),;1",`),
      expect.stringMatching(/^1,-1,1,4,0,,-[\d.]+,$/),
    ]);
  });
});

describe.skipIf(process.platform === "win32")("output", () => {
  /** Replaces two files in a process of its own. The second is 100 kB. */
  function replaceIn(at, shell, preparation = "") {
    const files = [
      { path: at("a.ts"), text: "new" },
      { path: at("b.ts"), text: "new ".repeat(25_000) },
    ];
    const script = `import fs from "node:fs"; import { syncBuiltinESMExports } from "node:module";
      const { replaceFiles } = await import("./generator/cli/drafts.ts");
      process.on("SIGXFSZ", () => {}); ${preparation}; syncBuiltinESMExports();
      try { replaceFiles(${JSON.stringify(files)}); } catch (error) { console.error(error.message); }`;
    const command = `${shell} exec "$0" --import tsx --input-type=module`;
    const env = { ...process.env, TSX_DISABLE_CACHE: "1" };
    return spawnSync("sh", ["-c", command, process.execPath], { input: script, encoding: "utf8", env });
  }
  const contents = (at) => ["a.ts", "b.ts"].map((name) => readFileSync(at(name), "utf8"));

  it("stays old when the disk takes only a part of the new", () => {
    const at = project({ "a.ts": "old", "b.ts": "old" });
    expect(replaceIn(at, "ulimit -f 20;").stderr).toMatch(/b\.ts cannot be written: .*\nMake room on the disk/);
    expect([readdirSync(at()), contents(at).join()]).toEqual([["a.ts", "b.ts"], "old,old"]);
  });

  it("stays old when the process is killed in a write, and the next run clears what it left", async () => {
    const at = project({ "a.ts": "old", "b.ts": "old" });
    const die = `const write = fs.writeFileSync;
      fs.writeFileSync = (file, text) => text.length > 9 ? (write(file, "ne"), process.kill(process.pid, 9)) : write(file, text)`;
    expect(replaceIn(at, "", die).signal).toBe("SIGKILL");
    expect([readdirSync(at()).length, contents(at).join()]).toEqual([4, "old,old"]);
    const { replaceFiles } = await import("../../generator/cli/drafts.js");
    replaceFiles(["a.ts", "b.ts"].map((name) => ({ path: at(name), text: "new" })));
    expect([readdirSync(at()), contents(at).join()]).toEqual([["a.ts", "b.ts"], "new,new"]);
  });

  it("keeps a file's link and its permissions", async () => {
    const at = project({ "bowl.yaml": BOWL });
    writeFileSync(at("real.ts"), "// Generated by Cotangent. Do not edit", { mode: 0o640 });
    symlinkSync(at("real.ts"), at("bowl.ts"));
    expect(await cotangent("generate", at("bowl.yaml"), "-o", at(), "--no-verify")).toMatchObject({ status: 0 });
    expect([statSync(at("real.ts")).mode & 0o777, readFileSync(at("real.ts"), "utf8")]).toEqual([
      0o640,
      expect.stringContaining("export"),
    ]);
  });
});
