import type { Invariants, ParameterValues, State, StateInput } from "../declared.js";
import type { Backend, ProblemOptions } from "./common.js";

export interface IntegratorOptions extends ProblemOptions {
  /** The time of the initial state. */
  readonly t?: number | undefined;
  /** The step size. Under a monitor, the fictive one. For a method that chooses its own steps, their upper bound. */
  readonly h?: number | undefined;
  /** The relative error allowed in one step, for a method that chooses its own steps. */
  readonly tolerance?: number | undefined;
  /** False leaves the spec's events unwatched. */
  readonly events?: boolean | undefined;
  /** Is told of a start that was projected, or of a resonant step. Default: `console.warn`. */
  readonly onWarning?: ((text: string) => void) | undefined;
  /** Continues a run bit for bit. It goes with no other option but `backend` and `onWarning`. */
  readonly resume?: Snapshot | undefined;
}

export interface Changes {
  readonly state?: Partial<StateInput> | undefined;
  readonly parameters?: ParameterValues | undefined;
  readonly t?: number | undefined;
  readonly h?: number | undefined;
}

/** From the current time to `to` at even spacing, with both ends; or at the times listed. */
export type SampleTimes = { readonly to: number; readonly every: number } | { readonly at: ArrayLike<number> };

export interface Crossing {
  readonly name: string;
  readonly t: number;
  readonly state: State;
}

/** If an event stops the run, the last sample is at that event. */
export interface Path {
  readonly t: Float64Array;
  /** Each variable's values, one sample after another. */
  readonly state: { readonly [Name in keyof State]: Float64Array };
  readonly events: readonly Crossing[];
}

/** Plain JSON. A number that JSON cannot hold, such as -0, is a string. */
export interface Snapshot {
  readonly format: number;
  readonly method: string;
  readonly sizes: Readonly<Record<string, number>>;
  /** The parameters that were passed. The others follow their defaults. */
  readonly given: readonly string[];
  readonly parameters: Readonly<Record<string, readonly (number | string)[]>>;
  readonly state: Readonly<Record<string, readonly (number | string)[]>>;
  readonly t: number;
  readonly steps: number;
  readonly h: number | null;
  readonly tolerance: number | null;
  readonly events: boolean;
  readonly memory: Readonly<Record<string, readonly (number | string)[]>>;
}

/** A step that fails throws an error, and leaves the last good state. */
export interface Integrator {
  readonly t: number;
  /** The steps taken on the method's own grid. */
  readonly steps: number;
  /** A copy of the state at `t`. */
  readonly state: State;
  readonly backend: Backend;
  /** Those met by the last call of `step`, `advanceTo` or `sample`, in order. */
  readonly events: readonly Crossing[];
  /** The event that ended that call early, if one did. */
  readonly stoppedBy: string | undefined;
  /** Takes some steps, one by default. Unless it watches events, it allocates nothing. */
  step(count?: number): void;
  /**
   * Goes forward or backward to exactly that time. The next call goes on from the method's own grid, so asking for a
   * time never disturbs a run. `onStep` is called after each step on the way.
   */
  advanceTo(t: number, onStep?: () => void): void;
  sample(times: SampleTimes): Path;
  /** The value of the Hamiltonian. */
  energy(): number;
  invariants(): Invariants;
  /** With `tangent: true`: the derivative of the state by the state at the start or the last `set`, row-major. */
  jacobian(): Float64Array;
  /** With `tangent: true`: the mean rates of growth since then, from the largest down. */
  lyapunovExponents(): Float64Array;
  /** Starts a new grid from the current state, with these changes. If one is refused, none is made. */
  set(changes: Changes): void;
  snapshot(): Snapshot;
}
