// Looking at a run as it goes, and ending it early, through the module's public interface.
import type { Integrator } from "../../templates/runtime/api/integrator.js";
import type { OptimizerOptions, Progress } from "../../templates/runtime/api/optimizer.js";

export type Export = (options: object) => unknown;

/** Each returns true to end the run there, with what it has. */
export interface Observer {
  /** At the start, after each step, and at the end. */
  step?(run: Integrator): boolean;
  iteration?(progress: Progress & { readonly t?: number }): boolean;
}

const HALT = Symbol("halt");

function observedRun(run: Integrator, observer: Observer): Integrator {
  const advanceTo = run.advanceTo.bind(run);
  const look = (): void => {
    if (observer.step?.(run)) throw HALT;
  };
  run.advanceTo = (t, onStep) => {
    try {
      look();
      advanceTo(t, () => (onStep?.(), look()));
      look();
    } catch (error) {
      if (error !== HALT) throw error;
    }
  };
  return run;
}

export function observed(method: Export, isMotion: boolean, observer: Observer): Export {
  if (isMotion) return (options) => observedRun(method(options) as Integrator, observer);
  return (options: OptimizerOptions) => {
    const onIteration = (progress: Progress): boolean =>
      options.onIteration?.(progress) !== false && !observer.iteration?.(progress);
    return method({ ...options, onIteration });
  };
}

/** A function that is true about once in `period` milliseconds. It seldom reads the clock, which costs more than a small step. */
export function metronome(period: number): () => boolean {
  let [stride, left, read] = [1, 1, performance.now()];
  let beat = read;
  return () => {
    if (--left > 0) return false;
    const now = performance.now();
    left = stride = now - read < 1 ? 2 * stride : 1;
    read = now;
    return now - beat >= period && (beat = now) > 0;
  };
}
