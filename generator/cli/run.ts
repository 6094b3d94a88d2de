import type { AddRow, Report } from "../../templates/runtime/reports/cells.js";
import { beginJob, type Job } from "../../templates/runtime/reports/jobs.js";
import { withProblem, type Build } from "../pipeline.js";
import { rounded } from "../report/document.js";
import { summaryRows } from "../report/summary.js";
import { table } from "../report/text.js";
import { buildFor, jobFor, readNumbers, valuationFor, type RunRequest } from "../run/launch.js";
import { metronome, observed, type Export, type Observer } from "../run/observe.js";
import { SpecError } from "../spec/errors.js";
import { readSetting } from "../spec/setting.js";
import { checkCsvPath, withCsv } from "./csv.js";
import { readSpecFile } from "./files.js";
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

const REDRAW_PERIOD = 100;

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

/** An optimizer's way is measured in the digits that its gradient has lost, of the 12 that it usually must. */
function progressOf({ motion, options }: Job, { progress }: Terminal, isInterrupted: () => boolean): Observer {
  const isDue = metronome(REDRAW_PERIOD);
  let first: number | undefined;
  return {
    step({ t, steps }) {
      first ??= t;
      if (progress && isDue()) progress((t - first) / (motion!.to - first), `t = ${rounded(t, 6)}, ${steps} steps`);
      return isInterrupted();
    },
    iteration({ iterations, gradientNorm }) {
      first ??= gradientNorm;
      if (progress && isDue()) {
        const goal = (options as { tolerance?: number }).tolerance || 1e-12 * first;
        const share = Math.log(first / gradientNorm) / Math.log(first / goal);
        progress(
          Math.min(Math.max(share || 0, 0), 1),
          `${iterations} iterations, gradient norm ${rounded(gradientNorm)}`,
        );
      }
      return isInterrupted();
    },
  };
}

export async function runCommand(path: string, flags: RunFlags, terminal: Terminal): Promise<number> {
  if (flags.csv !== undefined) checkCsvPath(flags.csv);
  return withProblem(readSpecFile(path, terminal), path, (problem) => {
    const numbers = readNumbers(problem, flags);
    const [setting, build] = [readSetting(problem, path, flags.set), buildFor(problem, flags.method, numbers)];
    const { explanation, plans, bench } = build.design;
    const job = jobFor(build, valuationFor(bench.problem, setting), numbers);
    let [isInterrupted, wasInterrupted] = [(): boolean => false, false];
    const run = prepareRun(
      build,
      job,
      progressOf(job, terminal, () => (wasInterrupted = isInterrupted())),
    );
    if (explanation) terminal.error(`${explanation}\n`);
    if (flags.verify) {
      const specimen = build.specimen(setting);
      const checks = build.measure(specimen);
      terminal.error(`${path}\n${checkTable(checks, specimen.invented)}`);
      if (checks.some(({ outcome }) => outcome === "failed")) return FAILURE;
    }
    isInterrupted = terminal.catchInterrupt?.() ?? isInterrupted;
    const result = flags.csv === undefined ? run() : withCsv(flags.csv, terminal, run);
    const report: Report = { method: plans[0]!.name, ...result, ...(wasInterrupted && { interrupted: true }) };
    terminal.progress?.();
    terminal.out(flags.json ? `${JSON.stringify(report)}\n` : table(summaryRows(report), ""));
    if (wasInterrupted) return (terminal.error("Interrupted. The results are those so far.\n"), INTERRUPTED);
    if (problem.kind === "dynamics" || report.status === "converged") return SUCCESS;
    terminal.error(
      `The run ended as ${String(report.status)}. Try another start, method or tolerance, or more maxIterations.\n`,
    );
    return FAILURE;
  });
}
