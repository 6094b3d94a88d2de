// The Taylor series of the values inside one nest of loops, and their convolutions.
import { add, multiply, subtract } from "../../graph/arithmetic.js";
import { rawRead, sum } from "../../graph/arrays.js";
import { chooseIndex } from "../../graph/indices.js";
import { constant, named, ONE, TWO, ZERO, type Node } from "../../graph/node.js";
import { apply } from "../../graph/operations.js";
import { laneIndex, type Assignment, type Store } from "../kernel.js";
import type { Storage } from "../storage.js";
import { numberPoints } from "./domain.js";

/** More sums than this in one loop would not fit the registers. */
const SUMS_PER_LOOP = 10;

/** The sum of a[j]*b[k-j] over 0 < j < k, each term times j if `weighted`. */
export interface Convolution {
  readonly a: Node;
  readonly b: Node;
  readonly weighted: boolean;
}

export interface Contents {
  readonly indices: readonly Node[];
  /** Values at order 0 that the higher orders use. */
  readonly factors: Set<Node>;
  readonly convolutions: Map<string, Convolution>;
}

function slotsOf<Item>(items: Iterable<Item>, first = 0): Map<Item, number> {
  return new Map([...new Set(items)].map((item, place) => [item, first + place]));
}

const address = (position: Node, name: string): Node => named(apply("address", position), name);

/**
 * Points of the loops lie in pairs, so that WebAssembly can work on two at once. `series` is laid out as
 * [order][pair][slot][2], and `terms`, which holds the factors and the current convolutions, as [pair][slot][2].
 */
export class Shelf {
  private readonly contents: Contents;
  private readonly width: number;
  private readonly pairs: Node;
  private readonly ordinal: Node;
  private readonly seriesSlots: ReadonlyMap<Node, number>;
  private readonly termSlots: ReadonlyMap<Node | string, number>;
  private readonly series: Node;
  private readonly terms: Node;
  private readonly rowLength: Node;

  constructor(storage: Storage, contents: Contents) {
    const { ordinal, count } = numberPoints(contents.indices);
    this.contents = contents;
    this.width = contents.indices.length > 0 ? 2 : 1;
    this.pairs = apply("halve", add(count, ONE));
    this.ordinal = ordinal;
    this.seriesSlots = slotsOf([...contents.convolutions.values()].flatMap(({ a, b }) => [a, b]));
    this.termSlots = slotsOf<Node | string>([...contents.factors, ...contents.convolutions.keys()]);
    this.rowLength = multiply(constant(this.width * this.seriesSlots.size), this.pairs);
    this.series = storage.array("series", [multiply(storage.order, this.rowLength)]);
    this.terms = storage.array("terms", [multiply(constant(this.width * this.termSlots.size), this.pairs)]);
  }

  get hasLanes(): boolean {
    return this.width === 2 && this.contents.convolutions.size > 0;
  }

  /** Where the slots of the loops' current point start. */
  private start(slots: ReadonlyMap<unknown, number>): Node {
    return address(add(this.ordinal, multiply(constant(2 * slots.size - 2), apply("halve", this.ordinal))), "point");
  }

  private termPosition(key: Node | string, start = this.start(this.termSlots)): Node {
    return add(start, constant(this.width * this.termSlots.get(key)!));
  }

  private seriesPosition(node: Node, order: Node, start: Node): Node {
    const row = address(add(multiply(order, this.rowLength), start), "row");
    return add(row, constant(this.width * this.seriesSlots.get(node)!));
  }

  /** A factor, or a convolution by its key, at the loops' current point. */
  term(key: Node | string): Node {
    return rawRead(this.terms, [this.termPosition(key)]);
  }

  storeFactors(): Store[] {
    const { indices: loops, factors } = this.contents;
    return [...factors].map((value) => ({ target: this.terms, loops, position: [this.termPosition(value)], value }));
  }

  storeCoefficients(k: Node, coefficient: (node: Node) => Node): Store[] {
    const row = address(multiply(k, this.rowLength), "row");
    return [...this.seriesSlots].map(([node, slot]) => {
      const position = add(add(row, this.start(this.seriesSlots)), constant(this.width * slot));
      return { target: this.series, loops: this.contents.indices, position: [position], value: coefficient(node) };
    });
  }

  /** Terms j and k - j share their reads, so one loop over half the range serves all the sums. */
  convolve(k: Node): Assignment[] {
    const [pair, lane] = this.width === 2 ? [chooseIndex(ZERO, this.pairs, []), laneIndex()] : [ZERO, ZERO];
    const start = (slots: ReadonlyMap<unknown, number>): Node =>
      address(add(multiply(constant(2 * slots.size), pair), lane), "pair");
    const at = (node: Node, order: Node): Node =>
      rawRead(this.series, [this.seriesPosition(node, order, start(this.seriesSlots))]);
    const [middle, end] = [named(apply("halve", k), "middle"), named(apply("halve", add(k, ONE)), "end")];
    const j = chooseIndex(ONE, end, [pair]);
    const mirror = named(subtract(k, j), "mirror");
    const isEven = named(subtract(add(middle, ONE), end), "isEven");

    const stores = [...this.contents.convolutions].map(([key, { a, b, weighted }]): Store => {
      const product = (low: Node, high: Node): Node =>
        multiply(weighted ? low : ONE, multiply(at(a, low), at(b, high)));
      const isSquare = a === b && !weighted;
      const pairs = isSquare
        ? multiply(TWO, sum(j, product(j, mirror)))
        : sum(j, add(product(j, mirror), product(mirror, j)));
      return {
        target: this.terms,
        loops: this.width === 2 ? [pair, lane] : [],
        position: [this.termPosition(key, start(this.termSlots))],
        value: add(pairs, multiply(isEven, product(middle, middle))),
      };
    });
    const loopCount = Math.ceil(stores.length / SUMS_PER_LOOP);
    const size = Math.ceil(stores.length / loopCount);
    return Array.from({ length: loopCount }, (_, loop) => ({
      kind: "assign",
      stores: stores.slice(loop * size, (loop + 1) * size),
    }));
  }
}
