// What a comparison needs of a kind of problem.
import { metronome } from "../observe.js";
import type { Built } from "./entrants.js";

/** The option that is varied, with its value: `{ h }` or `{ tolerance }`. */
export type Setting = Readonly<Record<string, number>>;

export interface Outcome {
  readonly error: number;
  /** Steps or iterations. */
  readonly steps: number;
  readonly cost?: number;
  /** Why it cannot be recommended, whatever its error. */
  readonly flaw?: string | undefined;
}

export interface Contest {
  readonly measure: "state" | "energy" | "gradient";
  /** In words: what is run, and what its error is. */
  readonly description: string;
  /** Errors below it cannot be told apart. */
  readonly floor: number;
  /** For a motion, from coarse to fine. */
  ladder(built: Built): Iterable<Setting>;
  /** Throws if the run fails, and `OutOfTime` once `isLate`. */
  judge(built: Built, setting: Setting, isLate: () => boolean): Outcome;
  /** The seconds of the same run, with nothing watching it. */
  time(built: Built, setting: Setting): number;
}

export class OutOfTime extends Error {
  override readonly message = "Its share of the time ran out.";
}

/** In seconds. */
export function now(): number {
  return performance.now() / 1000;
}

/** A function to call at each step. */
export function timeKeeper(isLate: () => boolean): () => void {
  const isDue = metronome(2);
  return () => {
    if (isDue() && isLate()) throw new OutOfTime();
  };
}

export function twoDigits(value: number): number {
  return Number(value.toPrecision(2));
}
