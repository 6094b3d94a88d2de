// The sections that make a spec a motion or a cost.
import { gradient } from "../calculus/gradient.js";
import { opposite } from "../graph/arrays.js";
import { sameNodes } from "../graph/indices.js";
import { Depends, input, type Node } from "../graph/node.js";
import { declareVariables, entriesOf, type Declared, type Later } from "./declarations.js";
import type { Entry } from "./document.js";
import { chooseFrom } from "./errors.js";
import type { Motion, Objective } from "./problem.js";
import { ANYTHING, type Reader } from "./reader.js";
import type { Sections } from "./schema.js";
import { located } from "./scope.js";
import { describeShape } from "./values.js";

type Equations = (Motion | Objective) & { readonly variables: readonly Node[] };

/** For each key that defines a problem: the keys that it needs, and those that it may have. */
const KINDS = {
  hamiltonian: [["coordinates", "momenta"], ["invariants"]],
  field: [["state"], ["invariants"]],
  minimize: [["variables"], []],
  maximize: [["variables"], []],
} as const;

type Rates = Pick<Equations & Motion, "variables" | "hamiltonian" | "rates">;
type Kind = keyof typeof KINDS;

function kindOf(root: Entry, sections: Sections): Kind {
  const kinds = Object.keys(KINDS) as Kind[];
  const kind = kinds.find((key) => sections[key]);
  if (!kind) throw root.error("The spec states no problem.", `Add one of the keys ${kinds.join(", ")}.`);
  const own: readonly string[] = [kind, ...KINDS[kind].flat()];
  for (const key of [...kinds, ...Object.values(KINDS).flat(2)]) {
    const stray = own.includes(key) ? undefined : sections[key];
    if (stray)
      throw stray.key!.error(`"${key}" does not go with "${kind}".`, `With "${kind}", use ${own.slice(1).join(", ")}.`);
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

function hamiltonianMotion(
  reader: Reader,
  entry: Entry,
  coordinates: readonly Declared[],
  momenta: readonly Declared[],
): Rates {
  const variables = [...coordinates, ...momenta].map(({ node }) => node());
  momenta.forEach(({ node, entry: declaration }, place) => {
    const { shape, name } = variables[place]!;
    if (sameNodes(node().shape, shape)) return;
    throw declaration.error(`The momentum of "${name}" must be ${describeShape(shape)}.`, "Give both the same shape.");
  });
  const hamiltonian = reader.shaped(entry, [], ANYTHING);
  // q' = dH/dp, p' = -dH/dq
  const slopes = located(entry, () => gradient(hamiltonian, variables));
  const forces = slopes.slice(0, coordinates.length).map(opposite);
  return { variables, hamiltonian, rates: [...slopes.slice(coordinates.length), ...forces] };
}

function fieldMotion(reader: Reader, section: Entry, state: readonly Declared[]): Rates {
  const variables = state.map(({ node }) => node());
  const entries = byNode(section, variables, "a state variable");
  const rates = variables.map((node) => {
    if (entries.has(node)) return reader.shaped(entries.get(node)!, node.shape, ANYTHING, true);
    throw section.key!.error(`The field gives no derivative of "${node.name}".`, `Add "${node.name}: formula".`);
  });
  return { variables, hamiltonian: undefined, rates };
}

function declareMotion(reader: Reader, sections: Sections): Later<Equations> {
  const time = input("t", Depends.time);
  reader.scope.fallbacks.set("t", { node: time });
  const first = declareVariables(reader, sections.coordinates ?? sections.state!, Depends.coordinate);
  const momenta = sections.momenta ? declareVariables(reader, sections.momenta, Depends.momentum, first) : [];
  const manifold = [...first, ...momenta].find((each) => each.manifold)?.manifold;
  if (manifold) throw manifold.error("Only the variables of a cost can lie on a manifold.", "Give just the shape.");
  return () => {
    const { hamiltonian, field } = sections;
    const motion = hamiltonian
      ? hamiltonianMotion(reader, hamiltonian, first, momenta)
      : fieldMotion(reader, field!, first);
    const invariants = entriesOf(sections.invariants).map(
      (entry) => [entry.key!.text(), reader.formula(entry, ANYTHING)] as const,
    );
    return { kind: "dynamics", time, ...motion, invariants: new Map(invariants) };
  };
}

export function declareEquations(reader: Reader, root: Entry, sections: Sections): Later<Equations> {
  const kind = kindOf(root, sections);
  if (kind === "hamiltonian" || kind === "field") return declareMotion(reader, sections);
  const declared = declareVariables(reader, sections.variables!, Depends.coordinate);
  return () => ({
    kind: "cost",
    variables: declared.map(({ node }) => node()),
    cost: reader.shaped(sections[kind]!, [], ANYTHING),
    maximize: kind === "maximize",
    placements: declared.map(({ manifold, entry }) => ({
      manifold: manifold?.text() ?? "euclidean",
      entry: manifold ?? entry,
    })),
  });
}
