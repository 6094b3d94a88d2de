// `generate --watch`.
import { once } from "node:events";
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { watch } from "chokidar";
import type { Generated } from "../index.js";
import { SpecError } from "../spec/errors.js";
import { dataPath } from "../spec/setting.js";
import { dataFilesOf, findSpecs, onFile } from "./files.js";
import { generateCommand, type GenerateFlags } from "./generate.js";
import { SUCCESS, type Terminal } from "./terminal.js";

/** An editor saves in several steps. */
const SETTLING_TIME = 100;

function stampOf(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  return `${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`;
}

export async function watchCommand(
  paths: readonly string[],
  flags: GenerateFlags,
  terminal: Terminal,
): Promise<number> {
  for (const path of paths) onFile(path, "read", () => statSync(path));
  const watcher = watch([...paths], { ignoreInitial: true, depth: 0 });
  const known = new Map<string, Generated>();
  let [stamps, lastFault] = [new Map<string, string>(), ""];

  /** Events only prompt a look at the files, so that writing the output causes no new round. */
  const refresh = (): void => {
    const earlier = stamps;
    try {
      stamps = new Map();
      for (const spec of paths.flatMap(findSpecs)) {
        const data = dataFilesOf(spec).map((name) => dataPath(spec, name));
        watcher.add(data);
        stamps.set(resolve(spec), [spec, ...data].map(stampOf).join());
      }
      const changed = [...stamps.keys(), ...earlier.keys()].filter((spec) => stamps.get(spec) !== earlier.get(spec));
      if (changed.length === 0) return;
      for (const spec of changed) known.delete(spec);
      lastFault = "";
      generateCommand(paths, flags, terminal, known);
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      if (error.message === lastFault) return;
      terminal.error(`${(lastFault = error.message)}\n`);
    }
    terminal.error("Watching for changes. Ctrl-C ends it.\n");
  };

  let timer: NodeJS.Timeout | undefined;
  try {
    await once(watcher, "ready");
    await new Promise((end, fail) => {
      const look = (): void => void Promise.resolve().then(refresh).catch(fail);
      watcher.on("all", () => (clearTimeout(timer), (timer = setTimeout(look, SETTLING_TIME)))).on("error", fail);
      terminal.signal?.addEventListener("abort", end);
      look();
    });
  } finally {
    clearTimeout(timer);
    await watcher.close();
  }
  return SUCCESS;
}
