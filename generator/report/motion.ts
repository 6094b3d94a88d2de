// The plots of a motion.
import type { Crossing, Integrator } from "../../templates/runtime/api/integrator.js";
import type { Report, Shapes } from "../../templates/runtime/reports/cells.js";
import { Depends } from "../graph/node.js";
import { halves } from "../graph/tuples.js";
import type { Dynamics } from "../spec/problem.js";
import { Channels, PATH_POINTS, Traces, type Channel, type Pair, type Plane } from "./channels.js";
import { rounded, type Section } from "./document.js";
import { draw, type Chart } from "./plot.js";
import type { Recording } from "./recording.js";
import { Series, Track } from "./thinning.js";

const [MOST_INVARIANTS, MOST_SECTIONS, MOST_PAIRS] = [7, 2, 6];

type Values = Readonly<Record<string, number | Float64Array>>;

function readerOf({ state }: Integrator): (channel: Channel) => number {
  return ({ name, entry }) => {
    const value = (state as Values)[name]!;
    return typeof value === "number" ? value : value[entry]!;
  };
}

/** For an array, that of the entry that has changed most. */
function changeOf(value: number | Float64Array, first: number | Float64Array): number {
  if (typeof value === "number") return value - (first as number);
  let largest = 0;
  value.forEach((entry, i) => {
    const change = entry - (first as Float64Array)[i]!;
    if (Math.abs(change) > Math.abs(largest)) largest = change;
  });
  return largest;
}

function spreadOf(values: readonly number[]): number {
  return values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
}

export class MotionRecording implements Recording {
  private readonly problem: Dynamics;
  private readonly channels: Channels;
  private readonly names: string[][];
  /** Coordinates with their momenta or velocities, where there are such; else pairs of the first entries. */
  private readonly pairs: Pair[];
  private readonly again: (() => Integrator) | undefined;
  private traces: Traces;
  private readonly energy = new Series();
  private readonly invariants: readonly (readonly [string, Series])[];
  private readonly lengths = new Series();
  /** Those of the steps, while they are few. */
  private readonly times: number[] = [];
  private first: { energy: number; invariants: Values } | undefined;
  private last = { t: NaN, steps: 0 };

  /** `again` begins the same run anew. It is given for a method with long steps, whose paths would look angular. */
  constructor(problem: Dynamics, shapes: Shapes, again?: () => Integrator) {
    [this.problem, this.channels, this.again] = [problem, new Channels(shapes), again];
    const [coordinates, momenta] = halves(problem.variables);
    const kinds = problem.hamiltonian ? [coordinates, problem.mechanics?.velocities ?? momenta] : [problem.variables];
    this.names = kinds.map((nodes) => nodes.map(({ name }) => name!));
    const [own, partners] = this.names.map((names) => this.channels.first(names, MOST_PAIRS)) as [
      Channel[],
      Channel[]?,
    ];
    this.pairs = partners
      ? own.map((each, k) => [each, partners[k]!])
      : own.flatMap((each, k) => own.slice(k + 1).map((other): Pair => [each, other]));
    this.invariants = [...problem.invariants.keys()].slice(0, MOST_INVARIANTS).map((name) => [name, new Series()]);
    this.traces = this.newTraces();
  }

  private newTraces(): Traces {
    const portraits = this.pairs.map((pair): Plane => ({
      title: `Phase portrait: ${pair[0].label} and ${pair[1].label}`,
      pairs: [pair],
    }));
    const paths = this.names.length > 1 ? this.channels.paths(this.names[0]!) : [];
    return new Traces(this.channels, this.names, [...paths, ...portraits].slice(0, paths[0]?.isTrue ? 2 : 3));
  }

  readonly step = (run: Integrator): void => {
    const { t, steps } = run;
    if (t === this.last.t) return;
    const energy = this.problem.energy ? run.energy() : NaN;
    const invariants = this.invariants.length > 0 ? (run.invariants() as Values) : {};
    const first = (this.first ??= { energy, invariants });
    this.traces.add(t, readerOf(run));
    this.energy.add(t, energy - first.energy);
    for (const [name, series] of this.invariants) series.add(t, changeOf(invariants[name]!, first.invariants[name]!));
    if (steps > this.last.steps) this.lengths.add(t, Math.abs(t - this.last.t));
    if (this.times.length < PATH_POINTS) this.times.push(t);
    this.last = { t, steps };
  };

  /** Asking for a time does not disturb a run, so these points lie on the same one. */
  private fillIn(run: Integrator): void {
    const { times } = this;
    const parts = Math.min(
      Math.floor((PATH_POINTS - 1) / (times.length - 1)),
      Math.max(Math.ceil(1000 / times.length), 8),
    );
    if (parts < 2) return;
    this.traces = this.newTraces();
    times.forEach((t, place) => {
      for (let part = place > 0 ? parts - 1 : 0; part >= 0; part--) {
        if (place > 0) run.advanceTo(t - (part * (t - times[place - 1]!)) / parts);
        this.traces.add(run.t, readerOf(run));
      }
    });
  }

  private errors(): Chart[] {
    const chart = (title: string, label: string, { points }: Series, note = ""): Chart => {
      const largest = points.reduce((most, [, change]) => Math.max(most, Math.abs(change)), 0);
      const caption = `The change from the start is at most ${rounded(largest)}.${note}`;
      return { title, caption, x: { label: "t" }, y: { label, hasZero: true }, lines: [{ points }] };
    };
    const { energy } = this.problem;
    const note = energy && energy.depends & Depends.time ? " H depends on the time, so this is no error." : "";
    return [
      ...(energy ? [chart(note ? "Change of the energy" : "Energy error", "H − H₀", this.energy, note)] : []),
      ...this.invariants.map(([name, series]) => chart(`Change of ${name}`, "", series)),
    ];
  }

  private stepSizes(): Chart[] {
    const { points } = this.lengths;
    const [least, most] = [Math.min, Math.max].map((pick) => pick(...points.map(([, length]) => length))) as [
      number,
      number,
    ];
    const caption =
      most - least > 1e-6 * most ? `From ${rounded(least)} to ${rounded(most)}.` : `All are ${rounded(most, 6)}.`;
    const y = most > 30 * least ? { isLogarithmic: true } : { hasZero: true };
    return points.length === 0
      ? []
      : [{ title: "Step sizes", caption, x: { label: "t" }, y: { label: "h", ...y }, lines: [{ points }] }];
  }

  /** In the first plane where neither entry is pinned by the event itself. */
  private section(name: string, crossings: readonly Crossing[]): Chart[] {
    const valuesOf = ({ name: variable, entry }: Channel): number[] =>
      crossings.map(({ state }) => [(state as Report)[variable]].flat(9)[entry] as number);
    const planes = this.pairs.map((pair) => ({ pair, values: pair.map(valuesOf) }));
    const widest = Math.max(...planes.flatMap(({ values }) => values.map(spreadOf)));
    const plane = planes.find(({ values }) => values.every((each) => spreadOf(each) > 1e-7 * widest)) ?? planes[0];
    if (!plane) return [];
    const track = new Track(PATH_POINTS);
    plane.values[0]!.forEach((x, place) => track.add(x, plane.values[1]![place]!));
    const caption = `The state at ${track.isWhole ? "each" : "a sample"} of ${crossings.length} crossings.`;
    const [x, y] = plane.pair;
    return [{ title: `Poincaré section: ${name}`, caption, x, y, lines: [{ points: track.points, style: "dots" }] }];
  }

  sections(report: Report): Section[] {
    if (this.again && this.times.length > 1 && !report.interrupted && !report.error) this.fillIn(this.again());
    const events = (report.events ?? []) as readonly Crossing[];
    const crossed = this.problem.events
      .map(({ name }) => [name, events.filter((event) => event.name === name)] as const)
      .filter(([, crossings]) => crossings.length > 1);
    const sections = crossed.slice(0, MOST_SECTIONS).flatMap(([name, crossings]) => this.section(name, crossings));
    const hint = 'For a Poincaré section, name its surface under "events".';
    return [
      {
        title: "Motion",
        blocks: [
          { figures: [...this.traces.portraits(), ...sections, ...this.traces.histories("t")].map(draw) },
          ...(this.problem.events.length === 0 && this.pairs.length > 1 ? [{ paragraph: hint }] : []),
        ],
      },
      { title: "Accuracy", blocks: [{ figures: [...this.errors(), ...this.stepSizes()].map(draw) }] },
    ];
  }
}
