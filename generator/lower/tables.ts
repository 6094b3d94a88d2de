// A value that has one loop index, stored for all values of that index.
import { rawArray, rawRead, tabulateTerms } from "../graph/arrays.js";
import { isImplicit } from "../graph/implicit.js";
import { typicalExtent } from "../graph/indices.js";
import { HEAVY, isArray, reachable, ZERO, type Node } from "../graph/node.js";

/** A table of arrays has at most this many entries, or this multiple of the largest input that it is made from. */
const [SMALL_TABLE, MOST_COPIES] = [100_000, 8];

function typicalCount(shape: readonly Node[]): number {
  return shape.reduce((count, extent) => count * typicalExtent(extent), 1);
}

/** Whether it takes a product or a routine at each point, and its table keeps memory in proportion to the data. */
function isCostlyArray(node: Node, extent: Node): boolean {
  const parts = reachable([node]);
  const largest = parts.reduce(
    (most, { args, shape }) => Math.max(most, args.length === 0 ? typicalCount(shape) : 0),
    0,
  );
  return (
    parts.some((part) => part.free.length > 0 && (part.op === "product" || isImplicit(part))) &&
    typicalCount([extent, ...node.shape]) <= Math.max(SMALL_TABLE, MOST_COPIES * largest)
  );
}

/** Whether a value is costly and has one index, which runs over a whole axis. */
export function fitsTable(node: Node): boolean {
  const [index, ...others] = node.free;
  if (index?.args[0] !== ZERO || others.length > 0 || node.op === "term" || node.type === "boolean") return false;
  return isArray(node) ? isCostlyArray(node, index.args[1]!) : node.weight >= HEAVY;
}

export function tableOf(node: Node): Node {
  const index = node.free[0]!;
  const terms = tabulateTerms(node.shape, [node], (at) => (isArray(node) ? rawRead(node, at) : node));
  return rawArray(
    [index.args[1]!, ...node.shape],
    terms.map(({ loops, position, value }) => ({ loops: [index, ...loops], position: [index, ...position], value })),
  );
}

/** The node again, or its entry at a position, from its table. */
export function lookUp(table: Node, node: Node, position: readonly Node[] = []): Node {
  if (position.length === node.shape.length) return rawRead(table, [...node.free, ...position]);
  return rawArray(
    node.shape,
    tabulateTerms(node.shape, [node], (at) => lookUp(table, node, at)),
  );
}
