// Lowered expressions as TypeScript. Brackets keep the graph's order of operations exactly.
import { isConstant, ZERO, type Node } from "../graph/node.js";
import { OPERATIONS } from "../graph/operations.js";
import { ROUTINES } from "../graph/routines.js";

const [CHOICE, SHIFT, SUM, PRODUCT, SIGN, ATOM] = [0, 3.5, 4, 5, 6, 7];

export type NameOf = (input: Node) => string;

/** The runtime's functions that kernels may call. */
export const HELPERS = [
  ...[...OPERATIONS.values()].map(({ code }) => code).filter((code) => /^\w+$/.test(code)),
  "invertMatrix",
  "findDeterminant",
  "solveEquation",
  ...Object.keys(ROUTINES),
];

function spell(node: Node, nameOf: NameOf): [string, number] {
  const { op, args } = node;
  const [a, b, c] = args as [Node, Node, Node];
  const print = (part: Node, context = CHOICE): string => printExpression(part, nameOf, context);
  if (op === "constant") return [String(node.value), node.value < 0 ? SIGN : ATOM];
  if (op === "input") return [nameOf(node), ATOM];
  if (op === "read") return [`${nameOf(a)}[${print(b)}]!`, ATOM];
  if (op === "where") return [`${print(a, CHOICE + 1)} ? ${print(b, CHOICE + 1)} : ${print(c)}`, CHOICE];
  if (op === "halve") return [`${print(a, SIGN)} >> 1`, SHIFT];
  if (op === "remainder") return [`${print(a, PRODUCT)} % ${print(b, SIGN)}`, PRODUCT];
  if (op === "power" && isConstant(b) && b.value === 0.5) return [`Math.sqrt(${print(a)})`, ATOM];
  const { code, precedence, arity } = OPERATIONS.get(op)!;
  if (precedence === undefined) return [`${code}(${args.map((arg) => print(arg)).join(", ")})`, ATOM];
  if (arity === 1) return [`${code}${print(a, ATOM)}`, SIGN];
  if (op === "equal") {
    // TypeScript refuses to compare two literal types that differ, so the only literal here is 0.
    const [value, other] = isConstant(a) ? [b, a] : [a, b];
    const widen = (part: Node): string => (part.op === "where" ? `Number(${print(part)})` : print(part, SUM));
    const isShifted = isConstant(other) && other !== ZERO && Number.isFinite(other.value);
    return [
      isShifted ? `${print(value, SUM)} - ${print(other, ATOM)} === 0` : `${widen(value)} === ${widen(other)}`,
      precedence,
    ];
  }
  return [`${print(a, precedence)} ${code} ${print(b, precedence + 1)}`, precedence];
}

/** Bracketed if it binds less tightly than `context`. */
export function printExpression(node: Node, nameOf: NameOf, context = CHOICE): string {
  const [text, precedence] = spell(node, nameOf);
  return precedence < context ? `(${text})` : text;
}
