// A table that is written as it grows, and takes its place only once it is whole.
import { stringify } from "csv-stringify/sync";
import type { AddRow } from "../../templates/runtime/reports/cells.js";
import { checkReplaceable, Draft } from "./drafts.js";
import type { Terminal } from "./terminal.js";

const BATCH_CELLS = 50_000;

/** A table from an earlier run is known by its first column. */
export function checkCsvPath(path: string): void {
  checkReplaceable(path, /^(t|iterations|member),/, "the table of a run");
}

/** A spreadsheet would run text that opens as a formula does. An apostrophe keeps it text. */
function inert(text: string): string {
  return /^\s*[=+\-@]|^[\t\r]/.test(text) && Number.isNaN(Number(text)) ? `'${text}` : text;
}

export function withCsv<Result>(path: string, terminal: Terminal, work: (addRow: AddRow) => Result): Result {
  checkCsvPath(path);
  const draft = new Draft(path);
  terminal.removeOnAbort?.(draft.path);
  const rows: (readonly (string | number)[])[] = [];
  // Where ";" separates cells, an unquoted one would start a cell of its own.
  const flush = (): void => draft.append(stringify(rows.splice(0), { cast: { string: inert }, quoted_match: /[;\t]/ }));
  try {
    const result = work((row) => void (rows.push(row) * row.length > BATCH_CELLS && flush()));
    flush();
    draft.commit();
    return result;
  } finally {
    draft.discard();
  }
}
