// Zero crossings. A sketch of each step says where to look, and the method's own side steps say when.
import type { Workspace } from "../declared.js";
import type { Kernel } from "../model.js";
import { copyInto } from "../vectors.js";
import { Backup, isSameTime, type Course, type Memory } from "./course.js";
import type { Frame } from "./frame.js";
import { findZero } from "./roots.js";
import { Sketch } from "./sketch.js";

export interface Events {
  /** `direction` is 1 for rising with the time, -1 for falling, and 0 for both. */
  readonly list: readonly { readonly name: string; readonly direction: number; readonly stop: boolean }[];
  compute(w: Workspace): Float64Array;
  readonly field: Kernel;
}

/** Is told of each event, with the frame's state. */
export type Listener = (name: string, t: number, state: Float64Array) => void;

export interface Watcher {
  readonly memory: Memory;
  /** The start and the end of the step in hand. */
  readonly span: Float64Array;
  /** The time up to which events are known. */
  readonly time: number;
  restart(): void;
  /** Goes to the target or by `count` steps, whichever is first. Returns the name of an event that stopped it sooner. */
  advance(target: number, count: number, onStep: (() => void) | undefined): string | undefined;
}

export type WatcherMaker = (frame: Frame, course: Course, listener: Listener) => Watcher;

const SIXTEENTHS = /* @__PURE__ */ Array.from({ length: 15 }, (_, part) => (part + 1) / 16);

/** The time t, or the target if that comes first. */
function nearer(t: number, target: number, direction: number): number {
  return (t - target) * direction > 0 || isSameTime(t, target) ? target : t;
}

export class EventWatcher implements Watcher {
  readonly memory: Memory;
  private readonly cursor = new Float64Array(1);
  /** The time at which `at` works. */
  private readonly moment = new Float64Array(1);
  /** Each formula's sign at the cursor; 0 while it has not left its zero, by more than its floor. */
  private readonly signs: Float64Array;
  private readonly floors: Float64Array;
  /** What was left of a formula at an event at the cursor. */
  private readonly residues: Float64Array;
  private readonly events: Events;
  private readonly frame: Frame;
  private readonly course: Course;
  private readonly listener: Listener;
  private readonly backup: Backup;
  private readonly sketch: Sketch;
  private readonly state: Float64Array;
  private readonly shown: Float64Array;
  private readonly held: Float64Array;
  readonly span = new Float64Array(2);
  private savedSteps = 0;

  constructor(events: Events, frame: Frame, course: Course, listener: Listener) {
    this.events = events;
    this.frame = frame;
    this.course = course;
    this.listener = listener;
    this.signs = new Float64Array(events.list.length);
    this.floors = this.signs.slice();
    this.residues = this.signs.slice();
    this.memory = { cursor: this.cursor, signs: this.signs, floors: this.floors, residues: this.residues };
    this.backup = new Backup(frame.point, course.memory);
    this.state = frame.point.slice();
    this.shown = frame.w.point.slice();
    this.held = frame.w.point.slice();
    this.sketch = new Sketch(
      this.shown.length,
      events.list.map(({ name }) => name),
      () => this.sketched(),
    );
  }

  get time(): number {
    return this.cursor[0]!;
  }

  private at<Found>(shown: Float64Array, kernel: (w: Workspace) => Found): Found {
    const { w } = this.frame;
    copyInto(this.held, w.point);
    copyInto(w.point, shown);
    w.clock[0] = this.moment[0]!;
    const found = kernel(w);
    copyInto(w.point, this.held);
    return found;
  }

  /** A start within rounding of a zero is on it, and no crossing. */
  restart(): void {
    const { shown, events, signs, floors, residues } = this;
    this.moment[0] = this.cursor[0] = this.course.time();
    this.frame.show(this.frame.point, shown);
    const values = this.at(shown, events.compute).slice();
    floors.set(residues);
    for (let round = 1; round <= 3; round++) {
      const nudged = shown.map((entry, i) => entry * (1 + 3 * Number.EPSILON * Math.sin(round * (i + 1) ** 2)));
      this.at(nudged, events.compute).forEach(
        (value, event) => (floors[event] = Math.max(floors[event]!, Math.abs(value - values[event]!) || 0)),
      );
    }
    values.forEach((value, event) => {
      signs[event] = Math.abs(value) > floors[event]! ? Math.sign(value) : 0;
      if (signs[event] !== 0) floors[event] = 0;
    });
  }

  private sketched(): Float64Array {
    const { shown, span, sketch } = this;
    const { lastStep } = this.course;
    const share = sketch.share[0]!;
    if (share === 0 || share === 1) copyInto(shown, sketch.ends[share === 0 ? 0 : 2]);
    else if (!lastStep) sketch.interpolate(span, shown);
    else {
      lastStep.stateAt(sketch.share, this.state);
      this.frame.show(this.state, shown);
    }
    this.moment[0] = share === 1 ? span[1]! : span[0]! + share * (span[1]! - span[0]!);
    return this.at(shown, this.events.compute);
  }

  private readonly findRates = (w: Workspace): void => {
    this.events.field(w);
    this.frame.confinement?.correctRates?.(w.result);
  };

  private noteEnd(end: 0 | 1): void {
    const { frame, course } = this;
    const { ends } = this.sketch;
    frame.show(frame.point, ends[2 * end]!);
    this.moment[0] = this.span[end] = course.time();
    if (course.lastStep) return;
    this.at(ends[2 * end]!, this.findRates);
    copyInto(ends[2 * end + 1]!, frame.w.result);
  }

  private rewind(): void {
    this.backup.restore();
    this.course.steps = this.savedSteps;
    this.course.forget?.(false);
  }

  /** The formulas on the method's own path, at a time within a step of the saved grid point. */
  private glance(t: number): Float64Array {
    try {
      this.course.reach(t, this.state, undefined);
    } finally {
      if (this.course.steps !== this.savedSteps) this.rewind();
    }
    this.frame.show(this.state, this.shown);
    this.moment[0] = t;
    return this.at(this.shown, this.events.compute);
  }

  /** Moves the cursor to `end`, with at most one crossing of each formula on the way, or up to an event that stops. */
  private cover(end: number): string | undefined {
    const {
      signs,
      floors,
      residues,
      events: { list },
    } = this;
    const [from, direction, values] = [this.time, Math.sign(end - this.time), this.glance(end).slice()];
    const hits = list.flatMap((_, event) => {
      const sign = Math.abs(values[event]!) > floors[event]! ? Math.sign(values[event]!) : 0;
      if (signs[event] === 0 && sign !== 0) [signs[event], floors[event]] = [sign, 0];
      if (sign === signs[event] || Number.isNaN(values[event])) return [];
      const valueAt = (t: number): number => this.glance(t)[event]!;
      const first = signs[event]! * Math.max(Math.abs(valueAt(from)), Number.MIN_VALUE);
      return [{ event, sign, t: sign === 0 ? end : findZero(valueAt, from, first, end, values[event]!) }];
    });
    let stopper: string | undefined;
    residues.fill(0);
    for (const { event, sign, t } of hits.sort((a, b) => (a.t - b.t) * direction)) {
      if (stopper !== undefined && t !== this.time) break;
      const [own, slope] = [list[event]!, -signs[event]! * direction];
      signs[event] = sign;
      if (own.direction === -slope) continue;
      const residue = Math.abs(this.glance(t)[event]!);
      this.listener(own.name, t, this.state);
      this.cursor[0] = t;
      if (own.stop) [stopper, residues[event]] = [stopper ?? own.name, residue];
    }
    if (stopper === undefined) this.cursor[0] = end;
    return stopper;
  }

  /** The next step fails, but the target or an event that stops may lie before the trouble. */
  private creep(target: number, failure: unknown): string | undefined {
    for (
      let round = 0, length = Math.min(Math.abs(target - this.time), Math.abs(this.span[1]! - this.span[0]!) || 1);
      round < 80;
      round++
    ) {
      const end = length >= Math.abs(target - this.time) ? target : this.time + Math.sign(target - this.time) * length;
      try {
        const stopper = this.cover(end);
        if (stopper !== undefined || end === target) return stopper;
      } catch {
        length /= 2;
      }
    }
    throw failure;
  }

  /** Covers the way to `end` through some times, and returns the name of an event that stops it. */
  private coverThrough(times: readonly number[], end: number): string | undefined {
    const [from, direction] = [this.time, Math.sign(end - this.time)];
    for (const t of [...times.filter((each) => (each - from) * direction > 0 && (end - each) * direction > 0), end]) {
      const stopper = this.cover(t);
      if (stopper !== undefined) return stopper;
    }
    return undefined;
  }

  private timesAt(shares: readonly number[], from: number, to: number): number[] {
    return shares.map((share) => from + share * (to - from));
  }

  /** A step with no crossing allocates nothing, so this holds no closure. */
  advance(target: number, count: number, onStep: (() => void) | undefined): string | undefined {
    const { course, span, cursor } = this;
    const direction = target > this.time ? 1 : -1;
    while (count > 0 && cursor[0] !== target) {
      this.backup.save();
      this.savedSteps = course.steps;
      const before = span[1]! - span[0]!;
      this.noteEnd(0);
      if ((span[0]! - cursor[0]!) * direction > 0) {
        // The run has turned between two grid points.
        span[1] = span[0]! + before;
        const end = nearer(span[0]!, target, direction);
        const stopper = this.coverThrough(this.timesAt(SIXTEENTHS, this.time, end), end);
        if (stopper !== undefined) return stopper;
        continue;
      }
      try {
        course.step(1, direction);
      } catch (failure) {
        span[1] = span[0]! + before;
        return this.creep(target, failure);
      }
      this.noteEnd(1);
      const end = nearer(span[1]!, target, direction);
      const isWhole = isSameTime(end, span[1]!);
      const shares = this.sketch.brackets(this.signs, this.floors, course.lastStep);
      if (shares.length > 0 || end === target) {
        this.rewind();
        const stopper = this.coverThrough(this.timesAt(shares, span[0]!, span[1]!), end);
        if (stopper !== undefined) return stopper;
        if (isWhole) course.step(1, direction);
      }
      cursor[0] = end;
      for (let event = 0; event < this.residues.length; event++) this.residues[event] = 0;
      if (!isWhole) break;
      count--;
      onStep?.();
    }
    return undefined;
  }
}
