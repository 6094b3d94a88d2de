// The sizes and values at which a problem is run or verified: the spec's `run` section, and assignments over it.
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { inferSizes } from "../../templates/runtime/arguments.js";
import { Evaluator } from "../graph/evaluate.js";
import { isArray, isConstant, type Node } from "../graph/node.js";
import { pairUp } from "../graph/rewrite.js";
import { readDataFile } from "./data.js";
import { looseEntry, type Entry } from "./document.js";
import { chooseFrom, SpecError } from "./errors.js";
import { asExtent } from "./functions.js";
import { velocitiesIn, type Problem, type Supplied } from "./problem.js";
import { located } from "./scope.js";

export interface Source extends Supplied {
  /** What the file holds, if there is no formula. */
  readonly data?: unknown;
}

export interface Setting {
  /** One that nothing determines is left out. */
  readonly sizes: ReadonlyMap<Node, number>;
  /** For parameters and variables. */
  readonly sources: ReadonlyMap<Node, Source>;
}

/** What a setting can give a value to, each after those that its default may use. */
export function settableNodes(problem: Problem): Node[] {
  return [
    ...problem.sizes,
    ...problem.parameters.map(({ node }) => node),
    ...problem.variables,
    ...velocitiesIn(problem),
  ];
}

function readData(node: Node, path: string, entry: Entry, columns: readonly Entry[] | undefined): unknown {
  const lengths = node.shape.map((extent) => (isConstant(extent) ? extent.value : undefined));
  return readDataFile(path, lengths.length, entry, node.complex, { lengths, columns });
}

/** The entry holds a formula, the name of a data file, or that with some columns: `data.csv:time,height`. */
export function readSource(problem: Problem, node: Node, entry: Entry, origin: string): Source {
  const text = entry.text();
  const [, path = text, headers] = (!existsSync(text) && /^(.*?\.[a-z]{3,4}):(.+)$/is.exec(text)) || [];
  const isFile =
    !problem.sizes.includes(node) && (/\.[a-z]{3,4}$/i.test(path) || (!/^[-+.\d]+$/.test(path) && existsSync(path)));
  if (!isFile) return problem.readFormula(entry, node);
  const columns = headers?.split(",").map((header) => looseEntry(header, origin));
  return { entry, formula: undefined, data: readData(node, path, entry, columns) };
}

/** A spec names its data files from its own folder. */
export function dataPath(file: string, name: string): string {
  return isAbsolute(name) ? name : join(dirname(file), name);
}

function readAssignment(problem: Problem, assignment: string): [Node, Source] {
  const [, name, text] = /^\s*([^=]*?)\s*=\s*(.+)$/s.exec(assignment) ?? [];
  if (!name || !text)
    throw new SpecError(
      `--set ${assignment} gives no name or no value.`,
      "Write --set name=value, or --set name=file.",
    );
  const known = settableNodes(problem);
  const node = known.find((each) => each.name === name);
  if (!node) {
    const reason = `--set ${name}: the spec has no parameter, variable or run-time size of this name.`;
    throw new SpecError(
      reason,
      chooseFrom(
        name,
        known.map((each) => each.name!),
      ),
    );
  }
  return [node, readSource(problem, node, looseEntry(text, `--set ${name}`), `--set ${name}`)];
}

/** Fills in the sizes that follow from the shapes of the sources. */
function takeSizes(problem: Problem, sizes: number[], sources: ReadonlyMap<Node, Source>): void {
  const arrays = [...sources].flatMap(([node, { formula, data }]) => {
    const shape = (trial: readonly number[]): number[] =>
      new Evaluator(new Map(problem.sizes.map((size, place) => [size, trial[place]!]))).shape(node);
    const fixed = formula?.shape.every((extent) => extent.depends === 0) ? new Evaluator().shape(formula) : undefined;
    // Only the lengths along the first entries are looked at.
    const outline = fixed?.reduceRight<unknown>((inner, length) => Object.assign(new Array(length), [inner]), 0);
    return isArray(node) ? [[{ name: node.name!, shape }, data ?? outline] as const] : [];
  });
  inferSizes(sizes, arrays);
}

/** An assignment is `name=formula` or `name=file`. */
export function readAssignments(problem: Problem, assignments: readonly string[] = []): Map<Node, Source> {
  return new Map(assignments.map((assignment) => readAssignment(problem, assignment)));
}

export function readSetting(problem: Problem, file: string, assignments?: readonly string[]): Setting {
  return settingWith(problem, file, readAssignments(problem, assignments));
}

/** What is given overrides the spec, and so do the sizes that follow from it. */
export function settingWith(problem: Problem, file: string, given: ReadonlyMap<Node, Source>): Setting {
  const assigned = new Map(given);
  const sizes = problem.sizes.map((size) => {
    const source = assigned.get(size);
    assigned.delete(size);
    if (source?.formula!.depends)
      throw source.entry.error("A size cannot depend on other values.", "Give a whole number.");
    return source ? located(source.entry, () => asExtent({ node: source.formula! })).value : NaN;
  });
  takeSizes(problem, sizes, assigned);
  problem.sizes.forEach((size, place) => (sizes[place] ||= problem.run.sizes.get(size) ?? NaN));

  const sources = new Map(assigned);
  for (const [node, supplied] of problem.run.parameters) {
    if (sources.has(node)) continue;
    const { entry, formula, column } = supplied;
    const columns = column && (column.isList ? column.list() : [column]);
    const data = formula ? undefined : readData(node, dataPath(file, entry.text()), entry, columns);
    sources.set(node, { ...supplied, data });
  }
  takeSizes(problem, sizes, sources);
  return { sizes: new Map([...pairUp(problem.sizes, sizes)].filter(([, size]) => size > 0)), sources };
}
