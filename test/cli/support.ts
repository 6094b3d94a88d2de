import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { vi } from "vitest";
import { runProgram } from "../../generator/cli/program.js";
import { temporaryFolder } from "../support.js";

/** With more of a terminal than its two streams, which `streams` follows as they grow. */
export async function cotangentOn(terminal, args, streams = { out: "", error: "" }) {
  const status = await runProgram(args, {
    out: (text) => (streams.out += text),
    error: (text) => (streams.error += text),
    ...terminal,
  });
  return { status, ...streams };
}

export function cotangent(...args) {
  return cotangentOn({}, args);
}

/** A new folder with some files in it, as a function from a name to its path. */
export function project(files = {}) {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return (name = "") => join(folder, name);
}

/** A clock that ticks when it is read, about once for each step, so that a slow machine gives the same outcome. */
export function useTickingClock() {
  let ticks = 0;
  vi.spyOn(performance, "now").mockImplementation(() => ++ticks);
}
