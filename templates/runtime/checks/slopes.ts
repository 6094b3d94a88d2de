// How fast an error falls with the step. A right derivative leaves an error of one order more.
import { judged, unmeasurable, type Finding } from "./subject.js";

/**
 * Judges by the shortest steps at which the error still stands clear of rounding: there a wrong term of low order shows
 * most. An error may change its sign, so the best of three slopes counts.
 */
export function judgeSlope(errorAt: (step: number) => number, expected: number, leastNoise: number): Finding {
  const noise = Math.max(leastNoise, ...[1, 2, 3, 5].map((step) => Math.abs(errorAt(1e-14 * step)) || 0));
  const errors: number[] = [];
  let quiet = 0;
  for (let step = 0.125; step > 1e-12 && quiet < 2; step /= 2) {
    const error = Math.abs(errorAt(step));
    quiet = error <= 1000 * noise ? quiet + 1 : 0;
    if (Number.isNaN(error)) errors.length = 0;
    else if (quiet === 0) errors.push(error);
  }
  if (errors.length < 3)
    return quiet > 0 ? judged(true, "exact to rounding") : unmeasurable("there are no finite values near the start");
  const slopes = errors
    .slice(1)
    .map((error, i) => Math.log2(errors[i]! / error))
    .slice(-3);
  const slope = slopes.reduce((best, each) => (Math.abs(each - expected) < Math.abs(best - expected) ? each : best));
  return judged(Math.max(...slopes) > expected - 0.25, `slope ${slope.toFixed(2)}, for ${expected}`);
}
