// What small changes of the point do. This gives tests that hold in any units.
import { normalNumbers } from "../random.js";
import { innerProduct, largestMagnitude } from "../vectors.js";
import type { Landscape, Site } from "./landscape.js";

/** A variable that tends to zero is measured against this share of the largest size that it has had. */
const LEAST_SIZE = 1e-8;

export class Sensitivity {
  /** Differences of cost below this are rounding. */
  private measuredNoise = 0;
  private readonly landscape: Landscape;
  private readonly probe: Site;
  private readonly direction: Float64Array;
  private readonly largest: Float64Array;
  /** For each entry of the gradient, how far the last probes moved it. */
  private readonly response: Float64Array;
  private probedAt = Infinity;
  private readonly random = normalNumbers(1);

  constructor(landscape: Landscape) {
    this.landscape = landscape;
    this.probe = landscape.newSite();
    this.direction = this.probe.x.slice();
    this.response = this.probe.x.slice();
    this.largest = new Float64Array(landscape.instance.variables.length);
  }

  /** Evaluates `probe` at a random point, away from the site by about a share of each variable's size. */
  private shake(site: Site, share: number): void {
    this.landscape.instance.variables.forEach(({ start, end }, variable) => {
      const size = Math.max(largestMagnitude(site.x, start, end), LEAST_SIZE * this.largest[variable]!);
      for (let i = start; i < end; i++) this.direction[i] = size * this.random();
    });
    this.landscape.geometry.project(site.x, this.direction);
    this.landscape.move(this.probe, site.x, share, this.direction);
  }

  private measureResponse(site: Site, share: number): void {
    const { response, probe } = this;
    response.fill(0);
    for (let round = 0; round < 2; round++) {
      this.shake(site, share);
      if (!probe.isFinite) continue;
      for (let i = 0; i < response.length; i++)
        response[i] = Math.max(response[i]!, Math.abs(probe.gradient[i]! - site.gradient[i]!));
    }
    this.probedAt = site.gradientNorm;
  }

  private isWithin({ gradient }: Site, share: number): boolean {
    for (let i = 0; i < gradient.length; i++) if (Math.abs(gradient[i]!) > share * this.response[i]!) return false;
    return true;
  }

  /** Whether each entry of the gradient is no more than a change of the variables by 1e-12 of their sizes causes. */
  isStationary(site: Site): boolean {
    this.landscape.instance.variables.forEach(({ start, end }, variable) => {
      this.largest[variable] = Math.max(this.largest[variable]!, largestMagnitude(site.x, start, end));
    });
    if (site.gradientNorm > this.probedAt / 1000 && !this.isWithin(site, 1e-3)) return false;
    this.measureResponse(site, 1e-9);
    return this.isWithin(site, 1e-3);
  }

  /** The same with 1e-8, for a point that rounding lets no solver improve. */
  isNearlyStationary(site: Site): boolean {
    this.measureResponse(site, 1e-7);
    return this.isWithin(site, 0.1);
  }

  noise({ cost, x, euclideanGradient }: Site): number {
    let size = Math.abs(cost);
    for (let i = 0; i < x.length; i++) size += Math.abs(x[i]! * euclideanGradient[i]!);
    return Math.max(64 * Number.EPSILON * size, this.measuredNoise);
  }

  /** A cost that is a difference of large terms is noisier than its size suggests. True if this one turns out so. */
  findsMoreNoise(site: Site): boolean {
    let spread = 0;
    for (let share = 1e-13; share < 2e-9; share *= 3) {
      this.shake(site, share);
      // What the mean slope over the step does not explain.
      const slope =
        (innerProduct(site.gradient, this.direction) + innerProduct(this.probe.gradient, this.probe.velocity)) / 2;
      if (this.probe.isFinite) spread = Math.max(spread, Math.abs(this.probe.cost - site.cost - share * slope));
    }
    if (!(2 * spread > this.noise(site))) return false;
    this.measuredNoise = 8 * spread;
    return true;
  }
}
