import type { Backend, ProblemOptions } from "./common.js";
import type { Integrator, IntegratorOptions } from "./integrator.js";

/** The other options hold for all members. A member's own values come before them, name by name. */
export interface BatchOptions extends Omit<IntegratorOptions, "resume"> {
  readonly members: readonly Pick<ProblemOptions, "initial" | "parameters">[];
}

/** It has the numbers of a single run with the same options, and that run's method resumes its snapshot. */
export interface BatchMember extends Omit<Integrator, "backend" | "step" | "advanceTo" | "sample" | "set"> {
  /** Set once a step has failed. The member then keeps its last good state, and the others go on. */
  readonly error: Error | undefined;
}

/** Many runs of one method, which advance together. */
export interface Batch {
  readonly members: readonly BatchMember[];
  readonly backend: Backend;
  step(count?: number): void;
  advanceTo(t: number): void;
}
