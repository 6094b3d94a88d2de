import type { Crossing } from "../../templates/runtime/api/integrator.js";
import type { AddRow, Report } from "../../templates/runtime/reports/cells.js";
import { beginJob } from "../../templates/runtime/reports/jobs.js";
import { withProblem, type Build } from "../pipeline.js";
import { buildFor, jobFor, readNumbers, valuationFor, type Numbers, type RunRequest } from "../run/launch.js";
import { SpecError } from "../spec/errors.js";
import { readSetting, type Setting } from "../spec/setting.js";
import { withCsv } from "./csv.js";
import { readSpecFile } from "./files.js";
import { checkTable, FAILURE, SUCCESS, table, type Terminal } from "./terminal.js";

export interface RunFlags extends RunRequest {
  readonly set?: readonly string[];
  readonly sweep?: readonly string[];
  readonly shard?: string;
  readonly workers?: string;
  readonly json?: boolean;
  readonly csv?: string;
  readonly verify: boolean;
}

const SHOWN_ENTRIES = 18;

/** Checks the values now, and returns the run itself. */
function prepareRun(build: Build, setting: Setting, numbers: Numbers): (addRow?: AddRow) => Report {
  const { bench, plans } = build.design;
  const job = jobFor(build, valuationFor(bench.problem, setting), numbers);
  const method = (build.load() as Record<string, (options: object) => unknown>)[plans[0]!.name]!;
  const begin = (options: object): unknown => {
    try {
      return method(options);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new SpecError(error.message, "Correct the values that the spec or the arguments give.");
    }
  };
  return beginJob(begin, job);
}

function describeEvents(events: readonly Crossing[]): string[][] {
  return [...new Set(events.map(({ name }) => name))].map((name) => {
    const times = events.filter((event) => event.name === name).map(({ t }) => t);
    return [
      `events.${name}`,
      times.length > 3
        ? `${times.length} times, from t = ${times[0]} to ${times.at(-1)}`
        : `at t = ${times.join(", ")}`,
    ];
  });
}

function describeReport(report: Report): string {
  const show = (value: unknown): string => {
    const count = [value].flat(Infinity).length;
    return count > SHOWN_ENTRIES
      ? `${count} entries; --json prints them`
      : typeof value === "string"
        ? value
        : Array.isArray(value)
          ? JSON.stringify(value)
          : String(value);
  };
  const rows = Object.entries(report).flatMap(([key, value]): string[][] => {
    if (value === null) return [];
    if (key === "events") return describeEvents(value as Crossing[]);
    return typeof value === "object" && !Array.isArray(value)
      ? Object.entries(value).map(([name, entry]) => [`${key}.${name}`, show(entry)])
      : [[key, show(value)]];
  });
  return table(rows, "");
}

export function runCommand(path: string, flags: RunFlags, terminal: Terminal): number {
  return withProblem(readSpecFile(path), path, (problem) => {
    const numbers = readNumbers(problem, flags);
    const [setting, build] = [readSetting(problem, path, flags.set), buildFor(problem, flags.method, numbers)];
    const { explanation, plans } = build.design;
    const run = prepareRun(build, setting, numbers);
    if (explanation) terminal.error(`${explanation}\n`);
    if (flags.verify) {
      const specimen = build.specimen(setting);
      const checks = build.measure(specimen);
      terminal.error(`${path}\n${checkTable(checks, specimen.invented)}`);
      if (checks.some(({ outcome }) => outcome === "failed")) return FAILURE;
    }
    const report: Report = { method: plans[0]!.name, ...(flags.csv === undefined ? run() : withCsv(flags.csv, run)) };
    terminal.out(flags.json ? `${JSON.stringify(report)}\n` : describeReport(report));
    if (problem.kind === "dynamics" || report.status === "converged") return SUCCESS;
    terminal.error(
      `The run ended as ${String(report.status)}. Try another start, method or tolerance, or more maxIterations.\n`,
    );
    return FAILURE;
  });
}
