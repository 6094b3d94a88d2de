import { resolve } from "node:path";
import { isSuccess, type AddRow, type Report } from "../../templates/runtime/reports/cells.js";
import { beginJob, type Job } from "../../templates/runtime/reports/jobs.js";
import { withProblem, type Build } from "../pipeline.js";
import { summaryRows } from "../report/summary.js";
import { table } from "../report/text.js";
import { buildFor, jobFor, readNumbers, valuationFor, type RunRequest } from "../run/launch.js";
import { observed, type Export, type Observer } from "../run/observe.js";
import { SpecError } from "../spec/errors.js";
import { readSetting } from "../spec/setting.js";
import { checkCsvPath, withCsv } from "./csv.js";
import { checkPagePath } from "./drafts.js";
import { readSpecFile } from "./files.js";
import { progressOf } from "./progress.js";
import { checkTable, FAILURE, INTERRUPTED, SUCCESS, type Terminal } from "./terminal.js";

export interface RunFlags extends RunRequest {
  readonly set?: readonly string[];
  readonly sweep?: readonly string[];
  readonly shard?: string;
  readonly workers?: string;
  readonly json?: boolean;
  readonly csv?: string;
  readonly report?: string;
  readonly verify: boolean;
}

/** Checks the values now, and returns the run itself. */
function prepareRun(build: Build, job: Job, observer: Observer): (addRow?: AddRow) => Report {
  const method = (build.load() as Record<string, Export>)[build.design.plans[0]!.name]!;
  const begin: Export = (options) => {
    try {
      return method(options);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new SpecError(error.message, "Correct the values that the spec or the arguments give.");
    }
  };
  return beginJob(observed(begin, job.motion !== undefined, observer), job);
}

export async function runCommand(path: string, flags: RunFlags, terminal: Terminal): Promise<number> {
  if (flags.csv !== undefined) checkCsvPath(flags.csv);
  if (flags.report !== undefined) checkPagePath(flags.report);
  if (flags.csv !== undefined && flags.report !== undefined && resolve(flags.csv) === resolve(flags.report))
    throw new SpecError("--csv and --report name the same file.", "Give each its own.");
  const pages = flags.report === undefined ? undefined : await import("./page.js");
  return withProblem(readSpecFile(path, terminal), path, (problem) => {
    const numbers = readNumbers(problem, flags);
    const [setting, build] = [readSetting(problem, path, flags.set), buildFor(problem, flags.method, numbers)];
    const { explanation, plans, bench } = build.design;
    const job = jobFor(build, valuationFor(bench.problem, setting), numbers);
    const recording = pages?.recordingFor(build, job);
    let [isInterrupted, wasInterrupted] = [(): boolean => false, false];
    const progress = progressOf(job, terminal, () => (wasInterrupted = isInterrupted()));
    const run = prepareRun(build, job, { ...progress, step: (at) => (recording?.step?.(at), progress.step(at)) });
    if (explanation) terminal.error(`${explanation}\n`);
    const specimen = flags.verify ? build.specimen(setting) : undefined;
    const [checks, invented] = [specimen && build.measure(specimen), specimen?.invented ?? []];
    if (checks) terminal.error(`${path}\n${checkTable(checks, invented)}`);
    if (checks?.some(({ outcome }) => outcome === "failed")) return FAILURE;

    isInterrupted = terminal.catchInterrupt?.() ?? isInterrupted;
    const writePage = (report: Report): void =>
      pages?.writePage(flags.report!, pages.runDocument(build, recording!, report, checks, invented), terminal);
    let result: Report;
    try {
      result =
        flags.csv === undefined
          ? run(recording?.addRow)
          : withCsv(flags.csv, terminal, (addRow) => run((row) => (recording?.addRow?.(row), addRow(row))));
    } catch (error) {
      terminal.progress?.();
      // The plots up to a failed step often show its cause.
      if (job.motion && !(error instanceof SpecError))
        writePage({ method: plans[0]!.name, error: (error as Error).message });
      throw error;
    }
    const report: Report = { method: plans[0]!.name, ...result, ...(wasInterrupted && { interrupted: true }) };
    terminal.progress?.();
    terminal.out(flags.json ? `${JSON.stringify(report)}\n` : table(summaryRows(report), ""));
    writePage(report);
    if (wasInterrupted) return (terminal.error("Interrupted. The results are those so far.\n"), INTERRUPTED);
    if (problem.kind === "dynamics" || isSuccess(report)) return SUCCESS;
    const advice = report.reason ?? "Try another start, method or tolerance, or more maxIterations.";
    terminal.error(`The run ended as ${String(report.status)}. ${String(advice)}\n`);
    return FAILURE;
  });
}
