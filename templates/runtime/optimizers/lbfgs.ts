import { copyInto, innerProduct, scaleInto } from "../vectors.js";
import type { Line, Steering } from "./line.js";

class SecantPair {
  readonly step: Float64Array;
  /** The change of gradient, lowered by the metric. */
  readonly change: Float64Array;
  /** 1/(step.change) */
  weight = NaN;
  share = NaN;
  /** Of the step, in the metric where it arose. */
  norm = NaN;

  constructor(length: number) {
    this.step = new Float64Array(length);
    this.change = new Float64Array(length);
  }
}

/** target += factor*a, and in the same pass the new target's product with b. */
function addAndMultiply(target: Float64Array, factor: number, a: Float64Array, b: Float64Array): number {
  let even = 0;
  let odd = 0;
  const last = target.length - 1;
  for (let i = 0; i < last; i += 2) {
    even += (target[i] = target[i]! + factor * a[i]!) * b[i]!;
    odd += (target[i + 1] = target[i + 1]! + factor * a[i + 1]!) * b[i + 1]!;
  }
  return last % 2 === 0 ? even + odd + (target[last] = target[last]! + factor * a[last]!) * b[last]! : even + odd;
}

/**
 * Nocedal's two loops over the last steps and changes of gradient. Unless `transports` is set, these stay in the tangent
 * spaces where they arose and only the direction is projected; a pair goes once the metric has changed much under it.
 */
export function lbfgsSteering(line: Line, memory: number, transports: boolean): Steering {
  const { landscape, direction } = line;
  const { geometry } = landscape;
  /** The newest is first. Those from `count` on are spare. */
  const pairs: SecantPair[] = [];
  const held = { count: 0, scale: NaN };

  const carry = ({ step, change }: SecantPair): void => {
    const { from, to } = line;
    landscape.transport(from.x, to.x, step);
    if (geometry.hasMetric) geometry.raise(from.x, change);
    landscape.transport(from.x, to.x, change);
    geometry.lower(to.x, change);
  };
  const isStale = ({ step, norm }: SecantPair): boolean => {
    const growth = geometry.norm(line.to.x, step) / norm;
    return !(growth > 0.5 && growth < 2);
  };

  return {
    reset: () => void (held.count = 0),
    aim() {
      const { x, covector } = line.from;
      const { count } = held;
      if (count === 0) return line.aimDownhill();
      scaleInto(direction, -1, covector);
      let product = innerProduct(direction, pairs[0]!.step);
      for (let k = 0; k < count; k++) {
        const pair = pairs[k]!;
        pair.share = product * pair.weight;
        product = addAndMultiply(direction, -pair.share, pair.change, k + 1 < count ? pairs[k + 1]!.step : pair.change);
      }
      if (geometry.hasMetric) {
        geometry.raise(x, direction);
        product = innerProduct(direction, pairs[count - 1]!.change);
      }
      scaleInto(direction, held.scale, direction);
      product *= held.scale;
      for (let k = count - 1; k >= 0; k--) {
        const pair = pairs[k]!;
        product = addAndMultiply(direction, pair.share - product * pair.weight, pair.step, pairs[k && k - 1]!.change);
      }
      geometry.project(x, direction);
      if (line.adopt()) return;
      held.count = 0;
      line.aimDownhill();
    },
    learn() {
      const { x } = line.to;
      let count = Math.min(held.count, memory - 1);
      if (transports) for (let k = 0; k < count; k++) carry(pairs[k]!);
      else if (geometry.hasMetric) while (count > 0 && isStale(pairs[count - 1]!)) count--;
      const pair = (pairs[count] ??= new SecantPair(geometry.length));
      const { step, change } = pair;
      line.secant(step, change);
      let plain = change;
      if (geometry.hasMetric) {
        copyInto((plain = direction), change);
        geometry.lower(x, change);
        pair.norm = geometry.norm(x, step);
      }
      const curvature = innerProduct(step, change);
      if (curvature > 0) {
        pair.weight = 1 / curvature;
        held.scale = curvature / innerProduct(plain, change);
        for (let k = count++; k > 0; k--) pairs[k] = pairs[k - 1]!;
        pairs[0] = pair;
      }
      held.count = count;
    },
  };
}
