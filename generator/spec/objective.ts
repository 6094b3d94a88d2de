// The sections that state a cost.
import { Depends, ZERO, type Node } from "../graph/node.js";
import { declareVariables, type Later } from "./declarations.js";
import { placementOf } from "./placement.js";
import type { Placement } from "./problem.js";
import { ANYTHING, type Reader } from "./reader.js";
import type { Sections } from "./schema.js";

export interface Objective {
  readonly kind: "cost";
  /** With the user's sign. */
  readonly cost: Node;
  readonly maximize: boolean;
  /** Set if the spec gives no cost, and asks for the geometry of its variables. The cost is then 0. */
  readonly isGeometry: boolean;
  /** The manifold of each variable. */
  readonly placements: readonly Placement[];
}

export function declareObjective(
  reader: Reader,
  sections: Sections,
): Later<Objective & { readonly variables: readonly Node[] }> {
  const cost = sections.minimize ?? sections.maximize;
  const stray = !cost && (sections.methods ?? sections.derivatives ?? sections.constraints);
  if (stray)
    throw stray.key!.error(
      `"${stray.key!.text()}" needs a cost.`,
      'Add "minimize", or remove it to get just the geometry.',
    );
  const declared = declareVariables(reader, sections.variables!, Depends.coordinate);
  return () => ({
    kind: "cost",
    variables: declared.map(({ node }) => node()),
    cost: cost ? reader.shaped(cost, [], ANYTHING) : ZERO,
    isGeometry: !cost,
    maximize: sections.maximize !== undefined,
    placements: declared.map((each) => placementOf(reader, each)),
  });
}
