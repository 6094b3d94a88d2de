// What all optimizers share: their common options, and the call of the runtime's `minimize`.
import { z } from "zod";
import type { MethodRequest, Optimization } from "../../spec/problem.js";
import { count, tolerance } from "../../spec/schema.js";
import { code, object, type Code, type Entries } from "../code.js";
import { MOVE_OPTIONS } from "../manifolds/kind.js";
import { movesOf, type MoveChoice } from "../manifolds/moves.js";
import { manifoldsOf } from "../manifolds/placement.js";
import type { Method, Plan } from "../plan.js";
import type { Workbench } from "../workbench.js";

export const LIMIT_OPTIONS = z.object({ tolerance: tolerance.optional(), maxIterations: count.optional() });

export const OPTIMIZER_OPTIONS = LIMIT_OPTIONS.extend(MOVE_OPTIONS.shape);

export type OptimizerOptions = z.output<typeof OPTIMIZER_OPTIONS>;

export interface Solving {
  readonly comment: string;
  readonly maxIterations: number;
  /** Code for a function from the landscape to the runtime's `Solver`. */
  readonly begin: Code;
  readonly defaults?: MoveChoice["defaults"];
  /** Set if it follows a motion, and so takes a step size. */
  readonly motion?: { readonly h: number | undefined };
  /** Set if it only refines a start, to the critical point near it. An inexact method has no order that one step would show. */
  readonly refines?: { readonly order?: number };
}

/** The runtime's defaults for `tolerance` and `maxIterations`. */
export function limitsOf({ run }: Optimization, options: z.output<typeof LIMIT_OPTIONS>, most: number): Entries {
  return {
    tolerance: options.tolerance ?? run.tolerance,
    maxIterations: options.maxIterations ?? run.maxIterations ?? most,
  };
}

function optimizerPlan(
  { problem }: Workbench<Optimization>,
  request: MethodRequest,
  options: OptimizerOptions,
  { comment, maxIterations, begin, defaults = {}, motion, refines }: Solving,
): Plan {
  const entries = {
    name: request.exportName,
    ...limitsOf(problem, options, maxIterations),
    needsStart: refines && true,
    h: motion?.h,
    moves: movesOf(problem, { request, options, defaults }),
    begin,
  };
  return {
    id: request.id,
    name: request.exportName,
    comment,
    claims: { invariants: [], ...(refines && { optimizer: { kind: "critical", ...refines } }) },
    takesStep: motion !== undefined,
    signature: `(options: ${motion ? "AcceleratedOptions" : "OptimizerOptions"} = {}): Result`,
    body: (needs) =>
      code`${motion ? code`accelerate` : code`minimize`}(model, options, ${object({ ...needs, ...entries })})`,
  };
}

/** A method's options as they were read, for one module. */
export class Choices<Options> {
  readonly bench: Workbench<Optimization>;
  readonly request: MethodRequest;
  readonly options: Options & OptimizerOptions;
  /** The runtime's `Preconditioner` that an outer method offers. */
  preconditioner: Code | undefined;

  constructor(bench: Workbench<Optimization>, request: MethodRequest, options: Options & OptimizerOptions) {
    [this.bench, this.request, this.options] = [bench, request, options];
  }

  /** Whether the method or a variable names a transport. */
  get namesTransport(): boolean {
    const sources = [this.options, ...manifoldsOf(this.bench.problem).map(({ moveOptions }) => moveOptions)];
    return sources.some(({ transport }) => transport !== undefined);
  }

  /** Throws at the first of these options that is given. */
  refuse(keys: readonly (keyof (Options & OptimizerOptions) & string)[], what: string, remedy = "Remove it."): void {
    const stray = keys.find((key) => this.options[key] !== undefined);
    if (stray) throw this.request.entry.get(stray)!.key!.error(`"${stray}" does not apply to ${what}.`, remedy);
  }

  refuseTransport(what = this.request.id): void {
    this.refuse(["transport"], `${what}, which carries no vector from point to point`);
  }
}

interface OptimizerKind<Schema extends z.ZodObject> extends Omit<Method<Optimization>, "plan"> {
  readonly options: Schema;
  solving(choices: Choices<z.output<Schema>>): Solving;
}

/** A method that can serve inside another. */
export interface Solver extends Method<Optimization> {
  solving(choices: Choices<object>): Solving;
}

/** Its schema must extend `LIMIT_OPTIONS`. */
export function optimizer<Schema extends z.ZodObject>(kind: OptimizerKind<Schema>): Solver {
  return {
    ...(kind as OptimizerKind<z.ZodObject>),
    plan(bench, request) {
      const options = request.options(kind.options) as z.output<Schema> & OptimizerOptions;
      return optimizerPlan(bench, request, options, kind.solving(new Choices(bench, request, options)));
    },
  };
}

/** A call in emitted code. Arguments that are undefined must come last, and are left out. */
export function call(name: string, ...args: (Code | number | boolean | undefined)[]): Code {
  const given = args.filter((arg) => arg !== undefined);
  return code([`${name}(`, ...given.slice(1).map(() => ", "), ")"], ...given);
}
