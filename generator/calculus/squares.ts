// Costs that are weighted sums of squares, and their Gauss-Newton matrices.
import { multiply, multiplyAll, negate, power, square } from "../graph/arithmetic.js";
import { rebuild, termsOf, zeros } from "../graph/arrays.js";
import { constant, isConstant, ONE, reachable, type Node } from "../graph/node.js";
import { printNode } from "../graph/print.js";
import { pairUp } from "../graph/rewrite.js";
import { dependents, pushForward } from "./forward.js";
import { gradient } from "./gradient.js";

/** A node is linear in some parts, each with a sign; or it is a weight times a square; or it is neither. */
interface Reading {
  readonly parts: readonly (readonly [Node, number])[];
  readonly weight?: Node;
  readonly residual?: Node;
  /** The node, with other values for its parts. */
  readonly build?: (image: (part: Node) => Node) => Node;
}

/** Of a weight, where its form shows it: 0 for a table with both signs. A parameter counts as positive. */
function signOf(weight: Node): number {
  let sign = 1;
  const pending = [weight];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const table = node.op === "read" ? node.args[0]!.data : undefined;
    if (node.op === "negate" || (isConstant(node) && node.value < 0)) sign = -sign;
    if (table?.some((value) => value < 0)) sign *= table.some((value) => value > 0) ? 0 : -1;
    if (["negate", "multiply", "divide"].includes(node.op)) pending.push(...node.args);
  }
  return sign;
}

/** A product or quotient as its weight, and the exponent of each factor that varies. */
function factorize(product: Node, varies: ReadonlySet<Node>): [Node, Map<Node, number>] {
  const [weights, exponents] = [[] as Node[], new Map<Node, number>()];
  const pending: [Node, number][] = [[product, 1]];
  for (let next = pending.pop(), visits = 0; next; next = pending.pop(), visits++) {
    const [node, exponent] = next;
    const [a, b] = node.args as [Node, Node];
    const canSplit = visits < 64;
    if (!varies.has(node)) weights.push(power(node, constant(exponent)));
    else if (canSplit && node.op === "multiply") pending.push([a, exponent], [b, exponent]);
    else if (canSplit && node.op === "divide") pending.push([a, exponent], [b, -exponent]);
    else if (canSplit && node.op === "negate") pending.push([a, exponent], [negate(ONE), exponent]);
    else if (canSplit && node.op === "power" && isConstant(b) && Number.isInteger(b.value))
      pending.push([a, exponent * b.value]);
    else exponents.set(node, (exponents.get(node) ?? 0) + exponent);
  }
  return [multiplyAll(weights), exponents];
}

function readProduct(node: Node, varies: ReadonlySet<Node>): Reading | undefined {
  const [base, exponent] = node.args as [Node, Node];
  if (node.op === "power" && isConstant(exponent) && exponent.value % 2 === 0)
    return { parts: [], weight: ONE, residual: power(base, constant(exponent.value / 2)) };
  const [weight, exponents] = factorize(node, varies);
  const factors = [...exponents];
  if (factors.every(([, times]) => times % 2 === 0))
    return {
      parts: [],
      weight,
      residual: multiplyAll(factors.map(([each, times]) => power(each, constant(times / 2)))),
    };
  const [only, times] = factors[0]!;
  if (factors.length > 1 || times !== 1 || only === node) return undefined;
  return { parts: [[only, signOf(weight)]], build: (image) => multiply(weight, image(only)) };
}

function readNode(node: Node, varies: ReadonlySet<Node>): Reading | undefined {
  const { op, args } = node;
  const linear = (...signs: number[]): Reading => ({
    parts: signs.flatMap((sign, place) => (sign === 0 ? [] : [[args[place]!, sign] as const])),
    build: (image) =>
      rebuild(
        node,
        args.map((arg, place) => (signs[place] ? image(arg) : arg)),
      ),
  });
  if (op === "add" || op === "subtract") return linear(1, op === "add" ? 1 : -1);
  if (op === "negate") return linear(-1);
  if (op === "sum" || op === "term" || (op === "read" && args[0]!.op === "array")) return linear(1);
  if (op === "array") return linear(...termsOf(node).map(() => 1));
  if (op === "where") return linear(0, 1, 1);
  return ["multiply", "divide", "power"].includes(op) ? readProduct(node, varies) : undefined;
}

/** How each node from the cost down to the squares reads, or what stands in the way. */
function readSquares(cost: Node, variables: readonly Node[], sign: number): Map<Node, Reading> | string {
  const nodes = reachable([cost]);
  const varies = dependents(nodes, variables);
  if (!varies.has(cost)) return "it does not depend on the variables";
  const [readings, signs] = [new Map<Node, Reading>(), new Map([[cost, new Set([sign])]])];
  for (const node of nodes.toReversed()) {
    if (!signs.has(node) || !varies.has(node)) continue;
    const [reading, own] = [readNode(node, varies), [...signs.get(node)!]];
    if (!reading) return `${printNode(node)} is not a square`;
    if (reading.weight && own.some((each) => each * signOf(reading.weight!) <= 0))
      return `${printNode(node)} counts with the wrong sign`;
    readings.set(node, reading);
    for (const [part, factor] of reading.parts)
      signs.set(part, new Set([...(signs.get(part) ?? []), ...own.map((each) => each * factor)]));
  }
  return readings;
}

/** Why the cost, times the sign, is not a constant plus squares with positive weights; undefined if it is. */
export function whyNotSquares(cost: Node, variables: readonly Node[], sign: number): string | undefined {
  const readings = readSquares(cost, variables, sign);
  return typeof readings === "string" ? `it needs a sum of squares, and in this cost ${readings}` : undefined;
}

/**
 * For a cost sum(w*r^2) with the Jacobian J of r, the product 2*J'*diag(w)*J*v. That is the gradient by v of
 * sum(w*(J*v)^2), which keeps the cost's own loops.
 */
export function gaussNewtonProduct(cost: Node, variables: readonly Node[], directions: readonly Node[]): Node[] {
  const readings = [1, -1].map((sign) => readSquares(cost, variables, sign)).find((each) => typeof each !== "string")!;
  const residuals = [...readings.values()].flatMap(({ residual }) => residual ?? []);
  const change = pushForward(reachable(residuals), pairUp(variables, directions));
  const images = new Map<Node, Node>();
  const image = (node: Node): Node =>
    images.get(node) ?? (node.op === "term" ? rebuild(node, [zeros([]), ...node.args.slice(1)]) : zeros(node.shape));
  for (const [node, { weight, residual, build }] of [...readings].reverse())
    images.set(node, build ? build(image) : multiply(weight!, square(change(residual!))));
  return gradient(image(cost), directions);
}
