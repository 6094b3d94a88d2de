// Feng and Shang's method for a field with no divergence. The entries move one after another. Each move changes volume
// by a quotient of partial sums of the divergence, and the quotients cancel.
import { z } from "zod";
import { dependents, directionalDerivatives } from "../../../calculus/forward.js";
import { vanishes } from "../../../calculus/identities.js";
import { degree } from "../../../calculus/structure.js";
import { add, addAll, divide, multiply } from "../../../graph/arithmetic.js";
import { constant, Depends, input, isConstant, reachable, STATE, TWO, type Node } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { lengthOf, placeholders, plus, scaled, type Tuple } from "../../../graph/tuples.js";
import type { Dynamics } from "../../../spec/problem.js";
import { COMPOSITIONS, DEFAULT_COMPOSITIONS, VERLET } from "../coefficients.js";
import { composedOf, COMPOSITION_ORDER } from "../composition.js";
import { entriesOf, shapedLike, unitAt } from "../../../graph/linear.js";
import { gaussRule } from "../quadrature.js";
import { fromScheme, substituted, unknownsOf, type Scheme, type SchemeMaker } from "../scheme.js";
import { inSection } from "../sources.js";
import { OWN_FORM, stepMethod } from "../stepping.js";

const MOST_ENTRIES = 16;
/** The integrals span one move, so that this rule has them to rounding at any step that resolves the motion. */
const POINTS = 8;

function isMadeOfShears({ variables, rates }: Dynamics): boolean {
  return rates.every((rate, place) => !dependents(reachable([rate]), [variables[place]!]).has(rate));
}

/** The diagonal of the field's Jacobian. */
function expansions({ variables, rates }: Dynamics): Node[] {
  return entriesOf(variables).map(
    (_, k) => entriesOf(directionalDerivatives(rates, pairUp(variables, unitAt(variables, constant(k)))))[k]!,
  );
}

/** No rate uses its own variable, so each whole variable is one move. */
function shears({ variables, rates }: Dynamics, h: Node, isAdjoint: boolean): Omit<Scheme, "summary"> {
  const changes = new Map<Node, Node>();
  for (const variable of isAdjoint ? variables.toReversed() : variables) {
    const moved = pairUp([...changes.keys()], plus([...changes.keys()], [...changes.values()]));
    changes.set(variable, scaled(h, replace([rates[variables.indexOf(variable)]!], moved))[0]!);
  }
  return { unknowns: [], change: variables.map((variable) => changes.get(variable)!) };
}

function planarMoves(problem: Dynamics, h: Node, isAdjoint: boolean): Omit<Scheme, "summary"> {
  const { variables } = problem;
  const [starts, rates, diagonal] = [entriesOf(variables), entriesOf(problem.rates), expansions(problem)];
  const moves = starts.map(() => input("move", Depends.other));
  const improved = starts.map((_, k) => {
    // In the adjoint, the old and the new values trade places.
    const at = (formula: Node, share: number): Node => {
      const shares = starts.map((_, i) => (i === k ? share : Number(i < k))).map((own) => (isAdjoint ? 1 - own : own));
      const point = starts.map((start, i) => add(start, multiply(constant(shares[i]!), moves[i]!)));
      return replace([formula], pairUp(variables, shapedLike(variables, point)))[0]!;
    };
    const [isLast, before] = [k === starts.length - 1, addAll(diagonal.slice(0, k))];
    const ownShare = vanishes([diagonal[k]!]) ? Number(isAdjoint) : Number(!isLast);
    const { nodes, weights } = gaussRule(Math.min(POINTS, Math.floor(degree(before, STATE) / 2) + 1));
    const mean =
      isLast || vanishes([before]) ? [] : nodes.map((node, i) => multiply(constant(weights[i]!), at(before, node)));
    const integral = multiply(multiply(constant(isAdjoint ? -1 : 1), moves[k]!), addAll(mean));
    return multiply(h, add(at(rates[k]!, ownShare), integral));
  });
  const [guesses, change]: [Tuple, Tuple] = [placeholders("move", variables), shapedLike(variables, improved)];
  const sweep = { summary: "", unknowns: unknownsOf(guesses, change, variables), change };
  // Where each move follows from those before it, the step is explicit.
  const solved = new Map<Node, Node>();
  for (const k of isAdjoint ? [...moves.keys()].reverse() : moves.keys()) {
    const [move] = replace([improved[k]!], solved) as [Node];
    if (reachable([move]).some((node) => moves.includes(node)))
      return substituted(sweep, pairUp(moves, entriesOf(guesses)));
    solved.set(moves[k]!, move);
  }
  return { unknowns: [], change: shapedLike(variables, replace(moves, solved)) };
}

function sweep(isAdjoint: boolean): SchemeMaker {
  return ({ problem, h }) => {
    const scheme = (isMadeOfShears(problem) ? shears : planarMoves)(problem, h, isAdjoint);
    const summary = `The entries move one after another, ${isAdjoint ? "the last" : "the first"} first.`;
    return substituted({ ...scheme, summary }, new Map([[problem.time, add(problem.time, divide(h, TWO))]]));
  };
}

export const volumePreserving = stepMethod({
  id: "volume-preserving",
  summary: "Feng and Shang's splitting of a field with no divergence: orders 2 to 10, symmetric, keeps volume",
  source: inSection("VI.9"),
  options: z.object({ order: COMPOSITION_ORDER.default(2) }),
  objection(problem) {
    if (isMadeOfShears(problem)) return undefined;
    const count = lengthOf(problem.variables);
    if (!isConstant(count) || count.value > MOST_ENTRIES)
      return `a rate uses its own variable, and then the state may have at most ${MOST_ENTRIES} entries`;
    return vanishes([addAll(expansions(problem))]) ? undefined : "the divergence of the field is not zero";
  },
  stepping(_, { order }) {
    const base = {
      title: "",
      variant: "",
      order: 1,
      symplectic: false,
      symmetric: false,
      also: { volume: true },
      keeps: () => false,
      againstPoincare: OWN_FORM,
      ...fromScheme(sweep(false), sweep(true)),
    };
    const set = order === 2 ? VERLET : COMPOSITIONS.get(DEFAULT_COMPOSITIONS.get(order)!)!;
    return composedOf(base, "Feng and Shang's splitting", `order ${order}`, set);
  },
});
