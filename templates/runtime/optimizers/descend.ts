// One run of a solver, from a start to a stopping test.
import type { Status } from "../api/optimizer.js";
import { copyInto } from "../vectors.js";
import type { Landscape, Site } from "./landscape.js";
import { Sensitivity } from "./sensitivity.js";

/** One solver serves run after run on its landscape, at any parameters. */
export interface Solver {
  /** Iterations without a lower cost or a smaller gradient, after which it has stalled. */
  readonly patience: number;
  /** Forgets all that earlier iterations and runs taught it. It goes on from `here`. */
  reset(here: Site): void;
  /** Tries one step from `here` and evaluates `next`. Differences of cost below `noise` mean nothing. */
  iterate(here: Site, next: Site, noise: number): "moved" | "rejected" | "stuck";
  /** A further condition for convergence, asked where the gradient is small enough. */
  isSettled?(here: Site, noise: number): boolean;
}

export interface Spot {
  readonly x: Float64Array;
  cost: number;
  gradientNorm: number;
}

export interface Watch {
  /** Whether the landscape's tolerance is the test. */
  readonly hasTolerance: boolean;
  isSpent(): boolean;
  /** Counts an iteration. False stops the run. */
  count(spot: Spot): boolean;
}

export class Descent {
  readonly landscape: Landscape;
  /** The caller evaluates it before a run, which then overwrites it. */
  readonly start: Site;
  /** After a run: where it converged, or else the best point that it saw. */
  readonly best: Spot;
  private readonly solver: Solver;
  private readonly spare: Site;
  private readonly sensitivity: Sensitivity;

  constructor(landscape: Landscape, solver: Solver) {
    this.landscape = landscape;
    this.solver = solver;
    this.start = landscape.newSite();
    this.spare = landscape.newSite();
    this.best = { x: landscape.newVector(), cost: NaN, gradientNorm: NaN };
    this.sensitivity = new Sensitivity(landscape);
  }

  private record(site: Site): void {
    const { best } = this;
    copyInto(best.x, site.x);
    best.cost = site.cost;
    best.gradientNorm = site.gradientNorm;
  }

  /** Among costs that rounding cannot tell apart, the smaller gradient is the better point. */
  private isBetter(site: Site, noise: number): boolean {
    const { cost, gradientNorm } = this.best;
    return (
      site.isFinite && (site.cost < cost - noise || (site.cost <= cost + noise && site.gradientNorm < gradientNorm))
    );
  }

  private hasConverged(site: Site, { hasTolerance }: Watch, hasStalled: boolean): boolean {
    const { sensitivity } = this;
    const isSmall = hasTolerance
      ? site.gradientNorm <= this.landscape.tolerance
      : hasStalled
        ? sensitivity.isNearlyStationary(site)
        : sensitivity.isStationary(site);
    return isSmall && this.solver.isSettled?.(site, sensitivity.noise(site)) !== false;
  }

  run(watch: Watch): Status {
    const { solver, sensitivity } = this;
    let here = this.start;
    let next = this.spare;
    this.record(here);
    if (!here.isFinite) return "not-finite";
    next.cost = NaN;
    sensitivity.reset();
    solver.reset(here);
    for (let idle = 0, retries = 0, looks = 0; !this.hasConverged(here, watch, false);) {
      if (watch.isSpent()) return "max-iterations";
      const noise = sensitivity.noise(here);
      const outcome = solver.iterate(here, next, noise);
      if (next.cost === -Infinity) return "not-finite";
      if (this.isBetter(next, noise)) {
        this.record(next);
        idle = 0;
      } else if (outcome === "moved") idle++;
      if (outcome === "moved") {
        const last = here;
        here = next;
        next = last;
      }
      if (outcome !== "stuck" && !watch.count(here)) return "stopped";
      // Noise that goes unnoticed makes every line search long, so it is looked for well before patience ends.
      if (outcome === "moved" && idle === 8 && solver.patience < Infinity && looks++ < 3)
        sensitivity.findsMoreNoise(here);
      if (outcome !== "stuck" && idle < solver.patience) continue;
      if (retries++ < 4 && sensitivity.findsMoreNoise(here)) {
        solver.reset(here);
        idle = 0;
        continue;
      }
      copyInto(here.x, this.best.x);
      this.landscape.evaluate(here);
      return this.hasConverged(here, watch, true) ? "converged" : next.isFinite ? "stalled" : "not-finite";
    }
    this.record(here);
    return "converged";
  }
}
