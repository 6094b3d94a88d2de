// A table that is written as it grows, and takes its place only once it is whole.
import { closeSync, existsSync, mkdirSync, openSync, readSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { stringify } from "csv-stringify/sync";
import type { AddRow } from "../../templates/runtime/reports/cells.js";
import { SpecError } from "../spec/errors.js";
import { onFile } from "./files.js";

const BATCH_CELLS = 50_000;

/** A table from an earlier run is known by its first column. */
function isReplaceable(path: string): boolean {
  if (!existsSync(path)) return true;
  const [opening, file] = [Buffer.alloc(16), openSync(path, "r")];
  try {
    return /^($|t,|iterations,|member,)/.test(opening.toString("utf8", 0, readSync(file, opening)));
  } finally {
    closeSync(file);
  }
}

export function checkCsvPath(path: string): void {
  if (!onFile(path, "read", () => isReplaceable(path))) {
    throw new SpecError(
      `${path} exists and is not the table of a run, so it is left as it is.`,
      "Remove it, or choose another name.",
    );
  }
}

export function withCsv<Result>(path: string, work: (addRow: AddRow) => Result): Result {
  checkCsvPath(path);
  const draft = `${path}.${process.pid}.part`;
  const file = onFile(path, "written", () => (mkdirSync(dirname(path), { recursive: true }), openSync(draft, "w")));
  const rows: (readonly (string | number)[])[] = [];
  const flush = (): void => onFile(path, "written", () => writeFileSync(file, stringify(rows.splice(0))));
  try {
    let result: Result;
    try {
      result = work((row) => void (rows.push(row) * row.length > BATCH_CELLS && flush()));
      flush();
    } finally {
      closeSync(file);
    }
    onFile(path, "written", () => renameSync(draft, path));
    return result;
  } finally {
    rmSync(draft, { force: true });
  }
}
