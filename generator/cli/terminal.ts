import { checkRows } from "../report/checks.js";
import { table } from "../report/text.js";
import type { CheckResult } from "../verify/verify.js";

/** Results go to `out`, and all else to `error`. */
export interface Terminal {
  out(text: string): void;
  error(text: string): void;
  /** Present where a person is watching. `share` runs from 0 to 1, and a call without it takes the bar away. */
  readonly progress?: ((share?: number, label?: string) => void) | undefined;
  /** From this call on, Ctrl-C leaves the process running, and the function returned says that it came. */
  readonly catchInterrupt?: (() => () => boolean) | undefined;
  /** Names a file to delete if the process is ended early. */
  readonly removeOnAbort?: ((path: string) => void) | undefined;
  /** Ends `generate --watch`. */
  readonly signal?: AbortSignal | undefined;
}

export const [SUCCESS, FAILURE, BAD_INPUT, INTERRUPTED] = [0, 1, 2, 130];

export function checkTable(checks: readonly CheckResult[], invented: readonly string[]): string {
  return (
    table(checkRows(checks)) +
    (checks.length > 0 && invented.length > 0 ? `  Measured with stand-ins for: ${invented.join(", ")}.\n` : "")
  );
}
