// Finding specs, and replacing output safely.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { SIZE_LIMIT, tooLarge } from "../spec/document.js";
import { fileFault, SpecError } from "../spec/errors.js";

/** Turns a failure of the file system into an error that names the file. */
export function onFile<Result>(path: string, action: "read" | "written", work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof SpecError) throw error;
    throw new SpecError(
      `${path} cannot be ${action}: ${fileFault(error)}.`,
      "Check its name, its folder and your permissions.",
    );
  }
}

export function readSpecFile(path: string): string {
  return onFile(path, "read", () => {
    if (statSync(path).size > SIZE_LIMIT) throw tooLarge(path);
    return readFileSync(path, "utf8");
  });
}

/** The file itself, or the specs in a folder. A JSON file counts unless it holds an array, which is data. */
export function findSpecs(path: string): string[] {
  return onFile(path, "read", () => {
    if (!statSync(path).isDirectory()) return [path];
    const isSpec = (file: string): boolean =>
      /\.ya?ml$/i.test(file) || (/\.json$/i.test(file) && readFileSync(file, "utf8").trimStart().startsWith("{"));
    const files = readdirSync(path)
      .filter((name) => !name.startsWith("."))
      .sort()
      .map((name) => join(path, name))
      .filter(isSpec);
    if (files.length === 0)
      throw new SpecError(`The folder ${path} holds no spec.`, "A spec's name ends in .yaml, .yml or .json.");
    return files;
  });
}

/** With Windows line ends undone, since git may have added them. */
export function readOutput(path: string): string | undefined {
  return onFile(path, "read", () =>
    existsSync(path) ? readFileSync(path, "utf8").replaceAll("\r\n", "\n") : undefined,
  );
}

export function replaceFile(path: string, text: string): void {
  onFile(path, "written", () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileAtomic.sync(path, text);
  });
}
