// A cost on a product of manifolds, as solvers see it: always minimised, and in units near 1.
import type { Point } from "../declared.js";
import { resultAt, type HessianProduct } from "../functions.js";
import type { Instance } from "../instance.js";
import type { Kernel, Model } from "../model.js";
import { addScaled, copyInto, scaleInto, vectorNorm } from "../vectors.js";
import type { Manifold, ManifoldMaker } from "./manifold.js";

export interface Objective extends Model {
  /** Writes the cost to `value`, and its Euclidean gradient to `result`. */
  readonly costAndGradient: Kernel;
  readonly maximize: boolean;
  /** One for each variable. */
  readonly manifolds: readonly ManifoldMaker[];
}

/** A point, with what is known there. */
export class Site {
  readonly x: Float64Array;
  readonly euclideanGradient: Float64Array;
  readonly gradient: Float64Array;
  /** The direction in which the step that led here arrived. */
  readonly velocity: Float64Array;
  cost = NaN;
  gradientNorm = NaN;

  constructor(length: number) {
    this.x = new Float64Array(length);
    this.euclideanGradient = this.x.slice();
    this.gradient = this.x.slice();
    this.velocity = this.x.slice();
  }

  get isFinite(): boolean {
    return Number.isFinite(this.cost) && Number.isFinite(this.gradientNorm);
  }
}

export class Landscape {
  readonly instance: Instance;
  readonly manifolds: readonly Manifold[];
  /** The user's cost times this is minimised. A power of two, with a sign, so it changes no digit. */
  factor: number;
  evaluations = 0;
  private readonly costAndGradient: Kernel;

  constructor(objective: Objective, instance: Instance) {
    this.instance = instance;
    this.manifolds = instance.variables.map((slot, place) => objective.manifolds[place]!(slot));
    this.factor = objective.maximize ? -1 : 1;
    this.costAndGradient = objective.costAndGradient;
  }

  newSite(): Site {
    return new Site(this.instance.w.point.length);
  }

  project(x: Float64Array, v: Float64Array): void {
    for (const manifold of this.manifolds) manifold.project(x, v);
  }

  evaluate(site: Site): void {
    const { w } = this.instance;
    copyInto(w.point, site.x);
    this.costAndGradient(w);
    this.evaluations++;
    site.cost = this.factor * w.value[0]!;
    scaleInto(site.euclideanGradient, this.factor, w.result);
    copyInto(site.gradient, site.euclideanGradient);
    // Near a solution most of the Euclidean gradient is normal. A second projection removes what rounding left of it.
    this.project(site.x, site.gradient);
    this.project(site.x, site.gradient);
    site.gradientNorm = vectorNorm(site.gradient);
  }

  /** Evaluates the site that lies `length` times `direction` from x. */
  move(site: Site, x: Float64Array, length: number, direction: Float64Array): void {
    addScaled(site.x, x, length, direction);
    copyInto(site.velocity, direction);
    for (const manifold of this.manifolds) manifold.retract(site.x, site.velocity);
    this.evaluate(site);
  }

  /** The Riemannian Hessian at a site. It serves until the next site is evaluated. */
  hessian(site: Site, product: HessianProduct): (v: Float64Array, result: Float64Array) => void {
    const { w } = this.instance;
    copyInto(w.point, site.x);
    product.linearize(w);
    return (v, result) => {
      copyInto(product.direction(w), v);
      product.multiply(w);
      this.evaluations++;
      scaleInto(result, this.factor, w.result);
      for (const manifold of this.manifolds) manifold.addCurvature(site.x, site.euclideanGradient, v, result);
      this.project(site.x, result);
    };
  }
}

export function riemannianGradientAt(objective: Objective, instance: Instance): Point {
  return resultAt(instance, (w) => {
    objective.costAndGradient(w);
    new Landscape(objective, instance).project(w.point, w.result);
  });
}
