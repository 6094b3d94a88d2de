// About how many operations a formula takes, found without evaluating it.
import { Evaluator } from "./evaluate.js";
import { affine, normalize } from "./indices.js";
import { subtract } from "./arithmetic.js";
import { reachable, type Node } from "./node.js";

export function effortOf(formulas: readonly Node[], sizes: ReadonlyMap<Node, number>): number {
  const evaluator = new Evaluator(sizes);
  /** The largest value of a whole number over its loops if `sign` is 1, and the least if it is -1. */
  const extreme = (node: Node, sign: number): number => {
    const { offset, atoms } = affine(node);
    const valueOf = (atom: Node, side: number): number => {
      if (atom.op === "index") return extreme(atom.args[Number(side > 0)]!, side);
      return atom.free.length === 0 ? evaluator.number(atom) : 1;
    };
    return [...atoms].reduce(
      (total, [atom, factor]) => total + factor * valueOf(atom, sign * Math.sign(factor)),
      offset,
    );
  };
  const lengths = new Map<Node, number>();
  let total = 0;
  for (const node of reachable(formulas)) {
    const [first, second] = node.args as [Node, Node];
    if (node.op === "index") lengths.set(node, Math.max(extreme(normalize(subtract(second, first)), 1), 0));
    // A product or a factorisation works through one more axis than it has.
    const isDense = node.shape.length > 0 && node.op !== "array" && first?.shape.length > 0;
    const axes = isDense ? [...first.shape, ...node.shape.slice(-1).filter(() => node.shape.length > 1)] : [];
    const points = node.free.reduce((count, index) => count * lengths.get(index)!, 1);
    total += axes.reduce((count, extent) => count * extreme(extent, 1), points);
  }
  return total;
}
