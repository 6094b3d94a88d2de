import { add, addAll, multiply } from "../graph/arithmetic.js";
import { array, entrywise, isZero, read, sum, termsOf, zeros } from "../graph/arrays.js";
import { indicator, isNonZero, where } from "../graph/conditions.js";
import { equationOf } from "../graph/implicit.js";
import { contract } from "../graph/matrices.js";
import { reachable, ZERO, type Node } from "../graph/node.js";
import { choice, partials } from "../graph/operations.js";
import { pairUp, replace } from "../graph/rewrite.js";
import { isHeld } from "../graph/routines.js";
import { matrixRuleOf } from "./matrix-rules.js";

/** How a pass reads the point that it linearises about, and what it adds at each scalar operation. */
export interface Linearization {
  first(value: Node, user: Node): Node;
  source(node: Node): Node;
}

const AT_THE_POINT: Linearization = { first: (value) => value, source: () => ZERO };

/** The nodes among `nodes`, given with arguments first, that depend on any of the inputs and are not held constant. */
export function dependents(nodes: readonly Node[], inputs: Iterable<Node>): Set<Node> {
  const active = new Set(inputs);
  for (const node of nodes) if (node.args.some((arg) => active.has(arg)) && !isHeld(node)) active.add(node);
  return active;
}

/**
 * Pushes changes of the inputs forward through `nodes`. This is a directional derivative, and with a source term it is
 * one order of a Taylor expansion. Returns a function that gives the change of any of the nodes.
 */
export function pushForward(
  nodes: readonly Node[],
  seeds: ReadonlyMap<Node, Node>,
  { first, source }: Linearization = AT_THE_POINT,
): (node: Node) => Node {
  const changes = new Map(seeds);
  const active = dependents(nodes, seeds.keys());
  const change = (node: Node): Node => changes.get(node) ?? zeros(node.shape);

  const derive = (node: Node): Node => {
    const [a, b] = node.args as [Node, Node];
    if (node.op === "read") return read(change(a), node.args.slice(1));
    if (node.op === "sum") return sum(b, change(a));
    if (node.op === "array") {
      const terms = termsOf(node).map((term) => ({ ...term, value: change(term.value) }));
      return array(node.shape, terms);
    }
    if (node.op === "product") {
      const parts = [
        isZero(change(a)) ? zeros(node.shape) : contract(change(a), b),
        isZero(change(b)) ? zeros(node.shape) : contract(a, change(b)),
      ];
      return entrywise(parts, add);
    }
    const rule = matrixRuleOf(node);
    if (rule) return rule.forward(change);
    if (node.op === "root") {
      const { known, unknown, knownChange, change: response } = equationOf(node);
      return replace([response], pairUp([known, unknown, knownChange], [a, node, change(a)]))[0]!;
    }
    const picked = choice(node);
    if (picked) {
      const [test, taken, other] = picked;
      return where(isNonZero(first(indicator(test), node)), change(taken), change(other));
    }
    const factors = partials(node);
    if (factors.length === 0) return ZERO;
    const linear = factors.map((factor, place) => {
      const moved = change(node.args[place]!);
      return moved === ZERO ? ZERO : multiply(first(factor, node), moved);
    });
    return add(addAll(linear), source(node));
  };

  for (const node of nodes) if (active.has(node) && !seeds.has(node)) changes.set(node, derive(node));
  return change;
}

/** The derivative of each output when each input moves along its direction. */
export function directionalDerivatives(outputs: readonly Node[], directions: ReadonlyMap<Node, Node>): Node[] {
  return outputs.map(pushForward(reachable(outputs), directions));
}
