import { GCProfiler } from "node:v8";

export interface Measured {
  /** In `unit`. The peer's is NaN if it is missing. */
  readonly own: number;
  readonly theirs: number;
  readonly ratio: number;
  /** Default: seconds. */
  readonly unit?: "bytes" | "count";
  readonly note?: string;
}

/** One row of the table. It does no work until it is measured, so that a filter can leave it out. */
export interface Contest {
  readonly work: string;
  readonly peer: string;
  /** The highest ratio that we accept. */
  readonly target?: number;
  measure(): Measured | Promise<Measured>;
}

/** It may return the seconds that it has measured itself. */
export type Work = () => number | void;

export function seconds(work: Work): number {
  const started = performance.now();
  return work() ?? (performance.now() - started) / 1000;
}

/** Ours and the peer's alternate, and each counts with its least time: other load can only add to a time. */
export function inTurn(ownWork: Work, theirWork: Work, rounds = 9): Measured {
  const pairs = Array.from({ length: rounds }, () => [seconds(ownWork), seconds(theirWork)] as const);
  const [own, theirs] = [Math.min(...pairs.map(([a]) => a)), Math.min(...pairs.map(([, b]) => b))];
  return { own, theirs, ratio: own / theirs };
}

export function collectionsDuring(work: () => void): number {
  const profiler = new GCProfiler();
  profiler.start();
  work();
  return profiler.stop().statistics.length;
}
