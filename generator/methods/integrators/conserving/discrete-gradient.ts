// y1 - y0 = h*B*g, for a g whose product with y1 - y0 is the change of H. As B is skew, H is kept.
import { z } from "zod";
import { directionalDerivatives } from "../../../calculus/forward.js";
import { gradient } from "../../../calculus/gradient.js";
import { vanishes } from "../../../calculus/identities.js";
import { meanSlope, secantChange } from "../../../calculus/secant.js";
import { degree, invariantForm } from "../../../calculus/structure.js";
import { add, divide, multiply, subtract } from "../../../graph/arithmetic.js";
import { read } from "../../../graph/arrays.js";
import { compare, where } from "../../../graph/conditions.js";
import { constant, Depends, isConstant, ONE, STATE, TWO, ZERO, type Node } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { dot, flatten, lengthOf, outerIndex, placeholders, plus, scaled, stackAlong } from "../../../graph/tuples.js";
import { unflatten, zipEntries, type Tuple } from "../../../graph/tuples.js";
import { indicator } from "../../../graph/conditions.js";
import type { Dynamics } from "../../../spec/problem.js";
import { entriesOf, shapedLike, unitAt } from "../../../graph/linear.js";
import { bracketOf } from "../parts/parts.js";
import { gaussRule } from "../quadrature.js";
import { fromScheme, substituted, unknownsOf } from "../scheme.js";
import { inSection } from "../sources.js";
import { orderOption, OWN_FORM, stepMethod, type Stepping } from "../stepping.js";

/** From the moves of the variables over a step. */
type DiscreteGradient = (problem: Dynamics, moves: Tuple) => Tuple;

/** Up to this many entries, Itoh and Abe's differences are written out. */
const MOST_WRITTEN_OUT = 6;
const MOST_POINTS = 16;

function partWay({ variables }: Dynamics, moves: Tuple, share: number): Map<Node, Node> {
  return pairUp(variables, plus(variables, scaled(constant(share), moves)));
}

/**
 * The mean of the gradient along the step, by Gauss's rule. What that misses of the change of H is added along the step.
 * With one point it is Gonzalez's.
 */
function averaged(points: number): DiscreteGradient {
  return (problem, moves) => {
    const { variables, energy } = problem;
    const [slopes, { nodes, weights }] = [gradient(energy!, variables), gaussRule(points)];
    const mean = plus(
      ...nodes.map((node, k) => scaled(constant(weights[k]!), replace(slopes, partWay(problem, moves, node)))),
    );
    if (degree(energy!, STATE) <= 2 * points) return mean;
    const [miss, length] = [
      subtract(meanSlope(energy!, variables)(variables, moves, ONE), dot(mean, moves)),
      dot(moves, moves),
    ];
    return plus(mean, scaled(where(compare("less", ZERO, length), divide(miss, length), ZERO), moves));
  };
}

/** The entries move one after another. */
const itohAbe: DiscreteGradient = ({ variables, energy }, moves) => {
  const [slope, count] = [meanSlope(energy!, variables), lengthOf(variables)];
  const entry = (j: Node, length: Node): Node => {
    const isBefore = unflatten(variables, [j], (place) => indicator(compare("less", place, j)));
    return slope(plus(variables, zipEntries([isBefore, moves], multiply)), unitAt(variables, j), length);
  };
  if (isConstant(count) && count.value <= MOST_WRITTEN_OUT)
    return shapedLike(
      variables,
      entriesOf(moves).map((move, j) => entry(constant(j), move)),
    );
  const j = outerIndex(count);
  return shapedLike(variables, [stackAlong(j, entry(j, read(flatten(moves), [j])))]);
};

/**
 * The chain rule with divided differences. A square becomes a product with the mean, so a potential V(|q[i] - q[j]|)
 * gives the forces of LaBudde and Greenspan, and every symmetry of such squares and products keeps its momentum.
 */
function byChainRule({ variables, energy }: Dynamics, moves: Tuple): Tuple | undefined {
  const [ends, changes] = [placeholders("end", variables), placeholders("change", variables)];
  const change = secantChange(energy!, variables, ends, changes);
  return change && replace(gradient(change, changes), pairUp(ends, plus(variables, moves)));
}

function conserving(
  problem: Dynamics,
  own: Pick<Stepping, "title" | "variant" | "order">,
  make: DiscreteGradient,
): Stepping {
  const { variables, energy, time } = problem;
  const ratesFor = (moves: Tuple): Tuple => {
    const covector = placeholders("slope", variables);
    const replacements = new Map([...partWay(problem, moves, 0.5), ...pairUp(covector, make(problem, moves))]);
    return replace(bracketOf(problem)!.times(covector), replacements);
  };
  return {
    ...own,
    symplectic: false,
    symmetric: own.order === 2,
    also: energy!.depends & Depends.time ? undefined : { energy: true },
    againstPoincare: OWN_FORM,
    // A quadratic changes by its gradient in the middle times the step.
    keeps(invariant) {
      if (!invariantForm(invariant)) return invariant === energy && !(energy.depends & Depends.time);
      const [moves, rates] = [placeholders("move", variables), placeholders("rate", variables)];
      const change = directionalDerivatives([invariant], pairUp(variables, rates));
      return vanishes(replace(change, new Map([...partWay(problem, moves, 0.5), ...pairUp(rates, ratesFor(moves))])));
    },
    ...fromScheme(({ h }) => {
      const moves = placeholders("move", variables);
      const change = scaled(h, ratesFor(moves));
      const scheme = { summary: `${own.title}.`, unknowns: unknownsOf(moves, change, variables), change };
      return substituted(scheme, new Map([[time, add(time, divide(h, TWO))]]));
    }),
  };
}

function needsBracket(problem: Dynamics): string | undefined {
  return bracketOf(problem) ? undefined : "it needs a Hamiltonian, canonical or with a structure";
}

export const discreteGradient = stepMethod({
  id: "discrete-gradient",
  summary: "Keeps the energy to rounding, by the gradient of Gonzalez or of Itoh and Abe, or the averaged vector field",
  source: inSection("V.5"),
  options: z.object({
    gradient: z.enum(["gonzalez", "itoh-abe", "averaged"]).default("gonzalez"),
    points: orderOption(1, MOST_POINTS).optional(),
  }),
  takesManifolds: true,
  objection: needsBracket,
  stepping(problem, { gradient: kind, points: given }, request) {
    if (given !== undefined && kind !== "averaged")
      throw request.entry.get("points")!.key!.error('"points" is for "gradient: averaged".', "Remove it.");
    if (kind === "itoh-abe")
      return conserving(problem, { title: "Itoh and Abe's discrete gradient", variant: kind, order: 1 }, itohAbe);
    if (kind === "gonzalez")
      return conserving(problem, { title: "Gonzalez's discrete gradient", variant: kind, order: 2 }, averaged(1));
    const enough = Math.ceil(degree(problem.energy!, STATE) / 2);
    const points = given ?? (enough <= MOST_POINTS ? Math.max(enough, 1) : 4);
    const own = { title: "The averaged vector field method", variant: `${kind} ${points}`, order: 2 };
    return conserving(problem, own, averaged(points));
  },
});

export const energyMomentum = stepMethod({
  id: "energy-momentum",
  summary: "Keeps the energy, and the momenta of a system of pair forces, to rounding: order 2, symmetric",
  source: inSection("V.5"),
  options: z.object({}),
  takesManifolds: true,
  objection: (problem) =>
    needsBracket(problem) ??
    (byChainRule(problem, placeholders("move", problem.variables))
      ? undefined
      : "it takes divided differences of scalar operations, and the energy has a condition or a function of a matrix"),
  stepping: (problem) =>
    conserving(problem, { title: "The energy-momentum method", variant: "", order: 2 }, (...own) =>
      byChainRule(...own)!,
    ),
});
