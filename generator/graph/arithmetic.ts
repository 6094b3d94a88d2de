// Constructors for scalars. Their rewrites move signs and constant factors, and keep every value up to rounding.
import { constant, isConstant, isStatic, make, ONE, TWO, ZERO, type Node, type ValueType } from "./node.js";

export function commonType(args: readonly Node[]): ValueType {
  return args.every((arg) => arg.type === "integer") ? "integer" : "real";
}

function combine(op: string, ...args: Node[]): Node {
  return make(op, args, { type: commonType(args) });
}

/** b, if the node is -b. */
function negated(node: Node): Node | undefined {
  if (node.op === "negate") return node.args[0];
  return isConstant(node) && node.value < 0 ? constant(-node.value) : undefined;
}

export function negate(a: Node): Node {
  if (isConstant(a)) return constant(-a.value);
  return negated(a) ?? combine("negate", a);
}

export function add(a: Node, b: Node): Node {
  if (isConstant(a) && isConstant(b)) return constant(a.value + b.value);
  if (a === ZERO) return b;
  if (b === ZERO) return a;
  if (a === b) return multiply(TWO, a);
  const [minusA, minusB] = [negated(a), negated(b)];
  if (minusA && minusB) return negate(add(minusA, minusB));
  if (minusB) return combine("subtract", a, minusB);
  if (minusA) return combine("subtract", b, minusA);
  return isConstant(a) || (!isConstant(b) && b.id < a.id) ? combine("add", b, a) : combine("add", a, b);
}

export function subtract(a: Node, b: Node): Node {
  return add(a, negate(b));
}

export function addAll(terms: readonly Node[]): Node {
  return terms.reduce((total, term) => add(total, term), ZERO);
}

/** The constant that opens a short product ((c*a)*b)*..., if there is one. */
function leadingConstant(node: Node): number | undefined {
  for (let depth = 0; depth < 4 && node.op === "multiply"; depth++) node = node.args[0]!;
  return isConstant(node) ? node.value : undefined;
}

function scale(factor: Node, node: Node): Node {
  const merged = factor.value * (leadingConstant(node) ?? NaN);
  if (merged > 1e-300 && merged < 1e300) return multiply(multiply(factor, node.args[0]!), node.args[1]!);
  return gatherStatic(factor, node);
}

/** s*(r*x) = (s*r)*x, so that what depends only on parameters is computed once. */
function gatherStatic(a: Node, b: Node): Node {
  const inner = b.args[0];
  if (
    b.op === "multiply" &&
    isStatic(a) &&
    !isStatic(b) &&
    isStatic(inner!) &&
    !(isConstant(a) && isConstant(inner!))
  ) {
    return multiply(multiply(a, inner!), b.args[1]!);
  }
  return combine("multiply", a, b);
}

function productRank(node: Node): number {
  if (isStatic(node)) return 0;
  return node.op !== "multiply" ? 3 : isConstant(node.args[0]!) ? 2 : 1;
}

export function multiply(a: Node, b: Node): Node {
  if (isConstant(a) && isConstant(b)) return constant(a.value * b.value);
  if (a === ZERO || b === ZERO) return ZERO;
  const [minusA, minusB] = [negated(a), negated(b)];
  if (minusA) return negate(multiply(minusA, b));
  if (minusB) return negate(multiply(a, minusB));
  if (a === ONE) return b;
  if (b === ONE) return a;
  if (isConstant(a)) return scale(a, b);
  if (isConstant(b)) return scale(b, a);
  if (a === b && a.type === "real") return power(a, TWO);
  if ((productRank(a) - productRank(b) || a.id - b.id) > 0) [a, b] = [b, a];
  // The chain rule leaves pairs such as 1/2 and 2 in different factors; bring them together.
  if (b.op === "multiply" && isConstant(b.args[0]!) && leadingConstant(a) !== undefined) {
    return multiply(multiply(b.args[0]!, a), b.args[1]!);
  }
  return gatherStatic(a, b);
}

export function multiplyAll(factors: readonly Node[]): Node {
  return factors.reduce((total, factor) => multiply(total, factor), ONE);
}

function isFractionalPower(node: Node): boolean {
  return node.op === "power" && isConstant(node.args[1]!) && !Number.isInteger(node.args[1]!.value);
}

export function divide(a: Node, b: Node): Node {
  if (isConstant(a) && isConstant(b)) return constant(a.value / b.value);
  const [minusA, minusB] = [negated(a), negated(b)];
  if (minusA) return negate(divide(minusA, b));
  if (minusB) return negate(divide(a, minusB));
  // Dividing by a power of two is multiplying by its inverse, exactly.
  if (isConstant(b) && b.value === 2 ** Math.round(Math.log2(b.value)) && Number.isFinite(b.value + 1 / b.value)) {
    return multiply(constant(1 / b.value), a);
  }
  // a/s^e = a*s^-e: its derivative is then one power, with one Taylor series.
  const isPower = b.op === "power" && isConstant(b.args[1]!);
  if (isPower && !isStatic(b)) return multiply(a, power(b.args[0]!, negate(b.args[1]!)));
  return make("divide", [a, b]);
}

/** Operations of order 0, and routines with one entry, that squared distances are made of. */
const SQUARED_DISTANCES = "sphericalSquare hyperbolicSquare squaredAngles squaredLogarithms requireOrientation".split(
  " ",
);

/** True only for what cannot be negative: sums and products of squares, roots and the like. */
function isNonNegative(root: Node): boolean {
  const pending = new Set([root]);
  for (const node of pending) {
    const { op, args } = node;
    if (op === "add" || op === "multiply" || op === "divide") args.forEach((arg) => pending.add(arg));
    else if (op === "sum") pending.add(args[0]!);
    else if (SQUARED_DISTANCES.includes(op === "read" ? args[0]!.op : op) && args[1] === ZERO) continue;
    else if (op === "power") {
      if (!isFractionalPower(node) && !(isConstant(args[1]!) && args[1]!.value % 2 === 0)) pending.add(args[0]!);
    } else if (op !== "abs" && op !== "exp" && !(op === "constant" && node.value >= 0)) return false;
  }
  return true;
}

export function isRoot({ op, args }: Node): boolean {
  return op === "power" && isConstant(args[1]!) && args[1]!.value === 0.5;
}

function isLength(node: Node): boolean {
  return isRoot(node) && isNonNegative(node.args[0]!);
}

export function power(base: Node, exponent: Node): Node {
  if (!isConstant(exponent)) return make("power", [base, exponent]);
  if (isConstant(base)) return constant(exponent.value === 0.5 ? Math.sqrt(base.value) : base.value ** exponent.value);
  if (exponent === ZERO) return ONE;
  if (exponent === ONE) return base;
  const [inner, innerExponent] = base.args;
  if ((base.op === "abs" || base.op === "negate") && exponent.value % 2 === 0) return power(inner!, exponent);
  // (s^a)^b = s^(a*b) where both sides have one domain. So norm(x)^2 is smooth at 0, and sqrt(x^2) stays as it is.
  if (isFractionalPower(base)) {
    const merged = multiply(innerExponent!, exponent);
    if (!Number.isInteger(merged.value) || isNonNegative(inner!)) return power(inner!, merged);
  }
  // So is (norm(x)/c)^2.
  const isScaled = (base.op === "multiply" || base.op === "divide") && base.args.some(isStatic);
  if (isScaled && exponent.value % 2 === 0 && base.args.some((arg) => !isStatic(arg) && isLength(arg))) {
    const [left, right] = base.args.map((arg) => power(arg, exponent)) as [Node, Node];
    return base.op === "multiply" ? multiply(left, right) : divide(left, right);
  }
  return make("power", [base, exponent]);
}

export function square(a: Node): Node {
  return power(a, TWO);
}

export function squareRoot(a: Node): Node {
  return power(a, constant(0.5));
}
