// Which entries of a state a report follows, and their values over a run.
import { entryCount } from "../../templates/runtime/model.js";
import type { Shapes } from "../../templates/runtime/reports/cells.js";
import type { Chart } from "./plot.js";
import { Series, Track } from "./thinning.js";

/** With these, the points of all plots take about a megabyte at most. */
const [MOST_GROUPS, MOST_LINES] = [4, 6];
export const PATH_POINTS = 12_000;

export interface Channel {
  readonly label: string;
  readonly name: string;
  /** Its place in its variable, and in the whole state. */
  readonly entry: number;
  readonly offset: number;
}

export type Pair = readonly [Channel, Channel];

/** Paths in one plane. */
export interface Plane {
  readonly title: string;
  readonly pairs: readonly Pair[];
  /** Set if both axes have one unit. */
  readonly isTrue?: boolean;
}

export class Channels {
  readonly shapes: Shapes;
  private readonly offsets = new Map<string, number>();

  constructor(shapes: Shapes) {
    this.shapes = shapes;
    [...shapes].reduce((offset, [name, shape]) => (this.offsets.set(name, offset), offset + entryCount(shape)), 0);
  }

  at(name: string, entry: number): Channel {
    const shape = this.shapes.get(name)!;
    const indices = shape.map((length, axis) => Math.floor(entry / entryCount(shape.slice(axis + 1))) % length);
    const label = shape.length > 0 ? `${name}[${indices.join(", ")}]` : name;
    return { label, name, entry, offset: this.offsets.get(name)! + entry };
  }

  count(names: readonly string[]): number {
    return names.reduce((sum, name) => sum + entryCount(this.shapes.get(name)!), 0);
  }

  /** The first entries of some variables. */
  first(names: readonly string[], most: number): Channel[] {
    const own = (name: string): Channel[] =>
      Array.from({ length: Math.min(this.count([name]), most) }, (_, entry) => this.at(name, entry));
    return names.slice(0, most).flatMap(own).slice(0, most);
  }

  /** Scalars together, and some evenly spread entries of each array. */
  groups(names: readonly string[]): { title: string; channels: Channel[]; count: number }[] {
    const scalars = names.filter((name) => this.shapes.get(name)!.length === 0);
    const arrays = names
      .filter((name) => this.shapes.get(name)!.length > 0)
      .map((title) => {
        const count = this.count([title]);
        const length = Math.min(count, MOST_LINES);
        return {
          title,
          count,
          channels: Array.from({ length }, (_, k) => this.at(title, Math.floor((k * count) / length))),
        };
      });
    const channels = this.first(scalars, MOST_LINES);
    const title = channels.map(({ label }) => label).join(", ");
    return [...(scalars.length > 0 ? [{ title, channels, count: scalars.length }] : []), ...arrays];
  }

  /** The paths of the points that the first variable holds, or else that of the first two entries. */
  paths(names: readonly string[]): Plane[] {
    const name = names[0]!;
    const shape = this.shapes.get(name)!;
    const width = shape.at(-1)!;
    if (shape.length <= 2 && (width === 2 || width === 3)) {
      const length = Math.min(entryCount(shape) / width, 10);
      const pairs = Array.from({ length }, (_, row): Pair => [
        this.at(name, row * width),
        this.at(name, row * width + 1),
      ]);
      return [{ title: `${length > 1 ? "Paths" : "Path"} of ${name}`, pairs, isTrue: true }];
    }
    const [x, y] = this.first(names, 2);
    return y ? [{ title: `Path in ${x!.label} and ${y.label}`, pairs: [[x!, y]] }] : [];
  }
}

/** The chosen entries against the time or the iteration, and in their planes. */
export class Traces {
  private readonly groups;
  private readonly planes;

  /** Each list of `names` is a kind of variable, such as the coordinates. */
  constructor(channels: Channels, names: readonly (readonly string[])[], planes: readonly Plane[]) {
    const kinds = names.map((some) => channels.groups(some).slice(0, MOST_GROUPS / names.length));
    this.groups = kinds.flat().map((group) => ({ ...group, series: group.channels.map(() => new Series()) }));
    this.planes = planes.map((plane) => ({
      ...plane,
      tracks: plane.pairs.map(() => new Track(PATH_POINTS / plane.pairs.length)),
    }));
  }

  add(x: number, read: (channel: Channel) => number): void {
    for (const { channels, series } of this.groups) channels.forEach((channel, k) => series[k]!.add(x, read(channel)));
    for (const { pairs, tracks } of this.planes) pairs.forEach(([a, b], k) => tracks[k]!.add(read(a), read(b)));
  }

  histories(label: string): Chart[] {
    return this.groups.map(({ title, channels, series, count }) => ({
      title,
      caption: count > channels.length ? `${channels.length} of ${count} entries.` : undefined,
      x: { label },
      y: { label: channels.length === 1 ? channels[0]!.label : "" },
      lines: series.map(({ points }, k) => ({ label: channels[k]!.label, points })),
    }));
  }

  portraits(): Chart[] {
    return this.planes.map(({ title, pairs, tracks, isTrue = false }) => {
      const [x, y] = pairs[0]!.map(({ label }) => ({ label: pairs.length > 1 ? label.replace("[0", "[i") : label }));
      const { isWhole, count, points } = tracks[0]!;
      const caption = isWhole
        ? undefined
        : `A sample of ${points.length} of ${count} points${pairs.length > 1 ? " for each" : ""}, with the extremes.`;
      const lines = tracks.map((track, k) => ({
        label: `i = ${k}`,
        points: track.points,
        style: isWhole ? undefined : ("dots" as const),
      }));
      return { title, caption, x: x!, y: y!, isTrue, lines };
    });
  }
}
