import type { Crossing, Integrator } from "../../templates/runtime/api/integrator.js";
import type { Result } from "../../templates/runtime/api/optimizer.js";
import { isConstant } from "../graph/node.js";
import { IDS } from "../methods/catalogue.js";
import { chooseMethod } from "../methods/choose.js";
import { Build, withProblem } from "../pipeline.js";
import { looseEntry } from "../spec/document.js";
import { chooseFrom, SpecError } from "../spec/errors.js";
import { isGeometry, type MethodRequest, type Problem } from "../spec/problem.js";
import { exportNameOf, normalizeId } from "../spec/requests.js";
import { readSetting, type Setting } from "../spec/setting.js";
import { Valuation } from "../spec/valuation.js";
import { withCsv, type AddRow } from "./csv.js";
import { driveIntegrator, driveOptimizer } from "./drive.js";
import { readSpecFile } from "./files.js";
import { checkTable, FAILURE, SUCCESS, table, type Terminal } from "./terminal.js";

export interface RunFlags {
  readonly method?: string;
  readonly to?: string;
  readonly h?: string;
  readonly tolerance?: string;
  readonly set?: readonly string[];
  readonly json?: boolean;
  readonly csv?: string;
  readonly verify: boolean;
}

type Numbers = Partial<Record<"to" | "h" | "tolerance", number>>;
type Report = Record<string, unknown>;

const SHOWN_ENTRIES = 18;

function readNumbers(problem: Problem, flags: RunFlags): Numbers {
  const numbers: Numbers = {};
  for (const name of ["to", "h", "tolerance"] as const) {
    if (flags[name] === undefined) continue;
    const { entry, formula } = problem.readFormula(looseEntry(flags[name], `--${name}`));
    if (problem.kind === "cost" && name === "to")
      throw entry.error(`--${name} is for a motion, and this spec gives a cost.`, "Leave it out.");
    const value = isConstant(formula!) ? formula!.value : NaN;
    const [isValid, wanted] = {
      to: [!Number.isNaN(value), ""],
      h: [value > 0, " above 0"],
      tolerance: [value >= 0, " from 0 up"],
    }[name];
    if (!isValid) throw entry.error(`--${name} cannot be this.`, `Give a number${wanted}.`);
    numbers[name] = value;
  }
  return numbers;
}

/** One of the spec's methods by its name or its id, or else any id, with its default options. */
function findMethod(problem: Problem, name: string): MethodRequest {
  const own = problem.methods ?? [chooseMethod(problem).request];
  const id = IDS.find((each) => each === normalizeId(name) || exportNameOf(each) === name);
  const request = own.find(({ exportName }) => exportName === name) ?? own.find((each) => each.id === id);
  if (request) return request;
  const entry = looseEntry(name, "--method");
  if (id) return problem.requestFor(looseEntry(id, "--method"));
  throw entry.error(
    `The method "${name}" is not known.`,
    chooseFrom(name, [...new Set([...own.map(({ exportName }) => exportName), ...IDS])]),
  );
}

function buildFor(given: Problem, flags: RunFlags, numbers: Numbers): Build {
  const problem = { ...given, run: { ...given.run, ...numbers } };
  const request = flags.method === undefined ? problem.methods?.[0] : findMethod(problem, flags.method);
  const build = new Build({ ...problem, methods: request && [request] });
  const { name, h, claims, takesStep } = build.design.plans[0]!;
  if (problem.kind === "cost" && numbers.h !== undefined && !takesStep)
    throw new SpecError(
      `--h does not apply: ${name} follows no motion.`,
      "Leave it out, or pass an accelerated --method.",
    );
  if (problem.kind === "cost") return build;
  const missing = (what: string, key: string): SpecError =>
    (problem.root.get("run")?.key ?? problem.root).error(
      `The run has no ${what}.`,
      `Pass --${key}, or add "${key}" under "run".`,
    );
  if (problem.run.to === undefined) throw missing("end time", "to");
  if (claims.tolerance !== undefined) return build;
  if (numbers.tolerance !== undefined) {
    throw new SpecError(
      `--tolerance does not apply: ${name} takes fixed steps.`,
      "Pass --h instead, or --method taylor.",
    );
  }
  if (h === undefined) throw missing("step size", "h");
  return build;
}

/** Checks the values now, and returns the run itself. */
function prepareRun(build: Build, setting: Setting, { h, tolerance }: Numbers): (addRow?: AddRow) => Report {
  const {
    bench: { problem },
    plans: [plan],
  } = build.design;
  const refuse = (name: string, where: string): never => {
    throw problem.root.error(`"${name}" has no value.`, `Pass --set ${name}=..., or give it under ${where}.`);
  };
  for (const size of problem.sizes) if (!setting.sizes.has(size)) refuse(size.name!, '"run: sizes"');
  const valuation = new Valuation(problem, setting, (node) =>
    refuse(node.name!, state.includes(node) ? '"initial"' : '"run: parameters"'),
  );
  const state = [...problem.variables, ...(problem.kind === "dynamics" ? problem.derived.keys() : [])];
  const starts = state.filter(
    (node) => setting.sources.has(node) || (problem.kind === "dynamics" && !valuation.isDefault(node)),
  );
  const options = {
    sizes: valuation.named(problem.sizes),
    parameters: valuation.named(
      problem.parameters.map(({ node }) => node).filter((node) => !valuation.isDefault(node)),
    ),
    initial: valuation.named(starts),
    tolerance,
    h,
  };
  const shapes = new Map(state.map((node) => [node.name!, valuation.shape(node)]));
  const method = (build.load() as Record<string, (options: object) => unknown>)[plan!.name]!;
  const begin = (more: object): unknown => {
    try {
      return method({ ...options, ...more });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new SpecError(error.message, "Correct the values that the spec or the arguments give.");
    }
  };
  if (problem.kind === "cost") return (addRow) => driveOptimizer(begin as (more: object) => Result, shapes, addRow);
  const run = begin({}) as Integrator;
  return (addRow) => ({
    ...driveIntegrator(run, problem.run.to!, shapes, problem.energy !== undefined, addRow),
    ...(plan!.claims.tangent && run.t !== problem.run.from ? { lyapunovExponents: [...run.lyapunovExponents()] } : {}),
  });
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
    if (isGeometry(problem))
      throw problem.root.error(
        "The spec has no cost, so there is nothing to run.",
        'Add "minimize", or use "generate" for its geometry.',
      );
    const numbers = readNumbers(problem, flags);
    const [setting, build] = [readSetting(problem, path, flags.set), buildFor(problem, flags, numbers)];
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
