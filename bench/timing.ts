export interface Times {
  /** Medians, in seconds. The peer's are NaN if it is missing. */
  readonly own: number;
  readonly theirs: number;
  readonly ratio: number;
}

export interface Row extends Times {
  readonly work: string;
  readonly peer: string;
  readonly note: string;
}

/** It may return the seconds that it has measured itself. */
export type Work = () => number | void;

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

function seconds(work: Work): number {
  const started = performance.now();
  return work() ?? (performance.now() - started) / 1000;
}

/** Ours and the peer's alternate, so that a change in the machine's speed touches both. */
export function inTurn(own: Work, theirs: Work, rounds = 9): Times {
  const pairs = Array.from({ length: rounds }, () => [seconds(own), seconds(theirs)] as const);
  return {
    own: median(pairs.map(([a]) => a)),
    theirs: median(pairs.map(([, b]) => b)),
    ratio: median(pairs.map(([a, b]) => a / b)),
  };
}
