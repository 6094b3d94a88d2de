import type { Workspace } from "../declared.js";
import type { Kernel } from "../model.js";
import type { Frame } from "./frame.js";
import type { Stepper } from "./stepper.js";

export interface ProgramKernels {
  steps(w: Workspace, count: number): void;
  /** What one step hands to the next, and the kernel that fills it for the first. */
  readonly kept?: Float64Array;
  readonly start?: Kernel;
  /** Set if what `start` finds holds for one step size only. */
  readonly isTuned?: boolean;
}

/** An explicit method whose loop over steps is inside its kernel. */
export function programmed({ w }: Frame, { steps, kept, start, isTuned }: ProgramKernels): Stepper {
  /** The step size with which `start` last ran. */
  const tuning = new Float64Array(1);
  return {
    memory: kept ? { kept, tuning } : {},
    restart: () => void (tuning[0] = 0),
    advance(count) {
      if (start && (tuning[0] === 0 || (isTuned && tuning[0] !== w.clock[1]))) {
        start(w);
        tuning[0] = w.clock[1]!;
      }
      steps(w, count);
      return undefined;
    },
  };
}
