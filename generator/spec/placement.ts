import { Depends } from "../graph/node.js";
import type { Declared } from "./declarations.js";
import { asExtent } from "./functions.js";
import type { Placement } from "./problem.js";
import type { Reader } from "./reader.js";
import { VARIABLE } from "./schema.js";
import { located } from "./scope.js";

export function placementOf(reader: Reader, { manifold, entry, isComplex }: Declared): Placement {
  return {
    isComplex,
    manifold: manifold?.text() ?? "euclidean",
    entry: manifold ?? entry,
    declaration: entry,
    options: (schema) => (entry.isMap ? reader.options(entry, schema, Object.keys(VARIABLE.shape)) : schema.parse({})),
    extent: (written) => located(written, () => asExtent({ node: reader.formula(written, Depends.size) })),
  };
}
