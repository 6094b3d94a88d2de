// Any number of points in bounded memory. What is kept always holds the extremes.
import { uniformNumbers } from "../../templates/runtime/random.js";

export type Point = readonly [x: number, y: number];

/** About one for each pixel of a plot. */
const BUCKETS = 480;

function extremesOf(points: readonly Point[], axis: 0 | 1): Point[] {
  const pick = (sign: number): Point =>
    points.reduce((best, each) => (sign * (each[axis] - best[axis]) > 0 ? each : best));
  return [pick(-1), pick(1)];
}

/** The ends, and the lowest and the highest point of each of some even stretches of x. */
function envelopeOf(points: readonly Point[]): Point[] {
  const [first, last] = [points[0]!, points.at(-1)!];
  const stretches: Point[][] = Array.from({ length: BUCKETS + 1 }, () => []);
  for (const point of points) {
    const share = (point[0] - first[0]) / (last[0] - first[0]) || 0;
    stretches[Math.floor(BUCKETS * Math.min(Math.max(share, 0), 1))]!.push(point);
  }
  const kept = new Set([first, last, ...stretches.flatMap((some) => (some.length > 0 ? extremesOf(some, 1) : []))]);
  return points.filter((point) => kept.has(point));
}

/** A value against an x that runs one way. */
export class Series {
  private held: Point[] = [];

  add(x: number, y: number): void {
    if (Number.isFinite(y) && this.held.push([x, y]) > 16 * BUCKETS) this.held = envelopeOf(this.held);
  }

  get points(): readonly Point[] {
    return this.held.length > 3 * BUCKETS ? envelopeOf(this.held) : this.held;
  }
}

/** A path in a plane. Past its capacity it becomes an even sample of its points, by Vitter's reservoir. */
export class Track {
  count = 0;
  private readonly capacity: number;
  private readonly held: Point[] = [];
  /** The least and the greatest in x, then in y. */
  private readonly extremes: Point[] = [];
  private readonly uniform = uniformNumbers(1);

  constructor(capacity: number) {
    this.capacity = Math.floor(capacity);
  }

  add(x: number, y: number): void {
    if (!Number.isFinite(x + y)) return;
    const point: Point = [x, y];
    for (let side = 0; side < 4; side++) {
      const [axis, held] = [side >> 1, this.extremes[side]];
      if (!held || (side % 2 ? point[axis]! > held[axis]! : point[axis]! < held[axis]!)) this.extremes[side] = point;
    }
    const place = this.count++ < this.capacity ? this.held.length : Math.floor(this.uniform() * this.count);
    if (place < this.capacity) this.held[place] = point;
  }

  /** If so, its points are in order, and a line may join them. */
  get isWhole(): boolean {
    return this.count <= this.capacity;
  }

  get points(): readonly Point[] {
    return this.isWhole ? this.held : [...this.held, ...this.extremes];
  }
}
