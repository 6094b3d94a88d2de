/** The progress of a run along its own grid. The state at the current grid point is the workspace's `point`. */
export interface Course {
  /** The time of the current grid point. */
  time(): number;
  steps: number;
  /** All else that the next steps depend on. */
  readonly memory: Readonly<Record<string, Float64Array>>;
  /** Begins a new grid at the workspace's point. */
  restart(t: number, h: number | undefined): void;
  step(count: number): void;
  /** Takes the steps that do not pass `target`, and writes the state at `target` to `state`. */
  reach(target: number, state: Float64Array, onStep: (() => void) | undefined): void;
}

export function stepFailure(t: number, cause: string, remedy: string): Error {
  return new Error(`The step from t = ${t} failed: ${cause}. ${remedy} The last good state is kept.`);
}
