// Methods with a given step size, and what wraps any of them.
import type { Workspace } from "../declared.js";
import { allFinite, copyInto } from "../vectors.js";
import type { Memory } from "./course.js";
import type { Frame } from "./frame.js";

/** Why steps failed, or undefined. */
export type Cause = string | undefined;

export interface Stepper {
  /** What one step hands to the next, beside the state. */
  readonly memory: Memory;
  /** For a multistep method: the part of its memory that follows from earlier states, in rows like the point. */
  readonly history?: Float64Array;
  /** Called when the state, the time or the parameters have changed, after `memory` is cleared. */
  restart?(): void;
  /** Takes steps as the workspace's clock is set. */
  advance(count: number): Cause;
}

export const UNSOLVED = "its implicit equations did not converge";

export function restartStepper({ w }: Frame, stepper: Stepper, t: number): void {
  for (const array of Object.values(stepper.memory)) array.fill(0);
  w.clock[0] = t;
  stepper.restart?.();
}

/** A step from a point that the stepper has not reached by itself. It takes its time and length from `when`, as on a clock. */
export function freshStep({ w: { clock } }: Frame, stepper: Stepper, when: Float64Array): () => Cause {
  const arrays = Object.values(stepper.memory);
  return () => {
    for (let k = 0; k < arrays.length; k++) arrays[k]!.fill(0);
    clock[0] = clock[2] = when[0]!;
    clock[1] = when[1]!;
    clock[3] = 0;
    stepper.restart?.();
    const cause = stepper.advance(1);
    copyInto(clock, when);
    return cause;
  };
}

export function advanceChecked({ w: { clock }, point, confinement }: Frame, stepper: Stepper, count: number): Cause {
  const end = clock[2]! + (clock[3]! + count * Math.sign(clock[1]!)) * Math.abs(clock[1]!);
  const cause = stepper.advance(count) ?? (allFinite(point) ? undefined : "the state is no longer finite");
  if (cause !== undefined || !confinement?.isLeft) return cause;
  // Constraints may move, and a stepper leaves the clock anywhere in its step.
  clock[0] = end;
  return confinement.isLeft() ? "the field is no longer tangent to the constraints or manifolds" : undefined;
}

/** `advance` for a method that takes one step at a time. */
export function oneByOne({ clock }: Workspace, step: () => Cause): Stepper["advance"] {
  return (count) => {
    let cause: Cause;
    for (let taken = 0; taken < count && cause === undefined; taken++) {
      clock[0] = clock[2]! + (clock[3]! + taken * Math.sign(clock[1]!)) * Math.abs(clock[1]!);
      cause = step();
    }
    return cause;
  };
}

/**
 * Each step is a sequence of steps by the parts in turn, over shares of it. Each begins at the time at which the one before
 * has ended, or at its share of the step among `starts`.
 */
export function composed(
  { w }: Frame,
  parts: readonly Stepper[],
  weights: readonly number[],
  starts?: readonly number[],
): Stepper {
  const [{ clock }, shares, outer] = [w, Float64Array.from(weights), w.clock.slice()];
  const step = (): Cause => {
    let cause: Cause;
    for (let i = 0; i < 4; i++) outer[i] = clock[i]!;
    for (let part = 0; part < shares.length && cause === undefined; part++) {
      clock[1] = shares[part]! * outer[1]!;
      clock[2] = starts ? outer[0]! + starts[part]! * outer[1]! : outer[0]!;
      clock[3] = 0;
      if (!starts) outer[0]! += clock[1];
      cause = parts[part % parts.length]!.advance(1);
    }
    for (let i = 0; i < 4; i++) clock[i] = outer[i]!;
    return cause;
  };
  return {
    memory: Object.fromEntries(
      parts.flatMap(({ memory }, place) => Object.entries(memory).map(([name, array]) => [name + place, array])),
    ),
    restart: () => parts.forEach((part) => part.restart?.()),
    advance: oneByOne(w, step),
  };
}
