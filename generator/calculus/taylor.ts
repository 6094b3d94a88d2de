import { addAll, divide, multiply } from "../graph/arithmetic.js";
import { entrywise } from "../graph/arrays.js";
import { contractBySums } from "../graph/matrices.js";
import { constant, isConstant, isStatic, make, ONE, reachable, TWO, ZERO, type Node } from "../graph/node.js";
import { apply, lowerOrders, partials, type History } from "../graph/operations.js";
import { repeatedProduct, rewrite } from "../graph/rewrite.js";
import { pushForward } from "./forward.js";

/** variables' = rates, where the rates may use the time. */
export interface Flow {
  readonly variables: readonly Node[];
  readonly rates: readonly Node[];
  readonly time: Node;
}

/** The rates in a form that has Taylor rules throughout, and every node whose series they need. */
export interface Expansion {
  readonly rates: readonly Node[];
  readonly nodes: readonly Node[];
}

function withTaylorRule(node: Node): Node {
  const [a, b] = node.args as [Node, Node];
  if (isStatic(node)) return node;
  if (node.op === "product" && !isStatic(a) && !isStatic(b)) return contractBySums(a, b);
  if (node.op !== "power") return node;
  if (!isStatic(b)) return apply("exp", multiply(b, apply("log", a)));
  // The general rule for a power divides by the base, which may pass through zero.
  if (!isConstant(b) || !Number.isInteger(b.value) || b.value < 3) return node;
  return repeatedProduct(a, b.value, (x, y) => (x === y ? make("power", [x, TWO]) : make("multiply", [x, y])));
}

/** The part of a node's coefficient that comes from lower orders. What is constant in time has no such orders. */
export function historyTerm(node: Node, history: History): Node {
  return lowerOrders(node, {
    order: history.order,
    first: (a) => history.first(a),
    convolve: (a, b, weighted) => (isStatic(a) || isStatic(b) ? ZERO : history.convolve(a, b, weighted)),
  });
}

export function prepareExpansion(flow: Flow): Expansion {
  const rates = rewrite(flow.rates, withTaylorRule);
  // A rule may need the series of further nodes: that of a sine needs the cosine's.
  const needed = new Set(rates);
  const note = (a: Node, b: Node): Node => (needed.add(a).add(b), ZERO);
  for (const node of needed) {
    if (isStatic(node)) continue;
    node.args.forEach((arg) => needed.add(arg));
    if (partials(node).length > 0) historyTerm(node, { order: ONE, first: (a) => a, convolve: note });
  }
  return { rates, nodes: reachable([...needed]) };
}

/**
 * The Taylor coefficients of the flow through the variables, orders 0 to `degree`, as graphs that can be differentiated.
 * `result[k][v]` belongs to variable v.
 */
export function taylorCoefficients(flow: Flow, degree: number): Node[][] {
  const { rates, nodes } = prepareExpansion(flow);
  const orders: ((node: Node) => Node)[] = [(node) => node];
  const result = [[...flow.variables]];
  for (let k = 0; k < degree; k++) {
    if (k > 0) {
      const seeds = new Map(flow.variables.map((variable, place) => [variable, result[k]![place]!]));
      seeds.set(flow.time, k === 1 ? ONE : ZERO);
      const convolve = (a: Node, b: Node, weighted: boolean): Node =>
        addAll(
          Array.from({ length: k - 1 }, (_, below) => {
            const j = below + 1;
            // The terms of a square come in equal pairs.
            const factor = weighted ? j : a === b ? 1 + Math.sign(k - 2 * j) : 1;
            return multiply(constant(factor), multiply(orders[j]!(a), orders[k - j]!(b)));
          }),
        );
      const history: History = { order: constant(k), first: (a) => a, convolve };
      orders.push(pushForward(nodes, seeds, { first: (a) => a, source: (node) => historyTerm(node, history) }));
    }
    const inverse = divide(ONE, constant(k + 1));
    result.push(rates.map((rate) => entrywise([inverse, orders[k]!(rate)], multiply)));
  }
  return result;
}
