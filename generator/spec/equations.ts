// The sections that make a spec a motion or a cost.
import { gradient } from "../calculus/gradient.js";
import { opposite } from "../graph/arrays.js";
import { sameNodes } from "../graph/indices.js";
import { Depends, input, isConstant, ZERO, type Node } from "../graph/node.js";
import { replace } from "../graph/rewrite.js";
import { halves } from "../graph/tuples.js";
import { declareDefaultMomenta, declareVariables, entriesOf, type Declared, type Later } from "./declarations.js";
import type { Entry } from "./document.js";
import { chooseFrom } from "./errors.js";
import { asExtent } from "./functions.js";
import { lagrangianMotion, type Equations } from "./lagrangian.js";
import type { Crossing, Motion, Objective } from "./problem.js";
import { ANYTHING, type Reader } from "./reader.js";
import { EVENT, GEOMETRY_KEYS, VARIABLE, type Sections } from "./schema.js";
import { located } from "./scope.js";
import { describeShape } from "./values.js";

type Statement = (Motion | Objective) & { readonly variables: readonly Node[] };

/** For each key that defines a problem: the keys that it needs, and those that it may have. */
const KINDS = {
  hamiltonian: [
    ["coordinates", "momenta"],
    ["invariants", "events"],
  ],
  lagrangian: [
    ["coordinates", "velocities"],
    ["momenta", "invariants", "events"],
  ],
  field: [["state"], ["invariants", "events"]],
  minimize: [["variables"], []],
  maximize: [["variables"], []],
  variables: [[], []],
} as const;

type Kind = keyof typeof KINDS;

function kindOf(root: Entry, sections: Sections): Kind {
  const kinds = Object.keys(KINDS) as Kind[];
  const kind = kinds.find((key) => sections[key]);
  if (!kind) throw root.error("The spec states no problem.", `Add one of the keys ${kinds.join(", ")}.`);
  const own: readonly string[] = [kind, ...KINDS[kind].flat()];
  for (const key of [...kinds, ...Object.values(KINDS).flat(2)]) {
    const stray = own.includes(key) ? undefined : sections[key];
    if (stray)
      throw stray.key!.error(
        `"${key}" does not go with "${kind}".`,
        own.length > 1 ? `With "${kind}", use ${own.slice(1).join(", ")}.` : "Remove one of the two.",
      );
  }
  const missing = KINDS[kind][0].find((key) => !sections[key]);
  if (missing)
    throw sections[kind]!.key!.error(`"${kind}" needs "${missing}".`, `Add "${missing}: [x, y]", with your names.`);
  return kind;
}

/** The entries of a map whose keys must name some of the nodes. */
export function byNode(section: Entry | undefined, nodes: readonly Node[], what: string): Map<Node, Entry> {
  const known = new Map(nodes.map((node) => [node.name!, node]));
  return new Map(
    entriesOf(section).map((entry) => {
      const name = entry.key!.text();
      if (known.has(name)) return [known.get(name)!, entry];
      throw entry.key!.error(
        `"${name}" is not ${what}.`,
        known.size > 0 ? chooseFrom(name, [...known.keys()]) : "Remove it.",
      );
    }),
  );
}

function partnersOf(coordinates: readonly Declared[], partners: readonly Declared[], what: string): Node[] {
  return partners.map(({ node, entry }, place) => {
    const { shape, name } = coordinates[place]!.node();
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

function declareMotion(reader: Reader, sections: Sections): Later<Statement> {
  const time = input("t", Depends.time);
  reader.scope.fallbacks.set("t", { node: time });
  const first = declareVariables(reader, sections.coordinates ?? sections.state!, Depends.coordinate);
  const partners = (section: Entry | undefined): Declared[] | undefined =>
    section && declareVariables(reader, section, Depends.momentum, first);
  const velocities = partners(sections.velocities) ?? [];
  const momenta = partners(sections.momenta) ?? (sections.lagrangian ? declareDefaultMomenta(reader, first) : []);
  const [manifold] = [...first, ...velocities, ...momenta].flatMap(({ entry }) =>
    ["manifold", ...GEOMETRY_KEYS].flatMap((key) => (entry.isMap && entry.get(key)) || []),
  );
  if (manifold) throw manifold.error("Only the variables of a cost can lie on a manifold.", "Give just the shape.");

  const complex = [...first, ...velocities, ...momenta].find((each) => each.isComplex);
  if (complex)
    throw complex.entry.error("Only the variables of a cost can be complex.", "Declare the real and imaginary parts.");

  const mechanical = (entry: Entry): Equations => {
    const coordinates = first.map(({ node }) => node());
    const names = {
      coordinates,
      velocities: partnersOf(first, velocities, "velocity"),
      momenta: partnersOf(first, momenta, "momentum"),
      time,
    };
    const value = reader.shaped(entry, [], ANYTHING);
    return located(entry, () =>
      sections.lagrangian
        ? lagrangianMotion(entry, value, names)
        : hamiltonianMotion(value, [...coordinates, ...names.momenta]),
    );
  };
  return () => {
    const motion = sections.field
      ? fieldMotion(reader, sections.field, first)
      : mechanical(sections.hamiltonian ?? sections.lagrangian!);
    const ofState = (node: Node): Node => replace([node], motion.derived)[0]!;
    const invariants = entriesOf(sections.invariants).map(
      (entry) => [entry.key!.text(), ofState(reader.formula(entry, ANYTHING))] as const,
    );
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
    return { kind: "dynamics", time, ...motion, invariants: new Map(invariants), events };
  };
}

export function declareEquations(reader: Reader, root: Entry, sections: Sections): Later<Statement> {
  const kind = kindOf(root, sections);
  if (!sections.variables) return declareMotion(reader, sections);
  const stray = kind === "variables" && (sections.methods ?? sections.derivatives);
  if (stray)
    throw stray.key!.error(
      `"${stray.key!.text()}" needs a cost.`,
      'Add "minimize", or remove it to get just the geometry.',
    );
  const declared = declareVariables(reader, sections.variables, Depends.coordinate);
  return () => ({
    kind: "cost",
    variables: declared.map(({ node }) => node()),
    cost: kind === "variables" ? ZERO : reader.shaped(sections[kind]!, [], ANYTHING),
    isGeometry: kind === "variables",
    maximize: kind === "maximize",
    placements: declared.map(({ manifold, entry, isComplex }) => ({
      isComplex,
      manifold: manifold?.text() ?? "euclidean",
      entry: manifold ?? entry,
      declaration: entry,
      options: (schema) =>
        entry.isMap ? reader.options(entry, schema, Object.keys(VARIABLE.shape)) : schema.parse({}),
      extent: (written) => located(written, () => asExtent({ node: reader.formula(written, Depends.size) })),
    })),
  });
}
