// Finding and reading specs.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { parse } from "yaml";
import { SIZE_LIMIT, tooLarge } from "../spec/document.js";
import { decodeSpec, decodeText } from "../spec/encoding.js";
import { fileFault, SpecError } from "../spec/errors.js";
import type { Terminal } from "./terminal.js";

/** Turns a failure of the file system into an error that names the file. */
export function onFile<Result>(path: string, action: "read" | "written", work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof SpecError) throw error;
    const isFull = ["ENOSPC", "EDQUOT", "EFBIG"].includes((error as NodeJS.ErrnoException).code ?? "");
    throw new SpecError(
      `${path} cannot be ${action}: ${fileFault(error)}.`,
      isFull
        ? "Make room on the disk. The earlier file is as it was."
        : "Check its name, its folder and your permissions.",
    );
  }
}

export function readSpecFile(path: string, terminal?: Terminal): string {
  return onFile(path, "read", () => {
    // UTF-16 takes two bytes for a letter. The limit itself is on the text.
    if (statSync(path).size > 2 * SIZE_LIMIT + 2) throw tooLarge(path);
    return decodeSpec(readFileSync(path), path, (message) => terminal?.error(message));
  });
}

const SETTINGS = /^(package(-lock)?|[tj]sconfig(\..*)?|.*\.schema)\.json$|^pnpm-(lock|workspace)\.yaml$/i;

/** A JSON file counts unless it holds an array, or a spec beside it names it: then it is data. */
function specsIn(folder: string): string[] {
  const opensObject = (file: string): boolean =>
    statSync(file).size <= 2 * SIZE_LIMIT + 2 && decodeText(readFileSync(file), file).text.trimStart().startsWith("{");
  const files = readdirSync(folder)
    .filter((name) => !name.startsWith(".") && !SETTINGS.test(name))
    .sort()
    .map((name) => join(folder, name))
    .filter((file) => /\.ya?ml$/i.test(file) || (/\.json$/i.test(file) && opensObject(file)));
  if (!files.some((file) => /\.json$/i.test(file))) return files;
  const data = files.flatMap(dataFilesOf).map((name) => join(folder, name));
  return files.filter((file) => !data.includes(join(folder, basename(file))));
}

/** The file itself, or the specs in a folder. */
export function findSpecs(path: string): string[] {
  return onFile(path, "read", () => {
    const files = statSync(path).isDirectory() ? specsIn(path) : [path];
    if (files.length > 0) return files;
    throw new SpecError(`The folder ${path} holds no spec.`, "A spec's name ends in .yaml, .yml or .json.");
  });
}

/** As the spec writes them. One that cannot be read names none. */
export function dataFilesOf(spec: string): string[] {
  try {
    const { run } = parse(readSpecFile(spec), { logLevel: "error" }) as {
      run: { parameters: Record<string, { file?: unknown } | null> };
    };
    return Object.values(run.parameters).flatMap((value) => (typeof value?.file === "string" ? value.file : []));
  } catch {
    return [];
  }
}
