// A scalar parameter that a method turns, such as the time.
import type { Workspace } from "../declared.js";
import type { Instance } from "../instance.js";
import type { Kernel } from "../model.js";

/** The parameters whose defaults use the dial. A derivative by it counts each of them if its flag is 1. */
export interface Followers {
  readonly names: readonly string[];
  flags(w: Workspace): Float64Array;
}

export interface DialRate {
  /** Writes to `result` the derivative of the Euclidean gradient by the dial. */
  readonly kernel: Kernel;
  readonly followers?: Followers | undefined;
}

/** Defaults stop following the dial once the caller gives those parameters. */
export function flagFollowers({ w, given }: Instance, followers: Followers | undefined): void {
  followers?.flags(w).set(followers.names.map((name) => Number(!given.has(name))));
}
