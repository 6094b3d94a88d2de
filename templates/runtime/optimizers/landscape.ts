// A cost on a product of manifolds, as solvers see it: always minimised, and in units near 1.
import type { LinearMap } from "../algebra/krylov.js";
import type { Point } from "../declared.js";
import type { HessianProduct } from "../functions.js";
import type { Instance } from "../instance.js";
import { Geometry, type Moves, type Placed } from "../manifolds/geometry.js";
import { unpack, type Kernel } from "../model.js";
import { addScaled, copyInto, innerProduct, scaleInto, vectorNorm } from "../vectors.js";

export interface Objective extends Placed {
  /** Writes the cost to `value`, and its Euclidean gradient to `result`. */
  readonly costAndGradient: Kernel;
  readonly maximize: boolean;
  /** Writes to `point` the variables that the others determine, if there are any. */
  readonly complete?: Kernel;
}

/** A point, with what is known there. Vectors that would be equal are one array. */
export class Site {
  readonly x: Float64Array;
  readonly euclideanGradient: Float64Array;
  readonly gradient: Float64Array;
  /** The gradient, lowered by the metric. */
  readonly covector: Float64Array;
  /** The direction in which the step that led here arrived. With no curved factor, the step's own array. */
  velocity: Float64Array;
  cost = NaN;
  gradientNorm = NaN;

  constructor({ length, factors, curved, hasMetric }: Geometry) {
    this.x = new Float64Array(length);
    this.gradient = new Float64Array(length);
    this.euclideanGradient = factors.length > 0 ? new Float64Array(length) : this.gradient;
    this.covector = hasMetric ? new Float64Array(length) : this.gradient;
    this.velocity = new Float64Array(curved.length > 0 ? length : 0);
  }

  get isFinite(): boolean {
    return Number.isFinite(this.cost) && Number.isFinite(this.gradientNorm);
  }

  /** The metric's product of the gradient and a tangent vector. */
  slope(v: Float64Array): number {
    return innerProduct(this.covector, v);
  }
}

export class Landscape {
  readonly instance: Instance;
  readonly geometry: Geometry;
  readonly moves: Moves;
  /** The last step that `move` took. Empty where no factor is curved. */
  readonly step: Float64Array;
  /** The user's cost times this is minimised. A power of two, with a sign, so it changes no digit. */
  factor = NaN;
  /** The run's bound on the gradient's norm, in these units. 0 if it has none. */
  tolerance = NaN;
  evaluations = 0;
  /** For a solver that follows a motion: the run's step size, if it has one, and the time reached. */
  h: number | undefined;
  time: number | undefined;
  readonly costAndGradient: Kernel;
  private readonly complete: Kernel | undefined;
  /** The site whose decompositions the workspace holds. */
  private latest: Site | undefined;

  constructor(objective: Objective, instance: Instance, moves: Moves) {
    this.instance = instance;
    this.geometry = new Geometry(objective, instance);
    this.moves = moves;
    this.step = new Float64Array(this.geometry.curved.length > 0 ? this.geometry.length : 0);
    this.factor = objective.maximize ? -1 : 1;
    this.costAndGradient = objective.costAndGradient;
    this.complete = objective.complete;
  }

  /** A copy of x, under the user's names. */
  pointOf(x: Float64Array): Point {
    const { w, variables } = this.instance;
    if (!this.complete) return unpack(variables, x);
    copyInto(w.point, x);
    this.complete(w);
    return unpack(variables, w.point);
  }

  /** What a cost of 1 is in these units. A user's multiple of the gradient must be divided by it. */
  get unit(): number {
    return Math.abs(this.factor);
  }

  newSite(): Site {
    return new Site(this.geometry);
  }

  newVector(): Float64Array {
    return new Float64Array(this.geometry.length);
  }

  /** Just the cost and the Euclidean gradient, which `gradient` gets too. */
  evaluateFreely(site: Site): void {
    const { w } = this.instance;
    copyInto(w.point, site.x);
    this.costAndGradient(w);
    this.latest = site;
    this.evaluations++;
    site.cost = this.factor * w.value[0]!;
    scaleInto(site.gradient, this.factor, w.result);
    if (site.gradient !== site.euclideanGradient) copyInto(site.euclideanGradient, site.gradient);
  }

  evaluate(site: Site): void {
    const { geometry } = this;
    const { x, gradient, covector } = site;
    this.evaluateFreely(site);
    if (gradient !== site.euclideanGradient) {
      // Near a solution most of the Euclidean gradient is normal. A second projection removes what rounding left of it.
      geometry.raise(x, gradient);
      geometry.project(x, gradient);
    }
    if (covector === gradient) site.gradientNorm = vectorNorm(gradient);
    else {
      copyInto(covector, gradient);
      geometry.lower(x, covector);
      site.gradientNorm = Math.sqrt(Math.abs(site.slope(gradient)));
    }
  }

  /** Evaluates the site that lies `length` times `direction` from x. Its velocity may take three retractions. */
  move(site: Site, x: Float64Array, length: number, direction: Float64Array, findsVelocity = true): void {
    if (this.step.length === 0) {
      addScaled(site.x, x, length, direction);
      site.velocity = direction;
    } else {
      scaleInto(this.step, length, direction);
      if (findsVelocity) copyInto(site.velocity, direction);
      this.geometry.retract(this.moves, x, this.step, site.x, findsVelocity ? site.velocity : undefined);
    }
    this.evaluate(site);
  }

  /** Takes w along the last move, which went from x to y. */
  transport(x: Float64Array, y: Float64Array, w: Float64Array): void {
    if (this.step.length > 0) this.geometry.transport(this.moves, x, this.step, y, w);
  }

  /** A map that kernels compute at a site, times `factor`. It serves until the next site is evaluated. */
  linearize(site: Site, product: HessianProduct, factor: number): LinearMap {
    const { w } = this.instance;
    const direction = product.direction(w);
    if (product.resume && site === this.latest && w.point.every((entry, i) => entry === site.x[i])) product.resume(w);
    else {
      copyInto(w.point, site.x);
      product.linearize(w);
      this.latest = product.resume && site;
    }
    return (v, result) => {
      copyInto(direction, v);
      product.multiply(w);
      scaleInto(result, factor, w.result);
    };
  }

  /** The Riemannian Hessian at a site. It serves until the next site is evaluated. */
  hessian(site: Site, product: HessianProduct): LinearMap {
    const multiply = this.linearize(site, product, this.factor);
    return (v, result) => {
      multiply(v, result);
      this.evaluations++;
      this.geometry.bend(site.x, site.euclideanGradient, v, result);
    };
  }
}

/** The change of cost over a move. Where rounding hides it, the mean of the slopes at both ends gives it. */
export function changeOfCost(from: Site, to: Site, length: number, direction: Float64Array, noise: number): number {
  if (!to.isFinite) return NaN;
  const change = to.cost - from.cost;
  return Math.abs(change) > noise ? change : (length * (from.slope(direction) + to.slope(direction))) / 2;
}

/** A length for a first step, in the problem's own units where it shows any. */
export function firstStepLength({ geometry }: Landscape, { x, cost, gradientNorm }: Site): number {
  return (geometry.reach(x) || (gradientNorm > 0 && Math.abs(cost) / gradientNorm) || 1) / 8;
}
