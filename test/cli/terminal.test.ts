import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { afterEach, expect, it, vi } from "vitest";
import { screen } from "../../generator/cli/screen.js";
import { expectNear } from "../support.js";
import { cotangentOn, project } from "./support.js";

const SPRING =
  "state: [x, y]\nfield: { x: y, y: -x }\ninitial: { x: 1, y: 0 }\nmethods: [rk4]\nrun: { to: 1e9, h: 1e-3 }";

afterEach(() => (vi.unstubAllEnvs(), vi.restoreAllMocks()));

it.skipIf(process.platform === "win32")("Ctrl-C keeps the state and the rows so far", async () => {
  const at = project({ "spring.yaml": SPRING });
  const args = ["run", at("spring.yaml"), "--csv", at("out.csv"), "--json", "--no-verify"];
  const child = spawn(process.execPath, ["--import", "tsx", "generator/cli/main.ts", ...args]);
  const streams = { stdout: "", stderr: "" };
  for (const name in streams) child[name].on("data", (text) => (streams[name] += text));
  try {
    const draft = () => at(readdirSync(at()).find((name) => name.endsWith(".part")));
    await vi.waitFor(() => expect(statSync(draft()).isFile() && statSync(draft()).size).toBeGreaterThan(0), 100_000);
    child.kill("SIGINT");
    expect((await once(child, "close"))[0]).toBe(130);
  } finally {
    child.kill("SIGKILL");
  }
  const { t, steps, state, interrupted } = JSON.parse(streams.stdout);
  expect([interrupted, streams.stderr]).toEqual([true, "Interrupted. The results are those so far.\n"]);
  expectNear(state, [Math.cos(t), -Math.sin(t)], 1e-8);
  const rows = readFileSync(at("out.csv"), "utf8").trim().split("\n");
  expect([rows.length, rows.at(-1)]).toEqual([steps + 2, [t, state.x, state.y].join()]);
});

it("an interrupted optimizer gives its best point", async () => {
  let calls = 0;
  const args = ["run", "specs/rosenbrock.yaml", "--json", "--no-verify"];
  const { status, out } = await cotangentOn({ catchInterrupt: () => () => ++calls === 3 }, args);
  expect([status, JSON.parse(out)]).toMatchObject([130, { status: "stopped", iterations: 3, interrupted: true }]);
});

it("a long run tells its progress, and takes the bar away", async () => {
  const [at, calls] = [project({ "spring.yaml": SPRING }), []];
  const terminal = { progress: (...call) => calls.push(call), catchInterrupt: () => () => calls.length === 2 };
  await cotangentOn(terminal, ["run", at("spring.yaml"), "--no-verify"]);
  const [[first], [second, label], end] = calls;
  expect([second > first, end]).toEqual([true, []]);
  expectNear(Number(/t = (\S+),/.exec(label)[1]) / 1e9 / second, 1, 1e-5);
});

it.each([
  [true, "", "  \x1B[32mpassed\x1B[39m  it"],
  [true, "1", "  passed  it"],
  [false, "", "  passed  it"],
])("colour and the bar follow the terminal (%s) and NO_COLOR (%j)", (isTTY, noColor, expected) => {
  const write = vi.fn();
  vi.spyOn(process, "stderr", "get").mockReturnValue({ isTTY, write });
  vi.stubEnv("NO_COLOR", noColor).stubEnv("TERM", "xterm");
  const terminal = screen();
  terminal.error("  passed  it");
  expect([write.mock.calls, terminal.progress !== undefined]).toEqual([[[expected]], isTTY]);
});
