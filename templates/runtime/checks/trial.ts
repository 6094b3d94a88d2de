// Short runs of one integrator, over a span of time in which something happens.
import { allFinite } from "../vectors.js";
import { relativeGap, shifted, Space } from "./space.js";
import type { ClaimedMethod, Subject, Values } from "./subject.js";

export interface Running {
  readonly t: number;
  readonly state: Values;
  readonly backend: string;
  step(count: number): void;
  advanceTo(t: number, onStep?: () => void): void;
  jacobian(): Float64Array;
  energy(): number;
  invariants(): Values;
  set(changes: object): void;
}

export type Starter = (options: object) => Running;

/** The steps of one short run. */
export const TRIAL_STEPS = 8;

export class Trial {
  readonly subject: Subject;
  readonly space: Space;
  readonly start: Float64Array;
  readonly run: Running;
  readonly span: number;
  /** The start and the end of a run over the span. */
  readonly ends: readonly Float64Array[];
  /** For each entry, the size of its variable over the span. */
  readonly sizes: Float64Array;
  /** What rounding the start does to the end. */
  readonly noise: number;
  private readonly begin: Starter;
  /** The ratio of a step in time to h, at the start. */
  readonly pace: number;
  readonly method: ClaimedMethod;
  private readonly isAdaptive: boolean;

  constructor(begin: Starter, subject: Subject, method: ClaimedMethod, span?: number) {
    this.subject = subject;
    this.method = method;
    this.begin = begin;
    this.isAdaptive = method.claims.tolerance !== undefined;
    this.space = new Space(subject.variables);
    this.start = Float64Array.from(subject.start);
    this.run = this.open({});
    this.pace = method.claims.monitored ? this.findPace(method.h ?? 1) : 1;
    this.span = span ?? (this.isAdaptive ? this.ownSpan() : this.findSpan(4 * this.pace * (method.h ?? 1)));
    this.ends = [this.start, this.flow(this.start, this.span)];
    this.sizes = this.space.sizes(...this.ends, this.flow(this.start, 0.382 * this.span));
    const nudged = (): Float64Array =>
      shifted(
        this.start,
        1e-12,
        this.space.direction(this.start).map((entry, i) => (this.start[i] === 0 ? 0 : entry)),
      );
    const responses = [nudged(), nudged()].map((start) =>
      relativeGap(this.flow(start, this.span), this.ends[1]!, this.sizes),
    );
    this.noise = Number.EPSILON * Math.max(1, 1e12 * responses[0]!, 1e12 * responses[1]!);
  }

  get isUsable(): boolean {
    return allFinite(this.sizes) && Number.isFinite(this.noise);
  }

  shortened(): Trial {
    return new Trial(this.begin, this.subject, this.method, this.span / 8);
  }

  /** The options of its own runs, with some changes. */
  options(changes: object): object {
    const { sizes, parameters, t } = this.subject;
    const initial = this.space.named(this.start);
    const quiet = { events: false, onWarning: (): void => {} };
    return { sizes, parameters, t, ...quiet, initial, ...(this.isAdaptive ? {} : { h: 1 }), ...changes };
  }

  open(changes: object): Running {
    return this.begin(this.options(changes));
  }

  /** The state after some work from a start, with the step h; NaN if a step fails. */
  after(from: Float64Array, h: number, work: (run: Running) => void, t = this.subject.t, run = this.run): Float64Array {
    try {
      run.set({ state: this.space.named(from), t, ...(this.isAdaptive ? {} : { h: h / this.pace }) });
      work(run);
      return this.space.flatten(run.state);
    } catch {
      return from.map(() => NaN);
    }
  }

  /** The state as a run takes it: projected onto any constraints. */
  settled(state: Float64Array, t = this.subject.t): Float64Array {
    return this.subject.isConfined ? this.after(state, this.span, () => {}, t) : state;
  }

  /** The state after a time, which may be negative. Under a monitor, the number of steps is a guide. */
  flow(from: Float64Array, time: number, steps = TRIAL_STEPS, t = this.subject.t, run = this.run): Float64Array {
    let left = 50 * Math.max(steps, TRIAL_STEPS);
    const count = (): void => {
      if (left-- === 0) throw new Error("The steps have all but stopped.");
    };
    const isEven = !this.isAdaptive && !this.method.claims.monitored;
    return this.after(from, time / steps, () => (isEven ? run.step(steps) : run.advanceTo(t + time, count)), t, run);
  }

  private findPace(guess: number): number {
    for (let h = guess / 64, round = 0; round < 20; round++, h /= 16) {
      try {
        const run = this.open({ h });
        run.step(1);
        return (run.t - this.subject.t) / h;
      } catch {
        // A shorter step may succeed.
      }
    }
    return NaN;
  }

  /** As far as the method's own steps get. */
  private ownSpan(): number {
    try {
      this.run.step(TRIAL_STEPS);
    } catch {
      // The steps before the one that failed still serve.
    }
    return this.run.t - this.subject.t;
  }

  /** A span that four steps cross with an error that is plain to see, but small. */
  private findSpan(guess: number): number {
    const error = (span: number): number => {
      const [coarse, fine] = [this.flow(this.start, span, 4), this.flow(this.start, span, 8)];
      return relativeGap(coarse, fine, this.space.sizes(this.start, fine));
    };
    const first = this.space.sizes(this.start);
    // A state that grows fast would hide what is left of its motion.
    const hasGrown = (span: number): boolean =>
      this.space.sizes(this.flow(this.start, span)).some((size, i) => first[i]! > 0 && size > 100 * first[i]!);
    let [span, current] = [guess, error(guess)];
    for (let round = 0; round < 40 && !(current < 0.1); round++) current = error((span /= 4));
    const hasMoved = (span: number): boolean =>
      this.flow(this.start, span).some((entry, i) => first[i]! > 0 && Math.abs(entry - this.start[i]!) > first[i]! / 2);
    for (let round = 0, beyond = 0; round < 40 && current < 1e-3 && !hasGrown(span); round++) {
      // With no error in steps that are far longer than the motion takes, the method is exact, and only rounding would grow.
      if (current < 1e-11 && (beyond > 0 || hasMoved(span)) && ++beyond > 5) return Math.min(guess, span);
      const next = error(2 * span);
      if (!(next < 0.1)) break;
      [span, current] = [2 * span, next];
    }
    return current < 1e-12 || !(current < 0.1) ? Math.min(guess, current < 1e-12 ? span : guess) : span;
  }
}
