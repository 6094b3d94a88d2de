// nerdamer proposes a tidy form, and the graph checks it: nerdamer can be wrong without a word. It gets only small
// expressions, in neutral symbols and whole ratios. No other file uses it.
import { createRequire } from "node:module";
import { multiply, negate, power } from "../graph/arithmetic.js";
import { Evaluator } from "../graph/evaluate.js";
import { constant, Depends, input, isConstant, make, ONE, reachable, type Node } from "../graph/node.js";
import { apply } from "../graph/operations.js";
import { Printer } from "../graph/print.js";
import { replace } from "../graph/rewrite.js";
import { directionalDerivatives } from "./forward.js";
import { parseFormula, type Syntax } from "../syntax/parse.js";

/** A limit on size, not on time, so that the output is the same on every machine. */
const NODE_BUDGET = 70;
const FUNCTIONS = ["sin", "cos", "tan", "sinh", "cosh", "exp", "log"];
const OPERATORS = new Map(
  Object.entries({ "+": "add", "-": "subtract", "*": "multiply", "/": "divide", "^": "power" }),
);

type Nerdamer = ((text: string) => { toString(): string }) & { flush(): void };

/** Other ways to write an expression. */
export type Proposer = (text: string) => string[];

/** Its parts add to one object, so all are loaded at once: an answer must not depend on what was asked before. */
function ask(requests: readonly string[]): string[] {
  const [nerdamer] = ["", "/Algebra.js", "/Calculus.js"].map(
    (part) => createRequire(import.meta.url)(`nerdamer${part}`) as Nerdamer,
  );
  try {
    return requests.map((request) => nerdamer!(request).toString());
  } finally {
    nerdamer!.flush();
  }
}

/** Expanding a power of a sum can take without end, and is never the shorter form. */
const askNerdamer: Proposer = (text) => ask(/\)\^/.test(text) ? [text] : [text, `expand(${text})`]);

function asRatio(value: number): string | undefined {
  const denominator = [1, 2, 3, 4, 6, 8].find((factor) => Math.round(value * factor) / factor === value);
  if (!denominator || Math.abs(value) > 100) return undefined;
  return denominator === 1 ? `(${value})` : `(${Math.round(value * denominator)}/${denominator})`;
}

function isUnderstood(node: Node): boolean {
  if (isConstant(node)) return asRatio(node.value) !== undefined;
  if (node.op === "power") return isConstant(node.args[1]!) && isUnderstood(node.args[1]!);
  return node.op === "negate" || FUNCTIONS.includes(node.op) || [...OPERATORS.values()].includes(node.op);
}

/** Fully bracketed, as nerdamer misreads x^-2*y. */
function spell(node: Node): string {
  if (node.op === "input") return node.name!;
  if (isConstant(node)) return asRatio(node.value)!;
  const [a, b] = node.args.map(spell);
  const operator = [...OPERATORS].find(([, op]) => op === node.op)?.[0];
  return operator ? `(${a}${operator}${b})` : node.op === "negate" ? `(-${a})` : `${node.op}(${a})`;
}

/** An answer as a graph, in the form in which it was written. Throws on anything unknown. */
function readBack(syntax: Syntax, symbols: ReadonlyMap<string, Node>): Node {
  const visit = (part: Syntax): Node => readBack(part, symbols);
  if (syntax.kind === "number") return constant(syntax.value);
  if (syntax.kind === "name" && symbols.has(syntax.name)) return symbols.get(syntax.name)!;
  if (syntax.kind === "negate") return negate(visit(syntax.operand));
  if (syntax.kind === "call") {
    const operand = visit(syntax.args[0]!);
    return syntax.name === "sqrt" ? make("power", [operand, constant(0.5)]) : apply(syntax.name, operand);
  }
  if (syntax.kind !== "chain") throw new Error("The answer is not a plain formula.");
  return syntax.links.reduce((left, { operator, operand }) => {
    const [op, right] = [OPERATORS.get(operator.text)!, visit(operand)];
    if (op === "power" && left.name === "e") return apply("exp", right);
    return op === "divide" && isConstant(left) && isConstant(right) ? make(op, [left, right]) : apply(op, left, right);
  }, visit(syntax.first));
}

/** Whether two formulas agree at seeded points of both signs, wherever the first is defined. */
function agree(original: Node, proposal: Node, symbols: readonly Node[]): boolean {
  let compared = 0;
  for (let trial = 1; trial <= 12; trial++) {
    const draw = (place: number): number => 2 * Math.sin(trial * 12.9898 + place * place * 78.233 + trial * place);
    const point = new Map(symbols.map((symbol, place) => [symbol, trial <= 4 ? Math.abs(draw(place)) : draw(place)]));
    const evaluator = new Evaluator(point);
    const expected = evaluator.number(original);
    if (!Number.isFinite(expected)) continue;
    if (!(Math.abs(evaluator.number(proposal) - expected) <= 1e-11 * Math.abs(expected))) return false;
    compared++;
  }
  return compared >= 3;
}

/** The shortest checked form of a scalar, or the node itself. The result is for printing only. */
export function closedForm(node: Node, propose: Proposer = askNerdamer): Node {
  const length = (candidate: Node): number => {
    const printer = new Printer(candidate, NODE_BUDGET);
    return printer.attempt(() => printer.print(candidate))?.length ?? Infinity;
  };
  if (!isUnderstood(node) || isConstant(node) || length(node) === Infinity) return node;
  const atoms = reachable([node], isUnderstood).filter((part) => !isUnderstood(part));
  const symbols = atoms.map((_, place) => input(`s${place}`, Depends.other));
  const [neutral] = replace([node], new Map(atoms.map((atom, place) => [atom, symbols[place]!]))) as [Node];
  const byName = new Map([...symbols, input("e", 0)].map((symbol) => [symbol.name!, symbol]));
  const restore = (part: Node): Node =>
    atoms[symbols.indexOf(part)] ?? (part.args.length === 0 ? part : make(part.op, part.args.map(restore), part));
  let best = node;
  try {
    for (const answer of propose(spell(neutral))) {
      const proposal = readBack(parseFormula(answer), byName);
      if (length(restore(proposal)) < length(best) && agree(neutral, proposal, symbols)) best = restore(proposal);
    }
  } catch {
    // An answer that cannot be had or read is no proposal: the graph's own form stands.
  }
  return best;
}

const MOST_INTEGRATED_DEGREE = 8;

/** The integral of cos(x)^cosines*sin(x)^sines from 0 to `end`, if nerdamer has an antiderivative that checks out. */
export function trigonometricIntegral(
  cosines: number,
  sines: number,
  end: Node,
  propose: Proposer = (text) => ask([`integrate(${text}, s0)`]),
): Node | undefined {
  if (cosines + sines > MOST_INTEGRATED_DEGREE) return undefined;
  const x = input("s0", Depends.other);
  const integrand = multiply(power(apply("cos", x), constant(cosines)), power(apply("sin", x), constant(sines)));
  try {
    const antiderivative = readBack(parseFormula(propose(spell(integrand))[0]!), new Map([["s0", x]]));
    const [slope] = directionalDerivatives([antiderivative], new Map([[x, ONE]])) as [Node];
    // Beside 1, since terms of that size cancel in it.
    if (!agree(apply("add", ONE, integrand), apply("add", ONE, slope), [x])) return undefined;
    const atZero = constant(new Evaluator(new Map([[x, 0]])).number(antiderivative));
    return apply("subtract", replace([antiderivative], new Map([[x, end]]))[0]!, atZero);
  } catch {
    return undefined;
  }
}
