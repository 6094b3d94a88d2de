// Steps that are the stationary point of a generating function.
import type { Kernel } from "../model.js";
import { addCompensated, copyInto } from "../vectors.js";
import type { Frame } from "./frame.js";
import { ImplicitSolver } from "./solver.js";
import { oneByOne, UNSOLVED, type Cause, type Stepper } from "./stepper.js";

export interface StepKernel {
  /** From the frame's point and any unknowns, writes the change of the state over a step to the frame's result. */
  readonly kernel: Kernel;
  readonly compensated: boolean;
  /** Writes the step's discrete Lagrangian to `value`. */
  readonly action?: Kernel;
}

export interface Unknowns {
  readonly guess: Float64Array;
  /** Where the kernel writes a better guess. */
  readonly improved: Float64Array;
  /** For each unknown, the variable whose shape and units it has. */
  readonly likes: readonly number[];
}

/** The unknowns of this many steps predict those of the next. */
const HISTORY = 6;

/** `solve` leaves the change in the frame's result. */
export function explicitStep(
  frame: Frame,
  { kernel, compensated, action }: StepKernel,
  solve?: () => boolean,
): Stepper {
  const { w, point, result } = frame;
  const carry = point.slice();
  const step = (): Cause => {
    if (!solve) kernel(w);
    else if (!solve()) return UNSOLVED;
    if (action) {
      action(w);
      frame.action[0]! += w.value[0]!;
    }
    addCompensated(point, carry, result, compensated);
    return undefined;
  };
  return { memory: { carry }, advance: oneByOne(w, step) };
}

export function implicitStep(frame: Frame, step: StepKernel, { guess, improved, likes }: Unknowns): Stepper {
  const { w } = frame;
  const { kernel } = step;
  const solver = new ImplicitSolver(frame, likes, (x, next) => {
    copyInto(guess, x);
    kernel(w);
    copyInto(next, improved);
  });
  const { x } = solver;
  /** For each unknown over h: its last value, and its backward differences. */
  const differences = new Float64Array(HISTORY * x.length);
  const solve = (): boolean => {
    const h = w.clock[1]!;
    for (let i = 0; i < x.length; i++) {
      // Newton's backward formula, for as long as its terms fall.
      let total = differences[HISTORY * i]!;
      for (let at = HISTORY * i + 1, last = Math.abs(total), bound = last; at < HISTORY * (i + 1); at++) {
        const size = Math.abs(differences[at]!);
        if (!(size < 0.7 * bound)) break;
        total += differences[at]!;
        bound = size + last;
        last = size;
      }
      x[i] = h * total;
    }
    if (!solver.solve()) return false;
    for (let i = 0; i < x.length; i++) {
      for (let at = HISTORY * i, newest = improved[i]! / h; at < HISTORY * (i + 1); at++) {
        const older = differences[at]!;
        differences[at] = newest;
        newest -= older;
      }
    }
    return true;
  };
  const { memory, advance } = explicitStep(frame, step, solve);
  return { memory: { ...memory, differences }, advance };
}
