// Symmetric multistep methods for second-order equations, summed twice so that rounding grows as in a one-step method.
// From Hairer, Lubich and Wanner, Geometric Numerical Integration, section XV.1.
import type { Kernel } from "../model.js";
import { copyInto } from "../vectors.js";
import type { Frame } from "./frame.js";
import { freshStep, oneByOne, type Cause, type Stepper } from "./stepper.js";

export interface Multistep {
  /** They write the first and the second half of `result`. */
  readonly velocity: Kernel;
  readonly force: Kernel;
  /** The weights of the second differences of the coordinates, and of the forces. */
  readonly alpha: readonly number[];
  readonly beta: readonly number[];
  /** From the mean momenta of the steps on both sides, the nearest first, to the momentum at a grid point. */
  readonly momenta: readonly number[];
  /** From the first forces to the mean momenta of the first steps. */
  readonly starting: readonly number[];
  readonly compensated: boolean;
}

/**
 * A window of k + 1 grid points has the current one in its middle, since the momentum there takes the coordinates on both
 * sides. `starter` takes the first k/2 steps, and any step of another length.
 */
export function symmetricMultistep(frame: Frame, starter: Stepper, scheme: Multistep): Stepper {
  const { w, point, result } = frame;
  const [alpha, beta, momenta, starting] = [scheme.alpha, scheme.beta, scheme.momenta, scheme.starting].map((values) =>
    Float64Array.from(values),
  ) as [Float64Array, Float64Array, Float64Array, Float64Array];
  const [{ clock }, n, half, k, middle] = [w, point.length, point.length / 2, beta.length - 1, momenta.length];
  /**
   * For each point of the window: its coordinates, the mean momentum of the step to it, the change of that since the step
   * before, and the force. Last come the carries of the sums.
   */
  const history = new Float64Array((2 * k + 3) * n);
  const [row, mean, jump, force, carry] = [2 * n, half, n, n + half, (2 * k + 2) * n];
  /** The length of the steps in the window, and how many have been taken. */
  const progress = new Float64Array(2);
  const [outer, ahead] = [clock.slice(), clock.slice()];
  const start = freshStep(frame, starter, ahead);

  const setTime = (steps: number): void => {
    copyInto(ahead, outer);
    clock[0] = ahead[0] = outer[0]! + steps * outer[1]!;
  };
  /** Until the window is full, the place of the mean holds the momentum itself. */
  const record = (place: number): void => {
    scheme.force(w);
    for (let i = 0; i < n; i++) history[place * row + i] = point[i]!;
    for (let i = 0; i < half; i++) history[place * row + force + i] = result[half + i]!;
  };
  const fill = (): Cause => {
    for (let place = middle; place < k; place++) {
      setTime(place - middle);
      record(place);
      const cause = start();
      if (cause !== undefined) return cause;
    }
    setTime(k - middle);
    record(k);
    for (let i = 0; i < half; i++) {
      for (let place = k; place > 0; place--) {
        let total = 0;
        for (let j = 0; j <= k; j++) total += starting[(place - 1) * (k + 1) + j]! * history[j * row + force + i]!;
        history[place * row + mean + i] = history[(place - 1) * row + mean + i]! + outer[1]! * total;
      }
      for (let at = 2 * row + i; at < carry; at += row)
        history[at + jump] = history[at + mean]! - history[at - row + mean]!;
      history[carry + i] = history[carry + mean + i] = 0;
    }
    return undefined;
  };
  /** The newest row's entry is that of the row before and the change in `result`. */
  const sumInto = (from: number): void => {
    for (let i = 0; i < half; i++) {
      const old = history[(k - 1) * row + from + i]!;
      const change = result[i]! + history[carry + from + i]!;
      point[from + i] = history[k * row + from + i] = old + change;
      if (scheme.compensated) history[carry + from + i] = change - (point[from + i]! - old);
    }
  };
  const slide = (): void => {
    history.copyWithin(0, row, carry);
    for (let i = 0; i < half; i++) {
      let total = 0;
      for (let j = 1; j < k; j++) total += beta[j]! * history[j * row + force + i]!;
      total *= outer[1]!;
      for (let j = 0; j < k - 2; j++) total -= alpha[j]! * history[(j + 2) * row + jump + i]!;
      result[i] = history[k * row + jump + i] = total;
    }
    sumInto(mean);
    scheme.velocity(w);
    for (let i = 0; i < half; i++) result[i]! *= outer[1]!;
    sumInto(0);
    setTime(middle + 1);
    record(k);
    for (let i = 0; i < half; i++) {
      let total = 0;
      for (let j = middle - 1; j >= 0; j--)
        total += momenta[j]! * (history[(middle - j) * row + mean + i]! + history[(middle + 1 + j) * row + mean + i]!);
      point[i] = history[middle * row + i]!;
      point[half + i] = total;
    }
  };
  const step = (): Cause => {
    copyInto(outer, clock);
    if (progress[0] !== clock[1]) progress[1] = 0;
    progress[0] = clock[1]!;
    const taken = progress[1]!++;
    let cause: Cause;
    if (taken < middle) {
      setTime(0);
      record(taken);
      cause = start();
    } else if (taken > middle || (cause = fill()) === undefined) slide();
    copyInto(clock, outer);
    return cause;
  };
  return { memory: { history, progress }, history, advance: oneByOne(w, step) };
}
