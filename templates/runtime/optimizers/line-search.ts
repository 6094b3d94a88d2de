// The strong Wolfe conditions, as in Nocedal and Wright, Numerical Optimization. Where costs differ only by rounding,
// slopes decide, as in Hager and Zhang, A New Conjugate Gradient Method with Guaranteed Descent.
import { innerProduct } from "../vectors.js";
import type { Landscape, Site } from "./landscape.js";

const SUFFICIENT_DECREASE = 1e-4;

interface LinePoint {
  readonly length: number;
  readonly cost: number;
  readonly slope: number;
}

/** The minimiser of the cubic through two trials, or of the parabola through their slopes if their costs are noise. */
function interpolate(a: LinePoint, b: LinePoint, noise: number): number {
  const width = b.length - a.length;
  if (Math.abs(b.cost - a.cost) <= 100 * noise) return a.length + (width * a.slope) / (a.slope - b.slope);
  const bend = a.slope + b.slope - (3 * (b.cost - a.cost)) / width;
  const root = Math.sign(width) * Math.sqrt(bend * bend - a.slope * b.slope);
  return a.length + (width * (root + bend - a.slope)) / (b.slope - a.slope + 2 * root);
}

export interface Line {
  readonly from: Site;
  readonly direction: Float64Array;
  /** The first length to try. */
  readonly length: number;
  /** The slope must shrink to this share. */
  readonly flatness: number;
  readonly noise: number;
}

/** Evaluates `next` at an acceptable multiple of the direction, and returns that multiple: 0 if there is none. */
export function searchLine(landscape: Landscape, line: Line, next: Site): number {
  const { from, direction, flatness, noise } = line;
  const start: LinePoint = { length: 0, cost: from.cost, slope: innerProduct(from.gradient, direction) };
  let low = start;
  let high: LinePoint | undefined;
  let { length } = line;
  for (let round = 0, lastWidth = Infinity; round < 80 && start.slope < 0; round++) {
    landscape.move(next, from.x, length, direction);
    const trial = { length, cost: next.cost, slope: innerProduct(next.gradient, next.velocity) };
    const isLower =
      Math.abs(trial.cost - start.cost) <= noise
        ? trial.slope <= (2 * SUFFICIENT_DECREASE - 1) * start.slope
        : trial.cost <= start.cost + SUFFICIENT_DECREASE * length * start.slope;
    const before = low;
    if (!next.isFinite || !isLower || trial.cost > low.cost + noise) high = trial;
    else if (Math.abs(trial.slope) <= -flatness * start.slope) return length;
    else {
      if (trial.slope * (high ? high.length - low.length : 1) > 0) high = low;
      low = trial;
    }

    if (!high) {
      const guess = interpolate(before, low, noise);
      length = guess > length ? Math.min(Math.max(guess, 1.1 * length), 100 * length) : 10 * length;
      continue;
    }
    const width = high.length - low.length;
    if (Math.abs(width) <= 1e-10 * low.length) break;
    const share = (interpolate(low, high, noise) - low.length) / width;
    const isSlow = Math.abs(width) > 0.7 * lastWidth;
    length =
      low.length +
      width *
        (isSlow ? 0.5 : share > 0 && share < 1 ? Math.min(Math.max(share, 1e-3), 0.99) : low === start ? 0.1 : 0.5);
    lastWidth = Math.abs(width);
  }
  if (low !== start) landscape.move(next, from.x, low.length, direction);
  return low.length;
}
