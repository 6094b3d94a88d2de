// What all optimizers share: the start, the stopping tests, and the result.
import type { OptimizerOptions, Progress, Result, Status } from "../api/optimizer.js";
import { readCount, readNumber, readObject } from "../arguments.js";
import { Instance, type Needs } from "../instance.js";
import { unpack } from "../model.js";
import { normalNumbers } from "../random.js";
import { copyInto, vectorNorm } from "../vectors.js";
import { Landscape, type Objective, type Site } from "./landscape.js";
import { Sensitivity } from "./sensitivity.js";

export interface Solver {
  /** Iterations without a lower cost or a smaller gradient, after which it has stalled. */
  readonly patience: number;
  /** Tries one step from `here` and evaluates `next`. Differences of cost below `noise` mean nothing. */
  iterate(here: Site, next: Site, noise: number): "moved" | "rejected" | "stuck";
  /** Forgets what earlier iterations taught it. */
  reset(): void;
}

export interface OptimizationMethod extends Needs {
  readonly tolerance?: number;
  readonly maxIterations: number;
  /** `tolerance` is in the landscape's units, and 0 if there is none. */
  begin(landscape: Landscape, tolerance: number): Solver;
}

/** A length for a first step, in the problem's own units where it shows any. */
export function firstStepLength({ manifolds }: Landscape, { x, cost, gradientNorm }: Site): number {
  const diameter = Math.hypot(...new Set(manifolds.map((manifold) => manifold.diameter)));
  return (diameter < Infinity ? diameter : vectorNorm(x) || Math.abs(cost) / gradientNorm || 1) / 8;
}

/** The given start, moved onto the manifolds. What is not given is drawn until the cost is finite. */
function findStart(landscape: Landscape, initial: unknown, seed: number): Site {
  const site = landscape.newSite();
  const open = new Set(landscape.instance.start(initial));
  site.x.set(landscape.instance.w.point);
  const random = normalNumbers(seed);
  for (let attempt = 0; attempt < (open.size > 0 ? 20 : 1) && !site.isFinite; attempt++) {
    for (const manifold of landscape.manifolds) {
      const { start, end, field } = manifold.slot;
      // Every second draw is positive and small, for costs with roots and logarithms.
      if (open.has(manifold.slot))
        for (let i = start; i < end; i++) site.x[i] = attempt % 2 ? Math.abs(random()) / attempt : random();
      if (!manifold.normalize(site.x)) {
        throw new RangeError(
          `initial.${field.name} is zero or has dependent columns, so no point of its manifold is nearest. Pass another start.`,
        );
      }
    }
    landscape.evaluate(site);
  }
  if (site.isFinite && site.gradientNorm > 0 && Math.abs(Math.log2(site.gradientNorm)) > 30) {
    landscape.factor *= 2 ** -Math.max(Math.round(Math.log2(site.gradientNorm)), -1000);
    landscape.evaluate(site);
  }
  return site;
}

export function minimize(objective: Objective, options: OptimizerOptions, method: OptimizationMethod): Result {
  readObject("options", options, [
    "initial",
    "parameters",
    "sizes",
    "backend",
    "tolerance",
    "maxIterations",
    "seed",
    "onIteration",
  ]);
  const { tolerance = method.tolerance, maxIterations = method.maxIterations, seed = 1, onIteration } = options;
  if (tolerance !== undefined) readNumber("tolerance", tolerance, "a finite number from 0 up", (value) => value >= 0);
  readCount("maxIterations", maxIterations);
  const instance = new Instance(objective, method, options);
  const landscape = new Landscape(objective, instance);
  let [here, next] = [findStart(landscape, options.initial, readCount("seed", seed)), landscape.newSite()];
  const bound = (tolerance ?? 0) * Math.abs(landscape.factor);
  const [solver, sensitivity] = [method.begin(landscape, bound), new Sensitivity(landscape)];

  let iterations = 0;
  const progress = ({ x, cost, gradientNorm }: Site): Progress => ({
    point: unpack(instance.variables, x),
    cost: cost / landscape.factor + 0,
    gradientNorm: gradientNorm / Math.abs(landscape.factor),
    iterations,
  });
  // Among costs that rounding cannot tell apart, the smaller gradient is the better point.
  const best = landscape.newSite();
  const record = (site: Site, noise: number): boolean => {
    if (!site.isFinite || site.cost > best.cost + noise) return false;
    if (site.cost >= best.cost - noise && site.gradientNorm >= best.gradientNorm) return false;
    copyInto(best.x, site.x);
    best.cost = site.cost;
    best.gradientNorm = site.gradientNorm;
    return true;
  };
  const finish = (status: Status, site = best): Result => {
    return { ...progress(site), status, evaluations: landscape.evaluations, backend: instance.backend };
  };

  if (!record(here, 0)) return finish("not-finite", here);
  for (let idle = 0, retries = 0; ;) {
    if (here.gradientNorm <= bound || (tolerance === undefined && sensitivity.isStationary(here)))
      return finish("converged", here);
    if (iterations === maxIterations) return finish("max-iterations");
    const noise = sensitivity.noise(here);
    const outcome = solver.iterate(here, next, noise);
    if (next.cost === -Infinity) return finish("not-finite");
    idle = record(next, noise) ? 0 : idle + Number(outcome === "moved");
    if (outcome === "moved") [here, next] = [next, here];
    if (outcome !== "stuck") {
      iterations++;
      if (onIteration?.(progress(here)) === false) return finish("stopped");
    }
    if (outcome !== "stuck" && idle < solver.patience) continue;
    if (retries++ < 4 && sensitivity.findsMoreNoise(here)) {
      solver.reset();
      idle = 0;
      continue;
    }
    copyInto(here.x, best.x);
    landscape.evaluate(here);
    if (here.gradientNorm <= bound || (tolerance === undefined && sensitivity.isNearlyStationary(here)))
      return finish("converged");
    return finish(next.isFinite ? "stalled" : "not-finite");
  }
}
