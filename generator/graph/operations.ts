// Everything known about each scalar operation: its value, derivatives, Taylor rule and code.
import { hyperbolicSquare, phaseAngle, sphericalSquare } from "../../templates/runtime/scalars.js";
import { add, addAll, commonType, divide, multiply, negate, power, square, subtract } from "./arithmetic.js";
import { and, compare, COMPARISONS, not, or, where } from "./conditions.js";
import { constant, isConstant, make, ONE, TWO, ZERO, type Node } from "./node.js";

/** What a Taylor rule at order k may ask of the orders below k. */
export interface History {
  readonly order: Node;
  /** a[0] */
  first(a: Node): Node;
  /** The sum of a[j]*b[k-j] over 0 < j < k, each term times j if `weighted`. */
  convolve(a: Node, b: Node, weighted: boolean): Node;
}

export interface Operation {
  readonly arity: number;
  readonly evaluate: (a: number, b: number, c: number) => number;
  /** The constructor, if it does more than fold constants. */
  readonly build?: (a: Node, b: Node, c: Node) => Node;
  /** The derivative by each argument, given the result w. Absent where it is zero. */
  readonly partials?: (w: Node, a: Node, b: Node) => Node[];
  /** For an operation that picks one of two values: the condition and the values. */
  readonly choice?: (a: Node, b: Node, c: Node) => [Node, Node, Node];
  /**
   * Taylor coefficient k is linear in the arguments' coefficients k, with the partials as factors, plus this part from
   * the lower orders. Absent, it follows from the partials: see `lowerOrders`.
   */
  readonly history?: (series: History, w: Node, a: Node, b: Node) => Node;
  /** An operator with its precedence, or the function that emitted code calls. */
  readonly code: string;
  readonly precedence?: number;
  /** The operator in a formula, where it differs from the code. */
  readonly formula?: string;
  /** Whether formulas call it by its name. */
  readonly callable?: boolean;
  readonly keepsIntegers?: boolean;
  readonly kinked?: boolean;
}

const inverseRoot = (a: Node): Node => power(a, constant(-0.5));
const inverse = (a: Node): Node => divide(ONE, a);
/** 1 - a^2, without cancellation near 1. */
const oneMinusSquare = (a: Node): Node => multiply(subtract(ONE, a), add(ONE, a));

type MathName = { [Key in keyof Math]: Math[Key] extends (x: number) => number ? Key : never }[keyof Math] & string;

function elementary(name: MathName, derivative: (w: Node, a: Node) => Node): Operation {
  const evaluate: (a: number) => number = Math[name];
  return { arity: 1, evaluate, partials: (w, a) => [derivative(w, a)], code: `Math.${name}`, callable: true };
}

function comparison(name: keyof typeof COMPARISONS, code: string, formula = code): Operation {
  const evaluate = (a: number, b: number): number => Number(COMPARISONS[name](a, b));
  return { arity: 2, evaluate, build: (a, b) => compare(name, a, b), code, formula, precedence: 3, kinked: true };
}

/** A function whose second argument says which of its derivatives is meant. */
function family(code: string, evaluate: (a: number, order: number) => number): Operation {
  return { arity: 2, evaluate, partials: (_, a, order) => [apply(code, a, add(order, ONE)), ZERO], code };
}

function extreme(name: "min" | "max"): Operation {
  return {
    arity: 2,
    evaluate: (a, b) => Math[name](a, b),
    choice: (a, b) => [name === "min" ? compare("less", a, b) : compare("less", b, a), a, b],
    code: `Math.${name}`,
    callable: true,
    keepsIntegers: true,
    kinked: true,
  };
}

const TABLE: Record<string, Operation> = {
  add: { arity: 2, evaluate: (a, b) => a + b, build: add, partials: () => [ONE, ONE], code: "+", precedence: 4 },
  subtract: {
    arity: 2,
    evaluate: (a, b) => a - b,
    build: subtract,
    partials: () => [ONE, constant(-1)],
    code: "-",
    precedence: 4,
  },
  negate: { arity: 1, evaluate: (a) => -a, build: negate, partials: () => [constant(-1)], code: "-", precedence: 6 },
  multiply: {
    arity: 2,
    evaluate: (a, b) => a * b,
    build: multiply,
    partials: (_, a, b) => [b, a],
    history: (series, _, a, b) => series.convolve(a, b, false),
    code: "*",
    precedence: 5,
  },
  divide: {
    arity: 2,
    evaluate: (a, b) => a / b,
    build: divide,
    partials: (w, _, b) => [inverse(b), negate(multiply(w, inverse(b)))],
    // From w*b = a.
    history: (series, w, _, b) => negate(multiply(series.convolve(b, w, false), series.first(inverse(b)))),
    code: "/",
    precedence: 5,
  },
  power: {
    arity: 2,
    evaluate: (a, b) => (b === 0.5 ? Math.sqrt(a) : a ** b),
    build: power,
    partials: (w, a, b) => [
      // The guard keeps the derivative of x^0 at 0 finite when the exponent is not known yet.
      where(compare("equal", b, ZERO), ZERO, multiply(b, power(a, subtract(b, ONE)))),
      multiply(w, apply("log", a)),
    ],
    history(series, w, a, b) {
      if (b === TWO) return series.convolve(a, a, false);
      // From a*w' = b*w*a', for an exponent that is constant in time.
      const weighted = multiply(multiply(add(b, ONE), inverse(series.order)), series.convolve(a, w, true));
      return multiply(subtract(weighted, series.convolve(a, w, false)), series.first(inverse(a)));
    },
    code: "Math.pow",
  },
  modulo: {
    arity: 2,
    evaluate: (a, b) => a - Math.floor(a / b) * b,
    partials: (_, a, b) => [ONE, negate(apply("floorDivide", a, b))],
    code: "modulo",
    formula: "%",
    keepsIntegers: true,
    kinked: true,
  },
  floorDivide: {
    arity: 2,
    evaluate: (a, b) => Math.floor(a / b),
    code: "floorDivide",
    formula: "//",
    keepsIntegers: true,
    kinked: true,
  },
  /** An integer that emitted code computes once and names. */
  address: { arity: 1, evaluate: (a) => a, code: "", keepsIntegers: true },
  /** Half of a position in an array, rounded down. */
  halve: { arity: 1, evaluate: (a) => Math.floor(a / 2), code: "", keepsIntegers: true },

  less: comparison("less", "<"),
  lessEqual: comparison("lessEqual", "<="),
  equal: comparison("equal", "===", "=="),
  not: { arity: 1, evaluate: (a) => Number(!a), build: not, code: "!", precedence: 6 },
  and: { arity: 2, evaluate: (a, b) => a && b, build: and, code: "&&", formula: "and", precedence: 2 },
  or: { arity: 2, evaluate: (a, b) => a || b, build: or, code: "||", formula: "or", precedence: 1 },
  where: { arity: 3, evaluate: (c, a, b) => (c ? a : b), build: where, choice: (c, a, b) => [c, a, b], code: "?" },
  min: extreme("min"),
  max: extreme("max"),
  abs: { ...elementary("abs", (_, a) => apply("sign", a)), keepsIntegers: true, kinked: true },
  sign: { arity: 1, evaluate: Math.sign, code: "Math.sign", callable: true, keepsIntegers: true, kinked: true },

  exp: elementary("exp", (w) => w),
  expm1: elementary("expm1", (_, a) => apply("exp", a)),
  log: elementary("log", (_, a) => inverse(a)),
  log1p: elementary("log1p", (_, a) => inverse(add(ONE, a))),
  sin: elementary("sin", (_, a) => apply("cos", a)),
  cos: elementary("cos", (_, a) => negate(apply("sin", a))),
  tan: elementary("tan", (w) => add(ONE, square(w))),
  asin: elementary("asin", (_, a) => inverseRoot(oneMinusSquare(a))),
  acos: elementary("acos", (_, a) => negate(inverseRoot(oneMinusSquare(a)))),
  atan: elementary("atan", (_, a) => inverse(add(ONE, square(a)))),
  sinh: elementary("sinh", (_, a) => apply("cosh", a)),
  cosh: elementary("cosh", (_, a) => apply("sinh", a)),
  // sech(a)^2 = 4*s(2a)*s(-2a) with the logistic function s: unlike 1 - w^2 it keeps its digits in the tails.
  tanh: elementary("tanh", (_, a) => multiply(constant(4), logisticSlope(multiply(TWO, a)))),
  asinh: elementary("asinh", (_, a) => inverseRoot(add(ONE, square(a)))),
  acosh: elementary("acosh", (_, a) => inverseRoot(negate(oneMinusSquare(a)))),
  atanh: elementary("atanh", (_, a) => inverse(oneMinusSquare(a))),
  atan2: {
    arity: 2,
    evaluate: Math.atan2,
    partials: anglePartials,
    code: "Math.atan2",
    callable: true,
  },
  phaseAngle: { arity: 2, evaluate: phaseAngle, partials: anglePartials, code: "phaseAngle" },
  sphericalSquare: family("sphericalSquare", sphericalSquare),
  hyperbolicSquare: family("hyperbolicSquare", hyperbolicSquare),
  logistic: {
    arity: 1,
    evaluate: (a) => 1 / (1 + Math.exp(-a)),
    partials: (_, a) => [logisticSlope(a)],
    code: "logistic",
    callable: true,
  },
  softplus: {
    arity: 1,
    evaluate: (a) => Math.max(a, 0) + Math.log1p(Math.exp(-Math.abs(a))),
    partials: (_, a) => [apply("logistic", a)],
    code: "softplus",
    callable: true,
  },
  logcosh: {
    arity: 1,
    evaluate: (a) => (Math.abs(a) < 20 ? Math.log1p(2 * Math.sinh(a / 2) ** 2) : Math.abs(a) - Math.LN2),
    partials: (_, a) => [apply("tanh", a)],
    code: "logcosh",
    callable: true,
  },
};

export const OPERATIONS: ReadonlyMap<string, Operation> = new Map(Object.entries(TABLE));

function anglePartials(_: Node, y: Node, x: Node): Node[] {
  return [x, negate(y)].map((top) => divide(top, add(square(x), square(y))));
}

function logisticSlope(a: Node): Node {
  return multiply(apply("logistic", a), apply("logistic", negate(a)));
}

type Three<Item> = [Item, Item, Item];

export function apply(op: string, ...args: Node[]): Node {
  const operation = OPERATIONS.get(op)!;
  if (operation.build) return operation.build(...(args as Three<Node>));
  if (args.every(isConstant)) return constant(operation.evaluate(...(args.map((arg) => arg.value) as Three<number>)));
  return make(op, args, { type: operation.keepsIntegers ? commonType(args) : "real" });
}

/** The derivative of a scalar operation by each argument; empty if all are zero. */
export function partials(node: Node): Node[] {
  return OPERATIONS.get(node.op)?.partials?.(node, node.args[0]!, node.args[1]!) ?? [];
}

export function choice(node: Node): Three<Node> | undefined {
  return OPERATIONS.get(node.op)?.choice?.(...(node.args as Three<Node>));
}

/** The part of a node's Taylor coefficient that comes from lower orders. */
export function lowerOrders(node: Node, series: History): Node {
  const { history } = OPERATIONS.get(node.op)!;
  if (history) return history(series, node, node.args[0]!, node.args[1]!);
  // From w' = g*a', with the partial g as a series of its own.
  const terms = partials(node).map((partial, place) => series.convolve(node.args[place]!, partial, true));
  return multiply(inverse(series.order), addAll(terms));
}
