// The constraints of a problem, entry by entry: each is c(x) = 0 or c(x) <= 0.
import type { Workspace } from "../declared.js";
import type { Instance } from "../instance.js";
import { entryCount, layOut, type Field, type Kernel, type Slot } from "../model.js";
import { copyInto } from "../vectors.js";

export interface ConstraintKernels {
  /** Each is named by its text. */
  readonly fields: readonly Field[];
  readonly areEquations: readonly boolean[];
  /** Writes c to `values`. */
  readonly evaluate: Kernel;
  values(w: Workspace): Float64Array;
}

/** With J, the Jacobian of c. */
export interface ConstraintSlopes extends ConstraintKernels {
  /** Writes J' times `multipliers` to `result`. */
  readonly pullBack: Kernel;
  multipliers(w: Workspace): Float64Array;
}

export interface PushForward {
  /** Writes J times `direction` to the constraints' `values`. */
  readonly kernel: Kernel;
  direction(w: Workspace): Float64Array;
}

/** A copy of a flat array, as one value for each constraint. */
export function byConstraint(slots: readonly Slot[], flat: Float64Array): (number | Float64Array)[] {
  return slots.map(({ field, start, end }) =>
    field.shape ? flat.slice(start, end).map((entry) => entry + 0) : flat[start]! + 0,
  );
}

export function constraintsAt({ w, sizes }: Instance, kernels: ConstraintKernels): (number | Float64Array)[] {
  kernels.evaluate(w);
  return byConstraint(layOut(kernels.fields, sizes), kernels.values(w));
}

export class Conditions {
  readonly slots: readonly Slot[];
  readonly count: number;
  readonly isEquation: Uint8Array;
  private readonly kernels: ConstraintSlopes;
  private readonly w: Workspace;

  constructor(kernels: ConstraintSlopes, { w, sizes }: Instance) {
    this.kernels = kernels;
    this.w = w;
    this.slots = layOut(kernels.fields, sizes);
    this.count = this.slots.at(-1)!.end;
    this.isEquation = new Uint8Array(this.count);
    this.slots.forEach(({ start, end }, place) =>
      this.isEquation.fill(Number(kernels.areEquations[place]), start, end),
    );
  }

  newVector(): Float64Array {
    return new Float64Array(this.count);
  }

  /** Another `kernel` may write something else of each entry in place of its value. */
  evaluate(x: Float64Array, values: Float64Array, kernel = this.kernels.evaluate): void {
    const { kernels, w } = this;
    copyInto(w.point, x);
    kernel(w);
    copyInto(values, kernels.values(w));
  }

  /** Sets the multipliers that kernels read. */
  weigh(multipliers: Float64Array): void {
    copyInto(this.kernels.multipliers(this.w), multipliers);
  }

  /** The Euclidean gradient of the sum of multipliers*c. It serves until the next kernel runs. */
  pullBack(x: Float64Array, multipliers: Float64Array): Float64Array {
    copyInto(this.w.point, x);
    this.weigh(multipliers);
    this.kernels.pullBack(this.w);
    return this.w.result;
  }

  /** J*v. It serves until the next kernel runs. */
  pushForward({ kernel, direction }: PushForward, x: Float64Array, v: Float64Array): Float64Array {
    copyInto(this.w.point, x);
    copyInto(direction(this.w), v);
    kernel(this.w);
    return this.kernels.values(this.w);
  }

  /** By how much an entry is broken. A value that is not a number is broken without bound. */
  excess(values: Float64Array, i: number): number {
    const value = values[i]!;
    return Number.isNaN(value) ? Infinity : this.isEquation[i] ? Math.abs(value) : Math.max(value, 0);
  }

  /** The largest excess, each over its scale if those are given. */
  violation(values: Float64Array, scales?: Float64Array): number {
    let largest = 0;
    for (let i = 0; i < this.count; i++) largest = Math.max(largest, this.excess(values, i) / (scales?.[i] ?? 1));
    return largest;
  }

  worst(values: Float64Array): string | undefined {
    const violation = this.violation(values);
    if (violation === 0) return undefined;
    const place = values.findIndex((_, i) => this.excess(values, i) === violation);
    const { field, shape, start } = this.slots.find(({ end }) => place < end)!;
    const position = shape.map(
      (extent, axis) => Math.floor((place - start) / entryCount(shape.slice(axis + 1))) % extent,
    );
    return shape.length > 0 ? `${field.name}, at [${position.join(", ")}]` : field.name;
  }
}
