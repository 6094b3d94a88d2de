// What `methods/` hands on: the functions that a module exports, and what each method claims.
import type { z } from "zod";
import type { Claims } from "../../templates/runtime/checks/subject.js";
import type { MethodRequest, Problem } from "../spec/problem.js";
import type { Code, Entries } from "./code.js";
import type { Workbench } from "./workbench.js";

export interface Export {
  readonly name: string;
  readonly comment: string;
  /** The parameters and the return type. */
  readonly signature: string;
  /** The value returned. `needs` says which arrays and which back end its kernels call for. */
  body(needs: Entries): Code;
  /** Set for a batch: whether two members can go through its kernels together. */
  readonly pairs?: boolean;
}

export interface Plan extends Export {
  readonly id: string;
  readonly claims: Claims;
  /** The default step size. */
  readonly h?: number | undefined;
  /** Set for an optimizer that takes a step size. */
  readonly takesStep?: boolean;
  /** Functions that come with it, such as its generating function. */
  readonly companions?: readonly Export[];
  /** Its form for many runs at once. */
  readonly batch?: Export | undefined;
}

export interface Method<Kind extends Problem> {
  readonly id: string;
  readonly summary: string;
  /** The work that it comes from, by author and title. */
  readonly source: string;
  readonly options: z.ZodObject;
  readonly takesConstraints?: boolean;
  /** Why it cannot take the problem, if it cannot. `request` is given for a method that the spec asks for. */
  objection?(problem: Kind, request?: MethodRequest): string | undefined;
  plan(bench: Workbench<Kind>, request: MethodRequest): Plan;
}

/** The method for a spec that names none. */
export interface Choice {
  readonly id: string;
  readonly order?: number;
  readonly reason: string;
}
