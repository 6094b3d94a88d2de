// Taylor's method. The radius of convergence is judged as in Jorba and Zou, A Software Package for the Numerical
// Integration of ODEs by Means of High-Order Taylor Methods, with each variable held to its own scale, so that units do not matter.
import type { Workspace } from "../declared.js";
import type { Series } from "../functions.js";
import type { Kernel, Slot } from "../model.js";
import { addCompensated, allFinite, copyInto, largestMagnitude } from "../vectors.js";
import { stepFailure, type Course, type DenseStep, type Memory } from "./course.js";
import type { Frame } from "./frame.js";
import { polynomialZeros } from "./roots.js";
import { oneByOne, type Cause, type Stepper } from "./stepper.js";

/** Two above the best order for a cost that grows as its square, since a part of the cost grows more slowly. */
export function taylorOrder(tolerance: number): number {
  return Math.max(Math.ceil(-Math.log(tolerance) / 2) + 3, 4);
}

export interface SummedSeries extends Series {
  /** Writes to `change` the sum over k > 0 of coefficients[k]*x^k. */
  sum(w: Workspace, order: number): void;
  /** Holds x, since a number that passes between functions may be allocated. */
  readonly at: Float64Array;
  readonly change: Float64Array;
}

/**
 * The upper 32 bits of a positive double, as an integer, are 2^20 times its binary logarithm, plus a constant and to
 * within 0.09. That is close enough for a step size, and many times faster than `Math.log`.
 */
const LOGARITHM_UNIT = 2 ** 20;
const LOGARITHM_OF_INFINITY = 0x7ff00000;
/** All bits but the sign. */
const MAGNITUDE = 0x7fffffff;

function orderOf({ w, point }: Frame, series: Series): number {
  return series.coefficients(w).length / point.length - 1;
}

export function fixedTaylor(frame: Frame, series: SummedSeries, compensated: boolean): Stepper {
  const [{ w, point }, order] = [frame, orderOf(frame, series)];
  const carry = point.slice();
  const step = (): Cause => {
    series.start(w);
    series.extend(w, order);
    series.at.fill(1);
    series.sum(w, order);
    addCompensated(point, carry, series.change, compensated);
    return undefined;
  };
  return { memory: { carry }, advance: oneByOne(w, step) };
}

const [TIME, TIME_CARRY, UNIT, BOUND, LAST_STEP] = [0, 1, 2, 3, 4];

/** A radius of convergence grows by no more than the step, so a step that is this many times the last one is checked. */
const MOST_GROWTH = 1.4;

export class AdaptiveTaylor implements Course, DenseStep {
  steps = 0;
  readonly memory: Memory;
  readonly lastStep = this;
  /**
   * The time, what rounding took from it, the unit of time of the series, the bound on the step, and the last step's
   * length. The unit is a power of two near the step size, so that no coefficient overflows.
   */
  private readonly pace = new Float64Array(5);
  /** How far the series reaches, in its unit of time; 0 until it is expanded at the current point. */
  private reachOfSeries = 0;
  /** Whether the last coefficients of some variable vanish, and so say nothing of the error. */
  private isDoubtful = false;
  /** The length of the step that is planned or has just been taken, in the unit of time of its series. */
  private readonly stride = new Float64Array(1);
  private readonly frame: Frame;
  private readonly eventSlots: ReadonlyMap<string, Slot>;
  private readonly ends: readonly number[];
  private readonly series: SummedSeries;
  private readonly field: Kernel;
  private readonly order: number;
  private readonly tolerance: number;
  private readonly compensated: boolean;
  /** The ratio of step to radius at which the first term left out is a hundredth of the tolerance. */
  private readonly safety: number;
  private readonly coefficients: Float64Array;
  /** Every other one is the upper half of a coefficient. */
  private readonly words: Int32Array;
  /** 1/k */
  private readonly inverses: Float64Array;
  private readonly change: Float64Array;
  private readonly carry: Float64Array;
  /** One for each variable. */
  private readonly defects: Float64Array;
  private readonly halfDefects: Float64Array;
  private readonly scales: Float64Array;

  constructor(frame: Frame, series: SummedSeries, field: Kernel, tolerance: number, compensated: boolean) {
    const [{ w, point, variables }, order] = [frame, orderOf(frame, series)];
    this.frame = frame;
    this.compensated = compensated;
    this.eventSlots = new Map(
      variables.flatMap((slot) => (slot.field.name.startsWith("event ") ? [[slot.field.name.slice(6), slot]] : [])),
    );
    this.ends = variables.map((slot) => slot.end);
    this.series = series;
    this.field = field;
    this.order = order;
    this.tolerance = tolerance;
    this.safety = Math.min(0.2, (tolerance / 100) ** (1 / (order + 1)));
    this.coefficients = series.coefficients(w);
    const { buffer, byteOffset, length } = this.coefficients;
    const upper = new Int32Array(Float64Array.of(1).buffer).findIndex((word) => word !== 0);
    this.words = new Int32Array(buffer, byteOffset + 4 * upper, 2 * length - 1);
    this.inverses = Float64Array.from({ length: order + 1 }, (_, k) => 1 / k);
    this.change = series.change;
    this.carry = point.slice();
    this.defects = new Float64Array(variables.length);
    this.halfDefects = this.defects.slice();
    this.scales = this.defects.slice();
    this.memory = { carry: this.carry, pace: this.pace };
  }

  time(): number {
    return this.pace[TIME]!;
  }

  restart(t: number, h: number | undefined): void {
    this.pace.set([t, 0, 1, h ?? Infinity]);
    this.forget(true);
  }

  forget(isNew: boolean): void {
    if (isNew) this.carry.fill((this.pace[LAST_STEP] = 0));
    this.reachOfSeries = 0;
  }

  stateAt(share: Float64Array, state: Float64Array): void {
    this.series.at[0] = share[0]! * this.stride[0]!;
    this.series.sum(this.frame.w, this.order);
    for (let i = 0; i < state.length; i++) state[i] = this.change[i]! + this.coefficients[i]!;
  }

  private sumToStride(): void {
    this.series.at[0] = this.stride[0]!;
    this.series.sum(this.frame.w, this.order);
  }

  /** An event with a series has a variable in the frame, which changes as its formula does. */
  turns(event: string, values: Float64Array, place: number): number[] | undefined {
    const slot = this.eventSlots.get(event);
    if (!slot) return undefined;
    const {
      order,
      coefficients,
      stride,
      change: { length },
    } = this;
    // How far the formula can move, and how far its slope can.
    const x = Math.abs(stride[0]!);
    const slope = Math.abs(coefficients[length + slot.start]!);
    let swing = 0;
    let bend = 0;
    for (let k = order; k > 1; k--) {
      const size = Math.abs(coefficients[k * length + slot.start]!);
      swing = (swing + size) * x;
      bend = (bend + k * size) * x;
    }
    if (Math.abs(values[place]!) > 2 * (swing + slope) * x || slope > bend) return undefined;
    const slopes: number[] = [];
    for (let k = 1, power = stride[0]!; k <= order; k++, power *= stride[0]!)
      slopes.push(k * coefficients[k * length + slot.start]! * power);
    return polynomialZeros(slopes);
  }

  private size(k: number, from: number, to: number): number {
    return largestMagnitude(this.coefficients, k * this.change.length + from, k * this.change.length + to);
  }

  /** The upper bits of `size`; 0 if that vanishes. */
  private logarithm(k: number, from: number, to: number): number {
    const { words } = this;
    const row = k * this.change.length;
    let largest = 0;
    for (let i = row + from; i < row + to; i++) largest = Math.max(largest, words[2 * i]! & MAGNITUDE);
    return largest;
  }

  /** Sets `reachOfSeries` from the radius of convergence that the last two coefficients suggest: NaN if they are not finite. */
  private measureReach(): void {
    const { order, ends, words, inverses } = this;
    const row = 2 * this.change.length;
    const lastRow = order * row;
    let radius = Infinity;
    this.isDoubtful = false;
    for (let variable = 0; variable < ends.length; variable++) {
      const from = variable === 0 ? 0 : ends[variable - 1]!;
      const to = ends[variable]!;
      // Rows 0, 1, order - 1 and order, in one pass.
      let lead = 0;
      let next = 0;
      let before = 0;
      let last = 0;
      for (let at = 2 * from; at < 2 * to; at += 2) {
        lead = Math.max(lead, words[at]! & MAGNITUDE);
        next = Math.max(next, words[at + row]! & MAGNITUDE);
        before = Math.max(before, words[at + lastRow - row]! & MAGNITUDE);
        last = Math.max(last, words[at + lastRow]! & MAGNITUDE);
      }
      if (Math.max(before, last) >= LOGARITHM_OF_INFINITY) return void (this.reachOfSeries = NaN);
      // The error is relative to the first term that is not zero or to the next, whichever is larger over the step.
      let k = 0;
      while (lead === 0 && k < order - 2) {
        lead = next;
        next = this.logarithm(++k + 1, from, to);
      }
      if ((before | last) === 0 || lead === 0) {
        this.isDoubtful = true;
        continue;
      }
      for (let j = order - 1; j <= order; j++) {
        const top = j === order ? last : before;
        const byLead = (lead - top) * inverses[j - k]!;
        const byNext = next === 0 || k + 3 >= order ? byLead : (next - top) * inverses[j - k - 1]!;
        const larger = byLead > byNext ? byLead : byNext;
        if (top > 0 && larger < radius) radius = larger;
      }
    }
    this.reachOfSeries = this.safety * Math.exp(radius * (Math.LN2 / LOGARITHM_UNIT));
  }

  /** Whether some coefficient is so small that those after it may have underflowed. */
  private fades(): boolean {
    const { order, change } = this;
    let k = order;
    while (k > 0 && this.size(k, 0, change.length) === 0) k--;
    return (
      k > 0 &&
      this.size(k, 0, change.length) < 1e-200 &&
      this.size(k - 1, 0, change.length) > 1e6 * this.size(k, 0, change.length)
    );
  }

  private expand(): void {
    const {
      frame: { w },
      pace,
    } = this;
    for (let attempt = 0; attempt < 60; attempt++) {
      w.clock[0] = pace[TIME]!;
      w.clock[1] = pace[UNIT]!;
      this.series.start(w);
      this.series.extend(w, this.order);
      this.measureReach();
      const reach = this.reachOfSeries;
      if (reach === Infinity ? !this.fades() : reach > 1 / 64 && reach < 64) return;
      pace[UNIT]! *= reach === Infinity ? 2 ** 16 : reach > 0 ? 2 ** Math.round(Math.log2(reach)) : 2 ** -16;
    }
    pace[UNIT] = 1;
    this.reachOfSeries = 0;
    throw stepFailure(
      this.time(),
      "the motion has no Taylor series there",
      `Look for a root of zero in the formulas, ${this.frame.hazard} there.`,
    );
  }

  /** Writes, for each variable, how far the polynomial is from solving the differential equation at x, and its size. */
  private measureDefects(x: number, defects: Float64Array): void {
    const { frame, order, ends, coefficients, change, pace, scales } = this;
    const { w, point, result } = frame;
    const n = change.length;
    this.stride[0] = x;
    this.sumToStride();
    for (let i = 0; i < n; i++) point[i]! += change[i]!;
    w.clock[0] = pace[TIME]! + x * pace[UNIT]!;
    this.field(w);
    for (let variable = 0, i = 0; variable < ends.length; variable++) {
      let defect = 0;
      let scale = 0;
      for (; i < ends[variable]!; i++) {
        let slope = 0;
        for (let k = order; k > 0; k--) slope = slope * x + k * coefficients[k * n + i]!;
        defect = Math.max(defect, Math.abs(x * (slope - pace[UNIT]! * result[i]!)));
        scale = Math.max(scale, Math.abs(coefficients[i]!), Math.abs(point[i]!), Math.abs(x * slope));
      }
      defects[variable] = defect;
      scales[variable] = scale;
    }
    for (let i = 0; i < n; i++) point[i] = coefficients[i]!;
  }

  /**
   * Whether the polynomial still solves the equation at x. Where a variable's series says something, a defect that falls
   * slowly as the step halves is the field's own rounding.
   */
  private solvesAt(x: number): boolean {
    const { order, ends, defects, halfDefects, scales } = this;
    this.measureDefects(x / 2, halfDefects);
    this.measureDefects(x, defects);
    for (let variable = 0; variable < ends.length; variable++) {
      if (defects[variable]! <= order * Math.max(this.tolerance, Number.EPSILON) * scales[variable]!) continue;
      const from = variable === 0 ? 0 : ends[variable - 1]!;
      const to = ends[variable]!;
      const ended = this.size(order - 1, from, to) + this.size(order, from, to) === 0;
      let lead = 0;
      while (lead < order && this.size(lead, from, to) === 0) lead++;
      const isSilent = ended || lead > order / 2;
      if (isSilent || !(defects[variable]! < 16 * halfDefects[variable]!)) return false;
    }
    return true;
  }

  /** Sets `stride`. A series that ends gets one unit. Last coefficients that are small by chance suggest too long a step. */
  private plan(direction: number): void {
    if (this.reachOfSeries === 0) this.expand();
    const { pace } = this;
    const bound = Math.abs(pace[BOUND]!) / pace[UNIT]!;
    let x = direction * Math.min(this.reachOfSeries === Infinity && bound === Infinity ? 1 : this.reachOfSeries, bound);
    if (this.isDoubtful || Math.abs(x) * pace[UNIT]! > MOST_GROWTH * pace[LAST_STEP]!)
      while (x !== 0 && !this.solvesAt(x)) x /= 2;
    this.stride[0] = x;
  }

  private take(): void {
    const {
      frame: { point },
      pace,
      change,
    } = this;
    const h = this.stride[0]! * pace[UNIT]!;
    this.sumToStride();
    if (pace[TIME]! + h === pace[TIME] || !allFinite(change)) {
      throw stepFailure(
        this.time(),
        "the steps have shrunk to nothing",
        `Look for a solution that grows without bound, ${this.frame.hazard} there.`,
      );
    }
    addCompensated(point, this.carry, change, this.compensated);
    const time = pace[TIME]! + (h + pace[TIME_CARRY]!);
    pace[TIME_CARRY]! += h - (time - pace[TIME]!);
    pace[TIME] = time;
    pace[LAST_STEP] = Math.abs(h);
    this.reachOfSeries = 0;
    this.steps++;
  }

  step(count: number, direction: number): void {
    for (let taken = 0; taken < count; taken++) {
      this.plan(direction);
      this.take();
    }
  }

  reach(target: number, state: Float64Array, onStep: (() => void) | undefined): void {
    const {
      frame: { point },
      pace,
      change,
      carry,
    } = this;
    while (target !== pace[TIME]) {
      const left = target - pace[TIME]! - pace[TIME_CARRY]!;
      this.plan(left < 0 ? -1 : 1);
      const x = this.stride[0]!;
      const rest = left / pace[UNIT]!;
      const isExact = this.reachOfSeries === Infinity && Math.abs(x) === 1 && !Number.isFinite(pace[BOUND]);
      // A target that is the next grid point's time, as it will be rounded, is that grid point.
      const isShort = Math.abs(rest) < Math.abs(x) && pace[TIME]! + (x * pace[UNIT]! + pace[TIME_CARRY]!) !== target;
      if (isShort || (isExact && this.solvesAt(rest) && this.solvesAt(0.618 * rest))) {
        this.stride[0] = rest;
        this.sumToStride();
        for (let i = 0; i < state.length; i++) state[i] = point[i]! + (change[i]! + carry[i]!);
        return;
      }
      this.stride[0] = x;
      this.take();
      onStep?.();
    }
    copyInto(state, point);
  }
}
