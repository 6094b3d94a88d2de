// One step of Baumann's time-varying Newton method, and the evidence that it stayed on its track.
import { allFinite, vectorNorm } from "../vectors.js";
import type { MovingEquation } from "./equation.js";
import type { Sample, Samples } from "./samples.js";

export interface StepRules {
  /** The Newton steps at the new time that follow the prediction. */
  readonly corrections: number;
  readonly isGuarded: boolean;
}

export interface Bearing {
  readonly z: Float64Array;
  readonly error: number;
  /** The best point that is known, which may have had more corrections. */
  readonly anchor: Float64Array;
}

const MOST_CORRECTIONS = 40;

export function trackError(message: string): Error {
  return Object.assign(new Error(message), { name: "TrackError" });
}

export function isTrackError(error: unknown): error is Error {
  return error instanceof Error && error.name === "TrackError";
}

function lostTrack({ t }: Sample, cause: string): Error {
  return trackError(`The track is lost at t = ${t}: ${cause}. Take shorter steps, or start a new tracker there.`);
}

export class NewtonStepping {
  /** The largest norm that the variables have had, and the length of Newton's step where only rounding is left. */
  private size = 0;
  private noise = 0;
  /** Whether the first point was an optimum, and not another critical point. */
  private wasOptimal = false;
  private readonly equation: MovingEquation;
  private readonly samples: Samples;
  private readonly rules: StepRules;
  private readonly length: number;
  private readonly tolerance: number | undefined;

  /** `length` is that of the variables. */
  constructor(
    equation: MovingEquation,
    samples: Samples,
    rules: StepRules,
    length: number,
    tolerance: number | undefined,
  ) {
    [this.equation, this.samples, this.rules, this.length, this.tolerance] = [
      equation,
      samples,
      rules,
      length,
      tolerance,
    ];
  }

  private get floor(): number {
    return Math.max(1e-9 * this.size, 16 * this.noise);
  }

  private distance(a: Float64Array, b: Float64Array): number {
    return vectorNorm(a.subarray(0, this.length).map((entry, i) => entry - b[i]!));
  }

  private newton(sample: Sample, z: Float64Array, own = this.samples.valuesAt(sample, z), side = own): Float64Array {
    const next = new Float64Array(z.length);
    if (!allFinite(side)) throw lostTrack(sample, "the formulas are not finite at the estimate");
    if (this.equation.step(z, own, side, next) && allFinite(next)) return next;
    throw trackError(
      `Newton's system is singular at t = ${sample.t}: the solution turns back, splits or ends there. Start a new tracker beyond that time, or give the variables like units.`,
    );
  }

  private isOptimal(sample: Sample, z: Float64Array, error: number): boolean {
    const share = Math.max(1e-8, Math.min((4 * error) / this.size || 0, 0.1));
    return this.equation.isOptimal?.(z, this.samples.valuesAt(sample, z), share) ?? false;
  }

  private meetsTolerance(z: Float64Array): boolean {
    if (this.tolerance === undefined) return true;
    const { gradientNorm, violation } = this.equation.residuals(z);
    return Math.max(gradientNorm, this.equation.isShifted ? 0 : violation) <= this.tolerance;
  }

  /** Refines a solver's point for as long as Newton's steps shrink. `origin` is the norm of that solver's start. */
  open(sample: Sample, start: Float64Array, origin: number): Bearing {
    let [z, next] = [start, this.newton(sample, start)];
    for (let round = 0; round < MOST_CORRECTIONS; round++) {
      const further = this.newton(sample, next);
      if (!(this.distance(further, next) < this.distance(next, z) * (this.equation.isShifted ? 1 : 0.5))) break;
      [z, next] = [next, further];
    }
    this.size = vectorNorm(z.subarray(0, this.length));
    const error = this.distance(next, z);
    if (this.equation.isShifted && error > 1e-6 * this.size)
      throw trackError(
        `At t = ${sample.t}, the penalised cost has no optimum near the constrained one. Raise the penalty.`,
      );
    // A solution at 0 has no size of its own.
    this.noise = Math.max(error, 1e-15 * origin);
    this.wasOptimal = this.rules.isGuarded && this.isOptimal(sample, z, error);
    return { z, error, anchor: z };
  }

  /** Equation (2.18): Newton's step at the last time, for F + h*dF/dt. */
  private predict(z: Float64Array, t: number): Float64Array {
    const { samples } = this;
    return this.newton(samples.past[0]!, z, ...samples.extrapolate(samples.past, z, t));
  }

  /** On one branch, a prediction leads most of the way back. Where data jump, Newton's step at the last time does. */
  private leadsBack(sample: Sample, z: Float64Array, from: Bearing, correction: number): boolean {
    const { samples, equation } = this;
    const [last, back] = [samples.past[0]!, new Float64Array(z.length)];
    // Where a symmetry leaves the solution free, corrections move it a little along its orbit.
    const allowance =
      (this.distance(z, from.anchor) + from.error + Math.min(correction, 1e-3 * this.size)) / 2 + this.floor;
    const arrives = (own: Float64Array, side: Float64Array): boolean =>
      equation.step(z, own, side, back) && this.distance(back, from.anchor) <= allowance;
    if (arrives(...samples.extrapolate(samples.with(sample), z, last.t))) return true;
    const side = samples.valuesAt(last, z);
    return arrives(side, side) || arrives(samples.valuesAt(sample, z), side);
  }

  /** The safeguard takes two Newton steps at least, even if it keeps none. Where each is a quarter of the last or less, Kantorovich's condition for a solution nearby holds. Otherwise it goes on until they settle. */
  private correct(sample: Sample, predicted: Float64Array, from: Bearing): Bearing {
    const { corrections, isGuarded } = this.rules;
    const [points, lengths] = [[predicted], [] as number[]];
    const extend = (count: number): void => {
      while (lengths.length < count) {
        points.push(this.newton(sample, points.at(-1)!));
        lengths.push(this.distance(points.at(-1)!, points.at(-2)!));
      }
    };
    this.samples.load(sample);
    let kept = corrections;
    for (extend(kept); !this.meetsTolerance(points[kept]!); extend(++kept))
      if (kept >= corrections + MOST_CORRECTIONS)
        throw trackError(
          `At t = ${sample.t}, corrections do not reach the tolerance ${this.tolerance}. Pass a larger one, or take shorter steps.`,
        );
    if (!isGuarded) return { z: points[kept]!, error: NaN, anchor: points[kept]! };
    extend(Math.max(kept + 1, 2));
    if (lengths.some((length, k) => k > 0 && length > Math.max(lengths[k - 1]! / 4, this.floor))) {
      for (
        ;
        lengths.at(-1)! > Math.max(Math.min(lengths[0]!, this.size) / 1000, this.floor);
        extend(lengths.length + 1)
      )
        if (lengths.length > kept + MOST_CORRECTIONS) throw lostTrack(sample, "Newton's steps do not settle");
      if (kept > 0 && this.meetsTolerance(points.at(-2)!)) kept = lengths.length - 1;
    }
    const anchor = points.at(-1)!;
    if (!this.leadsBack(sample, anchor, from, lengths[0]!))
      throw lostTrack(sample, "the estimate has gone over to another solution");
    if (this.wasOptimal && !this.isOptimal(sample, anchor, lengths.at(-1)!))
      throw trackError(
        `The track is lost at t = ${sample.t}: the point is still critical, but no longer an optimum. Start a new tracker there.`,
      );
    return { z: points[kept]!, error: this.distance(points[kept]!, anchor), anchor };
  }

  advance(from: Bearing, sample: Sample): Bearing {
    let estimate: Bearing;
    try {
      estimate = this.correct(sample, this.predict(from.z, sample.t), from);
    } catch (error) {
      // Data that jump or shake mislead a prediction, so the last point gets a try too.
      if (!isTrackError(error) || this.rules.corrections === 0 || !this.rules.isGuarded) throw error;
      estimate = this.correct(sample, from.anchor, from);
    }
    this.size = Math.max(this.size, vectorNorm(estimate.z.subarray(0, this.length)));
    return estimate;
  }
}
