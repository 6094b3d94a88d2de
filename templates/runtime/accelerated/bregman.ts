// Duruisseaux, Schmitt and Leok, Adaptive Hamiltonian Variational Integrators and Applications to Symplectic Accelerated
// Optimization, section 4. On a manifold a drift is a retraction, which transports the momentum.
import type { Workspace } from "../declared.js";
import type { Kernel } from "../model.js";
import type { Landscape, Site } from "../optimizers/landscape.js";
import { addScaled } from "../vectors.js";
import type { Glide } from "./glide.js";

export interface BregmanSystem {
  /** Reads the time and the step from `clock`. Writes what the step adds to the time, and its kick and its drift. */
  readonly kernel: Kernel;
  increments(w: Workspace): Float64Array;
  readonly startTime: number;
  readonly p: number;
}

/** As it stands, the variational integrator: a kick, then a drift. */
export class BregmanGlide implements Glide {
  t = NaN;
  readonly firstStep: number;
  /** Of the last `measure`. The momentum loses `kick` times the gradient, and the point gains `drift` times the momentum. */
  protected tick = NaN;
  protected kick = NaN;
  protected drift = NaN;
  private readonly landscape: Landscape;
  private readonly system: BregmanSystem;
  private readonly momentum: Float64Array;

  constructor(landscape: Landscape, system: BregmanSystem) {
    this.landscape = landscape;
    this.system = system;
    this.momentum = landscape.newVector();
    this.measure(system.startTime, 1);
    this.firstStep = system.startTime / (Math.max(system.p, 2) * this.tick);
  }

  protected measure(t: number, h: number): void {
    const { w } = this.landscape.instance;
    const increments = this.system.increments(w);
    w.clock[0] = t;
    w.clock[1] = h;
    this.system.kernel(w);
    this.tick = increments[0]!;
    this.kick = increments[1]!;
    this.drift = increments[2]!;
  }

  protected push(site: Site, weight: number): void {
    addScaled(this.momentum, this.momentum, -this.kick * weight, site.gradient);
  }

  protected coast(from: Site, to: Site): void {
    this.landscape.move(to, from.x, this.drift, this.momentum, false);
    this.landscape.transport(from.x, to.x, this.momentum);
  }

  rest(): void {
    this.momentum.fill(0);
    this.t = this.system.startTime;
  }

  gain(): number {
    this.measure(this.t, 1);
    return this.kick * this.drift;
  }

  advance(here: Site, next: Site, h: number, weight: number): void {
    this.measure(this.t, h);
    this.push(here, weight);
    this.coast(here, next);
    this.t += this.tick;
  }
}

/** A leapfrog step at the time that lies half a step on. The time flows exactly: its power `exponent` grows evenly. */
export class BregmanSplitting extends BregmanGlide {
  private readonly exponent: number;

  constructor(landscape: Landscape, system: BregmanSystem, exponent: number) {
    super(landscape, system);
    this.exponent = exponent;
  }

  override advance(here: Site, next: Site, h: number, weight: number): void {
    const { exponent } = this;
    const fictive = this.t ** exponent;
    this.measure((fictive + h / 2) ** (1 / exponent), h);
    this.push(here, weight / 2);
    this.coast(here, next);
    this.push(next, weight / 2);
    this.t = (fictive + h) ** (1 / exponent);
  }
}

/**
 * The flows of H(q, r2) and H(q2, r) on two copies of the phase space, in a composition of Strang's splitting. The copies
 * are not mixed, so just the second one's time acts on the first, and the rest of it is left out.
 */
export class BregmanCloning extends BregmanGlide {
  private secondTime = NaN;
  private readonly weights: readonly number[];
  private readonly spare: Site;

  /** The weights are odd in number. */
  constructor(landscape: Landscape, system: BregmanSystem, weights: readonly number[]) {
    super(landscape, system);
    this.weights = weights;
    this.spare = landscape.newSite();
  }

  override rest(): void {
    super.rest();
    this.secondTime = this.t;
  }

  private firstFlow(site: Site, h: number, weight: number): void {
    this.measure(this.t, h);
    this.push(site, weight);
    this.secondTime += this.tick;
  }

  override advance(here: Site, next: Site, h: number, weight: number): void {
    for (let stage = 0, from = here; stage < this.weights.length; stage++) {
      const to = stage % 2 === 0 ? next : this.spare;
      const length = this.weights[stage]! * h;
      this.firstFlow(from, length / 2, weight);
      this.measure(this.secondTime, length);
      this.coast(from, to);
      this.t += this.tick;
      this.firstFlow(to, length / 2, weight);
      from = to;
    }
  }
}
