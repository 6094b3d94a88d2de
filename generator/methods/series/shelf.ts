// The Taylor series of the values inside one nest of loops, and their convolutions.
import { add, multiply, subtract } from "../../graph/arithmetic.js";
import { sum } from "../../graph/arrays.js";
import { chooseIndex } from "../../graph/indices.js";
import { named, ONE, TWO, type Node } from "../../graph/node.js";
import { apply } from "../../graph/operations.js";
import type { Store } from "../kernel.js";
import type { Storage } from "../storage.js";
import { pointsOf, Rack, type Points } from "./rack.js";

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

export class Shelf {
  readonly points: Points;
  readonly factors: Rack<Node>;
  /** A row for each order. */
  readonly series: Rack<Node>;
  /** The convolutions at the current order. */
  readonly sums: Rack<string>;
  private readonly convolutions: Contents["convolutions"];

  constructor(storage: Storage, { indices, factors, convolutions }: Contents) {
    const operands = [...convolutions.values()].flatMap(({ a, b }) => [a, b]);
    this.convolutions = convolutions;
    this.points = pointsOf(indices);
    this.factors = new Rack(storage, "factors", this.points, factors);
    this.series = new Rack(storage, "series", this.points, operands, storage.order);
    this.sums = new Rack(storage, "sums", this.points, convolutions.keys());
  }

  get hasLanes(): boolean {
    return this.points.width === 2 && this.convolutions.size > 0;
  }

  storeFactors(): Store[] {
    return [...this.factors.slots.keys()].map((value) => this.factors.store(value, this.points.own, value));
  }

  /**
   * The convolutions by their keys, in groups that each share a loop. Terms j and k - j share their reads, so the loop
   * covers half the range. It runs from the middle outward, and needs the newest order only in its last round.
   */
  convolve(k: Node): (readonly [string, Node])[][] {
    const { inPairs } = this.points;
    const end = named(apply("halve", add(k, ONE)), "end");
    const round = chooseIndex(ONE, end, inPairs.loops);
    const j = named(subtract(end, round), "low");
    const mirror = named(subtract(k, j), "high");
    // An odd k has no middle term, and gets that of row 0, which holds zeros.
    const middle = named(multiply(end, subtract(add(k, ONE), multiply(TWO, end))), "middle");

    const values = [...this.convolutions].map(([key, { a, b, weighted }]) => {
      const product = (low: Node, high: Node): Node =>
        multiply(weighted ? low : ONE, multiply(this.series.read(a, inPairs, low), this.series.read(b, inPairs, high)));
      const isSquare = a === b && !weighted;
      const pairs = isSquare
        ? multiply(TWO, sum(round, product(j, mirror)))
        : sum(round, add(product(j, mirror), product(mirror, j)));
      return [key, add(pairs, product(middle, middle))] as const;
    });
    const loopCount = Math.ceil(values.length / SUMS_PER_LOOP);
    const size = Math.ceil(values.length / loopCount);
    return Array.from({ length: loopCount }, (_, loop) => values.slice(loop * size, (loop + 1) * size));
  }
}
