import type { Workspace } from "../declared.js";
import { allFinite, copyInto } from "../vectors.js";
import { stepFailure, type Course } from "./course.js";

/** A method with a fixed step size. */
export interface Stepper {
  /** What one step hands to the next, beside the state. */
  readonly memory: Readonly<Record<string, Float64Array>>;
  /** Called when the state, the time or the parameters have changed, after `memory` is cleared. */
  restart?(): void;
  /** Takes steps from the time on the workspace's clock. False if an implicit equation had no solution in reach. */
  advance(count: number): boolean;
}

/** Steps are checked in batches. A batch that fails is taken again step by step. */
const BATCH = 512;

/** `advance` for a method that takes one step at a time. */
export function oneByOne({ clock }: Workspace, step: () => boolean): Stepper["advance"] {
  return (count) => {
    for (let taken = 0; taken < count; taken++) {
      clock[0] = clock[2]! + (clock[3]! + taken * Math.sign(clock[1]!)) * Math.abs(clock[1]!);
      if (!step()) return false;
    }
    return true;
  };
}

/** Grid point k is at origin + k*|h|, so no rounding builds up in the time. */
export class Grid implements Course {
  steps = 0;
  readonly memory: Readonly<Record<string, Float64Array>>;
  /** The origin, the step size, and the number of the current grid point. */
  private readonly grid = new Float64Array(3);
  private readonly w: Workspace;
  private readonly stepper: Stepper;
  private readonly live: readonly Float64Array[];
  private readonly saved: readonly Float64Array[];

  constructor(w: Workspace, stepper: Stepper) {
    this.w = w;
    this.stepper = stepper;
    this.memory = { ...stepper.memory, grid: this.grid };
    this.live = [w.point, ...Object.values(stepper.memory)];
    this.saved = this.live.map((array) => array.slice());
  }

  time(): number {
    return this.grid[0]! + this.grid[2]! * Math.abs(this.grid[1]!);
  }

  restart(t: number, h: number | undefined): void {
    this.grid.set([t, h!, 0]);
    for (const array of this.live.slice(1)) array.fill(0);
    this.w.clock[0] = t;
    this.stepper.restart?.();
  }

  private restore(): void {
    for (let i = 0; i < this.live.length; i++) copyInto(this.live[i]!, this.saved[i]!);
  }

  /** Takes steps as the clock is set. If they fail, it undoes them and gives the cause. */
  private attempt(count: number): string | undefined {
    for (let i = 0; i < this.live.length; i++) copyInto(this.saved[i]!, this.live[i]!);
    const solved = this.stepper.advance(count);
    if (solved && allFinite(this.w.point)) return undefined;
    this.restore();
    return solved ? "the state is no longer finite" : "its implicit equations did not converge";
  }

  private fail(cause: string): Error {
    return stepFailure(this.time(), cause, "Use a smaller h, or look for a collision or another singularity there.");
  }

  private walk(count: number, direction: number, onStep?: () => void): void {
    const { grid } = this;
    const { clock } = this.w;
    for (let left = count, batch = onStep ? 1 : BATCH; left > 0;) {
      const taken = Math.min(left, batch);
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
      else batch = 1;
    }
  }

  step(count: number): void {
    this.walk(count, this.grid[1]! < 0 ? -1 : 1);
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
    this.walk(Math.abs(ahead), Math.sign(ahead), onStep);
    if (isOnGrid) return copyInto(state, this.w.point);

    // A side step, which is then undone.
    const { clock, point } = this.w;
    clock[1] = target - this.time();
    clock[2] = this.time();
    clock[3] = 0;
    const cause = this.attempt(1);
    if (cause !== undefined) throw this.fail(cause);
    copyInto(state, point);
    this.restore();
  }
}
