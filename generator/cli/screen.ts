// The process's own streams as a terminal: colour, and the progress bar.
import { createRequire } from "node:module";
import type * as Progress from "cli-progress";
import picocolors from "picocolors";
import type { Terminal } from "./terminal.js";

/** Work that takes less, in milliseconds, shows no bar. */
const PATIENCE = 400;

function painter(): (text: string) => string {
  const { NO_COLOR, TERM } = process.env;
  const { green, red, yellow } = picocolors.createColors(process.stderr.isTTY === true && !NO_COLOR && TERM !== "dumb");
  return (text) =>
    text
      .replace(/(?<=^ {2})passed(?= )/gm, (word) => green(word))
      .replace(/(?<=^ {2})not measurable(?= )/gm, (word) => yellow(word))
      .replace(/(?<=^ {2})FAILED(?= )|\^+$(?<=^ +\| +\^+)/gm, (word) => red(word));
}

function progressBar(): NonNullable<Terminal["progress"]> {
  let bar: Progress.SingleBar | undefined;
  let start: number | undefined;
  return (share, label = "") => {
    if (share === undefined) {
      bar?.stop();
      [bar, start] = [undefined, undefined];
    } else if (bar) bar.update(share, { label });
    else if (performance.now() - (start ??= performance.now()) >= PATIENCE) {
      const { SingleBar } = createRequire(import.meta.url)("cli-progress") as typeof Progress;
      const format = "{bar} {percentage}%  {label}";
      bar = new SingleBar({
        format,
        stream: process.stderr,
        clearOnComplete: true,
        linewrap: true,
        barsize: 24,
        gracefulExit: false,
      });
      bar.start(1, share, { label });
    }
  };
}

export function screen(): Terminal {
  // A reader that leaves early, as `head` does, is no fault.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") process.stderr.write(`The output cannot be written: ${error.message}.\n`);
    process.exit(error.code === "EPIPE" ? process.exitCode : 1);
  });
  const paint = painter();
  return {
    out: (text) => process.stdout.write(text),
    error: (text) => process.stderr.write(paint(text)),
    progress: process.stderr.isTTY && process.env.TERM !== "dumb" ? progressBar() : undefined,
  };
}
