// What `explain` says of a motion.
import { directionalDerivatives } from "../calculus/forward.js";
import { gradient } from "../calculus/gradient.js";
import { Jacobian } from "../calculus/jacobian.js";
import { degree, findKink, hamiltonianStructure } from "../calculus/structure.js";
import { expansionObjection, taylorCoefficients, type Flow } from "../calculus/taylor.js";
import { negate } from "../graph/arithmetic.js";
import { Depends, input, ONE, STATE, type Node } from "../graph/node.js";
import { printNode } from "../graph/print.js";
import { pairUp, replace } from "../graph/rewrite.js";
import { halves, minus, plus, zerosLike } from "../graph/tuples.js";
import type { Plan } from "../methods/plan.js";
import type { Block, Section } from "../report/document.js";
import type { Dynamics, Mechanics } from "../spec/problem.js";
import { withNamedConstants } from "./constants.js";
import { derivativeSections } from "./derivatives.js";
import { about, Writer, type Formula } from "./equations.js";
import { multiplied } from "./multipliers.js";
import { generatingSection, modifiedSection, momentaSection } from "./symplectic.js";

const TAYLOR_DEGREE = 3;

export function motionStructure(problem: Dynamics): string[] {
  const { hamiltonian, mechanics, energy, rates, constraints, habitats } = problem;
  const [kink, isTimed] = [
    findKink(rates),
    [...rates, ...(energy ? [energy] : [])].some(({ depends }) => depends & Depends.time),
  ];
  const { coupling, constantMass } = hamiltonian ? hamiltonianStructure(hamiltonian, ...halves(rates)) : {};
  const kind =
    mechanics && hamiltonian
      ? "It is a Lagrangian system. The Legendre transform gives its Hamiltonian, so its flow is symplectic."
      : hamiltonian
        ? "It is a Hamiltonian system, so its flow is symplectic."
        : energy
          ? "It has an energy H, but its variables are not canonical pairs: its equations are y' = B(y)*grad(H)."
          : "It is a general differential equation, with no Hamiltonian.";
  const facts = [
    kind,
    hamiltonian &&
      (coupling
        ? `It is not separable: ${printNode(coupling, 30).replace(/^\.\.\.$/, "a term")} ties coordinates to momenta. Symplectic steps are then implicit in general.`
        : "It is separable, H = T(p) + U(q), so explicit symplectic steps serve."),
    constantMass && "Its mass matrix is constant.",
    ...[...habitats].map(([{ name }, habitat]) => `${name} moves on the manifold ${habitat}.`),
    constraints.length > 0 && "Constraints hold the motion on a surface.",
    isTimed
      ? `It depends on the time${energy ? ", so the energy is not conserved" : ""}.`
      : `It does not depend on the time${energy ? ", so the energy is conserved" : ""}.`,
    constraints.length === 0 && rates.every((rate) => degree(rate, STATE) <= 1) && "Its equations are linear.",
    kink
      ? `It has a corner or a jump at ${printNode(kink)}. A method loses its order where it crosses that.`
      : "Its formulas have no corners.",
  ];
  return facts.filter((fact) => typeof fact === "string");
}

function rateFormulas({ variables, rates }: Pick<Flow, "variables" | "rates">): Formula[] {
  return rates.map((rate, place) => [about(variables[place]!.name!, "d#/dt", "\\frac{d#}{dt}"), rate]);
}

interface Reactions {
  /** On each coordinate. */
  readonly forces: readonly Node[];
  readonly blocks: readonly Block[];
}

/** The forces of the constraints c = 0 are the gradient of -λ.c. */
function reactionsOf(problem: Dynamics, writer: Writer): Reactions {
  const { names, product, formulas } = multiplied(problem, writer);
  const paragraph = `The multipliers ${names} take the values that keep these at 0:`;
  const blocks = formulas.length > 0 ? [{ paragraph }, ...writer.blocks(formulas)] : [];
  return { forces: gradient(negate(product), halves(problem.variables)[0]), blocks };
}

/** Lagrange's equations, and the motion in coordinates and velocities. */
function lagrangeSections(
  problem: Dynamics,
  writer: Writer,
  { lagrangian, velocities, momenta }: Mechanics,
  reactions: Reactions,
): [Section[], Flow] {
  const [coordinates, conjugates] = halves(problem.variables);
  const accelerations = coordinates.map(({ name, shape }) =>
    input(writer.unused(`a_${name}`), Depends.other, { shape }),
  );
  const moving = [...coordinates, ...velocities];
  const change = directionalDerivatives(
    momenta,
    pairUp([...moving, problem.time], [...velocities, ...accelerations, ONE]),
  );
  const residuals = minus(change, plus(gradient(lagrangian, coordinates), reactions.forces));
  const forces = minus(zerosLike(coordinates), replace(residuals, pairUp(accelerations, zerosLike(coordinates))));
  const label = ["E(#)", "E(#)"] as const;
  const paragraph = `For each coordinate, E = d/dt(dL/dv) - dL/dq${reactions.blocks.length > 0 ? " + λ.dc/dq" : ""} is 0 along the motion. The accelerations are ${accelerations.map(({ name }) => name).join(", ")}.`;
  const transform: Formula[] = momenta.map((momentum, place) => [about(conjugates[place]!.name!), momentum]);
  const sections = [
    {
      title: "Euler-Lagrange equations",
      blocks: [
        ...writer.blocks([[about("L"), lagrangian]]),
        { paragraph },
        ...writer.blocks(residuals.map((residual, place) => [about(coordinates[place]!.name!, ...label), residual])),
        ...reactions.blocks,
      ],
    },
    {
      title: "Momenta and Hamiltonian",
      blocks: writer.blocks([...transform, [about("H"), problem.hamiltonian!]], transform),
    },
  ];
  return [
    sections,
    {
      variables: moving,
      rates: [...velocities, ...new Jacobian(momenta, velocities).solve(forces)],
      time: problem.time,
    },
  ];
}

function taylorSection(writer: Writer, flow: Flow): Section {
  const [title, reason] = ["Taylor coefficients", expansionObjection(flow.rates)];
  if (reason) return { title, blocks: [{ paragraph: `They are not shown: ${reason}.` }] };
  const rows = taylorCoefficients(flow, TAYLOR_DEGREE).map((row, below) =>
    row.map((node, place): Formula => [
      about(flow.variables[place]!.name!, `c${below + 1}(#)`, `c_${below + 1}(#)`),
      node,
    ]),
  );
  const choices = rows.map((_, dropped) => rows.slice(0, TAYLOR_DEGREE - dropped).flat());
  return {
    title,
    blocks: [
      { paragraph: "After a short time h, each variable y is y + c1(y)*h + c2(y)*h^2 + c3(y)*h^3 + ..." },
      ...writer.blocks(...choices),
    ],
  };
}

export function motionSections(original: Dynamics, plans: readonly Plan[]): Section[] {
  const problem = withNamedConstants(original);
  const { hamiltonian, energy, variables, constraints, rates } = problem;
  // On a group, a velocity is not the derivative of a coordinate, and Lagrange's equations take another form.
  const mechanics = hamiltonian && problem.mechanics;
  const given = mechanics?.lagrangian ?? energy;
  const writer = new Writer(problem, [...(given ? [given] : rates), ...constraints.map(({ value }) => value)]);
  const isFree = constraints.length === 0;
  const reactions = hamiltonian && reactionsOf(problem, writer);
  const plain = (): Section => {
    const [velocities, forces] = halves(rates);
    const own = rateFormulas({
      variables,
      rates: reactions ? [...velocities, ...plus(forces, reactions.forces)] : rates,
    });
    const blocks = writer.blocks(...(energy ? [[[about("H"), energy] as const, ...own]] : []), own);
    return {
      title: hamiltonian ? "Hamilton's equations" : "Equations",
      blocks: [...blocks, ...(reactions?.blocks ?? [])],
    };
  };
  const [equations, flow] = mechanics ? lagrangeSections(problem, writer, mechanics, reactions!) : [[plain()], problem];
  return [
    ...equations,
    ...(hamiltonian ? [momentaSection(original)] : []),
    ...(given ? derivativeSections(writer, mechanics ? "L" : "H", given, mechanics ? flow.variables : variables) : []),
    ...(isFree ? [taylorSection(writer, flow)] : []),
    ...(hamiltonian && isFree
      ? [generatingSection(problem, writer, plans), modifiedSection(problem, writer, plans)]
      : []),
  ];
}
