// What all optimizers share: the options, the starts, and the result.
import type { OptimizerOptions, Progress, Result } from "../api/optimizer.js";
import { readCount, readNumber, readObject } from "../arguments.js";
import { Instance, type Needs } from "../instance.js";
import type { Moves } from "../manifolds/geometry.js";
import { unpack, type Slot } from "../model.js";
import { normalNumbers } from "../random.js";
import { descend, type Solver, type Watch } from "./descend.js";
import { Landscape, type Objective, type Site } from "./landscape.js";

export interface OptimizationMethod extends Needs {
  readonly tolerance?: number;
  readonly maxIterations: number;
  readonly moves: Moves;
  /** `tolerance` is in the landscape's units, and 0 if there is none. */
  begin(landscape: Landscape, tolerance: number): Solver;
}

/** The given start, moved onto the manifolds. What is not given is drawn until the cost is finite. */
function findStart(landscape: Landscape, open: ReadonlySet<Slot>, seed: number): Site {
  const site = landscape.newSite();
  site.x.set(landscape.instance.w.point);
  const random = normalNumbers(seed);
  for (let attempt = 0; attempt < (open.size > 0 ? 20 : 1) && !site.isFinite; attempt++) {
    // Every second draw is positive and small, for costs with roots and logarithms.
    for (const { start, end } of open)
      for (let i = start; i < end; i++) site.x[i] = attempt % 2 ? Math.abs(random()) / attempt : random();
    landscape.geometry.normalize("initial", site.x, open);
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
  const landscape = new Landscape(objective, instance, method.moves);
  const open = new Set(instance.applyPresets(instance.readVariables("initial", options.initial, instance.w.point)));
  const start = findStart(landscape, open, readCount("seed", seed));
  const [drawn, bound] = [start.x.slice(), (tolerance ?? 0) * Math.abs(landscape.factor)];

  let iterations = 0;
  const progress = ({ x, cost, gradientNorm }: Site): Progress => ({
    point: unpack(instance.variables, x),
    cost: cost / landscape.factor + 0,
    gradientNorm: gradientNorm / Math.abs(landscape.factor),
    iterations,
  });
  const watch: Watch = {
    tolerance: tolerance === undefined ? undefined : bound,
    isSpent: () => iterations >= maxIterations,
    count: (site) => (iterations++, onIteration?.(progress(site)) !== false),
  };
  let { status, site } = descend(landscape, method.begin(landscape, bound), start, watch);
  for (const factor of landscape.geometry.factors) {
    const [{ reflect }, { slot }] = [factor.manifold, factor];
    if (!reflect || !open.has(slot) || status === "stopped" || watch.isSpent()) continue;
    const mirror = landscape.newSite();
    mirror.x.set(site.x);
    mirror.x.set(drawn.subarray(slot.start, slot.end), slot.start);
    reflect(factor.read(mirror.x));
    landscape.evaluate(mirror);
    const other = descend(landscape, method.begin(landscape, bound), mirror, watch);
    if (other.site.isFinite && !(other.site.cost >= site.cost)) ({ status, site } = other);
    else if (other.status === "stopped") status = "stopped";
  }
  return { ...progress(site), status, evaluations: landscape.evaluations, backend: instance.backend };
}
