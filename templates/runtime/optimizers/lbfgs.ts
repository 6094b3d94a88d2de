import type { Workspace } from "../declared.js";
import { copyInto, innerProduct, scaleInto } from "../vectors.js";
import type { Line, Steering } from "./line.js";

/** Vectors of one length in the workspace: two to work in, then a step and a change for each pair. */
export interface History {
  readonly pairs: number;
  /** target = source + factor*added, and product = target.other. Each is given by its start in `vectors`. */
  pass(w: Workspace, target: number, source: number, added: number, other: number): void;
  vectors(w: Workspace): Float64Array;
  /** The factor and the product. */
  numbers(w: Workspace): Float64Array;
}

class SecantPair {
  readonly stepStart: number;
  readonly changeStart: number;
  readonly step: Float64Array;
  /** The change of gradient, lowered by the metric. */
  readonly change: Float64Array;
  /** 1/(step.change) */
  weight = NaN;
  share = NaN;
  /** Of the step, in the metric where it arose. */
  norm = NaN;

  constructor(vectors: Float64Array, start: number, stride: number, length: number) {
    this.stepStart = start;
    this.changeStart = start + stride;
    this.step = vectors.subarray(start, start + length);
    this.change = vectors.subarray(start + stride, start + stride + length);
  }
}

/**
 * Nocedal's two loops over the last steps and changes of gradient. Unless `transports` is set, these stay in the tangent
 * spaces where they arose and only the direction is projected; a pair goes once the metric has changed much under it.
 */
export function lbfgsSteering(line: Line, history: History, transports: boolean): Steering {
  const { landscape, direction } = line;
  const { geometry } = landscape;
  const { w } = landscape.instance;
  const { pairs: memory, pass } = history;
  const [vectors, numbers] = [history.vectors(w), history.numbers(w)];
  const stride = vectors.length / (2 * memory + 2);
  const pairAt = (place: number): SecantPair => new SecantPair(vectors, 2 * place * stride, stride, geometry.length);
  const { step: even, change: odd } = pairAt(0);
  /** The newest is first. Those from `count` on are spare. */
  const pairs = Array.from({ length: memory }, (_, place) => pairAt(place + 1));
  const held = { count: 0, scale: NaN };

  /** Leaves the product of two vectors in `numbers`, and a copy of the first in `even`. */
  const multiply = (first: number, second: number): void => {
    numbers[0] = 0;
    pass(w, 0, first, first, second);
  };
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
    reset() {
      held.count = 0;
      // A factor that was not finite may have left NaN in the padding.
      for (let i = geometry.length; i < stride; i++) vectors[i] = vectors[stride + i] = 0;
    },
    aim() {
      const { x, covector } = line.from;
      const { count } = held;
      if (count === 0) return line.aimDownhill();
      // Each pass goes from one of the two working vectors to the other.
      let at = 0;
      copyInto(odd, covector);
      multiply(stride, pairs[0]!.stepStart);
      for (let k = 0; k < count; k++, at = stride - at) {
        const pair = pairs[k]!;
        numbers[0] = -(pair.share = numbers[1]! * pair.weight);
        pass(w, stride - at, at, pair.changeStart, k + 1 < count ? pairs[k + 1]!.stepStart : pair.changeStart);
      }
      if (geometry.hasMetric) {
        geometry.raise(x, at === 0 ? even : odd);
        numbers[1] = innerProduct(at === 0 ? even : odd, pairs[count - 1]!.change);
      }
      // The second loop works on the direction over its scale, which is applied at the end.
      for (let k = count - 1; k >= 0; k--, at = stride - at) {
        const pair = pairs[k]!;
        numbers[0] = pair.share / held.scale - numbers[1]! * pair.weight;
        pass(w, stride - at, at, pair.stepStart, pairs[k && k - 1]!.changeStart);
      }
      scaleInto(direction, -held.scale, even);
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
      const pair = pairs[count]!;
      const { step, change } = pair;
      line.secant(step, change);
      if (geometry.hasMetric) {
        copyInto(direction, change);
        geometry.lower(x, change);
        pair.norm = geometry.norm(x, step);
      }
      multiply(pair.stepStart, pair.changeStart);
      const curvature = numbers[1]!;
      if (curvature > 0) {
        pair.weight = 1 / curvature;
        if (geometry.hasMetric) numbers[1] = innerProduct(direction, change);
        else multiply(pair.changeStart, pair.changeStart);
        held.scale = curvature / numbers[1]!;
        for (let k = count++; k > 0; k--) pairs[k] = pairs[k - 1]!;
        pairs[0] = pair;
      }
      held.count = count;
    },
  };
}
