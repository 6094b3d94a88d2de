// How far a run has come.
import type { Job } from "../../templates/runtime/reports/jobs.js";
import { rounded } from "../report/document.js";
import { metronome, type Observer } from "../run/observe.js";
import type { Terminal } from "./terminal.js";

const REDRAW_PERIOD = 100;

/** An optimizer's way is measured in the digits that its gradient has lost, of the 12 that it usually must. */
export function progressOf(
  { motion, track, options }: Job,
  { progress }: Terminal,
  isInterrupted: () => boolean,
): Required<Observer> {
  const isDue = metronome(REDRAW_PERIOD);
  let first: number | undefined;
  const inTime = (t: number, to: number, steps: number): boolean => {
    first ??= t;
    if (progress && isDue()) progress((t - first) / (to - first), `t = ${rounded(t, 6)}, ${steps} steps`);
    return isInterrupted();
  };
  return {
    step: ({ t, steps }) => inTime(t, motion!.to, steps),
    iteration({ t, iterations, gradientNorm }) {
      if (track?.to !== undefined) return inTime(t!, track.to, iterations);
      first ??= gradientNorm;
      if (progress && isDue()) {
        const goal = (options as { tolerance?: number }).tolerance || 1e-12 * first;
        const share = Math.log(first / gradientNorm) / Math.log(first / goal);
        progress(
          Math.min(Math.max(share || 0, 0), 1),
          `${iterations} iterations, gradient norm ${rounded(gradientNorm)}`,
        );
      }
      return isInterrupted();
    },
  };
}
