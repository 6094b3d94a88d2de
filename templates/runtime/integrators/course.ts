import { copyInto } from "../vectors.js";

export type Memory = Readonly<Record<string, Float64Array>>;

/** The progress of a run along its own grid. The state at the current grid point is the frame's `point`. */
export interface Course {
  /** The time of the current grid point. */
  time(): number;
  steps: number;
  /** All else that the next steps depend on. */
  readonly memory: Memory;
  /** Begins a new grid at the frame's point. */
  restart(t: number, h: number | undefined): void;
  /** Forgets what it has found from the point: in its `memory` too if `isNew`, as the point has changed since. */
  forget?(isNew: boolean): void;
  /** `direction` is 1 or -1. */
  step(count: number, direction: number): void;
  /** Takes the steps that do not pass `target`, and writes the state at `target` to `state`. */
  reach(target: number, state: Float64Array, onStep: (() => void) | undefined): void;
  /** What it knows of the inside of the step just taken, if it has dense output. */
  readonly lastStep?: DenseStep | undefined;
  /** That of its stepper. */
  readonly history?: Float64Array | undefined;
  readonly tangent?: {
    jacobian(state: Float64Array): Float64Array;
    growth(state: Float64Array, t: number): Float64Array;
  };
}

export interface DenseStep {
  /** `share` holds one number: a share of the step. */
  stateAt(share: Float64Array, state: Float64Array): void;
  /** The shares of the step at which an event's formula turns. None if, from `values[place]`, it cannot reach 0. */
  turns(event: string, values: Float64Array, place: number): number[] | undefined;
}

/** Copies of some arrays, to go back to. */
export class Backup {
  private readonly live: readonly Float64Array[];
  private readonly saved: readonly Float64Array[];

  constructor(point: Float64Array, memory: Memory) {
    this.live = [point, ...Object.values(memory)];
    this.saved = this.live.map((array) => array.slice());
  }

  save(): void {
    for (let i = 0; i < this.live.length; i++) copyInto(this.saved[i]!, this.live[i]!);
  }

  restore(): void {
    for (let i = 0; i < this.live.length; i++) copyInto(this.live[i]!, this.saved[i]!);
  }
}

/** Whether two times differ by rounding alone. */
export function isSameTime(a: number, b: number): boolean {
  return Math.abs(a - b) <= 4 * Number.EPSILON * Math.min(Math.abs(a), Math.abs(b));
}

export function stepFailure(t: number, cause: string, remedy: string): Error {
  return new Error(`The step from t = ${t} failed: ${cause}. ${remedy} The last good state is kept.`);
}
