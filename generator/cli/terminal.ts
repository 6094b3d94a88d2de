import type { CheckResult } from "../verify/verify.js";

/** Results go to `out`, and all else to `error`. */
export interface Terminal {
  out(text: string): void;
  error(text: string): void;
  /** Present where a person is watching. */
  readonly progress?: ((total: number) => Promise<{ update(done: number): void; stop(): void }>) | undefined;
}

export const [SUCCESS, FAILURE, BAD_INPUT] = [0, 1, 2];

/** Rows with their columns aligned. */
export function table(rows: readonly (readonly string[])[], margin = "  "): string {
  const width = (column: number): number => rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0);
  const widths = (rows[0] ?? []).map((_, column) => width(column));
  return rows
    .map((row) => `${(margin + row.map((cell, column) => cell.padEnd(widths[column]!)).join("  ")).trimEnd()}\n`)
    .join("");
}

export function checkTable(checks: readonly CheckResult[], invented: readonly string[]): string {
  const rows = checks.map(({ outcome, subject, claim, detail }) => [
    outcome === "failed" ? "FAILED" : outcome,
    `${subject} ${claim}`,
    detail,
  ]);
  return (
    table(rows) +
    (checks.length > 0 && invented.length > 0 ? `  Measured with stand-ins for: ${invented.join(", ")}.\n` : "")
  );
}
