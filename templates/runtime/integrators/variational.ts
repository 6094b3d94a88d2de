import type { Instance } from "../instance.js";
import type { Kernel } from "../model.js";
import { addCompensated, copyInto } from "../vectors.js";
import { oneByOne, type Stepper } from "./grid.js";
import { ImplicitSolver } from "./solver.js";

/** A step that is the stationary point of a generating function. */
export interface StationaryKernel {
  /** From the state in `point` and a guess in `unknowns`, writes a better guess to `result`, and the step to `change`. */
  readonly improve: Kernel;
  readonly unknowns: Float64Array;
  readonly change: Float64Array;
}

export function variational(
  { w, variables }: Instance,
  { improve, unknowns, change }: StationaryKernel,
  compensated: boolean,
): Stepper {
  const carry = w.point.slice();
  const solver = new ImplicitSolver(variables, w.point, 1, (x, next) => {
    copyInto(unknowns, x);
    improve(w);
    copyInto(next, w.result);
  });
  // The solution of one step is the guess for the next.
  const step = (): boolean => {
    if (!solver.solve()) return false;
    addCompensated(w.point, carry, change, compensated);
    return true;
  };
  return { memory: { carry, guess: solver.x }, advance: oneByOne(w, step) };
}
