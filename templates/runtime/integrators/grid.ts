import { copyInto } from "../vectors.js";
import { Backup, stepFailure, type Course, type Memory } from "./course.js";
import type { Frame } from "./frame.js";
import { advanceChecked, restartStepper, type Cause, type Stepper } from "./stepper.js";

/** Steps are checked in stretches. A stretch that fails is taken again step by step. */
const LONGEST_STRETCH = 512;

/** Grid point k is at origin + k*|h|, so no rounding builds up in the time. */
export class Grid implements Course {
  steps = 0;
  readonly memory: Memory;
  readonly history: Float64Array | undefined;
  /** The origin, the step size, and the number of the current grid point. */
  private readonly grid = new Float64Array(3);
  /** The first stretches are short, since optimised WebAssembly takes over only at a call. */
  private stretch = 1;
  private readonly frame: Frame;
  private readonly stepper: Stepper;
  private readonly backup: Backup;

  constructor(frame: Frame, stepper: Stepper) {
    this.frame = frame;
    this.stepper = stepper;
    this.history = stepper.history;
    this.memory = { ...stepper.memory, grid: this.grid };
    this.backup = new Backup(frame.point, stepper.memory);
  }

  time(): number {
    return this.grid[0]! + this.grid[2]! * Math.abs(this.grid[1]!);
  }

  restart(t: number, h: number | undefined): void {
    this.grid.set([t, h!, 0]);
    this.forget(true);
  }

  forget(isNew: boolean): void {
    if (isNew) restartStepper(this.frame, this.stepper, this.time());
  }

  /** Takes steps as the clock is set. If they fail, it undoes them. */
  private attempt(count: number): Cause {
    this.backup.save();
    const cause = advanceChecked(this.frame, this.stepper, count);
    if (cause !== undefined) this.backup.restore();
    return cause;
  }

  private fail(cause: string): Error {
    return stepFailure(this.time(), cause, `Use a smaller h, or look for ${this.frame.hazard} there.`);
  }

  step(count: number, direction: number, onStep?: () => void): void {
    const { grid } = this;
    const { clock } = this.frame.w;
    for (let left = count, longest = onStep ? 1 : LONGEST_STRETCH; left > 0;) {
      const taken = Math.min(left, longest, this.stretch);
      if (taken === this.stretch) this.stretch *= 2;
      clock[1] = direction * Math.abs(grid[1]!);
      clock[2] = grid[0]!;
      clock[3] = grid[2]!;
      const cause = this.attempt(taken);
      if (cause === undefined) {
        grid[2]! += direction * taken;
        this.steps += taken;
        left -= taken;
        onStep?.();
      } else if (taken === 1) throw this.fail(cause);
      else longest = 1;
    }
  }

  reach(target: number, state: Float64Array, onStep: (() => void) | undefined): void {
    const [origin, h] = [this.grid[0]!, Math.abs(this.grid[1]!)];
    const position = (target - origin) / h;
    const slack = (4 * Number.EPSILON * Math.max(Math.abs(target), Math.abs(origin))) / h;
    if (!(slack < 0.25))
      throw new RangeError(`Near t = ${target}, h = ${h} is below the resolution of the time. Use a larger h.`);
    // A time within rounding of a grid point is that grid point: no sliver of a step, and none missing.
    const isOnGrid = Math.abs(position - Math.round(position)) <= slack;
    const ahead = Math.trunc((isOnGrid ? Math.round(position) : position) - this.grid[2]!);
    this.step(Math.abs(ahead), Math.sign(ahead), onStep);
    if (isOnGrid) return copyInto(state, this.frame.point);

    // A side step, which is then undone.
    const { clock } = this.frame.w;
    clock[1] = target - this.time();
    clock[2] = this.time();
    clock[3] = 0;
    const cause = this.attempt(1);
    if (cause !== undefined) throw this.fail(cause);
    copyInto(state, this.frame.point);
    this.backup.restore();
  }
}
