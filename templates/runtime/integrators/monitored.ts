// Steps whose length follows a monitor function. They are even in a fictive time.
import type { Kernel } from "../model.js";
import { copyInto } from "../vectors.js";
import { Backup, isSameTime, stepFailure, type Course, type Memory } from "./course.js";
import type { Frame } from "./frame.js";
import { findZero } from "./roots.js";
import { advanceChecked, restartStepper, type Cause, type Stepper } from "./stepper.js";

export interface Pacing {
  readonly memory: Memory;
  /** The error of the energy after a step, against the energy's size, if the steps could hide a zero of the monitor by it. */
  readonly defect?: Float64Array;
  time(): number;
  /** Returns the monitor's value. */
  restart(t: number): number;
  /** One step of the fictive length in `clock[1]`. */
  advance(): Cause;
}

export interface PoincareKernels {
  /** Sets pt and `startEnergy`, and writes g to `value`. */
  readonly begin: Kernel;
  readonly startEnergy: Float64Array;
  /** Writes H + pt, and a measure of the size of H's terms, to `balance`. */
  readonly audit: Kernel;
  readonly balance: Float64Array;
}

/** The Poincaré transform: the stepper follows g*(H + pt), in which the time is the last coordinate and pt its momentum. */
export function poincarePacing(
  frame: Frame,
  stepper: Stepper,
  { begin, startEnergy, audit, balance }: PoincareKernels,
): Pacing {
  const { w, point } = frame;
  const [time, defect, size] = [point.length / 2 - 1, new Float64Array(1), new Float64Array(1)];
  return {
    memory: { ...stepper.memory, startEnergy, size },
    defect,
    time: () => point[time]!,
    restart(t) {
      point[time] = t;
      begin(w);
      const monitor = w.value[0]!;
      restartStepper(frame, stepper, t);
      size[0] = 0;
      return monitor;
    },
    advance() {
      const cause = advanceChecked(frame, stepper, 1);
      audit(w);
      defect[0] = Math.abs(balance[0]!) / (size[0] = Math.max(size[0]!, balance[1]!));
      return cause;
    },
  };
}

/**
 * Hairer and Söderlind's control, from Hairer, Lubich and Wanner, Geometric Numerical Integration, section VIII.3.
 * The density of steps z follows 1/g. `measure` writes g, and the rate of change of -log(g), to `monitor`.
 */
export function reversiblePacing(frame: Frame, stepper: Stepper, measure: Kernel, monitor: Float64Array): Pacing {
  const { w } = frame;
  const { clock } = w;
  /** The time, what rounding took from it, and z. */
  const pace = new Float64Array(3);
  return {
    memory: { ...stepper.memory, monitor, pace },
    time: () => pace[0]!,
    restart(t) {
      restartStepper(frame, stepper, t);
      measure(w);
      pace.set([t, 0, 1 / monitor[0]!]);
      return monitor[0]!;
    },
    advance() {
      const length = clock[1]!;
      const h = length / (pace[2]! += (length / 2) * monitor[1]!);
      if (!(pace[2]! > 0)) return "the monitor changes too fast for this step size";
      clock[1] = h;
      clock[2] = pace[0]!;
      const cause = advanceChecked(frame, stepper, 1);
      const time = pace[0]! + (h + pace[1]!);
      pace[1]! += h - (time - pace[0]!);
      clock[0] = pace[0] = time;
      measure(w);
      pace[2]! += (length / 2) * monitor[1]!;
      return cause ?? (monitor[0]! > 0 ? undefined : VANISHED);
    },
  };
}

const VANISHED = "the monitor has reached zero";
const SPOILED = "the monitor is too near zero, or h too large, for the energy to be kept";
/** An unbounded monitor that falls to this share of its largest value counts as zero: the time would all but stop. */
const LEAST_MONITOR = 1e-10;

export class Monitored implements Course {
  steps = 0;
  readonly memory: Memory;
  /** The fictive step, and the longest step taken. */
  private readonly lengths = new Float64Array(2);
  private readonly frame: Frame;
  private readonly pacing: Pacing;
  private readonly backup: Backup;
  private readonly least: number;

  constructor(frame: Frame, pacing: Pacing, isBounded: boolean) {
    this.frame = frame;
    this.pacing = pacing;
    this.memory = { ...pacing.memory, lengths: this.lengths };
    this.backup = new Backup(frame.point, this.memory);
    this.least = isBounded ? 0 : LEAST_MONITOR;
  }

  time(): number {
    return this.pacing.time();
  }

  restart(t: number, h: number | undefined): void {
    const monitor = this.pacing.restart(t);
    if (!(monitor > 0 && monitor < Infinity)) {
      throw new RangeError(
        `The monitor is ${monitor} at t = ${t}, but must be above zero and finite. Change it, or give monitorBounds.`,
      );
    }
    this.lengths.set([Math.abs(h!), 0]);
  }

  /** A share of a step, which may be negative. If it fails, it is undone. */
  private attempt(share: number): Cause {
    const {
      lengths,
      frame: {
        w: { clock },
      },
    } = this;
    const before = this.time();
    this.backup.save();
    clock[1] = share * lengths[0]!;
    clock[2] = clock[3] = 0;
    let cause = this.pacing.advance();
    const length = (this.time() - before) * share;
    if (Math.abs(share) === 1 && !(length > this.least * (lengths[1] = Math.max(lengths[1]!, length))))
      cause ??= VANISHED;
    // The steps keep g*(H + pt), so as g falls the energy's error grows, until it turns the motion away from the zero.
    if (Math.abs(share) === 1 && this.least > 0 && (this.pacing.defect?.[0] ?? 0) ** 3 > length / lengths[1]!)
      cause ??= SPOILED;
    if (cause !== undefined) this.backup.restore();
    return cause;
  }

  private fail(cause: Cause): Error {
    const remedy = `Use a smaller h, keep the monitor from zero with monitorBounds, or look for ${this.frame.hazard} there.`;
    return stepFailure(this.time(), cause!, remedy);
  }

  step(count: number, direction: number): void {
    for (let taken = 0; taken < count; taken++, this.steps++) {
      const cause = this.attempt(direction);
      if (cause !== undefined) throw this.fail(cause);
    }
  }

  reach(target: number, state: Float64Array, onStep: (() => void) | undefined): void {
    const direction = Math.sign(target - this.time());
    while (!isSameTime(this.time(), target)) {
      const cause = this.attempt(direction);
      if (cause !== undefined) return this.stepAside(target, direction / 2, state, cause);
      if ((this.time() - target) * direction > 0 && !isSameTime(this.time(), target)) {
        this.backup.restore();
        return this.stepAside(target, direction, state);
      }
      this.steps++;
      onStep?.();
    }
    copyInto(state, this.frame.point);
  }

  /** Finds the part of a step, up to `widest`, that ends at the target. Where the whole step has failed, a part may not. */
  private stepAside(target: number, widest: number, state: Float64Array, failure?: Cause): void {
    const miss = (share: number): number => {
      if (this.attempt(share) !== undefined) return NaN;
      const time = this.time();
      copyInto(state, this.frame.point);
      this.backup.restore();
      return time - target;
    };
    let beyond = miss(widest);
    for (let round = 0; round < 50 && Number.isNaN(beyond); round++) beyond = miss((widest /= 2));
    if (!(beyond * widest >= 0) || Number.isNaN(miss(findZero(miss, 0, this.time() - target, widest, beyond)))) {
      throw this.fail(failure ?? "a part of it has no solution");
    }
  }
}
