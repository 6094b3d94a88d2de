// Cheaper forms of costly operations. Math.pow(x, -1.5) takes ten times as long as 1/(x*Math.sqrt(x)).
import { subtract } from "../graph/arithmetic.js";
import { isNeverNegative } from "../graph/indices.js";
import { constant, isConstant, make, ONE, reachable, type Node } from "../graph/node.js";
import { repeatedProduct, rewriteExactly } from "../graph/rewrite.js";

const HIGHEST_POWER = 32;

function reducePower(node: Node): Node {
  const [base, exponent] = node.args as [Node, Node];
  const size = Math.abs(exponent.value);
  if (!isConstant(exponent) || !Number.isInteger(2 * size) || size > HIGHEST_POWER || size === 0) return node;
  const times = (a: Node, b: Node): Node => make("multiply", [a, b]);
  const factors = [
    ...(size >= 1 ? [repeatedProduct(base, Math.floor(size), times)] : []),
    ...(Number.isInteger(size) ? [] : [make("power", [base, constant(0.5)])]),
  ];
  const raised = factors.reduce((a, b) => times(a, b));
  return exponent.value > 0 ? raised : make("divide", [ONE, raised]);
}

/** The back ends know one more operation than the graph: `remainder`, of a whole number that is not negative. */
export function reduceStrength(roots: readonly Node[]): Node[] {
  const uses = new Map<Node, number>();
  for (const node of [...roots, ...reachable(roots).flatMap(({ args }) => args)])
    uses.set(node, (uses.get(node) ?? 0) + 1);
  return rewriteExactly(roots, (node, original) => {
    const [a, b] = node.args as [Node, Node];
    if (node.op === "power") return reducePower(node);
    if (node.op === "multiply") {
      // a*(1/b) = a/b, where nothing else needs 1/b.
      const side = node.args.findIndex(
        (arg, place) =>
          arg.op === "divide" &&
          arg.args[0] === ONE &&
          uses.get(original.args[place]!) === 1 &&
          arg.free.length === node.free.length,
      );
      return side < 0 ? node : make("divide", [node.args[1 - side]!, node.args[side]!.args[1]!]);
    }
    const isRemainder =
      node.op === "modulo" && node.type === "integer" && isNeverNegative(a) && isNeverNegative(subtract(b, ONE));
    return isRemainder ? make("remainder", node.args, node) : node;
  });
}
