// Loop indices, and integer expressions that are affine in them.
import { add, multiply, multiplyAll, subtract } from "./arithmetic.js";
import { constant, Depends, isConstant, make, ONE, ZERO, type Node } from "./node.js";
import { apply } from "./operations.js";

/**
 * An index over from <= i < to that is none of `taken`. The lowest level is chosen, so that loops over one range use
 * one index wherever they can: they then share their subexpressions, and are emitted as one loop.
 */
export function chooseIndex(from: Node, to: Node, taken: readonly Node[]): Node {
  for (let level = 0; ; level++) {
    const index = make("index", [from, to], { value: level, type: "integer" });
    if (!taken.includes(index)) return index;
  }
}

export function coversAxis(index: Node, extent: Node): boolean {
  return index.op === "index" && index.args[0] === ZERO && index.args[1] === extent;
}

/** offset + the sum of coefficient*atom */
export interface Affine {
  offset: number;
  readonly atoms: Map<Node, number>;
}

export function affine(root: Node): Affine {
  const form: Affine = { offset: 0, atoms: new Map() };
  const pending: [Node, number][] = [[root, 1]];
  // Past the budget the rest are atoms, so that a shared subexpression cannot blow up.
  for (let budget = 500, next = pending.pop(); next; next = pending.pop(), budget--) {
    const [node, factor] = next;
    const [a, b] = node.args as [Node, Node];
    const op = budget > 0 && node.type === "integer" ? node.op : "";
    if (isConstant(node)) form.offset += factor * node.value;
    else if (op === "add" || op === "subtract") pending.push([b, op === "add" ? factor : -factor], [a, factor]);
    else if (op === "negate") pending.push([a, -factor]);
    else if (op === "multiply" && isConstant(a)) pending.push([b, factor * a.value]);
    else form.atoms.set(node, (form.atoms.get(node) ?? 0) + factor);
  }
  for (const [atom, coefficient] of form.atoms) if (coefficient === 0) form.atoms.delete(atom);
  return form;
}

export function fromAffine({ offset, atoms }: Affine): Node {
  const sorted = [...atoms].sort(([a], [b]) => a.id - b.id);
  const variable = sorted.reduce((total, [atom, factor]) => add(total, multiply(constant(factor), atom)), ZERO);
  return add(variable, constant(offset));
}

/** One form for equal affine expressions, so that they are one node. */
export function normalize(node: Node): Node {
  return fromAffine(affine(node));
}

/** True only if the integer is at least 0 for all indices in their ranges and all sizes from 1 up. */
export function isNeverNegative(node: Node): boolean {
  const { offset, atoms } = affine(node);
  const [atom, coefficient] = [...atoms].sort(([a], [b]) => b.id - a.id).find(([key]) => key.op !== "input") ?? [];
  if (!atom || !coefficient) {
    const areSizes = [...atoms].every(([key, factor]) => key.depends === Depends.size && factor > 0);
    return areSizes && [...atoms.values()].reduce((total, factor) => total + factor, offset) >= 0;
  }
  const isRemainder = atom.op === "modulo" && isNeverNegative(subtract(atom.args[1]!, ONE));
  if (atom.op !== "index" && !isRemainder) return false;
  const worst = coefficient < 0 ? subtract(atom.args[1]!, ONE) : isRemainder ? ZERO : atom.args[0]!;
  atoms.delete(atom);
  return isNeverNegative(add(fromAffine({ offset, atoms }), multiply(constant(coefficient), worst)));
}

/** How many values lie in from <= i < to. */
export function rangeLength(from: Node, to: Node): Node {
  const length = normalize(subtract(to, from));
  return isNeverNegative(length) ? length : apply("max", length, ZERO);
}

export function elementCount(shape: readonly Node[]): Node {
  return multiplyAll(shape);
}

/** The place of an entry in a row-major array. */
export function flatPosition(shape: readonly Node[], position: readonly Node[]): Node {
  return position.reduce((flat, index, axis) => add(multiply(flat, shape[axis]!), index), ZERO);
}

export function sameNodes(a: readonly Node[], b: readonly Node[]): boolean {
  return a.length === b.length && a.every((node, place) => node === b[place]);
}

/** A stand-in for an extent when costs are compared. */
export function typicalExtent(extent: Node): number {
  const { offset, atoms } = affine(extent);
  const total = [...atoms].reduce((sum, [atom, factor]) => sum + factor * (atom.value || 100), offset);
  return Math.max(total, 1);
}

/** Each position in a fixed shape, in row-major order. */
export function positionsIn(shape: readonly Node[]): Node[][] {
  const along = (outer: Node[][], { value }: Node): Node[][] =>
    outer.flatMap((at) => Array.from({ length: value }, (_, index) => [...at, constant(index)]));
  return shape.reduce(along, [[]]);
}
