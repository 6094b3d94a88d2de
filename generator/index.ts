// The library interface.
import { stringify } from "yaml";
import { Build, withProblem } from "./pipeline.js";
import { SpecError } from "./spec/errors.js";
import { readSetting } from "./spec/setting.js";
import { emitTestFile } from "./verify/test-file.js";
import { checkTypes, type CheckResult } from "./verify/verify.js";

export { SpecError, type Location } from "./spec/errors.js";
export type { CheckResult };

/** YAML or JSON text, or the object that it would give. */
export type Spec = string | object;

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
