import type { Workspace } from "../declared.js";
import type { Kernel } from "../model.js";
import type { Frame } from "./frame.js";
import type { Stepper } from "./stepper.js";

export interface SplittingKernels {
  /** Writes the time derivative of the state to `result`. */
  readonly field: Kernel;
  steps(w: Workspace, count: number): void;
  /** The force at the current point, which a step takes over from the one before. */
  readonly force: Float64Array;
  readonly carry?: Float64Array;
}

/** Kicks and drifts of a separable Hamiltonian. The loop over steps is inside the kernel. */
export function explicitSplitting({ w, result }: Frame, { field, steps, force, carry }: SplittingKernels): Stepper {
  return {
    memory: carry ? { force, carry } : { force },
    restart() {
      field(w);
      for (let i = 0; i < force.length; i++) force[i] = result[force.length + i]!;
    },
    advance(count) {
      steps(w, count);
      return undefined;
    },
  };
}
