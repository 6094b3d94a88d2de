// The parameters at the last few times, and what they say of how F changes.
import type { ParameterValues } from "../declared.js";
import type { Instance } from "../instance.js";
import { addScaled, allFinite } from "../vectors.js";
import type { MovingEquation } from "./equation.js";

export interface Sample {
  readonly t: number;
  readonly parameters: Float64Array;
  readonly given: ReadonlySet<string>;
  /** F, once it is known, if that is the same at all points. */
  values?: Float64Array;
}

export class Samples {
  /** The newest first. */
  past: Sample[];
  private loaded: Sample | undefined;
  private readonly instance: Instance;
  private readonly equation: MovingEquation;
  private readonly isTimed: boolean;
  private readonly order: number;

  /** `isTimed` says that the time is the parameter t, and `order` is that of the differences. */
  constructor(instance: Instance, equation: MovingEquation, t: number, isTimed: boolean, order: number) {
    [this.instance, this.equation, this.isTimed, this.order] = [instance, equation, isTimed, order];
    this.past = [this.keep(t)];
  }

  private keep(t: number): Sample {
    const { w, given } = this.instance;
    return (this.loaded = { t, parameters: w.parameters.slice(), given });
  }

  load(sample: Sample): void {
    const { instance } = this;
    if (sample === this.loaded) return;
    instance.w.parameters.set(sample.parameters);
    instance.given = sample.given;
    instance.model.prepare?.(instance.w);
    this.loaded = sample;
  }

  /** The newest sample, at another time and with some changes. */
  next(t: number, changes?: ParameterValues): Sample {
    this.load(this.past[0]!);
    this.loaded = undefined;
    this.instance.setParameters(this.isTimed ? { ...changes, t } : changes);
    return this.keep(t);
  }

  /** The samples that differences would use if this were the newest. One at nearly the same time as it would spoil them. */
  with(sample: Sample): Sample[] {
    const gap = Math.abs(sample.t - this.past[0]!.t);
    return [sample, ...this.past.filter(({ t }) => Math.abs(t - sample.t) > 1e-6 * gap)].slice(0, this.order + 1);
  }

  /** The formulas of the time also hold before the start, as far as they are finite. */
  reachBack(h: number): void {
    try {
      while (this.isTimed && this.past.length <= this.order) this.past.push(this.next(this.past.at(-1)!.t - h));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }

  /** It leaves the sample loaded. */
  valuesAt(sample: Sample, z: Float64Array): Float64Array {
    const { equation } = this;
    this.load(sample);
    if (sample.values) return sample.values;
    const values = new Float64Array(equation.values);
    equation.evaluate(z, values);
    return equation.isData ? (sample.values = values) : values;
  }

  /**
   * F at z and the first of some samples, and F + h*dF/dt for a step to the time `to`. Unless the derivative is exact, it is that
   * of the polynomial through the samples, which for even steps gives Baumann's Table 2.2.
   */
  extrapolate([newest, ...older]: readonly Sample[], z: Float64Array, to: number): [Float64Array, Float64Array] {
    const known = older
      .map((sample) => ({ t: sample.t, values: sample.values ?? this.valuesAt(sample, z) }))
      .filter(({ values }) => allFinite(values));
    const [own, side, now] = [this.valuesAt(newest!, z), new Float64Array(this.equation.values), newest!.t];
    this.equation.rate?.(z, side);
    for (const { t, values } of known) {
      const weight = known.reduce(
        (product, other) => (other.t === t ? product : (product * (now - other.t)) / (t - other.t)),
        1 / (t - now),
      );
      addScaled(
        side,
        side,
        weight,
        values.map((entry, i) => entry - own[i]!),
      );
    }
    addScaled(side, own, to - now, side);
    return [own, side];
  }
}
