// Short forms for derived formulas. Each part is written as it is, or multiplied out with equal terms gathered, or as
// nerdamer proposes, whichever is shortest. The graph then checks the whole at seeded points.
import { closedForm } from "../calculus/closed-form.js";
import { samplesOf } from "../calculus/sample.js";
import { constant, isArray, isConstant, isStatic, make, reachable, ZERO, type Node } from "../graph/node.js";
import { OPERATIONS } from "../graph/operations.js";
import { flatten } from "../graph/tuples.js";
import { formsOf, gathered, number, reduced, single, times, type Terms } from "./terms.js";
import { isRoot } from "../graph/arithmetic.js";
import { monomialPower } from "../graph/polynomial.js";

const [MOST_TERMS, MOST_PRODUCTS, LONGEST_SHOWN, LONGEST_QUOTIENT] = [120, 2000, 40, 5];
const ARITHMETIC = ["add", "subtract", "negate", "multiply", "divide", "power"];

export function isSum({ op }: Node): boolean {
  return op === "add" || op === "subtract";
}

/** Such terms seldom cancel, and are shorter with names for their parts. */
function dividesBySum(terms: Terms): boolean {
  return terms.some(({ factors }) =>
    [...factors].some(([node, exponent]) => exponent < 0 && isSum(node) && !isStatic(node)),
  );
}

/** Whether two formulas agree wherever the first could be sampled, and it could. */
export function agrees(original: Node, proposal: Node): boolean {
  const halves = samplesOf(flatten([original, proposal])).map(
    (both) => [both.subarray(0, both.length / 2), both.subarray(both.length / 2)] as const,
  );
  const samples = halves.filter(([expected]) => expected.every(Number.isFinite));
  const isNear = ([expected, found]: readonly [Float64Array, Float64Array]): boolean => {
    const size = expected.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 0);
    return expected.every(
      (entry, place) => Math.abs(entry - found[place]!) <= (proposal === ZERO ? 1e-13 : 1e-9 * size),
    );
  };
  return samples.length > 0 && samples.every(isNear);
}

export class Tidier {
  /** The sums that the user wrote in brackets. One of the two expansions leaves them closed. */
  private readonly brackets: ReadonlySet<Node>;
  /** The sums under a root. A division by one is by the root's square. */
  private readonly rooted: ReadonlySet<Node>;
  private readonly best = new Map<Node, Node>();
  private readonly radicands = new Map<Node, Terms>();
  private readonly lengths = new Map<Node, number>();
  private readonly expansions = [new Map<Node, Terms>(), new Map<Node, Terms>()];

  constructor(given: readonly Node[]) {
    const encloses = ({ op }: Node): boolean => !["add", "subtract", "negate", "multiply", "sum", "term"].includes(op);
    const nodes = reachable(given);
    const enclosed = nodes.filter(encloses).flatMap(({ op, args }) => (op === "divide" ? args.slice(1) : args));
    const isHalved = ({ op, args }: Node): boolean =>
      op === "power" && isConstant(args[1]!) && Math.abs(args[1]!.value % 1) === 0.5;
    this.rooted = new Set(nodes.filter(isHalved).map(({ args }) => args[0]!));
    this.brackets = new Set([...enclosed, ...nodes.filter(isStatic)].filter(isSum));
  }

  /** The node itself, if its short form does not check out. */
  tidy(node: Node): Node {
    for (const part of reachable([node])) if (!this.best.has(part)) this.best.set(part, this.shortest(part));
    const own = this.best.get(node)!;
    const proposed = isArray(node) ? own : closedForm(own);
    const form = this.length(proposed) < 0.9 * this.length(own) ? proposed : own;
    return form === node || agrees(node, form) ? form : node;
  }

  /** About the symbols that it takes. A long root, function or denominator will get a name. */
  private length(node: Node): number {
    const { op, args } = node;
    if (isConstant(node)) return Math.abs(node.value) === 1 ? 0.2 : 1;
    if (args.length === 0 || op === "read") return 1;
    if (!this.lengths.has(node)) {
      const bracketed = (arg: Node): number => this.length(arg) + (isSum(arg) && !isSum(node) ? 1 : 0);
      const total = args.reduce((sum, arg) => sum + bracketed(arg), isSum(node) ? 1 : 0);
      const isNamed = op === "power" ? isRoot(node) || args[1]!.value < 0 : !ARITHMETIC.includes(op);
      this.lengths.set(node, isNamed ? Math.min(total, 3) + 0.01 * Math.min(total, 100) : total);
    }
    return this.lengths.get(node)!;
  }

  /** The same operation on the short forms of its arguments. A half power is a power of a root, which can be named. */
  private rebuilt(node: Node): Node {
    const args = node.args.map((arg) => this.best.get(arg)!);
    const [base, exponent] = args as [Node, Node];
    if (node.op === "divide" && isSum(exponent)) {
      const [below, power] = this.rooted.has(node.args[1]!)
        ? [make("power", [exponent, constant(0.5)]), -2]
        : [exponent, -1];
      return make("multiply", [base, make("power", [below, constant(power)])]);
    }
    if (node.op !== "power" || !isConstant(exponent) || Math.abs(exponent.value % 1) !== 0.5 || isRoot(node))
      return make(node.op, args, node);
    return make("power", [make("power", [base, constant(0.5)]), constant(2 * exponent.value)]);
  }

  private shortest(node: Node): Node {
    if (node.args.length === 0 || node.op === "index" || (node.type === "integer" && OPERATIONS.has(node.op)))
      return node;
    const own = this.rebuilt(node);
    if (!ARITHMETIC.includes(node.op)) return own;
    this.best.set(node, own);
    const isHopeless = (terms: Terms): boolean => dividesBySum(terms) && terms.length > 4 * LONGEST_QUOTIENT;
    const opened = [0, 1].map((opens) => this.open(node, opens)).filter((terms) => !isHopeless(terms));
    const expanded = opened.map((terms) => this.withIdentities(terms));
    const forms = expanded
      .filter((terms) => terms.length <= (dividesBySum(terms) ? LONGEST_QUOTIENT : LONGEST_SHOWN))
      .flatMap(formsOf);
    return [...forms, own].reduce((best, form) => (this.length(form) < this.length(best) - 1e-6 ? form : best));
  }

  /** By cos^2 + sin^2 = 1, and by r^2 = x^2 + ... for a root r. */
  private withIdentities(terms: Terms): Terms {
    const less = (whole: Terms, part: Terms): Terms => gathered([...whole, ...times(number(-1), part)]);
    for (const factor of terms.length > 1 ? new Set(terms.flatMap(({ factors }) => [...factors.keys()])) : []) {
      const partner = { sin: "cos", cos: "sin" }[factor.op as "sin"] as string | undefined;
      if (partner) terms = reduced(terms, factor, less(number(1), single(make(partner, factor.args), 2)));
      const radicand = isRoot(factor) ? (this.radicands.get(factor) ?? []) : [];
      const square = radicand.findLast(
        ({ coefficient, factors }) => coefficient === 1 && [...factors.values()].join() === "2",
      );
      if (square)
        terms = reduced(terms, [...square.factors.keys()][0]!, less(single(factor, 2), less(radicand, [square])));
    }
    return terms;
  }

  /** As a factor of something else. */
  private terms(node: Node, opens: number): Terms {
    if (isConstant(node)) return number(node.value);
    const isClosed =
      !ARITHMETIC.includes(node.op) || (isSum(node) && node.type === "integer") || (!opens && this.brackets.has(node));
    return isClosed ? single(this.best.get(node)!) : this.open(node, opens);
  }

  private open(node: Node, opens: number): Terms {
    const known = this.expansions[opens]!;
    if (!known.has(node)) {
      const terms = this.expand(node, (part) => this.terms(part, opens));
      const isUsable =
        terms &&
        terms.length <= MOST_TERMS &&
        terms.every(({ coefficient }) => Math.abs(Math.log2(Math.abs(coefficient))) < 900);
      known.set(node, isUsable ? terms : single(this.best.get(node)!));
    }
    return known.get(node)!;
  }

  private expand({ op, args }: Node, of: (part: Node) => Terms): Terms | undefined {
    const [a, b] = args as [Node, Node];
    const product = (left: Terms | undefined, right: Terms | undefined): Terms | undefined =>
      left && right && left.length * right.length <= MOST_PRODUCTS ? times(left, right) : undefined;
    const root = (base: Node, exponent: number): Terms => {
      const own = make("power", [this.best.get(base)!, constant(0.5)]);
      if (isSum(base)) this.radicands.set(own, this.open(base, 0));
      return single(own, exponent);
    };
    const power = (base: Node, exponent: number): Terms | undefined => {
      if (of(base).length === 1) return [monomialPower(of(base)[0]!, exponent)];
      if (exponent < 0 && this.rooted.has(base)) return root(base, 2 * exponent);
      if (exponent < 0 || exponent > 8) return single(this.best.get(base)!, exponent);
      return Array.from({ length: exponent }).reduce<Terms | undefined>((all) => product(all, of(base)), number(1));
    };
    if (op === "negate") return times(number(-1), of(a));
    if (op === "add" || op === "subtract") return gathered([...of(a), ...times(number(op === "add" ? 1 : -1), of(b))]);
    if (op === "multiply") return product(of(a), of(b));
    if (op === "divide") return product(of(a), power(b, -1));
    if (!isConstant(b) || !Number.isInteger(2 * b.value)) return undefined;
    return Number.isInteger(b.value) ? power(a, b.value) : root(a, 2 * b.value);
  }
}
