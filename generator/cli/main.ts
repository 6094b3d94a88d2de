#!/usr/bin/env node
import { runProgram } from "./program.js";
import type { Terminal } from "./terminal.js";

// A reader that leaves early, as `head` does, is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  process.exit(error.code === "EPIPE" ? process.exitCode : 1),
);

const progress: Terminal["progress"] = async (total) => {
  const { SingleBar } = (await import("cli-progress")).default;
  const format = "{bar} {value} of {total} members, {eta_formatted} left";
  const bar = new SingleBar({ format, stream: process.stderr, clearOnComplete: true, linewrap: true, etaBuffer: 100 });
  bar.start(total, 0);
  return { update: (done) => bar.update(done), stop: () => bar.stop() };
};

process.exitCode = await runProgram(process.argv.slice(2), {
  out: (text) => process.stdout.write(text),
  error: (text) => process.stderr.write(text),
  progress: process.stderr.isTTY ? progress : undefined,
});
