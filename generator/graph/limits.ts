// How large a problem may be.
import { MOST_ENTRIES } from "../../templates/runtime/model.js";

export const NODE_LIMIT = 2_000_000;
export const EXTENT_LIMIT = 2 ** 27;
export const AXIS_LIMIT = 8;

/** Whoever knows the part of the spec that asks for so much adds its place. */
export class PastLimit extends Error {
  readonly remedy: string;

  constructor(reason: string, remedy: string) {
    super(reason);
    this.remedy = remedy;
  }
}

export function requireRoom(name: string, entries: number, limit = MOST_ENTRIES): void {
  if (entries <= limit) return;
  throw new PastLimit(
    `${name} would have ${entries.toPrecision(3)} entries, past the limit of ${limit} entries.`,
    limit < MOST_ENTRIES
      ? "Write it as a formula of its indices, or pass it as a parameter."
      : "Use smaller sizes, or a formula that forms no such array.",
  );
}
