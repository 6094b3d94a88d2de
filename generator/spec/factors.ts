// A matrix of low rank that is held as its factors: U above W, for U*W'.
import { add, multiply } from "../graph/arithmetic.js";
import { read, tabulate, total } from "../graph/arrays.js";
import { chooseIndex, normalize } from "../graph/indices.js";
import { Depends, freeOf, input, ZERO, type Node } from "../graph/node.js";
import type { Entry } from "./document.js";
import { asExtent } from "./functions.js";
import type { Reader } from "./reader.js";
import { located } from "./scope.js";
import type { Habitat, Value } from "./value.js";

export function isFactored({ manifold, option }: Habitat): boolean {
  return manifold === "fixed-rank" && option("factored")?.toLowerCase() === "true";
}

/** The position, and the loops over the rank that are older than its own. A newer loop runs innermost, along the factors' rows. */
function withOlderLoops(rank: Node, at: readonly Node[]): Node[] {
  const [taken, newest] = [[...at, ...freeOf(at)], freeOf(at).at(-1)?.id ?? 0];
  for (let index; (index = chooseIndex(ZERO, rank, taken)).id < newest;) taken.push(index);
  return taken;
}

/** The variable's own node, and the product that formulas see. */
export function declareFactors(reader: Reader, entry: Entry, shape: readonly Node[], habitat: Habitat): [Node, Value] {
  const written = entry.get("rank");
  if (!written || shape.length !== 2)
    throw entry.error(
      "A matrix in factors needs a rank and the shape [m, n].",
      'Write them as in "shape: [9, 7], rank: 2".',
    );
  const [height, width] = shape as [Node, Node];
  const rank = located(written, () => asExtent({ node: reader.formula(written, Depends.size) }));
  const factors = input(entry.key!.text(), Depends.coordinate, { shape: [normalize(add(height, width)), rank] });
  const entryAt = (at: readonly Node[]): Node =>
    total([rank], withOlderLoops(rank, at), ([k]) =>
      multiply(read(factors, [at[0]!, k!]), read(factors, [normalize(add(height, at[1]!)), k!])),
    );
  return [factors, { node: tabulate(shape, [], entryAt), habitat: { ...habitat, entryAt } }];
}
