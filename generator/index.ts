// The library interface.
import { stringify } from "yaml";
import { isList } from "../templates/runtime/arguments.js";
import { Build, withProblem } from "./pipeline.js";
import { readShared, type Axis } from "./run/members.js";
import { runSweep, type SweepResult } from "./run/pool.js";
import { planSweep } from "./run/sweep.js";
import { chooseFrom, SpecError } from "./spec/errors.js";
import { readSetting } from "./spec/setting.js";
import type { SpecObject } from "./spec/types.js";
import { emitTestFile } from "./verify/test-file.js";
import { checkTypes, type CheckResult } from "./verify/verify.js";

export { SpecError, type Location } from "./spec/errors.js";
export type { MemberResult } from "./run/pool.js";
export type { CheckResult, SpecObject, SweepResult };

/** YAML or JSON text, or the object that it would give. */
export type Spec = string | SpecObject;

export interface CompileOptions {
  /** The spec's path: for messages, the default name, and finding data files. Default: "spec.yaml". */
  readonly file?: string | undefined;
  /** Default: true. */
  readonly verify?: boolean | undefined;
}

export interface GenerateOptions extends CompileOptions {
  /** Also gives the checks as a file for vitest. */
  readonly tests?: boolean | undefined;
}

/** A number, an array, or text that is a formula or the name of a data file. */
export type SweepValue = number | string | ArrayLike<unknown>;
type SweepValues = Readonly<Record<string, SweepValue>>;

/** The names are those of parameters, starts and sizes, of their entries such as `q[0]`, and `to`, `h`, `tolerance` and `seed`. */
export interface SweepOptions extends CompileOptions {
  /** Every combination of these values is a member. The last name varies fastest. */
  readonly grid?: Readonly<Record<string, ArrayLike<SweepValue>>> | undefined;
  /** Members one by one. With `grid`, each runs at all its points. */
  readonly members?: readonly SweepValues[] | undefined;
  /** Parameters, starts and sizes that all members share. */
  readonly set?: SweepValues | undefined;
  /** A name or an id under the spec's `methods`, or any other id. Default: the first. */
  readonly method?: string | undefined;
  readonly to?: number | undefined;
  readonly h?: number | undefined;
  readonly tolerance?: number | undefined;
  /** Runs only part i of n, from 1. */
  readonly shard?: readonly [i: number, n: number] | undefined;
  /** Default: one for each processor. */
  readonly workers?: number | undefined;
  readonly onProgress?: ((done: number, total: number) => void) | undefined;
}

export interface Generated {
  readonly name: string;
  readonly source: string;
  readonly tests: string | undefined;
  /** Why the method was picked, if the spec names none. */
  readonly explanation: string | undefined;
  readonly checks: readonly CheckResult[];
  /** What the checks had to choose for themselves: sizes with their values, and the names of random values. */
  readonly invented: readonly string[];
  /** Whether no check failed. */
  readonly ok: boolean;
}

const SWEEP_KEYS = "grid members set method to h tolerance shard workers onProgress file verify".split(" ");

export class VerificationError extends Error {
  override readonly name = "VerificationError";
  readonly checks: readonly CheckResult[];

  constructor(checks: readonly CheckResult[]) {
    const failed = checks.filter(hasFailed).map(({ subject, claim, detail }) => `${subject} ${claim} (${detail})`);
    super(`These checks failed: ${failed.join("; ")}.`);
    this.checks = checks;
  }
}

function hasFailed({ outcome }: CheckResult): boolean {
  return outcome === "failed";
}

function textOf(spec: Spec): string {
  if (typeof spec === "string") return spec;
  if (typeof spec !== "object" || spec === null)
    throw new SpecError(`The spec is ${String(spec)}.`, "Pass YAML text or an object.");
  const plain = (_: unknown, value: unknown): unknown =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
  return stringify(spec, plain, { aliasDuplicateObjects: false, lineWidth: 0, nullStr: "" });
}

/** Derives, emits and verifies a module. A bad spec throws a `SpecError`; a failed check is in the result. */
export function generate(
  spec: Spec,
  { file = "spec.yaml", verify = true, tests = false }: GenerateOptions = {},
): Generated {
  return withProblem(textOf(spec), file, (problem) => {
    const build = new Build(problem);
    const { source } = build.emitted;
    const specimen = verify || tests ? build.specimen(readSetting(problem, file)) : undefined;
    const checks = verify ? [checkTypes(source), ...build.measure(specimen!)] : [];
    return {
      name: problem.name,
      source,
      tests: tests ? emitTestFile(problem.name, specimen!.subject) : undefined,
      explanation: build.design.explanation,
      checks,
      invented: specimen?.invented ?? [],
      ok: !checks.some(hasFailed),
    };
  });
}

/** The module, loaded in memory. It rejects with a `VerificationError` if a measured claim fails. */
export async function compile<Module = Record<string, unknown>>(
  spec: Spec,
  { file = "spec.yaml", verify = true }: CompileOptions = {},
): Promise<Module> {
  return withProblem(textOf(spec), file, (problem) => {
    const build = new Build(problem);
    const checks = verify ? build.measure(build.specimen(readSetting(problem, file))) : [];
    if (checks.some(hasFailed)) throw new VerificationError(checks);
    return build.load() as Module;
  });
}

/** Runs one method for each member, on worker threads. A member that fails gets an `error`, and the others go on. */
export async function sweep(spec: Spec, options: SweepOptions): Promise<SweepResult> {
  const { file = "spec.yaml", verify = true, grid = {}, members, set, onProgress, ...request } = options;
  const stray = Object.keys(request).find((key) => !SWEEP_KEYS.includes(key));
  if (stray) throw new SpecError(`sweep has no option "${stray}".`, chooseFrom(stray, SWEEP_KEYS));
  const lists = Object.entries({ ...(members === undefined ? {} : { members }), ...grid });
  const [scalar] = lists.find(([, list]) => !isList(list)) ?? [];
  if (scalar !== undefined || lists.length === 0)
    throw new SpecError(
      `${scalar ?? "The sweep"} has no list of values.`,
      'Pass "grid: { name: [...] }" or "members: [...]".',
    );
  const axes: Axis[] = [
    ...(members ? [{ origin: "members", rows: members }] : []),
    ...Object.entries(grid).map(([name, values]) => ({
      origin: `grid.${name}`,
      rows: Array.from(values, (value) => ({ [name]: value })),
    })),
  ];
  const plan = withProblem(textOf(spec), file, (problem) =>
    planSweep(problem, file, axes, { ...request, verify, assigned: readShared(problem, set) }),
  );
  if (plan.checks.some(hasFailed)) throw new VerificationError(plan.checks);
  return runSweep(plan, (done) => onProgress?.(done, plan.members.length));
}
