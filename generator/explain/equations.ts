// Formulas as a block of equations, with names for the parts that are long or stand twice.
import { isDense, read, termsOf, type Term } from "../graph/arrays.js";
import { isArray, isConstant, reachable, ZERO, type Node } from "../graph/node.js";
import { transposedArray } from "../graph/print.js";
import { isHeld } from "../graph/routines.js";
import type { Block, Equation } from "../report/document.js";
import type { Problem } from "../spec/problem.js";
import { Notation } from "./notation.js";
import { symbol, type Written } from "./symbols.js";
import { isSum, Tidier } from "./tidy.js";
import { positionsIn } from "../graph/indices.js";
import { isRoot } from "../graph/arithmetic.js";

/** Limits on size, not on time, so that the output is the same on every machine. */
const [MOST_NODES, MOST_LINES, MOST_LETTERS, LONGEST_PART] = [2500, 48, 4500, 70];
const MOST_LISTED = 6;

/** The left side of an equation, for the entry at some indices. */
export type Label = (indices: readonly Written[]) => Written;
export type Formula = readonly [Label, Node];

/** A label that sets a variable, with its indices, into a pattern at each #. */
export function about(name: string, text = "#", latex = text): Label {
  return (indices) => {
    const own = symbol(name, indices);
    return { text: text.split("#").join(own.text), latex: latex.split("#").join(own.latex) };
  };
}

/** The positions of a short array, or the one of a scalar. */
export function positionsOf({ shape }: Node, most = MOST_LISTED): Node[][] | undefined {
  if (!shape.every(isConstant) || shape.reduce((count, { value }) => count * value, 1) > most) return undefined;
  return positionsIn(shape);
}

function declaredNames({ root, variables }: Problem): string[] {
  const sections = ["sizes", "constants", "parameters", "let"].flatMap((key) => [
    ...(root.get(key)?.map().keys() ?? []),
  ]);
  return [...sections.map((name) => name.replace(/\(.*/s, "")), ...variables.map(({ name }) => name!)];
}

export class Writer {
  private readonly tidier: Tidier;
  private readonly taken: Set<string>;

  /** `given` are the formulas that the user wrote. */
  constructor(problem: Problem, given: readonly Node[]) {
    const nodes = reachable(given);
    this.tidier = new Tidier(given);
    this.taken = new Set([
      ...declaredNames(problem),
      ...nodes.flatMap(({ op, name }) => (op === "input" ? name! : [])),
    ]);
  }

  /** The wanted name, changed until the spec does not use it. */
  unused(wanted: string): string {
    return this.taken.has(wanted) ? this.unused(`${wanted}_0`) : wanted;
  }

  /** Undefined if they are too long to read, or have no closed form. */
  tryBlocks(formulas: readonly Formula[], mostLetters = MOST_LETTERS): Block[] | undefined {
    const lines = formulas.flatMap(([label, node]) =>
      (positionsOf(node) ?? [[]]).map((at) => ({ label, at, node: read(node, at) })),
    );
    const nodes = reachable(lines.map(({ node }) => node));
    if (lines.length > MOST_LINES || nodes.length > MOST_NODES || nodes.some(isHeld)) return undefined;
    const roots = lines.map(({ node }) => this.tidier.tidy(node));
    const taken = new Set([
      ...this.taken,
      ...reachable(roots).flatMap(({ op, name }) => (op === "input" ? name! : [])),
    ]);
    const freeName = (wanted: readonly string[], stem: string): string => {
      let name = wanted.find((each) => !taken.has(each));
      for (let count = 1; name === undefined || taken.has(name); count++) name = stem + count;
      return (taken.add(name), name);
    };
    const notation = new Notation(freeName);
    const parts = partsToName(roots);
    if (parts.length > MOST_LINES) return undefined;
    for (const part of parts)
      notation.names.set(part, isRoot(part) ? freeName(["r"], "r") : freeName([], isArray(part) ? "U" : "u"));
    const own = lines.flatMap(({ label, at }, place) =>
      equationsOf(
        notation,
        (more) => label([...at, ...more].map((index) => notation.print(index))),
        roots[place]!,
        notation.names.has(roots[place]!),
      ),
    );
    const definitions = parts.flatMap((part) => equationsOf(notation, (at) => notation.nameOf(part, at), part, false));
    const all = [...own, ...definitions];
    if (all.length > MOST_LINES || all.reduce((count, { text }) => count + text.length, 0) > mostLetters)
      return undefined;
    const note = all.some(({ text }) => text.includes(" += "))
      ? [{ paragraph: "An array with += starts at 0, and each line adds to it." }]
      : [];
    return [
      { equations: own },
      ...(parts.length > 0 ? [{ paragraph: "where" }, { equations: definitions }] : []),
      ...note,
    ];
  }

  /** The first choice of formulas that is short, or else the last if it can be shown at all. */
  blocks(...choices: (readonly Formula[])[]): Block[] {
    for (const formulas of choices) {
      const blocks = this.tryBlocks(formulas, formulas === choices.at(-1) ? MOST_LETTERS : MOST_LETTERS / 2);
      if (blocks) return blocks;
    }
    const nodes = reachable(choices.at(-1)!.map(([, node]) => node));
    const paragraph = nodes.some(isHeld)
      ? "This has no closed form: the module computes it from a decomposition of a matrix."
      : `This is too long to read here: its graph has ${nodes.length} nodes.`;
    return [{ paragraph }];
  }
}

/** Arguments come before their users. */
function partsToName(roots: readonly Node[]): Node[] {
  const [nodes, uses, lengths] = [
    reachable(roots, ({ op }) => op !== "index"),
    new Map<Node, number>(),
    new Map<Node, number>(),
  ];
  const enclosed = new Set<Node>();
  const isTranspose = (node: Node): boolean => transposedArray(node) !== undefined;
  for (const node of nodes)
    for (const arg of node.args) {
      uses.set(arg, (uses.get(arg) ?? 0) + 1);
      if (!isSum(node) && node.op !== "term" && node.op !== "negate") enclosed.add(arg);
    }
  // A part that is printed several times counts as often for its own parts, up to the point where it is named.
  const printings = new Map<Node, number>();
  for (const root of roots) printings.set(root, (printings.get(root) ?? 0) + 1);
  for (const node of nodes.toReversed()) {
    const times = node.op === "multiply" || (node.op === "power" && !isRoot(node)) ? (printings.get(node) ?? 1) : 1;
    for (const arg of node.args) printings.set(arg, (printings.get(arg) ?? 0) + times);
  }
  return nodes.filter((node) => {
    const { op, args } = node;
    const isShort = op === "index" || op === "read" || args.length === 0;
    const length = isShort ? 1 : args.reduce((sum, arg) => sum + lengths.get(arg)!, op === "multiply" ? 0 : 1);
    const isShared = (printings.get(node) ?? 0) > 1;
    const isNamed = isArray(node)
      ? op === "array"
        ? !isTranspose(node) && uses.has(node)
        : op === "data"
          ? node.name === "table"
          : op !== "input" && op !== "determinant" && isShared && length > 4
      : op !== "term" &&
        node.type === "real" &&
        !isShort &&
        (isShared
          ? length >= (isRoot(node) ? 5 : op === "multiply" || op === "power" ? 24 : enclosed.has(node) ? 9 : 24)
          : length > LONGEST_PART && enclosed.has(node));
    lengths.set(node, isNamed || isTranspose(node) ? 1 : length);
    return isNamed;
  });
}

function equationsOf(
  notation: Notation,
  label: (at: readonly Node[]) => Written,
  node: Node,
  byName: boolean,
): Equation[] {
  const equation = (
    at: readonly Node[],
    sign: string,
    right: readonly Written[],
    loops: readonly Node[] = [],
  ): Equation => {
    const [ranges, left] = [notation.ranges(loops), label(at)];
    const bounds = ranges.length > 0 ? [`\\qquad (${ranges.map(({ latex }) => latex).join(",\\ ")})`] : [];
    return {
      text: `${left.text} ${sign} ${right.map(({ text }) => text).join(" ")}${ranges.map(({ text }) => text).join("")}`,
      latex: [
        left.latex,
        ...right.map(({ latex }, place) => (place > 0 ? latex : `${sign === "=" ? sign : "\\mathrel{+}="} ${latex}`)),
        ...bounds,
      ],
    };
  };
  if (byName) return [equation([], "=", [notation.print(node)])];
  if (node.data && node.name === "table") {
    const entries = Array.from(node.data.subarray(0, 12), String).join(", ");
    const [text, latex] = node.data.length > 12 ? [", ...", ", \\ldots"] : ["", ""];
    return [equation([], "=", [{ text: `[${entries}${text}]`, latex: `[${entries}${latex}]` }])];
  }
  if (node.op !== "array" || transposedArray(node)) return [equation([], "=", notation.summands(node))];
  const keyOf = ({ position }: Term): number =>
    position.reduce((key, at) => 1e3 * key + (isConstant(at) ? at.value : 0), 0);
  const terms = termsOf(node).sort((a, b) => keyOf(a) - keyOf(b));
  if (terms.length === 0) return [equation([], "=", notation.summands(ZERO))];
  const sign = isDense(node.shape, terms) ? "=" : "+=";
  return terms.map(({ loops, position, value }) => {
    notation.ranges(loops);
    return equation(
      position,
      sign,
      notation.names.has(value) ? [notation.print(value)] : notation.summands(value),
      loops,
    );
  });
}
