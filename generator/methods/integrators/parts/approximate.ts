// Strang's splitting, where some parts have no exact flow and take a symmetric step instead.
import { isZero } from "../../../graph/arrays.js";
import { constant } from "../../../graph/node.js";
import { pairUp } from "../../../graph/rewrite.js";
import { placeholders, plus, scaled, type Tuple } from "../../../graph/tuples.js";
import { code, list } from "../../code.js";
import { fromScheme, substituted, unknownsOf, type SchemeMaker } from "../scheme.js";
import type { Stepping } from "../stepping.js";
import type { Flow } from "./flows.js";

export function flowScheme(flow: Flow): SchemeMaker {
  return ({ h }) => ({ summary: "The exact flow of one part.", unknowns: [], change: flow.change(h) });
}

export function midpointScheme(rates: Tuple): SchemeMaker {
  return ({ problem: { variables }, h }) => {
    const moves = (_: unknown, place: number): boolean => !isZero(rates[place]!);
    const [moving, change] = [variables.filter(moves), scaled(h, rates)];
    const guesses = placeholders("move", moving);
    const unknowns = unknownsOf(guesses, change.filter(moves), moving);
    const middle = pairUp(moving, plus(moving, scaled(constant(0.5), guesses)));
    return substituted({ summary: "The midpoint rule for one part.", unknowns, change }, middle);
  };
}

/** Half steps by the parts around a whole step by the last. All take the time in the middle of the step. */
export function byStrang(schemes: readonly SchemeMaker[]): Stepping["build"] {
  return (bench, setup) => {
    const parts = schemes.map((make, place) =>
      fromScheme(make).build(bench, { ...setup, name: `${setup.name}Part${place + 1}` }),
    );
    const sequence = [...parts, ...parts.toReversed().slice(1)];
    const shares = sequence.map((part) => (part === parts.at(-1) ? 1 : 0.5));
    return {
      stepper: code`composed(frame, ${list(sequence.map(({ stepper }) => stepper))}, ${list(shares)}, ${list(shares.map(() => 0.5))})`,
      explicit: parts.every(({ explicit }) => explicit),
    };
  };
}
