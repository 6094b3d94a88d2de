import type { ParameterValues, Sizes, StateInput } from "../declared.js";

/** An array, nested or flat in row-major order. It is copied, and never changed. */
export type ArrayInput = ArrayLike<number> | ArrayLike<ArrayInput>;

export type Backend = "js" | "simd";

/** Every option defaults to the spec's value. */
export interface ProblemOptions {
  readonly initial?: Partial<StateInput> | undefined;
  readonly parameters?: ParameterValues | undefined;
  /** Needed only for sizes that do not follow from the arrays passed. */
  readonly sizes?: Sizes | undefined;
  /** By default "simd" where it pays and WebAssembly can be compiled, else "js". Both give the same numbers. */
  readonly backend?: Backend | undefined;
}
