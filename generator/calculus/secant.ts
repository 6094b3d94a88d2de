// The change of a formula between two points, by a chain rule of divided differences. Nothing cancels as the points near.
import { add, addAll, divide, multiply, negate, power, subtract } from "../graph/arithmetic.js";
import { array, read, sum, termsOf, zeros } from "../graph/arrays.js";
import { compare, where } from "../graph/conditions.js";
import { contractBySums } from "../graph/matrices.js";
import { constant, Depends, input, isConstant, ONE, reachable, TWO, ZERO, type Node } from "../graph/node.js";
import { apply, OPERATIONS } from "../graph/operations.js";
import { pairUp, replace, rewrite } from "../graph/rewrite.js";
import { placeholders, plus, scaled, type Tuple } from "../graph/tuples.js";
import { directionalDerivatives } from "./forward.js";
import { roundingBounds } from "./identities.js";

const mean = (a: Node, b: Node): Node => multiply(constant(0.5), add(a, b));
/** Up to this exponent, the divided difference of a power is written out. */
const LONGEST_POWER = 16;

/**
 * The difference of two values over `run`, from the derivatives at the start, the middle and the end. Simpson's rule
 * serves wherever it agrees with the values to rounding, which is wherever their quotient would lose its digits.
 */
function chordSlope([from, to]: Tuple, [first, middle, last]: Tuple, run: Node, noise: Tuple = []): Node {
  const rise = subtract(to!, from!);
  const estimate = divide(addAll([first!, multiply(constant(4), middle!), last!]), constant(6));
  const slack = multiply(
    constant(4 * Number.EPSILON),
    addAll([from!, to!, ...noise].map((each) => apply("abs", each))),
  );
  const agrees = compare("lessEqual", apply("abs", subtract(rise, multiply(estimate, run))), slack);
  return where(agrees, estimate, divide(rise, run));
}

function powerSlope(exponent: number, from: Node, to: Node): Node | undefined {
  if (exponent < 0) {
    const slope = powerSlope(-exponent, from, to);
    return slope && negate(multiply(multiply(slope, power(from, constant(exponent))), power(to, constant(exponent))));
  }
  if (exponent === 0.5) return divide(ONE, add(power(from, constant(0.5)), power(to, constant(0.5))));
  if (!Number.isInteger(exponent) || exponent > LONGEST_POWER) return undefined;
  const term = (k: number): Node => multiply(power(from, constant(k)), power(to, constant(exponent - 1 - k)));
  return addAll(Array.from({ length: exponent }, (_, k) => term(k)));
}

/** The divided difference of an operation in one argument, with the others held. */
function slopeIn(op: string, args: Tuple, place: number, from: Node, to: Node): Node {
  const closed = op === "power" && place === 0 && isConstant(args[1]!) && powerSlope(args[1]!.value, from, to);
  if (closed) return closed;
  const x = input("x", Depends.other);
  const value = apply(op, ...args.with(place, x));
  const [derivative] = directionalDerivatives([value], new Map([[x, ONE]]));
  const at = (formula: Node) => (point: Node) => replace([formula], new Map([[x, point]]))[0]!;
  return chordSlope([from, to].map(at(value)), [from, mean(from, to), to].map(at(derivative!)), subtract(to, from));
}

/**
 * A formula of the `variables`, the `ends` and the `changes`. It is linear in the changes, and where these lead from the
 * variables to the ends it is the change of the root. Undefined if a condition or a matrix routine is in the way.
 */
export function secantChange(root: Node, variables: Tuple, ends: Tuple, changes: Tuple): Node | undefined {
  const [plain] = rewrite([root], (node) =>
    node.op === "product" ? contractBySums(node.args[0]!, node.args[1]!) : node,
  ) as [Node];
  const active = new Set(variables);
  for (const node of reachable([plain])) if (node.args.some((arg) => active.has(arg))) active.add(node);
  const nodes = [...active].filter((node) => !variables.includes(node) && node.op !== "term");
  const isKnown = ({ op, type }: Node): boolean =>
    ["read", "sum", "array"].includes(op) || (OPERATIONS.has(op) && type !== "boolean");
  if (!nodes.every(isKnown)) return undefined;

  const moving = [...variables, ...nodes];
  const [images, known] = [pairUp(moving, replace(moving, pairUp(variables, ends))), pairUp(variables, changes)];
  const end = (node: Node): Node => images.get(node) ?? node;
  const change = (node: Node): Node => known.get(node) ?? zeros(node.shape);
  const derive = (node: Node): Node => {
    const { op, args } = node;
    const [a, b, c] = args as [Node, Node, Node];
    if (op === "read") return read(change(a), args.slice(1));
    if (op === "sum") return sum(b, change(a));
    if (op === "array")
      return array(
        node.shape,
        termsOf(node).map((term) => ({ ...term, value: change(term.value) })),
      );
    if (op === "where") return where(a, change(b), change(c));
    if (op === "add" || op === "subtract" || op === "negate") return apply(op, ...args.map(change));
    const middle = (own: Node): Node => (active.has(own) ? mean(own, end(own)) : own);
    if (op === "multiply") return add(multiply(middle(a), change(b)), multiply(middle(b), change(a)));
    if (op === "divide") {
      if (!active.has(b)) return divide(change(a), b);
      return divide(divide(subtract(multiply(middle(b), change(a)), multiply(middle(a), change(b))), b), end(b));
    }
    // Where two arguments move, the mean over both orders of moving them is exact and symmetric.
    const others = args.filter((arg) => active.has(arg)).length > 1 ? [args, args.map(end)] : [args];
    const terms = args.map((arg, place) => {
      if (!active.has(arg)) return ZERO;
      const slopes = addAll(others.map((held) => slopeIn(op, held, place, arg, end(arg))));
      return multiply(others.length > 1 ? divide(slopes, TWO) : slopes, change(arg));
    });
    return addAll(terms);
  };
  for (const node of nodes) known.set(node, derive(node));
  return change(plain);
}

/** (f(start + length*direction) - f(start))/length, which stays accurate as the length vanishes. */
export function meanSlope(root: Node, variables: Tuple): (start: Tuple, direction: Tuple, length: Node) => Node {
  const [ends, changes] = [placeholders("end", variables), placeholders("change", variables)];
  const secant = secantChange(root, variables, ends, changes);
  const [derivative] = secant ? [] : directionalDerivatives([root], pairUp(variables, changes));
  return (start, direction, length) => {
    const [middle, end] = [constant(0.5), ONE].map((share) => plus(start, scaled(multiply(share, length), direction)));
    const at = (formula: Node) => (point: Tuple) =>
      replace([formula], pairUp([...variables, ...ends, ...changes], [...point, ...end!, ...direction]))[0]!;
    if (secant) return at(secant)(start);
    const noise = at(roundingBounds([root], variables)[0]!)(start);
    return chordSlope([start, end!].map(at(root)), [start, middle!, end!].map(at(derivative!)), length, [noise]);
  };
}
