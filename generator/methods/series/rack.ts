// Arrays with some values for each point of a nest of loops.
import { add, multiply } from "../../graph/arithmetic.js";
import { rawRead } from "../../graph/arrays.js";
import { chooseIndex } from "../../graph/indices.js";
import { constant, named, ONE, ZERO, type Node } from "../../graph/node.js";
import { apply } from "../../graph/operations.js";
import { laneIndex, type Store } from "../kernel.js";
import type { Storage } from "../storage.js";
import { numberPoints } from "./domain.js";

/** A way through the points: by the problem's own loops, or in pairs, so that WebAssembly can take two at once. */
export interface Walk {
  readonly loops: readonly Node[];
  /** Where the current point's values start, if each point has so many. */
  start(slots: number): Node;
}

export interface Points {
  /** How many lie side by side. */
  readonly width: 1 | 2;
  readonly pairs: Node;
  readonly own: Walk;
  readonly inPairs: Walk;
}

const address = (position: Node, name: string): Node => named(apply("address", position), name);

export function pointsOf(indices: readonly Node[]): Points {
  const { ordinal, count } = numberPoints(indices);
  const pairs = apply("halve", add(count, ONE));
  const own: Walk = {
    loops: indices,
    start: (slots) => address(add(ordinal, multiply(constant(2 * slots - 2), apply("halve", ordinal))), "point"),
  };
  if (indices.length === 0) return { width: 1, pairs, own, inPairs: own };
  const [pair, lane] = [chooseIndex(ZERO, pairs, []), laneIndex()];
  const start = (slots: number): Node => address(add(multiply(constant(2 * slots), pair), lane), "pair");
  return { width: 2, pairs, own, inPairs: { loops: [pair, lane], start } };
}

/** Laid out as [row][pair][slot][2]. */
export class Rack<Key> {
  readonly array: Node;
  readonly slots: ReadonlyMap<Key, number>;
  private readonly width: number;
  private readonly rowLength: Node;

  constructor(storage: Storage, name: string, { width, pairs }: Points, keys: Iterable<Key>, rows = ONE) {
    this.slots = new Map([...new Set(keys)].map((key, place) => [key, place]));
    this.width = width;
    this.rowLength = multiply(constant(width * this.slots.size), pairs);
    this.array = storage.array(name, [multiply(rows, this.rowLength)]);
  }

  private position(key: Key, walk: Walk, row: Node): Node {
    const start = walk.start(this.slots.size);
    const first = row === ZERO ? start : address(add(multiply(row, this.rowLength), start), "row");
    return add(first, constant(this.width * this.slots.get(key)!));
  }

  read(key: Key, walk: Walk, row = ZERO): Node {
    return rawRead(this.array, [this.position(key, walk, row)]);
  }

  store(key: Key, walk: Walk, value: Node, row = ZERO): Store {
    return { target: this.array, loops: walk.loops, position: [this.position(key, walk, row)], value };
  }
}
