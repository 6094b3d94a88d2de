import { NODE_LIMIT, PastLimit } from "./limits.js";
import { NodeTable } from "./table.js";

/** What a value depends on, as bits. */
export const Depends = { size: 1, parameter: 2, time: 4, coordinate: 8, momentum: 16, other: 32 } as const;
export const STATIC = Depends.size | Depends.parameter;
export const STATE = Depends.coordinate | Depends.momentum;

/** The weight from which a value is worth storing rather than computing again. */
export const HEAVY = 16;

export type ValueType = "real" | "integer" | "boolean";

/**
 * A scalar or an array. A node with free loop indices stands for one value at each point of their ranges.
 * Equal expressions are one node, and a node's `id` is above those of its arguments.
 */
export interface Node {
  readonly id: number;
  readonly op: string;
  readonly args: readonly Node[];
  /** A constant's value, an index's level, or a term's rank. */
  readonly value: number;
  readonly type: ValueType;
  readonly shape: readonly Node[];
  /** The loop indices that it uses and those that their ranges use, outermost first. */
  readonly free: readonly Node[];
  readonly depends: number;
  /** Roughly the operations needed for each point of the free indices. */
  readonly weight: number;
  /** Whether each point of the free indices takes a loop. */
  readonly loops: boolean;
  /** The user's name for it, or a hint for the emitted code. */
  name?: string;
  readonly data?: Float64Array;
  /** For an input: whether it is a symmetric or Hermitian matrix, or a stack of them. */
  readonly symmetric?: boolean;
  /** For an input: whether its last axis holds the real and imaginary parts of complex entries. */
  readonly complex?: boolean;
}

export interface Attributes {
  readonly value?: number;
  readonly type?: ValueType;
  readonly shape?: readonly Node[];
}

const NONE: readonly Node[] = [];
const LIGHT = new Set("add subtract multiply negate where read index abs min max sign halve address".split(" "));

let nextId = 0;
let table = new NodeTable<Node>();
let attached = new Map<number, unknown>();

/** What nodes of the current graph refer to by their `value`. */
export function attachments(): Map<number, unknown> {
  return attached;
}

export function byId(a: Node, b: Node): number {
  return a.id - b.id;
}

/** The indices that a sum or an array term runs over. */
export function boundIndices(node: Pick<Node, "op" | "args" | "value">): readonly Node[] {
  if (node.op === "term") return node.args.slice(1 + node.value);
  return node.op === "sum" || node.op === "largest" ? node.args.slice(1) : NONE;
}

/** The free indices of all the nodes together. */
export function freeOf(nodes: readonly Node[]): readonly Node[] {
  let free = NONE;
  for (const node of nodes) {
    if (free.length === 0) free = node.free;
    else if (node.free.some((index) => !free.includes(index))) free = [...new Set([...free, ...node.free])].sort(byId);
  }
  return free;
}

function weigh(op: string, args: readonly Node[], type: ValueType): number {
  if (args.length === 0 || op === "index") return 0;
  const exponent = op === "power" ? args[1]!.value : 0;
  const light = LIGHT.has(op) || type === "boolean" || (exponent > 0 && Number.isInteger(exponent));
  let weight = light ? 1 : op === "modulo" || op === "floorDivide" ? 4 : HEAVY;
  for (const arg of args) if (arg.free.length > 0 && arg.shape.length === 0) weight += arg.weight;
  return Math.min(weight, 1000);
}

/** The node for exactly this expression, with no rewriting. */
export function make(op: string, args: readonly Node[], attributes: Attributes = {}): Node {
  const { value = 0, type = "real", shape = NONE } = attributes;
  const known = table.find(op, args, value, type, shape);
  if (known) return known;
  if (table.nodes.length >= NODE_LIMIT) {
    const remedy = "Write repeated terms as a sum over a range.";
    throw new PastLimit(`The graph grows past the limit of ${NODE_LIMIT} nodes.`, remedy);
  }

  const bound = boundIndices({ op, args, value });
  const used = freeOf(args);
  const free = bound.length > 0 ? used.filter((index) => !bound.includes(index)) : op === "index" ? [...used] : used;
  let depends = 0;
  for (const arg of args) depends |= arg.depends;
  for (const extent of shape) depends |= extent.depends;
  const loops = free.length > 0 && (bound.length > 0 || args.some((arg) => arg.loops));
  const node: Node = {
    id: nextId++,
    op,
    args,
    value,
    type,
    shape,
    free,
    depends,
    weight: weigh(op, args, type),
    loops,
  };
  if (op === "index") (free as Node[]).push(node);
  table.add(node);
  return node;
}

export function constant(value: number): Node {
  const type = Number.isInteger(value) && Math.abs(value) < 2 ** 31 ? "integer" : "real";
  return make("constant", NONE, { value: value + 0, type });
}

export const ZERO = constant(0);
export const ONE = constant(1);
export const TWO = constant(2);
const PERMANENT = [...table.nodes];

export interface InputAttributes extends Attributes {
  readonly symmetric?: boolean;
  readonly complex?: boolean;
}

/** A value given from outside. Every call makes a different one. A size's `value` is its typical magnitude. */
export function input(name: string, depends: number, attributes: InputAttributes = {}): Node {
  const { value = 0, type = "real", shape = NONE, symmetric = false, complex = false } = attributes;
  return {
    id: nextId++,
    op: "input",
    args: NONE,
    value,
    type,
    shape,
    free: NONE,
    depends,
    weight: 0,
    loops: false,
    name,
    symmetric,
    complex,
  };
}

/** An array of known numbers, row-major. */
export function data(values: Float64Array, shape: readonly number[]): Node {
  const type = values.every((value) => value === (value | 0)) ? "integer" : "real";
  return { ...input("table", 0, { type, shape: shape.map(constant) }), op: "data", data: values };
}

export function isConstant(node: Node): boolean {
  return node.op === "constant";
}

export function isStatic(node: Node): boolean {
  return (node.depends & ~STATIC) === 0;
}

export function isArray(node: Node): boolean {
  return node.shape.length > 0;
}

/** Suggests a name for the emitted code. The first suggestion stays. */
export function named(node: Node, name: string): Node {
  if (node.op !== "constant" && node.op !== "index" && (node.name === undefined || node.op === "data"))
    node.name = name;
  return node;
}

/** Runs `work` on an empty graph, so that what it builds does not depend on what was built before. */
export function inNewGraph<Result>(work: () => Result): Result {
  const outer = [table, attached] as const;
  [table, attached] = [new NodeTable(PERMANENT), new Map()];
  try {
    return work();
  } finally {
    [table, attached] = outer;
  }
}

/** Every node that the roots reach through nodes that `enter` accepts, arguments before their users. */
export function reachable(roots: readonly Node[], enter: (node: Node) => boolean = () => true): Node[] {
  const seen = new Set(roots);
  for (const node of seen) if (enter(node)) for (const arg of node.args) seen.add(arg);
  return [...seen].sort(byId);
}
