// The sections that state a motion.
import { gradient } from "../calculus/gradient.js";
import { opposite } from "../graph/arrays.js";
import { sameNodes } from "../graph/indices.js";
import { Depends, input, isConstant, type Node } from "../graph/node.js";
import { replace } from "../graph/rewrite.js";
import { isTriple } from "../graph/space.js";
import { halves } from "../graph/tuples.js";
import {
  byNode,
  declareDefaultMomenta,
  declareVariables,
  entriesOf,
  type Declared,
  type Later,
} from "./declarations.js";
import type { Entry } from "./document.js";
import { readHabitats, type Habitat } from "./habitats.js";
import { bodyLagrangianMotion, lagrangianMotion, type Equations } from "./lagrangian.js";
import { checkCasimir, mechanicalStructure, poissonMotion, readStructure, type Poisson } from "./poisson.js";
import { ANYTHING, type Reader } from "./reader.js";
import { EVENT, type Sections } from "./schema.js";
import { located } from "./scope.js";
import { describeShape } from "./values.js";

export interface Mechanics {
  /** A formula of the coordinates, `velocities` and the time. */
  readonly lagrangian: Node;
  readonly velocities: readonly Node[];
  /** dL/dv */
  readonly momenta: readonly Node[];
  /** A formula of the state that changes where the mass matrix is singular, if there is a cheap one. */
  readonly inertia?: Node | undefined;
}

export interface Crossing {
  readonly name: string;
  readonly when: Node;
  readonly direction: "rising" | "falling" | "both";
  readonly stop: boolean;
}

export interface Motion {
  readonly kind: "dynamics";
  readonly time: Node;
  /** With a Hamiltonian, the variables are the coordinates and then their momenta. */
  readonly hamiltonian: Node | undefined;
  /** Set for a Poisson system that is not canonical. Its Hamiltonian is `energy`. */
  readonly poisson?: Poisson | undefined;
  /** The variables that lie on manifolds. */
  readonly habitats: ReadonlyMap<Node, Habitat>;
  /** The time derivative of each variable, without the forces of any constraints. */
  readonly rates: readonly Node[];
  readonly energy: Node | undefined;
  /** Set if the spec gives a Lagrangian that has a Legendre transform. */
  readonly mechanics: Mechanics | undefined;
  /** What the state shows beside the variables, such as velocities: the input that has its name, and its formula. */
  readonly derived: ReadonlyMap<Node, Node>;
  readonly invariants: ReadonlyMap<string, Node>;
  readonly events: readonly Crossing[];
}

function partnersOf(coordinates: readonly Declared[], partners: readonly Declared[], what: string): Node[] {
  return partners.map(({ node, entry }, place) => {
    const { shape, name } = coordinates[place]!.node();
    if (readHabitats([coordinates[place]!]).size > 0) {
      if (isTriple(node().shape)) return node();
      throw entry.error(
        `The ${what} of "${name}" is the angular one in the body's frame, a vector of length 3.`,
        `Declare it with that shape, as in "${what === "velocity" ? "velocities: { Ω: 3 }" : "momenta: { y: 3 }"}".`,
      );
    }
    if (sameNodes(node().shape, shape)) return node();
    throw entry.error(`The ${what} of "${name}" must be ${describeShape(shape)}.`, "Give both the same shape.");
  });
}

/** q' = dH/dp, p' = -dH/dq */
export function hamiltonianMotion(hamiltonian: Node, variables: readonly Node[]): Equations {
  const [byPosition, velocities] = halves(gradient(hamiltonian, variables));
  const rates = [...velocities, ...byPosition.map(opposite)];
  return { variables, hamiltonian, energy: hamiltonian, rates, mechanics: undefined, derived: new Map() };
}

function fieldMotion(reader: Reader, section: Entry, state: readonly Declared[]): Equations {
  const variables = state.map(({ node }) => node());
  const entries = byNode(section, variables, "a state variable");
  const rates = variables.map((node) => {
    if (entries.has(node)) return reader.shaped(entries.get(node)!, node.shape, ANYTHING, true);
    throw section.key!.error(`The field gives no derivative of "${node.name}".`, `Add "${node.name}: formula".`);
  });
  return { variables, hamiltonian: undefined, energy: undefined, rates, mechanics: undefined, derived: new Map() };
}

export function declareMotion(reader: Reader, sections: Sections): Later<Motion & Equations> {
  const time = input("t", Depends.time);
  reader.scope.fallbacks.set("t", { node: time });
  const first = declareVariables(reader, sections.coordinates ?? sections.state!, Depends.coordinate);
  const partners = (section: Entry | undefined): Declared[] | undefined =>
    section && declareVariables(reader, section, Depends.momentum, first);
  const velocities = partners(sections.velocities) ?? [];
  const momenta =
    partners(sections.momenta) ?? (sections.lagrangian ? declareDefaultMomenta(reader, first, velocities) : []);
  const complex = [...first, ...velocities, ...momenta].find((each) => each.isComplex);
  if (complex)
    throw complex.entry.error("Only the variables of a cost can be complex.", "Declare the real and imaginary parts.");

  const mechanical = (entry: Entry, habitats: Motion["habitats"]): Equations => {
    const coordinates = first.map(({ node }) => node());
    if (sections.structure) {
      const poisson = located(sections.structure, () => readStructure(reader, sections.structure!, coordinates));
      return located(entry, () => poissonMotion(reader.shaped(entry, [], ANYTHING), coordinates, poisson));
    }
    const isBody = (node: Node): boolean => habitats.get(node) === "rotations" && isTriple(node.shape.slice(1));
    const odd = [...first, ...velocities, ...momenta].find(
      (each) => habitats.has(each.node()) && !(first.includes(each) && isBody(each.node())),
    );
    if (odd) {
      throw odd.manifold!.error(
        "In mechanics, only coordinates can lie on a manifold, and only on rotations of the shape [3, 3].",
        'Write the equations of any other under "constraints", as in "dot(q, q) == 1".',
      );
    }
    const names = {
      coordinates,
      velocities: partnersOf(first, velocities, "velocity"),
      momenta: partnersOf(first, momenta, "momentum"),
      time,
    };
    const value = reader.shaped(entry, [], ANYTHING);
    const variables = [...coordinates, ...names.momenta];
    const poisson = habitats.size > 0 ? mechanicalStructure(variables, [...habitats.keys()]) : undefined;
    return located(entry, () => {
      if (!sections.lagrangian)
        return poisson ? poissonMotion(value, variables, poisson) : hamiltonianMotion(value, variables);
      return poisson ? bodyLagrangianMotion(entry, value, names, poisson) : lagrangianMotion(entry, value, names);
    });
  };
  return () => {
    const habitats = readHabitats([...first, ...velocities, ...momenta]);
    const motion = sections.field
      ? fieldMotion(reader, sections.field, first)
      : mechanical(sections.hamiltonian ?? sections.lagrangian!, habitats);
    const ofState = (node: Node): Node => replace([node], motion.derived)[0]!;
    const invariants = entriesOf(sections.invariants).map((entry) => {
      const value = ofState(reader.formula(entry, ANYTHING));
      if (motion.poisson) checkCasimir(entry, value, motion.variables, motion.poisson);
      return [entry.key!.text(), value] as const;
    });
    const events = entriesOf(sections.events).map((entry): Crossing => {
      const { when, direction, stop } = entry.isMap ? entry.check(EVENT) : EVENT.parse({ when: entry });
      const value = reader.shaped(when, [], ANYTHING);
      if (value.op === "where" && value.args.slice(1).every(isConstant)) {
        throw when.error(
          "An event is where a formula crosses zero, and this is a condition.",
          'For "a < b" or "a == b", write "a - b".',
        );
      }
      return { name: entry.key!.text(), when: ofState(value), direction, stop };
    });
    return { kind: "dynamics", time, ...motion, habitats, invariants: new Map(invariants), events };
  };
}
