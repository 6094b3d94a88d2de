// A sweep as plain data: one module, and the options of each member.
import { entryCount } from "../../templates/runtime/model.js";
import type { Shapes } from "../../templates/runtime/reports/cells.js";
import type { Job } from "../../templates/runtime/reports/jobs.js";
import { inputsUsedBy } from "../graph/implicit.js";
import { isArray, type Node } from "../graph/node.js";
import { SpecError } from "../spec/errors.js";
import type { Problem } from "../spec/problem.js";
import { settingWith, type Setting, type Source } from "../spec/setting.js";
import type { CheckResult } from "../verify/verify.js";
import { buildFor, jobFor, readNumbers, shapesOf, valuationFor, type Numbers, type RunRequest } from "./launch.js";
import { Members, type Axis, type Choice } from "./members.js";

export interface SweepRequest extends RunRequest {
  readonly verify: boolean;
  /** What all members share. */
  readonly assigned: ReadonlyMap<Node, Source>;
  /** The part to run, from 1, and the number of parts. */
  readonly shard?: readonly [number, number] | undefined;
  readonly workers?: number | undefined;
}

export interface PlannedMember {
  /** Its place in the whole sweep, from 0. */
  readonly member: number;
  readonly values: Readonly<Record<string, unknown>>;
  /** Or else why it has none. */
  readonly job: Job | string;
}

export interface SweepPlan {
  readonly source: string;
  readonly method: string;
  readonly explanation: string | undefined;
  readonly checks: readonly CheckResult[];
  readonly invented: readonly string[];
  /** Of the whole sweep. */
  readonly count: number;
  readonly members: readonly PlannedMember[];
  /** The parameters that all members share. Their jobs leave these out. */
  readonly parameters: object;
  readonly workers: number | undefined;
  /** What is swept. */
  readonly names: readonly string[];
  /** Undefined if they may differ from member to member. */
  readonly shapes: Shapes | undefined;
  readonly motion: { hasEnergy: boolean; hasEvents: boolean; hasTangent: boolean } | undefined;
  readonly invariants: readonly string[];
  readonly hasViolation: boolean;
}

/** Parts are runs of members, so that they join in order. */
function shardOf(count: number, [part, parts]: readonly [number, number] = [1, 1]): number[] {
  if (!Number.isSafeInteger(part) || !Number.isSafeInteger(parts) || part < 1 || part > parts)
    throw new SpecError(`There is no shard ${part} of ${parts}.`, "Of n shards, the first is 1 and the last is n.");
  const [from, to] = [part - 1, part].map((place) => Math.ceil((count * place) / parts)) as [number, number];
  return Array.from({ length: to - from }, (_, place) => from + place);
}

function numbersOf(choices: readonly Choice[]): Numbers {
  return Object.fromEntries(choices.flatMap((choice) => ("key" in choice ? [[choice.key, choice.number]] : [])));
}

/** A single entry replaces one in the value that the array would have had. */
function withEntries(problem: Problem, setting: Setting, choices: readonly Choice[]): Setting {
  const entries = choices.filter((each) => "at" in each);
  const [sources, arrays] = [new Map(setting.sources), new Set(entries.map(({ node }) => node))];
  // One array's formula may use another. Each round settles one more link of such a chain.
  for (let round = 0; round < arrays.size; round++) {
    for (const node of arrays) {
      if (setting.sources.has(node)) sources.set(node, setting.sources.get(node)!);
      else sources.delete(node);
      const valuation = valuationFor(problem, { ...setting, sources });
      const [shape, data] = [valuation.shape(node), Float64Array.from(valuation.value(node) as Float64Array)];
      for (const { at, number, entry, name } of entries.filter((each) => each.node === node)) {
        if (at.some((index, axis) => index >= shape[axis]!))
          throw new SpecError(`${name} lies outside the shape [${shape.join(", ")}].`, "Indices start at 0.");
        data[at.reduce((flat, index, axis) => flat + index * entryCount(shape.slice(axis + 1)), 0)] = number;
        sources.set(node, { entry, formula: undefined, data });
      }
    }
  }
  return { ...setting, sources };
}

export function planSweep(problem: Problem, file: string, axes: readonly Axis[], request: SweepRequest): SweepPlan {
  const { workers, assigned } = request;
  if (workers !== undefined && !(Number.isInteger(workers) && workers >= 1))
    throw new SpecError("The number of workers cannot be this.", "Give a whole number from 1 up.");
  const [all, numbers] = [new Members(problem, axes), readNumbers(problem, request)];
  const chosen = shardOf(all.count, request.shard);
  const keys = Object.keys(numbersOf(all.choices));
  const partial = keys.find((key) => !all.isAlwaysSet(key));
  if (partial) throw new SpecError(`Only some members set "${partial}".`, "Give it for all of them, or for none.");
  const build = buildFor(problem, request.method, { ...numbers, ...numbersOf(all.at(0)) });
  const base = settingWith(problem, file, assigned);

  // What no member changes is read and computed once.
  const swept = new Set(all.choices.flatMap((choice) => ("node" in choice ? choice.node : [])));
  const setsSizes = (choice: Choice): boolean =>
    "source" in choice &&
    (problem.sizes.includes(choice.node) || (isArray(choice.node) && choice.node.shape.some(({ depends }) => depends)));
  const sizesVary = all.choices.some(setsSizes);
  const isShared = ([node, { formula }]: [Node, Source]): boolean =>
    problem.parameters.some((each) => each.node === node) &&
    !swept.has(node) &&
    [...inputsUsedBy(formula ? [formula] : [])].every((input) => problem.sizes.includes(input));
  const shared = new Set(sizesVary ? [] : [...base.sources].filter(isShared).map(([node]) => node));
  const common = sizesVary ? undefined : valuationFor(problem, base);

  const jobOf = (choices: readonly Choice[]): Job => {
    const own = choices.flatMap((choice) => ("source" in choice ? [[choice.node, choice.source] as const] : []));
    const setting = sizesVary
      ? settingWith(problem, file, new Map([...assigned, ...own]))
      : { ...base, sources: new Map([...base.sources, ...own]) };
    const settings = { ...numbers, ...numbersOf(choices) };
    return jobFor(build, valuationFor(problem, withEntries(problem, setting, choices)), settings, shared);
  };
  const faults: SpecError[] = [];
  const members = chosen.map((member): PlannedMember => {
    const choices = all.at(member);
    const values = Object.fromEntries(choices.map(({ name, shown }) => [name, shown]));
    try {
      return { member, values, job: jobOf(choices) };
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      faults.push(error);
      return { member, values, job: `${error.reason} ${error.remedy}` };
    }
  });
  // If no member of the whole sweep has usable values, the arguments are at fault.
  if (faults.length === all.count) throw faults[0];

  const [specimen, { name, claims }] = [request.verify ? build.specimen(base) : undefined, build.design.plans[0]!];
  const motion = problem.kind === "dynamics" ? problem : undefined;
  return {
    source: build.emitted.source,
    method: name,
    explanation: build.design.explanation,
    checks: specimen ? build.measure(specimen) : [],
    invented: specimen?.invented ?? [],
    count: all.count,
    members,
    parameters: common?.named([...shared]) ?? {},
    workers,
    names: [...new Set(all.choices.map((choice) => choice.name))],
    shapes: common && shapesOf(problem, common),
    motion: motion && {
      hasEnergy: motion.energy !== undefined,
      hasEvents: motion.events.length > 0,
      hasTangent: claims.tangent === true,
    },
    hasViolation: !motion && problem.constraints.length > 0,
    invariants: [...(motion?.invariants.keys() ?? [])],
  };
}
