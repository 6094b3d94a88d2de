// Refusals of steps that have a result, but a meaningless one.
import type { Kernel } from "../model.js";
import { copyInto, largestMagnitude } from "../vectors.js";
import type { Memory } from "./course.js";
import type { Frame } from "./frame.js";
import type { Cause, Stepper } from "./stepper.js";

interface Guard {
  readonly memory?: Memory;
  restart?(): void;
  /** Called after each step, with the state before it. The clock is at the step's end. */
  judge(before: Float64Array): Cause;
}

export function guarded({ w: { clock }, point }: Frame, stepper: Stepper, guard: Guard): Stepper {
  const before = point.slice();
  return {
    memory: { ...stepper.memory, ...guard.memory },
    restart: () => (guard.restart?.(), stepper.restart?.()),
    advance(count) {
      let cause: Cause;
      for (let taken = 0; taken < count && cause === undefined; taken++) {
        copyInto(before, point);
        cause = stepper.advance(1);
        clock[3]! += Math.sign(clock[1]!);
        clock[0] = clock[2]! + clock[3]! * Math.abs(clock[1]!);
        cause ??= guard.judge(before);
      }
      return cause;
    },
  };
}

/** A step must not jump across a singular mass matrix. `inertia` counts the matrix's negative pivots. */
export function inertiaGuard({ w }: Frame, inertia: Kernel): Guard {
  const negatives = new Float64Array(1);
  return {
    memory: { negatives },
    restart: () => (inertia(w), void (negatives[0] = w.value[0]!)),
    judge: () => (inertia(w), w.value[0] === negatives[0] ? undefined : "the mass matrix becomes singular within it"),
  };
}

/**
 * The equations of a step that is far too large have roots that are unrelated to the motion. Such a step changes the
 * state and the energy by a good part of their sizes, and neither the velocities nor the forces stay steady over it.
 * `audit` writes the energy and the size of its terms to `balance`.
 */
export function energyGuard({ w, point, result }: Frame, audit: Kernel, balance: Float64Array, field: Kernel): Guard {
  const [half, after, rates] = [point.length / 2, point.slice(), point.slice()];
  const isShort = (before: Float64Array, from: number): boolean => {
    let change = 0;
    for (let i = from; i < from + half; i++) change = Math.max(change, Math.abs(point[i]! - before[i]!));
    return change <= largestMagnitude(before, from, from + half) / 4;
  };
  const isSteady = (before: Float64Array, from: number): boolean => {
    const limit = largestMagnitude(rates, from, from + half) / 4;
    for (let i = from; i < from + half; i++) {
      if (!(
        Math.abs(result[i]! - rates[i]!) <= limit &&
        Math.abs((point[i]! - before[i]!) / w.clock[1]! - rates[i]!) <= limit
      ))
        return false;
    }
    return true;
  };
  const judge = (before: Float64Array): Cause => {
    if (isShort(before, 0) && isShort(before, half)) return undefined;
    audit(w);
    const energy = balance[0]!;
    copyInto(after, point);
    copyInto(point, before);
    audit(w);
    const isKept = Math.abs(energy - balance[0]!) <= balance[1]! / 4;
    if (!isKept) field(w);
    copyInto(point, after);
    if (isKept) return undefined;
    copyInto(rates, result);
    field(w);
    // A step can also jump clean past the force.
    const isCoasting =
      isSteady(before, 0) && Math.abs(w.clock[1]!) * largestMagnitude(rates, half) <= largestMagnitude(before, half);
    return isCoasting || isSteady(before, half)
      ? undefined
      : "its implicit equations did not converge to a state with nearly the same energy";
  };
  return { judge };
}
