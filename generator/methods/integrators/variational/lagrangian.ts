// What methods that start from a Lagrangian need of a problem, whichever way it was given.
import { Jacobian } from "../../../calculus/jacobian.js";
import { conjugate } from "../../../calculus/legendre.js";
import { Depends, type Node } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { halves, placeholders, type Tuple } from "../../../graph/tuples.js";
import type { Dynamics, Mechanics } from "../../../spec/problem.js";
import type { Workbench } from "../../workbench.js";
import { needsHamiltonian } from "../stepping.js";

export const NEEDS_LAGRANGIAN = "its Hamiltonian is degenerate, so it has no Lagrangian";

export interface Lagrangian extends Mechanics {
  at(coordinates: Tuple, velocities: Tuple, time: Node): Node;
  /** The mass matrix at the problem's variables, times a change of the velocities. */
  mass(change: Tuple): Node[];
  inverseMass(change: Tuple): Node[];
}

function velocityJacobian({ variables, rates }: Dynamics): Jacobian {
  return new Jacobian(halves(rates)[0], halves(variables)[1]);
}

export function lagrangianObjection(problem: Dynamics): string | undefined {
  if (problem.mechanics && problem.hamiltonian) return undefined;
  return needsHamiltonian(problem) ?? (velocityJacobian(problem).isDegenerate() ? NEEDS_LAGRANGIAN : undefined);
}

export function lagrangianOf({ problem }: Workbench<Dynamics>): Lagrangian {
  const [[coordinates, momenta], [speeds]] = [halves(problem.variables), halves(problem.rates)];
  const jacobian = velocityJacobian(problem);
  const probes = placeholders("probe", momenta);
  const fromHamiltonian = (): Mechanics => {
    const velocities = placeholders("velocity", coordinates, Depends.momentum);
    const { solution, value } = conjugate(problem.hamiltonian!, speeds, jacobian, momenta, velocities);
    return { lagrangian: value, velocities, momenta: solution };
  };
  const mechanics = problem.mechanics ?? fromHamiltonian();
  const { lagrangian, velocities } = mechanics;
  const product = problem.mechanics
    ? replace(new Jacobian(mechanics.momenta, velocities).times(probes), problem.derived)
    : jacobian.solve(probes);
  return {
    ...mechanics,
    at: (q, v, time) =>
      replace([lagrangian], pairUp([...coordinates, ...velocities, problem.time], [...q, ...v, time]))[0]!,
    mass: (change) => replace(product, pairUp(probes, change)),
    inverseMass: (change) => jacobian.times(change),
  };
}
