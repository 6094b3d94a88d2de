// Where in a step the events' formulas may change sign, from a cheap picture of the step.
import type { DenseStep } from "./course.js";

const [FEWEST_SAMPLES, MOST_SAMPLES] = [3, 192];

const NO_SHARES: readonly number[] = [];

/** For each count of intervals, the shares of the step at their ends. They are uneven, so that no period fits them. */
const sampleShares = /* @__PURE__ */ new Map<number, Float64Array>();

function sharesFor(count: number): Float64Array {
  let shares = sampleShares.get(count);
  if (shares) return shares;
  shares = new Float64Array(count + 1);
  for (let sample = 1; sample <= count; sample++)
    shares[sample] = sample === count ? 1 : (sample + 0.3 * Math.sin(sample * sample + 1)) / count;
  sampleShares.set(count, shares);
  return shares;
}

export class Sketch {
  /** The share of the step that is asked for. A number that passes between functions may be allocated. */
  readonly share = new Float64Array(1);
  /** The state and its derivative at the start and the end of the step, for a cubic through them. */
  readonly ends: readonly [Float64Array, Float64Array, Float64Array, Float64Array];
  private readonly names: readonly string[];
  /** A row of values for each sample. */
  private readonly values: Float64Array;
  private readonly valuesAtShare: () => Float64Array;

  constructor(length: number, names: readonly string[], valuesAtShare: () => Float64Array) {
    this.ends = [
      new Float64Array(length),
      new Float64Array(length),
      new Float64Array(length),
      new Float64Array(length),
    ];
    this.names = names;
    this.values = new Float64Array((MOST_SAMPLES + 1) * names.length);
    this.valuesAtShare = valuesAtShare;
  }

  /** Hermite's cubic. */
  interpolate(span: Float64Array, state: Float64Array): void {
    const { 0: first, 1: firstRate, 2: last, 3: lastRate } = this.ends;
    const x = this.share[0]!;
    const h = span[1]! - span[0]!;
    for (let i = 0; i < state.length; i++) {
      const change = last[i]! - first[i]!;
      state[i] =
        first[i]! + x * (change + (1 - x) * ((1 - x) * (h * firstRate[i]! - change) + x * (change - h * lastRate[i]!)));
    }
  }

  /** Whether between the samples each formula is far from 0, or runs one way, given how much it bends. */
  private isResolved(count: number): boolean {
    const {
      values,
      names: { length },
    } = this;
    const shares = sharesFor(count);
    for (let sample = 1; sample < count; sample++) {
      const low = shares[sample - 1]!;
      const weight = (shares[sample]! - low) / (shares[sample + 1]! - low);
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
      const shares = sharesFor(count);
      for (let sample = 0, at = 0; sample <= count; sample++) {
        this.share[0] = shares[sample]!;
        const row = this.valuesAtShare();
        for (let event = 0; event < row.length; event++) this.values[at++] = row[event]!;
      }
      if (count === MOST_SAMPLES || this.isResolved(count)) return count;
    }
  }

  /** A sign of 0 stands for a formula that starts on its zero: it takes the first sign that exceeds its floor. */
  private bracketsOf(event: number, first: number, floor: number, shares: readonly number[]): number[] {
    const early = first === 0 ? Array.from({ length: 48 }, (_, k) => 2 ** -(k + 1)) : [];
    const found = [1];
    let sign = first === 0 ? 0 : Math.sign(this.values[event]!);
    let before = 0;
    for (const share of [...shares, ...early].sort((a, b) => a - b)) {
      this.share[0] = share;
      const value = this.valuesAtShare()[event]!;
      const own = Math.abs(value) > 4 * floor ? Math.sign(value) : 0;
      if (own !== sign) found.push(before, share);
      sign = own;
      before = share;
    }
    return found;
  }

  /** Shares of the step that lie on both sides of every change of sign. */
  brackets(signs: Float64Array, floors: Float64Array, dense: DenseStep | undefined): readonly number[] {
    const { names, values } = this;
    const count = this.resolve();
    let found = NO_SHARES;
    for (let event = 0; event < names.length; event++) {
      const turns = dense?.turns(names[event]!, values, event) ?? NO_SHARES;
      let isQuiet = signs[event] !== 0 && turns.length === 0;
      for (let sample = 0; sample <= count; sample++)
        isQuiet &&= values[sample * names.length + event]! * signs[event]! > 0;
      if (isQuiet) continue;
      found = [...found, ...this.bracketsOf(event, signs[event]!, floors[event]!, [...sharesFor(count), ...turns])];
    }
    return found.length > 1 ? [...new Set(found)].sort((a, b) => a - b) : found;
  }
}
