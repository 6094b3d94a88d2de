// The parts of a splitting: those that a spec names, or those that can be found.
import { vanishing } from "../../../calculus/identities.js";
import { additiveTerms } from "../../../calculus/terms.js";
import { add, addAll } from "../../../graph/arithmetic.js";
import { isZero, tabulate } from "../../../graph/arrays.js";
import { gradient } from "../../../calculus/gradient.js";
import { sameNodes } from "../../../graph/indices.js";
import { isArray, isConstant, STATE, ZERO, Depends, type Node } from "../../../graph/node.js";
import { replace } from "../../../graph/rewrite.js";
import { halves, lengthOf, minus, plus, zerosLike, type Tuple } from "../../../graph/tuples.js";
import { byNode } from "../../../spec/declarations.js";
import type { Entry } from "../../../spec/document.js";
import { mechanicalStructure, type Poisson } from "../../../spec/poisson.js";
import type { Dynamics, MethodRequest } from "../../../spec/problem.js";
import { describeShape } from "../../../spec/values.js";
import { entriesOf, shapedLike } from "../../../graph/linear.js";
import { structureOf } from "../stepping.js";
import { exactFlow, straightFlow, type Flow } from "./flows.js";

export interface Part {
  readonly rates: Tuple;
  readonly energy?: Node | undefined;
  /** Undefined if it has no exact flow that is known. */
  readonly flow: Flow | undefined;
}

/** With more terms than this, a sum is not taken apart. */
const MOST_PIECES = 40;

/** The structure of a canonical or a Poisson system. */
export function bracketOf({ hamiltonian, poisson, variables }: Dynamics): Poisson | undefined {
  return hamiltonian ? mechanicalStructure(variables) : poisson;
}

export function partOf(problem: Dynamics, rates: Tuple, energy?: Node): Part {
  return { rates, energy, flow: exactFlow(problem, rates, energy) };
}

function energyPart(problem: Dynamics, energy: Node): Part {
  return partOf(problem, bracketOf(problem)!.times(gradient(energy, problem.variables)), energy);
}

/** Of a separable Hamiltonian. */
export function kickAndDrift({ rates }: Dynamics): [Flow, Flow] {
  const [velocities, forces] = halves(rates);
  return [straightFlow([...zerosLike(velocities), ...forces]), straightFlow([...velocities, ...zerosLike(forces)])];
}

/** Each piece joins the first part that keeps an exact flow with it. Those that have none come last, as one. */
function gathered(problem: Dynamics, pieces: readonly Part[]): Part[] {
  const joined = (a: Part, b: Part): Part =>
    a.energy ? energyPart(problem, add(a.energy, b.energy!)) : partOf(problem, plus(a.rates, b.rates));
  const parts: Part[] = [];
  for (const piece of pieces.filter(({ flow }) => flow)) {
    const isTaken = parts.some((part, place) => {
      const both = joined(part, piece);
      // A matrix exponential in each step costs more than one part saves.
      const isBetter = both.flow && (both.flow.kind !== "linear" || both.flow.tuned);
      if (isBetter) parts[place] = both;
      return isBetter;
    });
    if (!isTaken) parts.push(piece);
  }
  const rest = pieces.filter(({ flow }) => !flow);
  return rest.length > 0 ? [...parts, rest.reduce(joined)] : parts;
}

/** The potential, then the terms that mix coordinates and momenta, then the kinetic energy; each whole if it can be. */
function energyPieces(problem: Dynamics): Part[] {
  const terms = additiveTerms(problem.energy!);
  return [Depends.coordinate, STATE, Depends.momentum].flatMap((mask) => {
    const own = terms.filter(({ depends }) => (depends & STATE) === mask);
    if (own.length === 0) return [];
    const whole = energyPart(problem, addAll(own));
    return whole.flow || own.length > MOST_PIECES ? [whole] : own.map((term) => energyPart(problem, term));
  });
}

/** The rate of each variable; or where that has no flow and the state is small, of each entry, or of each term. */
function fieldPieces(problem: Dynamics): Part[] {
  const { variables, rates } = problem;
  const [count, rest] = [lengthOf(variables), zerosLike(variables)];
  return rates.flatMap((rate, place) => {
    if (isZero(rate)) return [];
    const whole = partOf(problem, rest.with(place, rate));
    if (whole.flow || !isConstant(count) || count.value > MOST_PIECES / 4) return [whole];
    return entriesOf([rate]).flatMap((entry, at, all) => {
      const alone = (value: Node): Part => {
        const entries = all.map((_, other) => (other === at ? value : ZERO));
        return partOf(problem, rest.with(place, shapedLike([rate], entries)[0]!));
      };
      const [own, terms] = [alone(entry), additiveTerms(entry)];
      return own.flow || terms.length > 4 ? [own] : terms.map(alone);
    });
  });
}

const found = new WeakMap<Dynamics, Part[]>();

export function findParts(problem: Dynamics): Part[] {
  const search = (): Part[] => {
    if (problem.hamiltonian && !structureOf(problem).coupling)
      return kickAndDrift(problem).map((flow) => ({ rates: flow.rates, flow }));
    const whole = partOf(problem, problem.rates, problem.poisson && problem.energy);
    if (whole.flow) return [whole];
    return gathered(problem, bracketOf(problem) ? energyPieces(problem) : fieldPieces(problem));
  };
  if (!found.has(problem)) found.set(problem, search());
  return found.get(problem)!;
}

/** A formula among a method's options, which may use the velocities of a Lagrangian. A scalar stands for every entry. */
export function readShaped(problem: Dynamics, request: MethodRequest, entry: Entry, shape: Tuple): Node {
  const [node] = replace([request.formula(entry)], problem.derived) as [Node];
  if (sameNodes(node.shape, shape)) return node;
  if (!isArray(node)) return tabulate(shape, [], () => node);
  throw entry.error(
    `This must be ${describeShape(shape)}, but is ${describeShape(node.shape)}.`,
    "Make the shapes agree.",
  );
}

/** Terms of the Hamiltonian; or for a field, maps from variables to terms of their rates. */
export function readParts(problem: Dynamics, request: MethodRequest, list: Entry): Part[] {
  const { variables } = problem;
  const parts = list.list().map((entry) => {
    if (bracketOf(problem)) return energyPart(problem, readShaped(problem, request, entry, []));
    const given = byNode(entry, variables, "a state variable");
    const rates = zerosLike(variables).map((rest, place) => {
      const own = given.get(variables[place]!);
      return own ? readShaped(problem, request, own, rest.shape) : rest;
    });
    return partOf(problem, rates);
  });
  if (parts.length === 0 || vanishing(minus(plus(...parts.map(({ rates }) => rates)), problem.rates)) === "fails") {
    throw list.key!.error(
      `The parts do not add up to the ${bracketOf(problem) ? "Hamiltonian" : "field"}.`,
      "Put each of its terms in exactly one part.",
    );
  }
  return parts;
}
