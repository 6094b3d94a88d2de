// The members of a sweep: every combination of one row from each axis.
import { isArray, isConstant, type Node } from "../graph/node.js";
import { looseEntry, type Entry } from "../spec/document.js";
import { chooseFrom, SpecError } from "../spec/errors.js";
import type { Problem } from "../spec/problem.js";
import { readSource, settableNodes, type Source } from "../spec/setting.js";
import { readRunNumber, type RunKey } from "./launch.js";

export const MEMBER_LIMIT = 1_000_000;

/** Each row gives values by name: numbers, arrays, or text that is a formula or the name of a data file. */
export interface Axis {
  /** Where it comes from, for messages. */
  readonly origin: string;
  readonly rows: readonly unknown[];
}

/** One value of a row. It sets a setting of the run, a whole node, or the entry of a node at some indices. */
export type Choice = { readonly name: string; readonly shown: unknown } & (
  | { readonly key: RunKey; readonly number: number }
  | { readonly node: Node; readonly source: Source }
  | { readonly node: Node; readonly at: readonly number[]; readonly number: number; readonly entry: Entry }
);

export function checkMemberCount(count: number): void {
  if (count > MEMBER_LIMIT)
    throw new SpecError(`The sweep has ${count} members, over the limit of 1,000,000.`, "Divide it into several.");
}

function plainNumbers(value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
  return Array.isArray(value) ? value.map(plainNumbers) : value;
}

/** A name of the spec comes before a setting of the run. */
function readChoice(problem: Problem, origin: string, name: string, value: unknown): Choice {
  const keys: RunKey[] = problem.kind === "cost" ? ["h", "tolerance", "seed"] : ["to", "h", "tolerance"];
  const [, stem, subscripts] = /^(.*?)((?:\[\s*\d+\s*(?:,\s*\d+\s*)*\])*)$/s.exec(name)!;
  const [nodes, at] = [settableNodes(problem), (subscripts!.match(/\d+/g) ?? []).map(Number)];
  const [node, key] = [nodes.find((each) => each.name === stem), keys.find((each) => each === name)];
  if (!node && !key) {
    const reason = `${origin}: "${name}" is no parameter, variable or run-time size of the spec, and no setting of its run.`;
    throw new SpecError(reason, chooseFrom(stem!, [...nodes.map((each) => each.name!), ...keys]));
  }
  const isText = typeof value === "string" || typeof value === "number";
  if (value === "" || !(isText || (node && isArray(node) && at.length === 0 && typeof value === "object" && value)))
    throw new SpecError(
      `${origin}: "${name}" has no value that fits it.`,
      "Give a number, a formula, or an array for an array.",
    );
  const entry = looseEntry(isText ? String(value) : name, origin);
  if (!node) {
    const number = readRunNumber(problem, key!, entry);
    return { name, shown: number, key: key!, number };
  }
  if (at.length > 0) {
    const { formula } = problem.readFormula(entry);
    if (at.length !== node.shape.length || node.complex || !isConstant(formula!))
      throw entry.error(
        `${name} must be one entry of a real array, and its value a number.`,
        `Or sweep all of ${stem}.`,
      );
    return { name, shown: formula!.value, node, at, number: formula!.value, entry };
  }
  if (!isText) return { name, shown: plainNumbers(value), node, source: { entry, formula: undefined, data: value } };
  const source = readSource(problem, node, entry, origin);
  return { name, shown: source.formula && isConstant(source.formula) ? source.formula.value : value, node, source };
}

function readRows(problem: Problem, { origin, rows }: Axis): Choice[][] {
  if (rows.length === 0) throw new SpecError(`${origin} has no members.`, "Give it one or more.");
  return rows.map((row, place) => {
    const label = origin.startsWith("--") ? origin : `${origin}[${place}]`;
    if (typeof row !== "object" || row === null || Array.isArray(row))
      throw new SpecError(`${label} is not an object.`, 'Give each member its values by name, as in { "mu": 2 }.');
    return Object.entries(row).map(([name, value]) => readChoice(problem, label, name, value));
  });
}

/** Values that all members share. */
export function readShared(problem: Problem, values: object = {}): Map<Node, Source> {
  return new Map(
    Object.entries(values).map(([name, value]) => {
      const choice = readChoice(problem, "set", name, value);
      if ("source" in choice) return [choice.node, choice.source];
      throw new SpecError(`set cannot take "${name}".`, "It takes whole parameters, starts and sizes.");
    }),
  );
}

export class Members {
  readonly count: number;
  /** Every value of every row. */
  readonly choices: readonly Choice[];
  private readonly axes: readonly Choice[][][];

  constructor(problem: Problem, axes: readonly Axis[]) {
    this.count = axes.reduce((count, { rows }) => count * rows.length, 1);
    checkMemberCount(this.count);
    this.axes = axes.map((axis) => readRows(problem, axis));
    this.choices = this.axes.flat(2);
    const names = this.axes.flatMap((rows) => [...new Set(rows.flat().map(({ name }) => name))]);
    const twice = names.find((name, place) => names.indexOf(name) !== place);
    if (twice) throw new SpecError(`"${twice}" is swept twice.`, "Give all its values in one list.");
  }

  isAlwaysSet(name: string): boolean {
    return this.axes.some((rows) => rows.every((row) => row.some((choice) => choice.name === name)));
  }

  /** The last axis varies fastest. */
  at(member: number): Choice[] {
    let stride = this.count;
    return this.axes.flatMap((rows) => rows[Math.floor(member / (stride /= rows.length)) % rows.length]!);
  }
}
