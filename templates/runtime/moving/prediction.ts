// The tangent of a path of optima, and the three indicators of Séguin and Kressner's Algorithm 3.3.
import type { Indicators } from "../api/continuation.js";
import type { HessianProduct } from "../functions.js";
import type { Landscape, Site } from "../optimizers/landscape.js";
import { copyInto, scaleInto, vectorNorm } from "../vectors.js";
import { flagFollowers, type DialRate } from "./dial.js";
import { NewtonEquation } from "./newton-equation.js";

export class Predictor {
  /** The path's tangent at the last point that `aim` saw. */
  readonly velocity: Float64Array;
  /** The length in entries of Newton's step after the last trial. */
  miss = NaN;
  private readonly landscape: Landscape;
  private readonly rate: DialRate;
  private readonly equation: NewtonEquation;
  private readonly sites: readonly [Site, Site];
  private readonly vectors: readonly [Float64Array, Float64Array, Float64Array];

  constructor(landscape: Landscape, hessian: HessianProduct, rate: DialRate) {
    [this.landscape, this.rate] = [landscape, rate];
    this.equation = new NewtonEquation(landscape, hessian);
    this.velocity = landscape.newVector();
    this.sites = [landscape.newSite(), landscape.newSite()];
    this.vectors = [landscape.newVector(), landscape.newVector(), landscape.newVector()];
    flagFollowers(landscape.instance, rate.followers);
  }

  /** Solves Hessian*velocity = -d(gradient)/ds at the site's point. False if that has no solution. */
  aim(site: Site, velocity = this.velocity): boolean {
    const { landscape } = this;
    const { w } = landscape.instance;
    const [change] = this.vectors;
    copyInto(w.point, site.x);
    this.rate.kernel(w);
    scaleInto(change, landscape.factor, w.result);
    landscape.evaluate(site);
    return this.equation.solve(site, change, velocity, 1e-8);
  }

  /** The parameter must stand at the trial's end. Steps shorter than a share of `size` say nothing of the path. */
  measure(x: Float64Array, step: number, size: number): Indicators {
    const { landscape, equation, velocity } = this;
    const { geometry } = landscape;
    const [[predicted, corrected], [, carried, found]] = [this.sites, this.vectors];
    const newtonAt = (site: Site): number =>
      equation.solve(site, site.euclideanGradient, found, 1e-8) ? geometry.norm(site.x, found) : NaN;
    landscape.move(predicted, x, step, velocity, false);
    copyInto(carried, velocity);
    landscape.transport(x, predicted.x, carried);
    const isAimed = this.aim(predicted, found);
    const lengths = geometry.norm(predicted.x, carried) * geometry.norm(predicted.x, found);
    const cosine = lengths > 0 ? geometry.inner(predicted.x, carried, found) / lengths : 1;
    const distance = isAimed ? newtonAt(predicted) : NaN;
    this.miss = vectorNorm(found);
    landscape.move(corrected, predicted.x, 1, found, false);
    const contraction = this.miss <= 1e-9 * size ? 0 : newtonAt(corrected) / distance;
    return { step, distance, contraction, angle: Math.acos(Math.max(Math.min(cosine, 1), -1)) };
  }
}
