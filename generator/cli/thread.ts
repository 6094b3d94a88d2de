// A thread that computes hears no signal. So a long command runs on a worker, and the main thread listens for Ctrl-C.
import { rmSync } from "node:fs";
import { constants } from "node:os";
import { parentPort, Worker, workerData } from "node:worker_threads";
import type { Terminal } from "./terminal.js";

/** The states of the flag that the threads share. */
const [ENDS, CAUGHT, RAISED] = [0, 1, 2];
/** npm passes on a Ctrl-C that the terminal has sent already. A second one within this many milliseconds is that echo. */
const ECHO = 500;

interface Errand {
  readonly args: readonly string[];
  readonly flag: Int32Array;
  readonly hasProgress: boolean;
}

type Message =
  { out: string } | { error: string } | { progress: [number?, string?] } | { draft: string } | { status: number };

/** In a checkout this file is TypeScript, and a worker does not inherit the loader for it. */
function entryScript(): string {
  const load = `import(${JSON.stringify(import.meta.url)}).then(({ serve }) => serve())`;
  if (!import.meta.url.endsWith(".ts")) return load;
  return `import(${JSON.stringify(import.meta.resolve("tsx/esm/api"))}).then(({ register }) => (register(), ${load}))`;
}

/** The worker's side. */
export async function serve(): Promise<void> {
  const { args, flag, hasProgress } = workerData as Errand;
  const send = (message: Message): void => parentPort!.postMessage(message);
  const { runProgram } = await import("./program.js");
  const status = await runProgram(args, {
    out: (out) => send({ out }),
    error: (error) => send({ error }),
    progress: hasProgress ? (...progress) => send({ progress: progress as [number?, string?] }) : undefined,
    catchInterrupt: () => (Atomics.compareExchange(flag, 0, ENDS, CAUGHT), () => Atomics.load(flag, 0) === RAISED),
    removeOnAbort: (draft) => send({ draft }),
  });
  send({ status });
}

/** Returns the exit status. */
export function runOnWorker(args: readonly string[], terminal: Terminal): Promise<number> {
  const errand: Errand = {
    args,
    flag: new Int32Array(new SharedArrayBuffer(4)),
    hasProgress: Boolean(terminal.progress),
  };
  const worker = new Worker(entryScript(), { eval: true, workerData: errand, execArgv: [] });
  const drafts: string[] = [];
  const clean = (): void => {
    terminal.progress?.();
    for (const draft of drafts) rmSync(draft, { force: true });
  };
  let raisedAt = -Infinity;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => {
      if (signal === "SIGINT" && Atomics.compareExchange(errand.flag, 0, CAUGHT, RAISED) === CAUGHT)
        raisedAt = performance.now();
      if (signal === "SIGINT" && performance.now() - raisedAt < ECHO) return;
      clean();
      process.exit(128 + constants.signals[signal]);
    });
  }
  return new Promise((resolve) => {
    worker.on("message", (message: Message) => {
      if ("out" in message) terminal.out(message.out);
      else if ("error" in message) terminal.error(message.error);
      else if ("progress" in message) terminal.progress!(...message.progress);
      else if ("draft" in message) drafts.push(message.draft);
      else resolve(message.status);
    });
    worker.on("error", (error) => {
      clean();
      terminal.error(`${error.message}\n`);
      resolve(1);
    });
  });
}
