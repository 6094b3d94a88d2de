// Lists of scalars and arrays, such as the coordinates, treated as one vector.
import { add, addAll, multiply, subtract } from "./arithmetic.js";
import { array, entrywise, innerProduct, read, tabulate, tabulateTerms, zeros } from "./arrays.js";
import { elementCount, flatPosition, normalize } from "./indices.js";
import { Depends, input, make, ZERO, type Node } from "./node.js";

export type Tuple = readonly Node[];

/** The coordinates and the momenta of a Hamiltonian problem, or whatever pairs with them. */
export function halves<Item>(items: readonly Item[]): [Item[], Item[]] {
  return [items.slice(0, items.length / 2), items.slice(items.length / 2)];
}

/** Applies a scalar function to the matching entries of some tuples. */
export function zipEntries(tuples: readonly Tuple[], combine: (...entries: Node[]) => Node): Node[] {
  return tuples[0]!.map((_, place) =>
    entrywise(
      tuples.map((tuple) => tuple[place]!),
      combine,
    ),
  );
}

export function plus(...tuples: Tuple[]): Node[] {
  return zipEntries(tuples, (...entries) => addAll(entries));
}

export function minus(a: Tuple, b: Tuple): Node[] {
  return zipEntries([a, b], subtract);
}

export function scaled(factor: Node, a: Tuple): Node[] {
  return a.map((part) => entrywise([factor, part], multiply));
}

export function dot(a: Tuple, b: Tuple): Node {
  return addAll(a.map((part, place) => innerProduct(part, b[place]!)));
}

export function zerosLike(like: Tuple): Node[] {
  return like.map(({ shape }) => zeros(shape));
}

/** New inputs of the same shapes. */
export function placeholders(label: string, like: Tuple, depends: number = Depends.other): Node[] {
  return like.map(({ name, shape }) => input(`${label}_${name}`, depends, { shape }));
}

/** The sum of x^k*rows[k - 1] over k from 1, by Horner's rule. */
export function powerSeries(x: Node, rows: readonly Tuple[], like: Tuple): Node[] {
  if (rows.length === 0) return zerosLike(like);
  return zipEntries(rows, (...entries) => entries.reduceRight((inner, entry) => multiply(x, add(entry, inner)), ZERO));
}

/** The number of entries before part `end`. */
export function lengthOf(parts: Tuple, end = parts.length): Node {
  return normalize(addAll(parts.slice(0, end).map(({ shape }) => elementCount(shape))));
}

function flatPlace(parts: Tuple, place: number, at: readonly Node[]): Node {
  return normalize(add(lengthOf(parts, place), flatPosition(parts[place]!.shape, at)));
}

export function flatten(parts: Tuple): Node {
  const terms = parts.flatMap((part, place) =>
    tabulateTerms(part.shape, parts, (at) => read(part, at)).map((term) => ({
      ...term,
      position: [flatPlace(parts, place, term.position)],
    })),
  );
  return array([lengthOf(parts)], terms);
}

/** The tuple whose entry at each flat place is `entry` of that place. */
export function unflatten(like: Tuple, uses: Tuple, entry: (place: Node) => Node): Node[] {
  return like.map(({ shape }, place) => tabulate(shape, uses, (at) => entry(flatPlace(like, place, at))));
}

/** An index that no formula uses yet, so that it can be put into any. Its level is a new id, below those in use. */
export function outerIndex(count: Node): Node {
  return make("index", [ZERO, count], { value: -input("level", 0).id, type: "integer" });
}

/** The array whose rows are the values of `row` along an outer index. */
export function stackAlong(index: Node, row: Node): Node {
  const terms = tabulateTerms(row.shape, [row, index], (at) => read(row, at));
  return array(
    [index.args[1]!, ...row.shape],
    terms.map(({ loops, position, value }) => ({ loops: [index, ...loops], position: [index, ...position], value })),
  );
}

export function rowAt(rows: Node, index: Node): Node {
  return tabulate(rows.shape.slice(1), [rows, index], (at) => read(rows, [index, ...at]));
}
