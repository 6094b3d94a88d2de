// A scalar as a polynomial in some of its parts, so that equal terms cancel.
import { addAll, divide, multiply, multiplyAll, power } from "./arithmetic.js";
import { byId, constant, isConstant, ONE, type Node } from "./node.js";

const [MOST_TERMS, DEEPEST] = [200, 60];

export interface Monomial {
  readonly coefficient: number;
  /** Whole exponents, of either sign. */
  readonly factors: ReadonlyMap<Node, number>;
}

function merged(terms: readonly Monomial[]): Monomial[] {
  const groups = new Map<string, Monomial[]>();
  for (const term of terms) {
    const key = [...term.factors.keys()]
      .sort(byId)
      .map((factor) => `${factor.id}^${term.factors.get(factor)}`)
      .join();
    groups.set(key, [...(groups.get(key) ?? []), term]);
  }
  return [...groups.values()].flatMap((group) => {
    const coefficient = group.reduce((total, term) => total + term.coefficient, 0);
    // What is left of constants that were rounded as they were folded is no term.
    return Math.abs(coefficient) <= 4 * Number.EPSILON * Math.abs(group[0]!.coefficient)
      ? []
      : [{ ...group[0]!, coefficient }];
  });
}

export function monomialProduct(a: Monomial, b: Monomial): Monomial {
  const factors = new Map(a.factors);
  for (const [factor, exponent] of b.factors) factors.set(factor, (factors.get(factor) ?? 0) + exponent);
  return {
    coefficient: a.coefficient * b.coefficient,
    factors: new Map([...factors].filter(([, exponent]) => exponent !== 0)),
  };
}

export function monomialPower({ coefficient, factors }: Monomial, exponent: number): Monomial {
  return {
    coefficient: coefficient ** exponent,
    factors: new Map([...factors].map(([factor, own]) => [factor, own * exponent])),
  };
}

function product(left: readonly Monomial[], right: readonly Monomial[]): Monomial[] {
  return merged(left.flatMap((a) => right.map((b) => monomialProduct(a, b))));
}

function raised(terms: Monomial[], exponent: number): Monomial[] | undefined {
  if (terms.length === 1) return [monomialPower(terms[0]!, exponent)];
  let result = terms;
  for (let reached = 1; reached < exponent && result.length <= MOST_TERMS; reached++) result = product(result, terms);
  return exponent > 0 ? result : undefined;
}

/** Sums are opened only where `opens` says so. What would give too many terms, or pass `budget` in all, stays one factor. */
export function expand(root: Node, opens: (node: Node) => boolean, budget = 1500): Monomial[] {
  const known = new Map<Node, Monomial[]>();
  const number = (coefficient: number): Monomial[] => (coefficient === 0 ? [] : [{ coefficient, factors: new Map() }]);
  const open = (node: Node, of: (part: Node) => Monomial[]): Monomial[] | undefined => {
    const [a, b] = node.args as [Node, Node];
    if (isConstant(node)) return number(node.value);
    if (node.op === "negate") return product(number(-1), of(a));
    if (node.op === "multiply") return (budget -= of(a).length * of(b).length) < 0 ? undefined : product(of(a), of(b));
    if (node.op === "divide") return of(b).length === 1 ? product(of(a), raised(of(b), -1)!) : undefined;
    if (node.op === "power")
      return isConstant(b) &&
        Number.isInteger(b.value) &&
        (of(a).length - 1) * b.value <= 16 &&
        (budget -= (of(a).length * Math.max(b.value, 1)) ** 2) > 0
        ? raised(of(a), b.value)
        : undefined;
    if ((node.op !== "add" && node.op !== "subtract") || !opens(node)) return undefined;
    return merged([...of(a), ...product(number(node.op === "add" ? 1 : -1), of(b))]);
  };
  const visit = (node: Node, depth: number): Monomial[] => {
    if (!known.has(node)) {
      const terms = depth > DEEPEST || budget < 0 ? undefined : open(node, (part) => visit(part, depth + 1));
      const isUsable =
        terms &&
        terms.length <= MOST_TERMS &&
        terms.every(({ coefficient }) => Math.abs(Math.log2(Math.abs(coefficient))) < 900);
      budget -= terms?.length ?? 0;
      known.set(node, isUsable ? terms : [{ coefficient: 1, factors: new Map([[node, 1]]) }]);
    }
    return known.get(node)!;
  };
  return visit(root, 0);
}

export function fromMonomials(terms: readonly Monomial[]): Node {
  const side = ({ factors }: Monomial, sign: number): Node =>
    multiplyAll(
      [...factors]
        .filter(([, exponent]) => exponent * sign > 0)
        .map(([factor, exponent]) => power(factor, constant(exponent * sign))),
    );
  return addAll(
    terms.map((term) => {
      const [top, bottom] = [multiply(constant(term.coefficient), side(term, 1)), side(term, -1)];
      return bottom === ONE ? top : multiply(top, divide(ONE, bottom));
    }),
  );
}
