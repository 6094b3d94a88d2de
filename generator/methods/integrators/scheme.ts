// A step as formulas: a fixed point for some unknowns, and the change of the state that follows from them.
import { dependents } from "../../calculus/forward.js";
import { add, negate } from "../../graph/arithmetic.js";
import { entrywise, opposite } from "../../graph/arrays.js";
import { reachable, type Node } from "../../graph/node.js";
import { expand, fromMonomials } from "../../graph/polynomial.js";
import { pairUp, replace } from "../../graph/rewrite.js";
import { placeholders, plus, type Tuple } from "../../graph/tuples.js";
import type { Dynamics } from "../../spec/problem.js";
import { code, list, object, type Code } from "../code.js";
import { assign, type Kernel } from "../kernel.js";
import type { Workbench } from "../workbench.js";
import { pushTangents, tangentsOf, withTangents } from "./frames.js";
import type { Built, Setup, Stepping } from "./stepping.js";

export interface Unknown {
  /** An input that vanishes with h. */
  readonly guess: Node;
  readonly improved: Node;
  /** The variable whose shape and units it has. */
  readonly like: Node;
}

/** Its formulas use the problem's variables and time for the start of the step, and h. */
export interface Scheme {
  /** For the kernel's comment. */
  readonly summary: string;
  readonly unknowns: readonly Unknown[];
  readonly change: Tuple;
  /** The step's discrete Lagrangian, at the solution. */
  readonly action?: (() => Node) | undefined;
}

export type SchemeMaker = (bench: Workbench<Dynamics>) => Scheme;

export function unknownsOf(guesses: Tuple, improved: Tuple, likes: Tuple): Unknown[] {
  return guesses.map((guess, place) => ({ guess, improved: improved[place]!, like: likes[place]! }));
}

/** The scheme with other formulas in the place of some inputs. */
export function substituted(scheme: Scheme, replacements: ReadonlyMap<Node, Node>): Scheme {
  const { unknowns, change, action } = scheme;
  const images = replace([...unknowns.map(({ improved }) => improved), ...change], replacements);
  return {
    ...scheme,
    unknowns: unknowns.map((unknown, place) => ({ ...unknown, improved: images[place]! })),
    change: images.slice(unknowns.length),
    action: action && (() => replace([action()], replacements)[0]!),
  };
}

/** The step whose end a step backward takes to the start. */
function adjointScheme({ problem: { variables, time }, h }: Workbench<Dynamics>, scheme: Scheme): Scheme {
  const moves = placeholders("move", variables);
  const back = substituted(
    scheme,
    pairUp([...variables, time, h], [...plus(variables, moves), add(time, h), negate(h)]),
  );
  const change = back.change.map(opposite);
  return {
    summary: `The adjoint: the following step, taken backward from the end, must lead to the start.\n${scheme.summary}`,
    unknowns: [...back.unknowns, ...unknownsOf(moves, change, variables)],
    change,
    action: back.action && (() => negate(back.action!())),
  };
}

/** A longer formula is not worth expanding: its terms do not cancel. */
const MOST_COLLECTED = 300;

/** The formula with its terms in the inputs collected. */
export function collected(formula: Node, inputs: Tuple): Node {
  return entrywise([formula], (entry) => {
    const active = dependents(reachable([entry]), inputs);
    return active.size - inputs.length > MOST_COLLECTED
      ? entry
      : fromMonomials(expand(entry, (node) => active.has(node)));
  });
}

/** The scheme with no unknowns, if each in turn is free of those that are left, once equal terms cancel. */
export function madeExplicit(given: Scheme): Scheme | undefined {
  let scheme = given;
  while (scheme.unknowns.length > 0) {
    const guesses = new Set(scheme.unknowns.map(({ guess }) => guess));
    const isFree = (formula: Node): boolean => !reachable([formula]).some((node) => guesses.has(node));
    const values = scheme.unknowns.map(({ improved }) =>
      isFree(improved) ? improved : collected(improved, [...guesses]),
    );
    const solved = new Map(
      scheme.unknowns.flatMap(({ guess }, place) => (isFree(values[place]!) ? [[guess, values[place]!] as const] : [])),
    );
    if (solved.size === 0) return undefined;
    scheme = substituted({ ...scheme, unknowns: scheme.unknowns.filter(({ guess }) => !solved.has(guess)) }, solved);
  }
  return scheme;
}

/** The scheme and its derivative, in the variables of a tangent frame. */
function linearizedScheme({ problem, parent }: Workbench<Dynamics>, { summary, unknowns, change }: Scheme): Scheme {
  const base = parent!.problem as Dynamics;
  const guesses = unknowns.map(({ guess }) => guess);
  const [tangents, guessTangents] = [tangentsOf(base, base.variables), tangentsOf(base, guesses)];
  const pushed = pushTangents(
    [...unknowns.map(({ improved }) => improved), ...change],
    [...base.variables, ...guesses],
    [...tangents, ...guessTangents],
  );
  const added = unknownsOf(
    guessTangents,
    pushed,
    unknowns.map(({ like }) => tangents[base.variables.indexOf(like)]!),
  );
  const renaming = pairUp(withTangents(base, base.variables, tangents), problem.variables);
  const all = [...unknowns, ...added].map((unknown) => ({ ...unknown, like: renaming.get(unknown.like)! }));
  return substituted(
    { summary, unknowns: all, change: withTangents(base, change, pushed.slice(unknowns.length)) },
    renaming,
  );
}

function emitScheme(
  bench: Workbench<Dynamics>,
  { summary, unknowns, change, action }: Scheme,
  { name, compensated }: Setup,
): Built {
  const { storage, problem, result, value } = bench;
  const explicit = unknowns.length === 0;
  const guess = storage.block(
    "guess",
    unknowns.map((unknown) => unknown.guess),
  );
  const improved = storage.blockLike("improved", guess.parts);
  const kernel: Kernel = {
    name: explicit ? `${name}Step` : `${name}Iteration`,
    summary: `${explicit ? "The change of the state over a step" : "One round of the fixed point for a step"} of ${name}.\n${summary}`,
    formulas: explicit ? change.map((part, place) => [`change of ${problem.variables[place]!.name}`, part]) : [],
    steps: [assign([...improved.parts, ...result.parts], [...unknowns.map((unknown) => unknown.improved), ...change])],
  };
  const stepper = (actionKernel?: Kernel): Code => {
    const step = object({ kernel, compensated, action: actionKernel });
    if (explicit) return code`explicitStep(frame, ${step})`;
    const likes = list(unknowns.map(({ like }) => problem.variables.indexOf(like)));
    return code`implicitStep(frame, ${step}, ${object({ guess: code`frame.w.${guess.whole}`, improved: code`frame.w.${improved.whole}`, likes })})`;
  };
  const withAction = (): Code =>
    stepper({
      name: `${name}Action`,
      summary: "Writes the discrete Lagrangian of the step to `value`.",
      steps: [assign([value], [action!()])],
      cold: true,
    });
  return { stepper: stepper(), withAction: action && withAction, explicit };
}

function schemeFor(bench: Workbench<Dynamics>, make: SchemeMaker): Scheme {
  const made = make(bench.isTangent ? (bench.parent as Workbench<Dynamics>) : bench);
  const scheme = madeExplicit(made) ?? made;
  return bench.isTangent ? linearizedScheme(bench, scheme) : scheme;
}

export function fromScheme(
  make: SchemeMaker,
  makeAdjoint: SchemeMaker = (bench) => adjointScheme(bench, make(bench)),
): Pick<Stepping, "build" | "buildAdjoint"> {
  const builder =
    (maker: SchemeMaker): Stepping["build"] =>
    (bench, setup) =>
      emitScheme(bench, schemeFor(bench, maker), setup);
  return { build: builder(make), buildAdjoint: builder(makeAdjoint) };
}
