// `run --sweep`: its arguments, and its tables.
import { isSuccess, stateColumns, type Report } from "../../templates/runtime/reports/cells.js";
import { withProblem } from "../pipeline.js";
import { table } from "../report/text.js";
import { runSweep, type MemberResult, type SweepResult } from "../run/pool.js";
import { planSweep, type SweepPlan } from "../run/sweep.js";
import { SpecError } from "../spec/errors.js";
import { readAssignments } from "../spec/setting.js";
import { readAxis } from "./axes.js";
import { checkCsvPath, withCsv } from "./csv.js";
import { readSpecFile } from "./files.js";
import type { RunFlags } from "./run.js";
import { checkTable, FAILURE, INTERRUPTED, SUCCESS, type Terminal } from "./terminal.js";

const [SHOWN_COLUMNS, SHOWN_FAILURES] = [8, 5];

type Column = readonly [label: string, cell: (member: MemberResult) => unknown];

function readShard(text: string | undefined): [number, number] | undefined {
  if (text === undefined) return undefined;
  const [, part, parts] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  if (!part) throw new SpecError(`--shard ${text} names no part.`, "Write --shard i/n, as in --shard 2/8.");
  return [Number(part), Number(parts)];
}

/** They follow from the plan alone, so that all shards have the same. The last are those of the state. */
function columnsOf({ names, motion, shapes, invariants, hasViolation }: SweepPlan): [Column[], Column[]] {
  const entry = (key: string): Column => [key, (member) => member[key]];
  const summary: Column[] = motion
    ? [
        ...["t", "steps", ...(motion.hasEnergy ? ["energyError"] : [])].map(entry),
        ...invariants.map((name): Column => [
          `invariantErrors.${name}`,
          ({ invariantErrors }) => (invariantErrors as Report | undefined)?.[name],
        ]),
        ...(motion.hasEvents
          ? [["events", ({ events }) => (events as unknown[] | undefined)?.length] as Column, entry("stoppedBy")]
          : []),
        ...(motion.hasTangent ? [entry("lyapunovExponents")] : []),
      ]
    : ["status", "iterations", "cost", "gradientNorm", ...(hasViolation ? ["violation"] : [])].map(entry);
  const key = motion ? "state" : "point";
  const state = [...(shapes ?? [])].flatMap(([name, shape]) =>
    stateColumns(new Map([[name, shape]])).map((label): Column => {
      const path = [name, ...(label.slice(name.length).match(/\d+/g) ?? [])];
      return [
        `${key}.${label}`,
        (member) => path.reduce((part, step) => (part as Report | undefined)?.[step], member[key]),
      ];
    }),
  );
  const values = names.map((name): Column => [name, (member) => member.values[name]]);
  return [[entry("member"), ...values, ...summary], shapes ? state : [entry(key)]];
}

function rowsOf(columns: readonly Column[], { members }: SweepResult): string[][] {
  const show = (value: unknown): string =>
    value === undefined || value === null ? "" : typeof value === "object" ? JSON.stringify(value) : String(value);
  return [columns.map(([label]) => label), ...members.map((member) => columns.map(([, cell]) => show(cell(member))))];
}

function describeFailures({ members }: SweepResult): string {
  const failed = members.filter((member) => !isSuccess(member));
  const lines = failed.slice(0, SHOWN_FAILURES).map(({ member, values, error, status }) => {
    return `  member ${member}, ${JSON.stringify(values)}: ${error ?? `The run ended as ${String(status)}.`}\n`;
  });
  const more = failed.length > lines.length ? "  --json or --csv lists them all.\n" : "";
  return failed.length === 0 ? "" : `${failed.length} of ${members.length} members failed.\n${lines.join("")}${more}`;
}

export async function sweepCommand(path: string, flags: RunFlags, terminal: Terminal): Promise<number> {
  if (!flags.sweep) throw new SpecError("--shard and --workers go with a sweep.", "Add --sweep, or leave them out.");
  if (flags.report !== undefined)
    throw new SpecError(
      "--report shows one run, and this is a sweep.",
      "Use --csv or --json, or --set for one member.",
    );
  if (flags.csv !== undefined) checkCsvPath(flags.csv);
  const [shard, workers] = [readShard(flags.shard), flags.workers === undefined ? undefined : Number(flags.workers)];
  const plan = withProblem(readSpecFile(path, terminal), path, (problem) => {
    const axes = flags.sweep!.map((argument) => readAxis(problem, argument));
    return planSweep(problem, path, axes, { ...flags, shard, workers, assigned: readAssignments(problem, flags.set) });
  });
  if (plan.explanation) terminal.error(`${plan.explanation}\n`);
  if (flags.verify) terminal.error(`${path}\n${checkTable(plan.checks, plan.invented)}`);
  if (plan.checks.some(({ outcome }) => outcome === "failed")) return FAILURE;

  const total = plan.members.length;
  const onProgress = (done: number): void => terminal.progress?.(done / total, `${done} of ${total} members`);
  const result = await runSweep(plan, onProgress, terminal.catchInterrupt?.()).finally(() => terminal.progress?.());
  const [summary, state] = columnsOf(plan);
  const shown = plan.shapes && state.length <= SHOWN_COLUMNS ? [...summary, ...state] : summary;
  terminal.out(flags.json ? `${JSON.stringify(result)}\n` : table(rowsOf(shown, result), ""));
  if (flags.csv !== undefined) {
    const rows = rowsOf([...summary, ...state, ["error", ({ error }) => error?.replace(/\s*\n\s*/g, " ")]], result);
    withCsv(flags.csv, terminal, (addRow) => rows.forEach((row) => addRow(row)));
  }
  const failures = describeFailures(result);
  if (failures) terminal.error(failures);
  if (result.interrupted) terminal.error(`Interrupted. ${result.members.length} of ${total} members are kept.\n`);
  return result.interrupted ? INTERRUPTED : failures ? FAILURE : SUCCESS;
}
