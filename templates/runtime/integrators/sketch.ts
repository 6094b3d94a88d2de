// Where in a step the events' formulas may change sign, from a cheap picture of the step.
import type { DenseStep } from "./course.js";

const [FEWEST_SAMPLES, MOST_SAMPLES] = [3, 192];

export class Sketch {
  /** The state and its derivative at the start and the end of the step, for a cubic through them. */
  readonly ends: readonly [Float64Array, Float64Array, Float64Array, Float64Array];
  private readonly names: readonly string[];
  /** A row of values for each sample. */
  private readonly values: Float64Array;
  private readonly valuesAt: (share: number) => Float64Array;

  constructor(length: number, names: readonly string[], valuesAt: Sketch["valuesAt"]) {
    this.ends = [
      new Float64Array(length),
      new Float64Array(length),
      new Float64Array(length),
      new Float64Array(length),
    ];
    this.names = names;
    this.values = new Float64Array((MOST_SAMPLES + 1) * names.length);
    this.valuesAt = valuesAt;
  }

  /** Hermite's cubic. */
  interpolate(x: number, h: number, state: Float64Array): void {
    const [first, firstRate, last, lastRate] = this.ends;
    for (let i = 0; i < state.length; i++) {
      const change = last[i]! - first[i]!;
      state[i] =
        first[i]! + x * (change + (1 - x) * ((1 - x) * (h * firstRate[i]! - change) + x * (change - h * lastRate[i]!)));
    }
  }

  /** Uneven, so that no period of a formula fits the samples. */
  private share(sample: number, count: number): number {
    return sample === 0 || sample === count ? sample / count : (sample + 0.3 * Math.sin(sample * sample + 1)) / count;
  }

  /** Whether between the samples each formula is far from 0, or runs one way, given how much it bends. */
  private isResolved(count: number): boolean {
    const {
      values,
      names: { length },
    } = this;
    for (let sample = 1; sample < count; sample++) {
      const low = this.share(sample - 1, count);
      const weight = (this.share(sample, count) - low) / (this.share(sample + 1, count) - low);
      for (let at = sample * length; at < (sample + 1) * length; at++) {
        const before = values[at - length]!;
        const after = values[at + length]!;
        const bend = Math.abs(values[at]! - before - weight * (after - before));
        const nearest = Math.min(Math.abs(before), Math.abs(values[at]!), Math.abs(after));
        if (nearest < 8 * bend && Math.abs(after - before) < 16 * bend) return false;
      }
    }
    return true;
  }

  /** Samples the step ever more finely, and returns the number of intervals. */
  private resolve(): number {
    for (let count = FEWEST_SAMPLES; ; count *= 4) {
      for (let sample = 0; sample <= count; sample++)
        this.values.set(this.valuesAt(this.share(sample, count)), sample * this.names.length);
      if (count === MOST_SAMPLES || this.isResolved(count)) return count;
    }
  }

  /**
   * Shares of the step that lie on both sides of every change of sign. A sign of 0 stands for a formula that starts on
   * its zero: it takes the first sign that exceeds its floor.
   */
  brackets(signs: Float64Array, floors: Float64Array, dense: DenseStep | undefined): number[] {
    const { names, values } = this;
    const count = this.resolve();
    const found: number[] = [];
    for (let event = 0; event < names.length; event++) {
      const turns = dense?.turns(names[event]!, values[event]!);
      let isQuiet = signs[event] !== 0 && !turns?.length;
      for (let sample = 0; sample <= count; sample++)
        isQuiet &&= Math.sign(values[sample * names.length + event]!) === signs[event];
      if (isQuiet) continue;
      const early = signs[event] === 0 ? Array.from({ length: 48 }, (_, k) => 2 ** -(k + 1)) : [];
      const shares = [
        ...Array.from({ length: count + 1 }, (_, sample) => this.share(sample, count)),
        ...(turns ?? []),
        ...early,
      ];
      let [sign, before] = [signs[event] === 0 ? 0 : Math.sign(values[event]!), 0];
      for (const share of shares.sort((a, b) => a - b)) {
        const value = this.valuesAt(share)[event]!;
        const own = Math.abs(value) > 4 * floors[event]! ? Math.sign(value) : 0;
        if (own !== sign) found.push(before, share);
        [sign, before] = [own, share];
      }
      found.push(1);
    }
    return found.length > 1 ? [...new Set(found)].sort((a, b) => a - b) : found;
  }
}
