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
  /** What ranks its points, if that is not their cost. With a constant, the smaller gradient wins. */
  merit?(site: Site): number;
  /** For iterates that lie beside the manifolds: moves a site onto them, and evaluates it. */
  land?(site: Site): void;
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
  private bestMerit = NaN;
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
    this.bestMerit = this.solver.merit?.(site) ?? site.cost;
  }

  /** Among costs that rounding cannot tell apart, the smaller gradient is the better point. */
  private isBetter(site: Site, noise: number): boolean {
    const merit = this.solver.merit?.(site) ?? site.cost;
    const least = this.bestMerit;
    return (
      site.isFinite && (merit < least - noise || (merit <= least + noise && site.gradientNorm < this.best.gradientNorm))
    );
  }

  private isLevel(site: Site, { hasTolerance }: Watch, hasStalled: boolean): boolean {
    if (hasTolerance) return site.gradientNorm <= this.landscape.tolerance;
    return hasStalled ? this.sensitivity.isNearlyStationary(site) : this.sensitivity.isStationary(site);
  }

  private hasConverged(site: Site, watch: Watch, hasStalled: boolean): boolean {
    const { solver } = this;
    if (!this.isLevel(site, watch, hasStalled)) return false;
    if (solver.land && (solver.land(site), !this.isLevel(site, watch, hasStalled))) return false;
    return solver.isSettled?.(site, this.sensitivity.noise(site)) !== false;
  }

  run(watch: Watch): Status {
    const status = this.search(watch);
    if (this.solver.land && status !== "converged") this.record(this.revisitBest(this.spare));
    return status;
  }

  private revisitBest(site: Site): Site {
    copyInto(site.x, this.best.x);
    if (this.solver.land) this.solver.land(site);
    else this.landscape.evaluate(site);
    return site;
  }

  private search(watch: Watch): Status {
    const { solver, sensitivity } = this;
    let here = this.start;
    let next = this.spare;
    if (!here.isFinite) return (this.record(here), "not-finite");
    next.cost = NaN;
    sensitivity.reset();
    solver.reset(here);
    this.record(here);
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
      if (this.hasConverged(this.revisitBest(here), watch, true)) break;
      return next.isFinite ? "stalled" : "not-finite";
    }
    this.record(here);
    return "converged";
  }
}
