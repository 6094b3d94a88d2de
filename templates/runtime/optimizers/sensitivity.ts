// What small changes of the point do. This gives tests that hold in any units.
import type { Factor } from "../manifolds/geometry.js";
import { normAt } from "../manifolds/moves.js";
import type { Slot } from "../model.js";
import { addScaled, copyInto, largestMagnitude } from "../vectors.js";
import type { Landscape, Site } from "./landscape.js";
import { centredNumbers, drawTangent } from "./tangents.js";

/** A variable that tends to zero is measured against this share of the largest size that it has had. */
const LEAST_SIZE = 1e-8;

/** Made when it is first needed: a run with a tolerance seldom does. */
interface Probe {
  readonly site: Site;
  readonly direction: Float64Array;
  /** For each entry of the gradient, how far the last probes moved it. */
  readonly response: Float64Array;
}

export class Sensitivity {
  /** Differences of cost below this are rounding. */
  private measuredNoise = NaN;
  private probedAt = Infinity;
  private random: (() => number) | undefined;
  private made: Probe | undefined;
  private readonly landscape: Landscape;
  private readonly largest: Float64Array;
  /** The factors whose entries say little of their lengths, and the response of each one's gradient in its metric. */
  private readonly stretched: readonly Factor[];
  private readonly responses: Float64Array;
  /** The variables on the other curved manifolds. */
  private readonly projected: readonly Slot[];

  constructor(landscape: Landscape) {
    this.landscape = landscape;
    this.largest = new Float64Array(landscape.instance.variables.length);
    this.stretched = landscape.geometry.curved.filter(({ manifold }) => manifold.metric?.stretch);
    this.responses = new Float64Array(this.stretched.length);
    const embedded = landscape.geometry.curved.filter(({ manifold }) => !manifold.metric?.stretch);
    this.projected = [...new Set(embedded.map(({ slot }) => slot))];
  }

  reset(): void {
    this.measuredNoise = 0;
    this.probedAt = Infinity;
    this.random = undefined;
    for (let i = 0; i < this.largest.length; i++) this.largest[i] = 0;
  }

  private get probe(): Probe {
    const { landscape } = this;
    return (this.made ??= {
      site: landscape.newSite(),
      direction: landscape.newVector(),
      response: landscape.newVector(),
    });
  }

  /**
   * Evaluates the probe at a random point, away from the site by about a share of each variable's size. A stretched
   * variable moves by that share in its metric, and each of its entries by `blur` of itself as well.
   */
  private shake({ x }: Site, share: number, blur: number): void {
    const { landscape, probe } = this;
    const { geometry, instance } = landscape;
    const { direction } = probe;
    const random = (this.random ??= centredNumbers(1));
    if (this.stretched.length > 0) drawTangent(geometry, x, direction, random);
    for (let variable = 0; variable < instance.variables.length; variable++) {
      const { start, end } = instance.variables[variable]!;
      if (this.stretched.some((factor) => factor.variable === variable)) {
        for (let i = start; i < end; i++) direction[i]! += (blur / share) * x[i]! * random();
        continue;
      }
      const size = Math.max(largestMagnitude(x, start, end), LEAST_SIZE * this.largest[variable]!);
      for (let i = start; i < end; i++) direction[i] = size * random();
    }
    geometry.project(x, direction);
    // Where rounding alone moves the point far, a probe shows nothing.
    if (this.stretched.some((factor) => share * this.normOn(factor, x, direction) > 0.05 * this.scaleOf(factor, x)))
      probe.site.cost = NaN;
    else landscape.move(probe.site, x, share, direction, false);
  }

  private normOn(factor: Factor, x: Float64Array, v: Float64Array): number {
    const norm = normAt(factor.manifold, factor.read(x), factor.read(v));
    this.landscape.geometry.pool.release(0);
    return norm;
  }

  private scaleOf(factor: Factor, x: Float64Array): number {
    const scale = factor.manifold.scaleAt?.(factor.read(x)) ?? 1;
    this.landscape.geometry.pool.release(0);
    return scale;
  }

  private measureResponse(site: Site, share: number, blur: number): void {
    const { stretched, responses } = this;
    const { response, direction: change, site: shaken } = this.probe;
    for (let i = 0; i < response.length; i++) response[i] = 0;
    for (let k = 0; k < responses.length; k++) responses[k] = -1;
    // Projection leaves rounding of the whole Euclidean gradient, which is all there is where the cost is constant.
    for (const { start, end } of this.projected)
      response.fill(1000 * Number.EPSILON * largestMagnitude(site.euclideanGradient, start, end), start, end);
    for (let round = 0; round < 2; round++) {
      this.shake(site, share, blur);
      if (!shaken.isFinite) continue;
      addScaled(change, shaken.gradient, -1, site.gradient);
      for (let i = 0; i < response.length; i++) response[i] = Math.max(response[i]!, Math.abs(change[i]!));
      if (stretched.length > 0) this.landscape.geometry.project(site.x, change);
      for (let k = 0; k < stretched.length; k++) {
        const { manifold, slot } = stretched[k]!;
        responses[k] = Math.max(responses[k]!, this.normOn(stretched[k]!, site.x, change));
        if (!manifold.metric!.isDiagonal) response.fill(Infinity, slot.start, slot.end);
      }
    }
    this.probedAt = site.gradientNorm;
  }

  private isWithin({ x, gradient: whole }: Site, share: number): boolean {
    const { response, direction } = this.probe;
    let gradient = whole;
    for (const factor of this.stretched) {
      if (!factor.manifold.relieve) continue;
      if (gradient === whole) copyInto((gradient = direction), whole);
      const part = factor.read(gradient);
      factor.manifold.relieve(factor.read(x), part);
      this.landscape.geometry.close(factor, gradient, part);
    }
    for (let i = 0; i < gradient.length; i++) if (Math.abs(gradient[i]!) > share * response[i]!) return false;
    return this.stretched.every((factor, k) => this.normOn(factor, x, gradient) <= share * this.responses[k]!);
  }

  /** Whether the gradient is no more than what a change of the variables by 1e-12 of their sizes, or by rounding, causes. */
  isStationary(site: Site): boolean {
    // In a metric, rounding can cancel a gradient that is not small.
    if (site.gradientNorm === 0 && this.stretched.length === 0) return true;
    const { variables } = this.landscape.instance;
    for (let k = 0; k < variables.length; k++)
      this.largest[k] = Math.max(this.largest[k]!, largestMagnitude(site.x, variables[k]!.start, variables[k]!.end));
    if (site.gradientNorm > this.probedAt / 1000 && !this.isWithin(site, 1e-3)) return false;
    this.measureResponse(site, 1e-9, 2000 * Number.EPSILON);
    return this.isWithin(site, 1e-3);
  }

  /** The same with 1e-8, for a point that no solver can improve. */
  isNearlyStationary(site: Site): boolean {
    this.measureResponse(site, 1e-7, 64 * Number.EPSILON);
    return this.isWithin(site, 0.1);
  }

  noise({ cost, x, euclideanGradient }: Site): number {
    let size = Math.abs(cost);
    for (let i = 0; i < x.length; i++) size += Math.abs(x[i]! * euclideanGradient[i]!);
    return Math.max(64 * Number.EPSILON * size, this.measuredNoise);
  }

  /** A cost that is a difference of large terms is noisier than its size suggests. True if this one turns out so. */
  findsMoreNoise(site: Site): boolean {
    const { site: shaken, direction } = this.probe;
    let spread = 0;
    for (let share = 1e-13; share < 2e-9; share *= 3) {
      this.shake(site, share, Number.EPSILON);
      // What neither the mean slope over the step explains, nor a change of the slope, as near a pole.
      const [first, last] = [share * site.slope(direction), share * shaken.slope(direction)];
      const change = shaken.cost - site.cost;
      if (shaken.isFinite) spread = Math.max(spread, Math.abs(change - (first + last) / 2) - Math.abs(first - last));
    }
    if (!(2 * spread > this.noise(site))) return false;
    this.measuredNoise = 8 * spread;
    return true;
  }
}
