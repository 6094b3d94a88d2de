// One run of a solver, from a start to a stopping test.
import type { Status } from "../api/optimizer.js";
import { copyInto } from "../vectors.js";
import type { Landscape, Site } from "./landscape.js";
import { Sensitivity } from "./sensitivity.js";

export interface Solver {
  /** Iterations without a lower cost or a smaller gradient, after which it has stalled. */
  readonly patience: number;
  /** Tries one step from `here` and evaluates `next`. Differences of cost below `noise` mean nothing. */
  iterate(here: Site, next: Site, noise: number): "moved" | "rejected" | "stuck";
  /** Forgets what earlier iterations taught it. */
  reset(): void;
}

/** A length for a first step, in the problem's own units where it shows any. */
export function firstStepLength({ geometry }: Landscape, { x, cost, gradientNorm }: Site): number {
  return (geometry.reach(x) || Math.abs(cost) / gradientNorm || 1) / 8;
}

export interface Watch {
  /** A bound on the gradient's norm, in the landscape's units. */
  readonly tolerance: number | undefined;
  isSpent(): boolean;
  /** Counts an iteration. False stops the run. */
  count(site: Site): boolean;
}

export interface Descent {
  readonly status: Status;
  readonly site: Site;
}

/** Among costs that rounding cannot tell apart, the smaller gradient is the better point. */
function recordIfBetter(best: Site, site: Site, noise: number): boolean {
  if (!site.isFinite || site.cost > best.cost + noise) return false;
  if (site.cost >= best.cost - noise && site.gradientNorm >= best.gradientNorm) return false;
  copyInto(best.x, site.x);
  best.cost = site.cost;
  best.gradientNorm = site.gradientNorm;
  return true;
}

export function descend(landscape: Landscape, solver: Solver, start: Site, watch: Watch): Descent {
  const [best, sensitivity, { tolerance }] = [landscape.newSite(), new Sensitivity(landscape), watch];
  const finish = (status: Status, site = best): Descent => ({ status, site });
  let [here, next] = [start, landscape.newSite()];
  if (!recordIfBetter(best, here, 0)) return finish("not-finite", here);
  for (let idle = 0, retries = 0; ;) {
    if (here.gradientNorm <= (tolerance ?? 0) || (tolerance === undefined && sensitivity.isStationary(here)))
      return finish("converged", here);
    if (watch.isSpent()) return finish("max-iterations");
    const noise = sensitivity.noise(here);
    const outcome = solver.iterate(here, next, noise);
    if (next.cost === -Infinity) return finish("not-finite");
    idle = recordIfBetter(best, next, noise) ? 0 : idle + Number(outcome === "moved");
    if (outcome === "moved") [here, next] = [next, here];
    if (outcome !== "stuck" && !watch.count(here)) return finish("stopped");
    if (outcome !== "stuck" && idle < solver.patience) continue;
    if (retries++ < 4 && sensitivity.findsMoreNoise(here)) {
      solver.reset();
      idle = 0;
      continue;
    }
    copyInto(here.x, best.x);
    landscape.evaluate(here);
    if (here.gradientNorm <= (tolerance ?? 0) || (tolerance === undefined && sensitivity.isNearlyStationary(here)))
      return finish("converged");
    return finish(next.isFinite ? "stalled" : "not-finite");
  }
}
