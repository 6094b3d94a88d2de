// Conditions and choices. A condition that is already decided is the constant 1 or 0.
import { commonType, negate } from "./arithmetic.js";
import { isConstant, make, ONE, ZERO, type Node } from "./node.js";

export const COMPARISONS = {
  less: (a: number, b: number): boolean => a < b,
  lessEqual: (a: number, b: number): boolean => a <= b,
  equal: (a: number, b: number): boolean => a === b,
};

function condition(op: string, ...args: Node[]): Node {
  return make(op, args, { type: "boolean" });
}

export function compare(op: keyof typeof COMPARISONS, a: Node, b: Node): Node {
  if (isConstant(a) && isConstant(b)) return COMPARISONS[op](a.value, b.value) ? ONE : ZERO;
  if (a === b && a.type === "integer") return op === "less" ? ZERO : ONE;
  if (op === "equal" && b === ZERO && a.op === "where" && a.args[1] === ONE && a.args[2] === ZERO)
    return not(a.args[0]!);
  return condition(op, a, b);
}

export function not(a: Node): Node {
  if (isConstant(a)) return a === ZERO ? ONE : ZERO;
  return a.op === "not" ? a.args[0]! : condition("not", a);
}

function areOpposite(a: Node, b: Node): boolean {
  return (a.op === "not" && a.args[0] === b) || (b.op === "not" && b.args[0] === a);
}

export function and(a: Node, b: Node): Node {
  if (a === ZERO || b === ZERO || areOpposite(a, b)) return ZERO;
  return a === ONE || a === b ? b : b === ONE ? a : condition("and", a, b);
}

export function or(a: Node, b: Node): Node {
  if (a === ONE || b === ONE || areOpposite(a, b)) return ONE;
  return a === ZERO || a === b ? b : b === ZERO ? a : condition("or", a, b);
}

export function all(conditions: readonly Node[]): Node {
  return conditions.reduce((joined, next) => and(joined, next), ONE);
}

export function where(test: Node, a: Node, b: Node): Node {
  if (isConstant(test)) return test === ZERO ? b : a;
  if (test.op === "not") return where(test.args[0]!, b, a);
  if (a.op === "where" && a.args[0] === test) a = a.args[1]!;
  if (b.op === "where" && b.args[0] === test) b = b.args[2]!;
  if (a === b) return a;
  if (a.op === "negate" && b === ZERO) return negate(where(test, a.args[0]!, b));
  return make("where", [test, a, b], { type: commonType([a, b]) });
}

/** 1 where the condition holds, else 0. */
export function indicator(test: Node): Node {
  return where(test, ONE, ZERO);
}

export function isNonZero(value: Node): Node {
  if (value.op === "where" && value.args[1] === ZERO && value.args[2] === ONE) return not(value.args[0]!);
  return not(compare("equal", value, ZERO));
}
