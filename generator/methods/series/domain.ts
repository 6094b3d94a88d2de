// Numbers the points of a nest of loops, so that each can have a place in an array.
import { add, multiply, subtract } from "../../graph/arithmetic.js";
import { substitute } from "../../graph/arrays.js";
import { affine, isNeverNegative, normalize, rangeLength } from "../../graph/indices.js";
import { constant, isArray, ONE, reachable, ZERO, type Node } from "../../graph/node.js";
import { apply } from "../../graph/operations.js";

export interface Numbering {
  /** Differs from point to point, and lies from 0 up to `count`. */
  readonly ordinal: Node;
  readonly count: Node;
}

/** With no gaps, for boxes and triangles. */
function numberExactly(indices: readonly Node[]): Numbering | undefined {
  let [ordinal, count] = [ZERO, ONE];
  for (const index of indices.toReversed()) {
    const [from, to] = index.args as [Node, Node];
    const [inner, { atoms }] = [count, affine(count)];
    if ([...atoms.keys()].some((atom) => atom !== index && atom.free.includes(index))) return undefined;
    const slope = constant(atoms.get(index) ?? 0);
    if (slope !== ZERO && !isNeverNegative(inner)) return undefined;
    // The first m rows hold m*first + slope*m*(m - 1)/2 points.
    const [first] = substitute([inner], new Map([[index, from]])) as [Node];
    const before = (m: Node): Node =>
      normalize(add(multiply(m, first), multiply(slope, apply("halve", multiply(m, subtract(m, ONE))))));
    ordinal = add(before(normalize(subtract(index, from))), ordinal);
    count = before(rangeLength(from, to));
  }
  return { ordinal, count };
}

/** A bound on the magnitude of a whole number, in terms of the sizes alone. */
function magnitude(node: Node): Node {
  if (node.free.length === 0 && !isArray(node) && node.op !== "read")
    return isNeverNegative(node) ? node : apply("abs", node);
  if (node.data) return constant(node.data.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0));
  if (node.op === "read" || node.op === "floorDivide") return magnitude(node.args[0]!);
  if (node.op === "modulo") return magnitude(node.args[1]!);
  const bounds = node.args.slice(node.op === "where" ? 1 : 0).map(magnitude);
  if (node.op === "add" || node.op === "subtract") return bounds.reduce((a, b) => add(a, b));
  return bounds.reduce((a, b) => (node.op === "multiply" ? multiply(a, b) : apply("max", a, b)));
}

/** Whether the ends of the range are plain enough for its points to be numbered. */
export function canNumber(index: Node): boolean {
  return reachable(index.args).every(({ op }) => op !== "sum" && op !== "array");
}

/** `indices` are outermost first. */
export function numberPoints(indices: readonly Node[]): Numbering {
  const readsTable = reachable(indices).some((node) => node.op === "read");
  return (
    (readsTable ? undefined : numberExactly(indices)) ??
    indices.reduce<Numbering>(
      ({ ordinal, count }, index) => {
        const extent = magnitude(normalize(subtract(index.args[1]!, index.args[0]!)));
        return {
          ordinal: add(multiply(ordinal, extent), subtract(index, index.args[0]!)),
          count: multiply(count, extent),
        };
      },
      { ordinal: ZERO, count: ONE },
    )
  );
}
