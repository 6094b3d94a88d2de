// The Wolfe conditions, as in Nocedal and Wright, Numerical Optimization. Where costs differ only by rounding, slopes
// decide, as in Hager and Zhang, A New Conjugate Gradient Method with Guaranteed Descent.
import { changeOfCost } from "./landscape.js";
import type { Line, LineSearch } from "./line.js";

class LinePoint {
  length = NaN;
  cost = NaN;
  slope = NaN;

  set(length: number, cost: number, slope: number): void {
    this.length = length;
    this.cost = cost;
    this.slope = slope;
  }
}

/** The minimiser of the cubic through two trials, or of the parabola through their slopes if their costs are noise. */
function interpolateTrials(a: LinePoint, b: LinePoint, { noise }: Line): number {
  const width = b.length - a.length;
  if (Math.abs(b.cost - a.cost) <= 100 * noise) return a.length + (width * a.slope) / (a.slope - b.slope);
  const bend = a.slope + b.slope - (3 * (b.cost - a.cost)) / width;
  const root = Math.sign(width) * Math.sqrt(bend * bend - a.slope * b.slope);
  return a.length + (width * (root + bend - a.slope)) / (b.slope - a.slope + 2 * root);
}

export interface WolfeConditions {
  readonly sufficientDecrease: number;
  /** The slope must rise to this share of the first one. */
  readonly curvature: number;
  /** Whether it must also stay below the opposite of that. */
  readonly isStrong: boolean;
}

export function wolfeSearch(line: Line, { sufficientDecrease, curvature, isStrong }: WolfeConditions): LineSearch {
  // An acceptable length lies between `low` and `high`. Until there is such a pair, `high` is the `low` before.
  const [low, high] = [new LinePoint(), new LinePoint()];
  const findLength = (guess: number): number => {
    const { landscape, from, to, direction, noise, slope: first } = line;
    low.set(0, from.cost, first);
    let length = guess;
    for (let round = 0, isBracketed = false, lastWidth = Infinity; round < 80 && first < 0; round++) {
      landscape.move(to, from.x, length, direction);
      const { cost } = to;
      const slope = to.slope(to.velocity);
      const isLower =
        Math.abs(cost - from.cost) <= noise
          ? slope <= (2 * sufficientDecrease - 1) * first
          : cost <= from.cost + sufficientDecrease * length * first;
      if (!to.isFinite || !isLower || cost > low.cost + noise) {
        high.set(length, cost, slope);
        isBracketed = true;
      } else if ((isStrong ? Math.abs(slope) : -slope) <= -curvature * first) return length;
      else {
        const hasPassed: boolean = slope * (isBracketed ? high.length - low.length : 1) > 0;
        if (hasPassed || !isBracketed) high.set(low.length, low.cost, low.slope);
        isBracketed ||= hasPassed;
        low.set(length, cost, slope);
      }

      if (!isBracketed) {
        const ahead = interpolateTrials(high, low, line);
        length = ahead > length ? Math.min(Math.max(ahead, 1.1 * length), 100 * length) : 10 * length;
        continue;
      }
      const width = high.length - low.length;
      if (Math.abs(width) <= 1e-10 * low.length) break;
      const share = (interpolateTrials(low, high, line) - low.length) / width;
      const blind = low.length === 0 ? 0.1 : 0.5;
      const isSlow = Math.abs(width) > 0.7 * lastWidth;
      length =
        low.length + width * (isSlow ? 0.5 : share > 0 && share < 1 ? Math.min(Math.max(share, 1e-3), 0.99) : blind);
      lastWidth = Math.abs(width);
    }
    if (low.length > 0) landscape.move(to, from.x, low.length, direction);
    return low.length;
  };
  return {
    search(guess) {
      const length = findLength(guess);
      line.change = changeOfCost(line.from, line.to, length, line.direction, line.noise);
      return length;
    },
  };
}
