// Which kind of problem the sections of a spec state.
import type { Node } from "../graph/node.js";
import type { Later } from "./declarations.js";
import type { Entry } from "./document.js";
import { declareMotion, type Motion } from "./motion.js";
import { declareObjective, type Objective } from "./objective.js";
import type { Reader } from "./reader.js";
import type { Sections } from "./schema.js";

type Statement = (Motion | Objective) & { readonly variables: readonly Node[] };

/** For each key that defines a problem: the keys that it needs, and those that it may have. */
const KINDS = {
  structure: [
    ["state", "hamiltonian"],
    ["invariants", "events"],
  ],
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

function checkKeys(root: Entry, sections: Sections): void {
  const kinds = Object.keys(KINDS) as Kind[];
  const kind = kinds.find((key) => sections[key]);
  if (!kind) throw root.error("The spec states no problem.", `Add one of the keys ${kinds.slice(1).join(", ")}.`);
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
}

export function declareEquations(reader: Reader, root: Entry, sections: Sections): Later<Statement> {
  checkKeys(root, sections);
  return sections.variables ? declareObjective(reader, sections) : declareMotion(reader, sections);
}
