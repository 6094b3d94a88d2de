// Linear maps of tuples, entry by entry.
import { read, tabulate } from "./arrays.js";
import { compare, indicator } from "./conditions.js";
import type { Node } from "./node.js";
import { flatten, lengthOf, outerIndex, stackAlong, unflatten, type Tuple } from "./tuples.js";
import { positionsIn } from "./indices.js";

/** Each part has one value in all its entries. */
export function filledWith(like: Tuple, value: (place: number) => Node): Node[] {
  return like.map(({ shape }, place) => {
    const own = value(place);
    return tabulate(shape, [own], () => own);
  });
}

/** 1 at a flat place, and 0 elsewhere. */
export function unitAt(like: Tuple, place: Node): Node[] {
  return unflatten(like, [place], (own) => indicator(compare("equal", own, place)));
}

/** The transpose of a linear map's matrix. */
export function imagesOfAxes(like: Tuple, map: (axis: Tuple) => Tuple): Node {
  const j = outerIndex(lengthOf(like));
  return stackAlong(j, flatten(map(unitAt(like, j))));
}

/** The scalars of a tuple whose shapes are fixed. */
export function entriesOf(parts: Tuple): Node[] {
  return parts.flatMap((part) => positionsIn(part.shape).map((at) => read(part, at)));
}

/** The tuple that a flat vector, or a list of scalars, holds. */
export function shapedLike(like: Tuple, entries: Tuple): Node[] {
  const vector = flatten(entries);
  return unflatten(like, [vector], (place) => read(vector, [place]));
}
