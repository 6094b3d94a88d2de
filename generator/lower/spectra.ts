// The sums over a spectrum carry their matrix only so that they can be differentiated. By now that is done.
import { multiply } from "../graph/arithmetic.js";
import { read, tabulate } from "../graph/arrays.js";
import { make, reachable, type Node } from "../graph/node.js";
import { rewrite } from "../graph/rewrite.js";
import { SPECTRAL_SUMS } from "../graph/routines.js";

const RATES: readonly string[] = Object.values(SPECTRAL_SUMS).map((name) => `${name}Along`);

function withoutMatrix(node: Node): Node {
  const { op, args, shape } = node;
  if (op in SPECTRAL_SUMS) return make(op, args.with(0, args[1]!), node);
  if (!RATES.includes(op)) return node;
  const [, , guide, ...directions] = args as [Node, Node, Node, ...Node[]];
  if (directions.length !== 1) return make(op, args.with(1, guide), node);
  // At a diagonal matrix, the derivative scales each entry of the direction by a divided difference.
  return tabulate(shape, [node], (at) => multiply(read(guide, at), read(directions[0]!, at)));
}

export function dropDiagonalMatrices(roots: Node[]): Node[] {
  return reachable(roots).some(({ op }) => op in SPECTRAL_SUMS || RATES.includes(op))
    ? rewrite(roots, withoutMatrix)
    : roots;
}
