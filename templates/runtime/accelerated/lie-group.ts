// Lee, Tao and Leok, Variational Symplectic Accelerated Optimization on Lie Groups. The Lagrangian is
// mass(t)*|velocity|^2/2 - charge(t)*cost. A rotation R keeps its momentum as R times the skew matrix of the body's.
import { addToDiagonal, multipleOf, skewPart } from "../algebra/matrix.js";
import { adjointTimes, productOf } from "../algebra/products.js";
import { reorthonormalized } from "../manifolds/stiefel.js";
import type { Landscape, Site } from "../optimizers/landscape.js";
import { addScaled, copyInto, innerProduct, scaleInto } from "../vectors.js";
import type { Glide } from "./glide.js";
import type { Body } from "./turns.js";

export interface LieSystem {
  readonly p: number;
  readonly C: number;
  readonly lambda: number;
  readonly startTime: number;
  /** Absent if there is no rotation. */
  readonly body?: Body;
  /** How much further than a free entry a rotation may move, for one gradient. */
  readonly agility: number;
}

/** As it stands, the variational integrator with a fixed step. */
export class LieGlide implements Glide {
  t = NaN;
  readonly firstStep: number;
  protected readonly system: LieSystem;
  protected readonly momentum: Float64Array;
  /** The momentum during a step. */
  protected readonly moving: Float64Array;
  protected readonly landscape: Landscape;
  private readonly shift: Float64Array;

  constructor(landscape: Landscape, system: LieSystem) {
    this.landscape = landscape;
    this.system = system;
    this.firstStep = system.startTime / Math.max(system.p, 2);
    this.momentum = landscape.newVector();
    this.moving = landscape.newVector();
    this.shift = landscape.newVector();
  }

  protected mass(t: number): number {
    const { p, lambda } = this.system;
    return t ** (lambda * p + 1) / p;
  }

  protected charge(t: number): number {
    const { p, lambda, C } = this.system;
    return C * p * t ** ((lambda + 1) * p - 1);
  }

  /** Moves freely for the time `span` times the mass, with the momentum `moving`. Returns the discrete kinetic energy. */
  protected coast(from: Float64Array, to: Float64Array, span: number): number {
    const { geometry } = this.landscape;
    const { shift, moving } = this;
    const body = this.system.body!;
    let kinetic = 0;
    scaleInto(shift, span, moving);
    addScaled(to, from, 1, shift);
    for (const factor of geometry.curved) {
      const start = factor.read(from);
      const momentum = skewPart(adjointTimes(start, factor.read(moving)));
      // The paper's product of two skew matrices is half that of their entries, so its gradient is twice ours.
      const turn = body.turn(multipleOf(2 * span, momentum));
      kinetic += body.kinetic(turn);
      const end = reorthonormalized(productOf(start, addToDiagonal(turn, 1)));
      factor.write(moving, productOf(productOf(start, momentum), turn));
      factor.write(shift, multipleOf(0, end));
      geometry.close(factor, to, end);
    }
    return kinetic + innerProduct(shift, shift) / 2;
  }

  /** The first half kick and the drift. It leaves the state as it is. */
  protected attempt(here: Site, next: Site, h: number, weight: number): number {
    addScaled(this.moving, this.momentum, (-weight * h * this.charge(this.t)) / 2, here.gradient);
    const kinetic = this.coast(here.x, next.x, h / this.mass(this.t + h / 2));
    this.landscape.evaluate(next);
    return kinetic;
  }

  protected finish(next: Site, h: number, weight: number): void {
    this.t += h;
    addScaled(this.momentum, this.moving, (-weight * h * this.charge(this.t)) / 2, next.gradient);
  }

  rest(): void {
    this.momentum.fill(0);
    this.t = this.system.startTime;
  }

  gain(): number {
    return (this.system.agility * this.charge(this.t)) / this.mass(this.t);
  }

  advance(here: Site, next: Site, h: number, weight: number): void {
    this.attempt(here, next, h, weight);
    this.finish(next, h, weight);
  }
}

/** Each step after the first is the one whose discrete energy at its start is that at the end of the last. */
export class VariableLieGlide extends LieGlide {
  private lastStep = NaN;
  private lastEnergy = NaN;
  private endEnergy = NaN;

  override rest(): void {
    super.rest();
    this.lastStep = NaN;
  }

  /** Attempts a step, and returns how far its energy is off. Both energies leave out charge*cost at their own end. */
  private imbalance(here: Site, next: Site, h: number, weight: number): number {
    const { t } = this;
    const { p, lambda } = this.system;
    const kinetic = (this.attempt(here, next, h, weight) * this.mass(t + h / 2)) / (h * h);
    const growth = ((lambda * p + 1) * h) / (2 * t + h);
    const exponent = (lambda + 1) * p - 1;
    const before = (weight * this.charge(t) * here.cost) / 2;
    const after = (weight * this.charge(t + h) * next.cost) / 2;
    this.endEnergy = kinetic * (1 - growth) + (before - after) + (h * exponent * after) / (t + h);
    return kinetic * (1 + growth) + (after - before) - (h * exponent * before) / t - this.lastEnergy;
  }

  /** By the secant method. Where that finds no step near the last, the last serves again. */
  private findStep(here: Site, next: Site, weight: number): number {
    const { lastStep } = this;
    let earlier = 0.999 * lastStep;
    let earlierMiss = this.imbalance(here, next, earlier, weight);
    for (let round = 0, h = lastStep; round < 20 && h > lastStep / 10 && h < 10 * lastStep; round++) {
      const miss = this.imbalance(here, next, h, weight);
      const correction = (miss * (h - earlier)) / (miss - earlierMiss);
      if (Math.abs(correction) <= 1e-6 * h) return h;
      earlier = h;
      earlierMiss = miss;
      h -= correction;
    }
    this.imbalance(here, next, lastStep, weight);
    return lastStep;
  }

  follow(here: Site, next: Site, first: number, weight: number): void {
    if (Number.isNaN(this.lastStep)) this.imbalance(here, next, (this.lastStep = first), weight);
    else this.lastStep = this.findStep(here, next, weight);
    this.lastEnergy = this.endEnergy;
    this.finish(next, this.lastStep, weight);
  }
}

/** Half a drift, the exact change of the momentum at a fixed point, and half a drift. */
export class SplitLieGlide extends LieGlide {
  private readonly middle = this.landscape.newSite();

  override advance(here: Site, next: Site, h: number, weight: number): void {
    const { t, moving, middle, landscape } = this;
    const { p, lambda } = this.system;
    copyInto(moving, this.momentum);
    this.coast(here.x, middle.x, h / 2 / this.mass(t));
    landscape.evaluate(middle);
    const impulse = ((t + h) * this.charge(t + h) - t * this.charge(t)) / ((lambda + 1) * p);
    addScaled(moving, moving, -weight * impulse, middle.gradient);
    this.coast(middle.x, next.x, h / 2 / this.mass(t + h));
    landscape.evaluate(next);
    copyInto(this.momentum, moving);
    this.t += h;
  }
}
