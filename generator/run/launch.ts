// From a request for a run to its module, and to the options that the module is called with.
import type { Job } from "../../templates/runtime/reports/jobs.js";
import { isConstant, type Node } from "../graph/node.js";
import { IDS } from "../methods/catalogue.js";
import { chooseMethod } from "../methods/choose.js";
import { Build } from "../pipeline.js";
import { looseEntry, type Entry } from "../spec/document.js";
import { chooseFrom, SpecError } from "../spec/errors.js";
import { isGeometry, type MethodRequest, type Problem } from "../spec/problem.js";
import { exportNameOf, normalizeId } from "../spec/requests.js";
import type { Setting } from "../spec/setting.js";
import { Valuation } from "../spec/valuation.js";

/** As on the command line. */
export interface RunRequest {
  readonly method?: string | undefined;
  readonly to?: string | number | undefined;
  readonly h?: string | number | undefined;
  readonly tolerance?: string | number | undefined;
}

export type RunKey = "to" | "h" | "tolerance" | "seed";
export type Numbers = Partial<Record<RunKey, number>>;

export function readRunNumber(problem: Problem, key: RunKey, given: Entry, label: string = key): number {
  const { entry, formula } = problem.readFormula(given);
  if (problem.kind === "cost" && !problem.movesWithTime && key === "to")
    throw entry.error(
      `${label} is for a motion, and this spec gives a cost that does not use the time t.`,
      "Leave it out.",
    );
  const value = isConstant(formula!) ? formula!.value : NaN;
  const [isValid, wanted] = {
    to: [!Number.isNaN(value), "number"],
    h: [value > 0, "number above 0"],
    tolerance: [value >= 0, "number from 0 up"],
    seed: [Number.isSafeInteger(value) && value >= 0, "whole number from 0 up"],
  }[key];
  if (!isValid) throw entry.error(`${label} cannot be this.`, `Give a ${wanted}.`);
  return value;
}

export function readNumbers(problem: Problem, request: RunRequest): Numbers {
  const keys = (["to", "h", "tolerance"] as const).filter((key) => request[key] !== undefined);
  return Object.fromEntries(
    keys.map((key) => [key, readRunNumber(problem, key, looseEntry(String(request[key]), `--${key}`), `--${key}`)]),
  );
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

export function buildFor(given: Problem, method: string | undefined, numbers: Numbers): Build {
  if (isGeometry(given))
    throw given.root.error(
      "The spec has no cost, so there is nothing to run.",
      'Add "minimize", or use "generate" for its geometry.',
    );
  const problem = { ...given, run: { ...given.run, ...numbers } };
  const request = method === undefined ? problem.methods?.[0] : findMethod(problem, method);
  const build = new Build({ ...problem, methods: request && [request] });
  const { name, h, claims, takesStep } = build.design.plans[0]!;
  if (problem.kind === "cost" && numbers.h !== undefined && !takesStep)
    throw new SpecError(
      `--h does not apply: ${name} follows no motion.`,
      "Leave it out, or pass an accelerated --method.",
    );
  if (problem.kind === "cost" && !(problem.movesWithTime && takesStep)) return build;
  const missing = (what: string, key: string): SpecError =>
    (problem.root.get("run")?.key ?? problem.root).error(
      `The run has no ${what}.`,
      `Pass --${key}, or add "${key}" under "run".`,
    );
  if (problem.run.to === undefined) throw missing("end time", "to");
  if (claims.tolerance !== undefined) return build;
  if (numbers.tolerance !== undefined && problem.kind === "dynamics") {
    throw new SpecError(
      `--tolerance does not apply: ${name} takes fixed steps.`,
      "Pass --h instead, or --method taylor.",
    );
  }
  if (h === undefined) throw missing("step size", "h");
  return build;
}

function stateOf(problem: Problem): Node[] {
  return [...problem.variables, ...(problem.kind === "dynamics" ? problem.derived.keys() : [])];
}

/** It refuses what has no value. */
export function valuationFor(problem: Problem, setting: Setting): Valuation {
  const refuse = (name: string, where: string): never => {
    throw problem.root.error(`"${name}" has no value.`, `Pass --set ${name}=..., or give it under ${where}.`);
  };
  for (const size of problem.sizes) if (!setting.sizes.has(size)) refuse(size.name!, '"run: sizes"');
  return new Valuation(problem, setting, (node) =>
    refuse(node.name!, stateOf(problem).includes(node) ? '"initial"' : '"run: parameters"'),
  );
}

export function shapesOf(problem: Problem, valuation: Valuation): Job["shapes"] {
  return new Map(stateOf(problem).map((node) => [node.name!, valuation.shape(node)]));
}

/** It leaves out the parameters in `shared`. */
export function jobFor({ design }: Build, valuation: Valuation, numbers: Numbers, shared?: ReadonlySet<Node>): Job {
  const { problem } = design.bench;
  const { to = problem.run.to, ...settings } = numbers;
  const starts = stateOf(problem).filter(
    (node) => valuation.setting.sources.has(node) || (problem.kind === "dynamics" && !valuation.isDefault(node)),
  );
  const parameters = problem.parameters.map(({ node }) => node);
  const options = {
    sizes: valuation.named(problem.sizes),
    parameters: valuation.named(parameters.filter((node) => !valuation.isDefault(node) && !shared?.has(node))),
    initial: valuation.named(starts),
    ...settings,
  };
  const job = { options, shapes: shapesOf(problem, valuation) };
  if (problem.kind === "cost")
    return design.plans[0]!.claims.optimizer?.kind === "tracking"
      ? { ...job, track: { to: problem.movesWithTime ? to : undefined } }
      : job;
  const hasTangent = design.plans[0]!.claims.tangent === true;
  return { ...job, motion: { to: to!, hasEnergy: problem.energy !== undefined, hasTangent } };
}
