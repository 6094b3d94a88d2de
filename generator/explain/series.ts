// Series in the step size that describe symplectic methods, from Hairer, Lubich and Wanner, Geometric Numerical
// Integration, sections VI.5.4 and IX.3. The time counts as one more coordinate, whose velocity is 1.
import { directionalDerivatives } from "../calculus/forward.js";
import { gradient } from "../calculus/gradient.js";
import { PathExpansion } from "../calculus/taylor.js";
import { addAll, multiply } from "../graph/arithmetic.js";
import { constant, Depends, input, ONE, ZERO, type Node } from "../graph/node.js";
import { pairUp, replace } from "../graph/rewrite.js";
import { halves, placeholders, type Tuple } from "../graph/tuples.js";
import type { Dynamics } from "../spec/problem.js";

/** S1 to S<degree> of the exact flow's S = p.q + h*S1 + h^2*S2 + ..., from dS/dh = H(dS/dp, p, t + h). */
export function generatingSeries({ hamiltonian, variables, time }: Dynamics, degree: number): Node[] {
  const [coordinates, momenta] = halves(variables);
  const path = new PathExpansion([hamiltonian!], [...coordinates, time]);
  const terms = [hamiltonian!];
  for (let k = 1; k < degree; k++) {
    path.extend([...gradient(terms.at(-1)!, momenta), k === 1 ? ONE : ZERO]);
    terms.push(multiply(constant(1 / (k + 1)), path.at(k)[0]!));
  }
  return terms;
}

export interface Corrections {
  /** The terms in h and in h^2, for symplectic Euler with the kick first. */
  readonly euler: readonly [Node, Node];
  /** The terms in h^2. */
  readonly verlet: Node;
  readonly midpoint: Node;
}

/** With the drift a = (dH/dp, 0) and the kick b = (0, -dH/dq), each is made of H'(a), H''(a, a), H''(a, b) and H''(b, b). */
export function corrections({ hamiltonian, variables, rates, time }: Dynamics): Corrections {
  const [[coordinates, momenta], [velocities, forces]] = [halves(variables), halves(rates)];
  const moving = [[...coordinates, time], momenta] as const;
  const held: readonly [Tuple, Tuple] = [
    [...placeholders("drift", coordinates), input("pace", Depends.other)],
    placeholders("kick", momenta),
  ];
  const along = (formula: Node, side: 0 | 1): Node =>
    directionalDerivatives([formula], pairUp(moving[side], held[side]))[0]!;
  const [drift, kick] = [along(hamiltonian!, 0), along(hamiltonian!, 1)];
  const forms = replace(
    [drift, along(drift, 0), along(drift, 1), along(kick, 1)],
    pairUp(held.flat(), [...velocities, ONE, ...forces]),
  );
  const mix = (divisor: number, ...weights: number[]): Node =>
    addAll(weights.map((weight, place) => multiply(constant(weight / divisor), forms[place]!)));
  return { euler: [mix(2, -1), mix(12, 0, 1, -4, 1)], verlet: mix(24, 0, 2, -2, -1), midpoint: mix(24, 0, -1, -2, -1) };
}
