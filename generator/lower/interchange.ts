// An array that changes with one loop is built inside that loop. These passes keep other loops from building it again.
import { rawArray, rawRead, termsOf, type Term } from "../graph/arrays.js";
import { isArray, reachable, ZERO, type Node } from "../graph/node.js";
import { rebuildExactly, rewriteExactly } from "../graph/rewrite.js";
import { laneIndex } from "../methods/kernel.js";
import { readingTables } from "./hoist.js";
import { fitsTable, tableOf } from "./tables.js";

function movingArrays(root: Node, indices: readonly Node[]): Node[] {
  const moves = (node: Node): boolean => node.free.some((index) => indices.includes(index));
  return reachable([root], moves).filter((node) => isArray(node) && moves(node));
}

/** Whether a loop can go inside all the others. */
function canGoInside(index: Node, others: readonly Node[]): boolean {
  return index !== laneIndex() && others.every((other) => other === index || !other.free.includes(index));
}

/**
 * The sum over i of T(i)[a, b] would build each T(i) for every a and b. It becomes an array to which each T(i) is added. Where
 * that would repeat other arrays, as in a loop over pairs, the T(i) are stored.
 */
function turnSum(sum: Node): Node {
  const [body, index] = sum.args as [Node, Node];
  const arrays = movingArrays(body, [index]);
  const idle = sum.free.filter((outer) => arrays.some(({ free }) => !free.includes(outer)));
  const inner = idle.filter(
    (outer) =>
      outer.args[0] === ZERO &&
      outer.free.length === 1 &&
      canGoInside(outer, sum.free) &&
      movingArrays(body, [outer]).every(({ free }) => free.includes(index)),
  );
  const stored = new Set(idle.length > inner.length ? arrays.filter(fitsTable) : []);
  const value = readingTables([body], (node) => stored.has(node), tableOf)[0]!;
  const rank = Math.max(...arrays.map(({ shape }) => shape.length));
  if (inner.length === 0 || inner.length > rank || index === laneIndex()) return rebuildExactly(sum, [value, index]);
  const extents = inner.map(({ args }) => args[1]!);
  return rawRead(rawArray(extents, [{ loops: [index, ...inner], position: inner, value }]), inner);
}

/** The loops that no array depends on go last. */
function turnTerm(term: Term): Term {
  const { loops, value } = term;
  const arrays = loops.length > 1 ? movingArrays(value, loops) : [];
  const inner = loops.filter((index) => arrays.every(({ free }) => !free.includes(index)) && canGoInside(index, loops));
  return arrays.length === 0
    ? term
    : { ...term, loops: [...loops.filter((index) => !inner.includes(index)), ...inner] };
}

export function interchangeLoops(roots: readonly Node[]): Node[] {
  if (!reachable(roots).some((node) => isArray(node) && node.free.length > 0)) return [...roots];
  return rewriteExactly(roots, (node) => {
    if (node.op === "sum" && node.free.length > 0) return turnSum(node);
    return node.op === "array" ? rebuildExactly(node, rawArray(node.shape, termsOf(node).map(turnTerm)).args) : node;
  });
}
