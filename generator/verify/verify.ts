// Measures a loaded module's claims.
import { costChecks, motionChecks } from "../../templates/runtime/checks/checks.js";
import { geometryChecks } from "../../templates/runtime/checks/laws.js";
import { Space } from "../../templates/runtime/checks/space.js";
import {
  exportOf,
  judged,
  unmeasurable,
  type Check,
  type Finding,
  type Subject,
} from "../../templates/runtime/checks/subject.js";
import { isTrackError } from "../../templates/runtime/moving/stepping.js";
import type { Problem } from "../spec/problem.js";
import { typeErrors } from "./compiler.js";
import type { Specimen } from "./subject.js";

export interface CheckResult extends Finding {
  /** The export that it is about, or "module". */
  readonly subject: string;
  readonly claim: string;
}

const CHECKS = {
  hamiltonian: motionChecks,
  field: motionChecks,
  minimize: costChecks,
  maximize: costChecks,
  geometry: geometryChecks,
};

export function checksFor({ kind }: Subject): (module: object, subject: Subject) => Check[] {
  return CHECKS[kind];
}

export function checkTypes(source: string): CheckResult {
  const errors = typeErrors(source);
  return {
    subject: "module",
    claim: "passes strict type checks",
    ...judged(errors.length === 0, errors.slice(0, 5).join("; ")),
  };
}

/** Why the module refuses the subject's values, if it does. */
function refusal(module: object, subject: Subject): string | undefined {
  const { sizes, parameters, variables, start, methods } = subject;
  const options = { sizes, parameters, initial: new Space(variables).named(Float64Array.from(start)) };
  try {
    if (subject.kind === "geometry")
      exportOf<(...args: object[]) => unknown>(module, "project")(options.initial, options.initial, { sizes });
    for (const { name } of methods)
      exportOf<(options: object) => unknown>(
        module,
        name,
      )({ ...options, ...(checksFor(subject) === costChecks ? { maxIterations: 0 } : { h: 1, onWarning: () => {} }) });
    return undefined;
  } catch (error) {
    if (error instanceof RangeError) return error.message;
    // A tracker has taken the values, and was given no iterations to find its first point.
    if (isTrackError(error)) return undefined;
    throw error;
  }
}

function measure(check: Check): Finding {
  try {
    return check.measure();
  } catch (error) {
    return judged(false, `it throws ${String(error)}`);
  }
}

export function measureClaims(problem: Problem, module: object, { subject, invented }: Specimen): CheckResult[] {
  const reason = refusal(module, subject);
  const culprit = /^(?:parameters|initial|point)\.([^ []+)/.exec(reason ?? "")?.[1];
  const suspects = invented.filter((name) =>
    culprit
      ? name === culprit || name.includes("=")
      : !problem.variables.some((node) => node.name === name) || /^The (mass|monitor)/.test(reason ?? ""),
  );
  if (reason !== undefined && suspects.length === 0) {
    const section =
      problem.root.get(/^(initial|point|The mass|The monitor)/.test(reason) ? "initial" : "run") ??
      problem.root.get("parameters");
    throw (section?.key ?? problem.root).error(reason, "Correct the values that the spec or the arguments give.");
  }
  const excuse = reason && unmeasurable(`made-up values do not suit (${reason}) Give values under "run" and "initial"`);
  return checksFor(subject)(module, subject).map((check) => ({
    subject: check.subject,
    claim: check.claim,
    ...(excuse || measure(check)),
  }));
}
