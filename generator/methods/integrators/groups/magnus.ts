import { z } from "zod";
import { directionalDerivatives } from "../../../calculus/forward.js";
import { degree } from "../../../calculus/structure.js";
import { add } from "../../../graph/arithmetic.js";
import { array, read, tabulateTerms } from "../../../graph/arrays.js";
import { normalize } from "../../../graph/indices.js";
import { Depends, ONE, STATE } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { flatten, lengthOf, zerosLike } from "../../../graph/tuples.js";
import type { Dynamics } from "../../../spec/problem.js";
import { code } from "../../code.js";
import { leavesManifoldsNearby } from "../constrained/surfaces.js";
import { imagesOfAxes } from "../../../graph/linear.js";
import { inSection } from "../sources.js";
import { evenOrderOption, fromRuntime, isKeptBy, stepMethod } from "../stepping.js";
import { actionOf, linearGenerator, type Orbit } from "./actions.js";

/** For y' = A*y + b, the matrix [[A, b], [0, 0]] moves the whole state with a 1 below it. */
function affineOrbit({ variables, rates }: Dynamics): Orbit {
  const n = lengthOf(variables);
  const transposed = imagesOfAxes(variables, (axis) => directionalDerivatives(rates, pairUp(variables, axis)));
  const offset = flatten(replace(rates, pairUp(variables, zerosLike(variables))));
  const terms = [
    ...tabulateTerms([n, n], [], ([i, j]) => read(transposed, [j!, i!])),
    ...tabulateTerms([n], [], (at) => read(offset, at)).map((term) => ({ ...term, position: [...term.position, n] })),
  ];
  const order = normalize(add(n, ONE));
  return { kind: "affine", generator: array([order, order], terms) };
}

export const magnus = stepMethod({
  id: "magnus",
  summary: "For linear systems y' = A(t)*y + b(t): order 2, 4 or 6, symmetric, stays in the group; exact if constant",
  source: inSection("IV.7"),
  options: z.object({ order: evenOrderOption(6).default(4) }),
  takesManifolds: true,
  objection(problem) {
    const place = problem.rates.findIndex((rate) => degree(rate, STATE) > 1);
    if (place >= 0) return `the rate of ${problem.variables[place]!.name} is not linear in the state`;
    return problem.variables.length === 1 ? undefined : leavesManifoldsNearby(problem);
  },
  stepping(problem, { order }) {
    const { variables, rates, hamiltonian } = problem;
    const generator = variables.length === 1 ? linearGenerator(variables[0]!, rates[0]!) : undefined;
    const orbit: Orbit = generator ? { kind: "product", generator } : affineOrbit(problem);
    return {
      title: "Magnus's method",
      variant: `order ${order}`,
      order,
      symplectic: hamiltonian !== undefined,
      symmetric: true,
      keeps: (invariant) => !(invariant.depends & Depends.time) && isKeptBy(problem, rates, invariant),
      ...fromRuntime((bench, { name, compensated }) => ({
        stepper: code`magnusSteps(frame, ${actionOf(bench, name, [orbit])}, ${order}, ${compensated})`,
        explicit: true,
      })),
    };
  },
});
