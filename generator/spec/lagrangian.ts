// A Lagrangian as a motion.
import { directionalDerivatives } from "../calculus/forward.js";
import { gradient } from "../calculus/gradient.js";
import { Jacobian } from "../calculus/jacobian.js";
import { conjugate } from "../calculus/legendre.js";
import { negate } from "../graph/arithmetic.js";
import { Depends, ONE, reachable, type Node } from "../graph/node.js";
import { pairUp, replace } from "../graph/rewrite.js";
import { halves, minus, zerosLike, type Tuple } from "../graph/tuples.js";
import type { Entry } from "./document.js";
import { poissonMotion, type Poisson } from "./poisson.js";
import type { Motion } from "./problem.js";

export type Equations = Pick<Motion, "hamiltonian" | "energy" | "rates" | "mechanics" | "derived" | "poisson"> & {
  readonly variables: Tuple;
};

export interface Names {
  readonly coordinates: Tuple;
  readonly velocities: Tuple;
  readonly momenta: Tuple;
  readonly time: Node;
}

const DEGENERATE =
  "The Lagrangian is degenerate: its mass matrix is singular everywhere, so it does not determine the motion.";

/** L = a(q, t).v - H(q, t) gives equations of first order: (da/dq - da/dq')*v = -dH/dq - da/dt. */
function firstOrderMotion(
  entry: Entry,
  lagrangian: Node,
  slopes: Tuple,
  { coordinates, velocities, momenta, time }: Names,
): Equations {
  const [forces, potentials] = halves(slopes);
  const residual = minus(
    directionalDerivatives(potentials, pairUp([...coordinates, time], [...velocities, ONE])),
    forces,
  );
  const form = potentials.some(({ depends }) => depends & Depends.momentum)
    ? undefined
    : new Jacobian(residual, velocities);
  if (!form || form.isDegenerate()) {
    throw entry.error(DEGENERATE, "Give every coordinate kinetic energy, or eliminate those that have none.");
  }
  const atRest = pairUp(velocities, zerosLike(velocities));
  const rates = form.solve(minus(zerosLike(velocities), replace(residual, atRest)));
  const derived = pairUp([...velocities, ...momenta], [...rates, ...potentials]);
  const energy = negate(replace([lagrangian], atRest)[0]!);
  return { variables: coordinates, hamiltonian: undefined, energy, rates, mechanics: undefined, derived };
}

function refuseMomenta(entry: Entry, lagrangian: Node, momenta: Tuple): void {
  const stray = reachable([lagrangian]).find((node) => momenta.includes(node));
  if (stray)
    throw entry.error(`A Lagrangian cannot depend on the momentum "${stray.name}".`, "Write it in the velocities.");
}

/** With coordinates on rotations, whose velocities are the angular ones in the body's frame. */
export function bodyLagrangianMotion(entry: Entry, lagrangian: Node, names: Names, poisson: Poisson): Equations {
  const { coordinates, velocities, momenta } = names;
  refuseMomenta(entry, lagrangian, momenta);
  const ownMomenta = gradient(lagrangian, velocities);
  const mass = new Jacobian(ownMomenta, velocities);
  if (mass.isDegenerate()) throw entry.error(DEGENERATE, "Give every coordinate kinetic energy.");
  const { solution, value } = conjugate(lagrangian, ownMomenta, mass, velocities, momenta);
  return {
    ...poissonMotion(value, [...coordinates, ...momenta], poisson),
    mechanics: { lagrangian, velocities, momenta: ownMomenta },
    derived: pairUp(velocities, solution),
  };
}

export function lagrangianMotion(entry: Entry, lagrangian: Node, names: Names): Equations {
  const { coordinates, velocities, momenta } = names;
  refuseMomenta(entry, lagrangian, momenta);
  const slopes = gradient(lagrangian, [...coordinates, ...velocities]);
  const [forces, ownMomenta] = halves(slopes);
  const mass = new Jacobian(ownMomenta, velocities);
  if (mass.isDegenerate()) return firstOrderMotion(entry, lagrangian, slopes, names);
  const { solution, value: hamiltonian } = conjugate(lagrangian, ownMomenta, mass, velocities, momenta);
  const derived = pairUp(velocities, solution);
  const inertia = mass.inertia();
  return {
    variables: [...coordinates, ...momenta],
    hamiltonian,
    energy: hamiltonian,
    // q' = v, p' = dL/dq
    rates: [...solution, ...replace(forces, derived)],
    mechanics: {
      lagrangian,
      velocities,
      momenta: ownMomenta,
      inertia: inertia && !(inertia.depends & Depends.momentum) ? inertia : undefined,
    },
    derived,
  };
}
