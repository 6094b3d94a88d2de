// Sums of terms, each a number times whole powers of some nodes, and the shortest ways to write them.
import { constant, isStatic, make, ZERO, type Node } from "../graph/node.js";
import { monomialPower, monomialProduct, type Monomial } from "../graph/polynomial.js";
import { commonFactor, ratioOf } from "./ratios.js";

export type Terms = readonly Monomial[];

export function single(factor: Node, exponent = 1): Terms {
  return [{ coefficient: 1, factors: new Map([[factor, exponent]]) }];
}

export function number(coefficient: number): Terms {
  return coefficient === 0 ? [] : [{ coefficient, factors: new Map() }];
}

function keyOf(factors: Iterable<readonly [Node, number]>): string {
  return Array.from(factors, ([{ id }, exponent]) => `${id}^${exponent}`)
    .sort()
    .join();
}

function groups(terms: Terms, key: (term: Monomial) => string): Monomial[][] {
  const all = new Map<string, Monomial[]>();
  for (const term of terms) {
    const own = key(term);
    if (!all.get(own)?.push(term)) all.set(own, [term]);
  }
  return [...all.values()];
}

export function gathered(terms: Terms): Terms {
  return groups(terms, ({ factors }) => keyOf(factors)).flatMap((alike) => {
    const total = alike.reduce((sum, { coefficient }) => sum + coefficient, 0);
    const [top, bottom] = ratioOf(total) ?? [total, 1];
    return Math.abs(total) <= 4e-15 * Math.abs(alike[0]!.coefficient)
      ? []
      : { ...alike[0]!, coefficient: top / bottom };
  });
}

export function times(left: Terms, right: Terms): Terms {
  return gathered(left.flatMap((a) => right.map((b) => monomialProduct(a, b))));
}

/** With `value` in the place of each square of `factor`, if that leaves fewer terms. */
export function reduced(terms: Terms, factor: Node, value: Terms): Terms {
  const holds = ({ factors }: Monomial): boolean => (factors.get(factor) ?? 0) >= 2;
  let result = terms;
  for (let round = 0; round < 4 && result.some(holds) && result.length <= 4 * terms.length; round++) {
    result = gathered(result.flatMap((term) => (holds(term) ? times(times([term], single(factor, -2)), value) : term)));
    if (result.length < terms.length) return reduced(result, factor, value);
  }
  return terms;
}

// The nodes from here on are for printing, so they are made as they stand.
function productOf({ coefficient, factors }: Monomial, more: Node[] = []): Node {
  const parts = [...factors]
    .sort(([a], [b]) => a.id - b.id)
    .map(([node, exponent]) => (exponent === 1 ? node : make("power", [node, constant(exponent)])));
  const all = [
    ...(coefficient === 1 && parts.length + more.length > 0 ? [] : [constant(coefficient)]),
    ...parts,
    ...more,
  ];
  return all.reduce((product, part) => make("multiply", [product, part]));
}

function sumOf(parts: readonly Node[]): Node {
  return parts.length === 0 ? ZERO : parts.reduce((sum, part) => make("add", [sum, part]));
}

/** The common factor before a bracket, which `inner` writes. */
function factored(terms: Terms, inner: (rest: Terms) => Node): Node {
  if (terms.length === 1) return productOf(terms[0]!);
  const shared = [...terms[0]!.factors].flatMap(([node, first]): [Node, number][] => {
    const exponents = terms.map(({ factors }) => factors.get(node) ?? 0);
    return exponents.every((exponent) => exponent * first > 0) ? [[node, Math.min(...exponents)]] : [];
  });
  const sign = terms.every(({ coefficient }) => coefficient < 0) ? -1 : 1;
  const common = {
    coefficient: sign * commonFactor(terms.map(({ coefficient }) => coefficient)),
    factors: new Map(shared),
  };
  return productOf(common, [inner(times(terms, [monomialPower(common, -1)]))]);
}

/** As it is; with its common factor; and with terms joined that share their denominator, their functions or their variables. */
export function formsOf(terms: Terms): Node[] {
  const flat = (some: Terms): Node => sumOf(some.map((term) => productOf(term)));
  if (terms.length < 2) return [flat(terms)];
  const isVariable = ({ op }: Node): boolean => op === "input" || op === "read";
  const shares: ((node: Node, exponent: number) => boolean)[] = [
    (node, exponent) => exponent < 0 && !isStatic(node),
    (node, exponent) => exponent < 0 || isStatic(node),
    (node) => !isVariable(node) && !isStatic(node),
    (node) => !isStatic(node),
  ];
  const grouped = shares.map((counts) => (some: Terms): Node => {
    const alike = groups(some, ({ factors }) => keyOf([...factors].filter((each) => counts(...each))));
    return sumOf(alike.map((group) => factored(group, flat)));
  });
  return [flat, ...grouped].flatMap((write) => [write(terms), factored(terms, write)]);
}
