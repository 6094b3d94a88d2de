// A cost on a product of manifolds, as solvers see it: always minimised, and in units near 1.
import type { HessianProduct } from "../functions.js";
import type { Instance } from "../instance.js";
import { Geometry, type Moves, type Placed } from "../manifolds/geometry.js";
import type { Kernel } from "../model.js";
import { copyInto, scaleInto } from "../vectors.js";

export interface Objective extends Placed {
  /** Writes the cost to `value`, and its Euclidean gradient to `result`. */
  readonly costAndGradient: Kernel;
  readonly maximize: boolean;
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
  readonly geometry: Geometry;
  readonly moves: Moves;
  /** The last step that `move` took. */
  readonly step: Float64Array;
  /** The user's cost times this is minimised. A power of two, with a sign, so it changes no digit. */
  factor: number;
  evaluations = 0;
  private readonly costAndGradient: Kernel;

  constructor(objective: Objective, instance: Instance, moves: Moves) {
    this.instance = instance;
    this.geometry = new Geometry(objective, instance);
    this.moves = moves;
    this.step = new Float64Array(this.geometry.length);
    this.factor = objective.maximize ? -1 : 1;
    this.costAndGradient = objective.costAndGradient;
  }

  newSite(): Site {
    return new Site(this.geometry.length);
  }

  evaluate(site: Site): void {
    const { geometry } = this;
    const { w } = this.instance;
    copyInto(w.point, site.x);
    this.costAndGradient(w);
    this.evaluations++;
    site.cost = this.factor * w.value[0]!;
    scaleInto(site.euclideanGradient, this.factor, w.result);
    copyInto(site.gradient, site.euclideanGradient);
    // Near a solution most of the Euclidean gradient is normal. A second projection removes what rounding left of it.
    geometry.raise(site.x, site.gradient);
    geometry.project(site.x, site.gradient);
    site.gradientNorm = geometry.norm(site.x, site.gradient);
  }

  /** Evaluates the site that lies `length` times `direction` from x. Its velocity may take three retractions. */
  move(site: Site, x: Float64Array, length: number, direction: Float64Array, findsVelocity = true): void {
    scaleInto(this.step, length, direction);
    copyInto(site.velocity, direction);
    this.geometry.retract(this.moves, x, this.step, site.x, findsVelocity ? site.velocity : undefined);
    this.evaluate(site);
  }

  /** Takes w along the last move, which went from x to y. */
  transport(x: Float64Array, y: Float64Array, w: Float64Array): void {
    this.geometry.transport(this.moves, x, this.step, y, w);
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
      this.geometry.bend(site.x, site.euclideanGradient, v, result);
    };
  }
}
