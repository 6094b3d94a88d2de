// Stand-ins for the types that each module declares for its own problem. They are never copied into a module.

export type Point = Record<string, number | Float64Array>;
export type State = Record<string, number | Float64Array>;
export type StateInput = Record<string, unknown>;
export type ParameterValues = Record<string, unknown>;
export type Sizes = Record<string, number>;
export type Invariants = Record<string, number | Float64Array>;

export interface Workspace {
  /** The WebAssembly kernels, where they are in use. */
  simd: object | undefined;
  /** The same, in a workspace that holds two members of a batch. */
  pair: object | undefined;
  readonly parameters: Float64Array;
  /** The variables, one after another. */
  readonly point: Float64Array;
  /** A kernel's result, laid out like `point`. */
  readonly result: Float64Array;
  /** A kernel's scalar result. */
  readonly value: Float64Array;
  /** The time, the step size, the time of grid point 0, and the number of the current grid point. */
  readonly clock: Float64Array;
}
