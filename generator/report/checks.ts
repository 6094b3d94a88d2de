import type { CheckResult } from "../verify/verify.js";

export function checkRows(checks: readonly CheckResult[]): string[][] {
  return checks.map(({ outcome, subject, claim, detail }) => [
    outcome === "failed" ? "FAILED" : outcome,
    `${subject} ${claim}`,
    detail,
  ]);
}
