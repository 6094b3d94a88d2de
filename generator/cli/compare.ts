import { withProblem } from "../pipeline.js";
import { comparisonText } from "../report/comparison.js";
import { compare } from "../run/compare/compare.js";
import { readNumbers, readRunNumber } from "../run/launch.js";
import { looseEntry } from "../spec/document.js";
import { SpecError } from "../spec/errors.js";
import { isGeometry, type Problem } from "../spec/problem.js";
import { readSetting } from "../spec/setting.js";
import { checkPagePath } from "./drafts.js";
import { readSpecFile } from "./files.js";
import { FAILURE, INTERRUPTED, SUCCESS, type Terminal } from "./terminal.js";

export interface CompareFlags {
  readonly accuracy?: string;
  readonly measure?: "state" | "energy";
  readonly budget?: string;
  readonly to?: string;
  readonly set?: readonly string[];
  readonly json?: boolean;
  readonly report?: string;
}

/** With the end time of the flags. */
function problemFor(given: Problem, flags: CompareFlags): Problem {
  if (isGeometry(given))
    throw given.root.error("The spec has no cost, so there is nothing to compare.", 'Add "minimize".');
  const problem = { ...given, run: { ...given.run, ...readNumbers(given, flags) } };
  if (problem.kind === "cost" && flags.measure)
    throw new SpecError("--measure is for a motion, and this spec gives a cost.", "Leave it out.");
  const { from, to = from } = problem.run;
  if (problem.kind === "dynamics" && to === from) {
    const place = problem.root.get("run")?.key ?? problem.root;
    throw place.error("The run has no end time after its start.", 'Pass --to, or add "to" under "run".');
  }
  return problem;
}

export async function compareCommand(path: string, flags: CompareFlags, terminal: Terminal): Promise<number> {
  if (flags.report !== undefined) checkPagePath(flags.report);
  const [name, comparison] = withProblem(readSpecFile(path, terminal), path, (given) => {
    const problem = problemFor(given, flags);
    const positive = (flag: string, text: string): number => readRunNumber(problem, "h", looseEntry(text, flag), flag);
    const accuracy = positive(
      "--accuracy",
      flags.accuracy ?? String((problem.kind === "cost" && problem.run.tolerance) || 1e-6),
    );
    const budget = positive("--budget", flags.budget ?? "30");
    const values = readSetting(problem, path, flags.set);
    const watching = { onProgress: terminal.progress, isInterrupted: terminal.catchInterrupt?.() };
    return [problem.name, compare(problem, values, { accuracy, budget, measure: flags.measure, ...watching })] as const;
  });
  terminal.progress?.();
  terminal.out(flags.json ? `${JSON.stringify(comparison)}\n` : comparisonText(comparison));
  if (flags.report !== undefined) {
    const { comparisonDocument, writePage } = await import("./page.js");
    writePage(flags.report, comparisonDocument(name, comparison), terminal);
  }
  return comparison.interrupted ? INTERRUPTED : comparison.recommendation ? SUCCESS : FAILURE;
}
