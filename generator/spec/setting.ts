// The sizes and values at which a problem is run or verified: the spec's `run` section, and assignments over it.
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { inferSizes } from "../../templates/runtime/arguments.js";
import { Evaluator } from "../graph/evaluate.js";
import { isArray, type Node } from "../graph/node.js";
import { pairUp } from "../graph/rewrite.js";
import { readDataFile } from "./data.js";
import { looseEntry } from "./document.js";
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

/** A flat array as nested ones. A scalar is a number. */
export function nest(flat: ArrayLike<number>, [length, ...inner]: readonly number[], start = 0): unknown {
  if (length === undefined) return flat[start];
  const stride = inner.reduce((count, extent) => count * extent, 1);
  return Array.from({ length }, (_, row) => nest(flat, inner, start + row * stride));
}

function readAssignment(problem: Problem, assignment: string): [Node, Source] {
  const [, name, text] = /^\s*([^=]*?)\s*=\s*(.+)$/s.exec(assignment) ?? [];
  if (!name || !text)
    throw new SpecError(
      `--set ${assignment} gives no name or no value.`,
      "Write --set name=value, or --set name=file.",
    );
  const known = [
    ...problem.sizes,
    ...problem.parameters.map(({ node }) => node),
    ...problem.variables,
    ...velocitiesIn(problem),
  ];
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
  const entry = looseEntry(text, `--set ${name}`);
  const isFile =
    !problem.sizes.includes(node) && (/\.[a-z]{3,4}$/i.test(text) || (!/^[-+.\d]+$/.test(text) && existsSync(text)));
  if (!isFile) return [node, problem.readFormula(entry, node)];
  return [node, { entry, formula: undefined, data: readDataFile(text, node.shape.length, entry, node.complex) }];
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

/** An assignment is `name=formula` or `name=file`. It overrides the spec, and so do the sizes that follow from it. */
export function readSetting(problem: Problem, file: string, assignments: readonly string[] = []): Setting {
  const assigned = new Map(assignments.map((assignment) => readAssignment(problem, assignment)));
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
    const { entry, formula } = supplied;
    const path = (): string => (isAbsolute(entry.text()) ? entry.text() : join(dirname(file), entry.text()));
    sources.set(
      node,
      formula ? supplied : { ...supplied, data: readDataFile(path(), node.shape.length, entry, node.complex) },
    );
  }
  takeSizes(problem, sizes, sources);
  return { sizes: new Map([...pairUp(problem.sizes, sizes)].filter(([, size]) => size > 0)), sources };
}
