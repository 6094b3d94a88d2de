// What all optimizers share: the options, the starts, and the result.
import type { ProblemOptions } from "../api/common.js";
import type { OptimizerOptions, Progress, Result, Status } from "../api/optimizer.js";
import { readCount, readNumber, readObject } from "../arguments.js";
import type { Instance } from "../instance.js";
import type { Slot } from "../model.js";
import { normalNumbers } from "../random.js";
import { copyInto } from "../vectors.js";
import type { Descent, Spot, Watch } from "./descend.js";
import type { Landscape, Objective, Site } from "./landscape.js";
import { leaseWorkspace, type OptimizationMethod } from "./reuse.js";

export const CALL_OPTIONS = [
  "initial",
  "parameters",
  "sizes",
  "backend",
  "tolerance",
  "maxIterations",
  "seed",
  "onIteration",
];

/** Counts the iterations of one call, and reports in the user's units. */
export class Tally implements Watch {
  readonly hasTolerance: boolean;
  iterations = 0;
  private readonly landscape: Landscape;
  private readonly most: number;
  private readonly onIteration: OptimizerOptions["onIteration"];

  constructor(landscape: Landscape, hasTolerance: boolean, most: number, { onIteration }: OptimizerOptions) {
    this.landscape = landscape;
    this.hasTolerance = hasTolerance;
    this.most = most;
    this.onIteration = onIteration;
  }

  isSpent(): boolean {
    return this.iterations >= this.most;
  }

  count(spot: Spot): boolean {
    const { onIteration } = this;
    const { time: t } = this.landscape;
    this.iterations++;
    return onIteration?.(t === undefined ? this.progress(spot) : { ...this.progress(spot), t }) !== false;
  }

  progress({ x, cost, gradientNorm }: Spot): Progress {
    const { factor, unit } = this.landscape;
    const point = this.landscape.pointOf(x);
    return { point, cost: cost / factor + 0, gradientNorm: gradientNorm / unit, iterations: this.iterations };
  }
}

/** Brings a gradient that is far from 1 in size near it, by a change of the landscape's units. */
export function chooseUnits(landscape: Landscape, site: Site): void {
  const size = site.gradientNorm;
  if (site.isFinite && size > 0 && (size > 2 ** 30 || size < 2 ** -30)) {
    landscape.factor *= 2 ** -Math.max(Math.round(Math.log2(size)), -1000);
    landscape.evaluate(site);
  }
}

/** The given start, moved onto the manifolds. What is not given is drawn until the cost is finite. */
export function findStart(landscape: Landscape, site: Site, open: readonly Slot[], seed: number): void {
  copyInto(site.x, landscape.instance.w.point);
  const random = normalNumbers(seed);
  const drawn = open.length > 0 ? new Set(open) : undefined;
  for (let attempt = 0; attempt === 0 || (drawn && attempt < 20 && !site.isFinite); attempt++) {
    // Every second draw is positive and small, for costs with roots and logarithms.
    for (const { start, end } of open)
      for (let i = start; i < end; i++) site.x[i] = attempt % 2 ? Math.abs(random()) / attempt : random();
    landscape.geometry.normalize("initial", site.x, drawn);
    landscape.evaluate(site);
  }
  for (const factor of landscape.geometry.curved) {
    if (!factor.manifold.suit || !drawn?.has(factor.slot)) continue;
    const evaluate = (): number => (landscape.evaluateFreely(site), site.cost);
    factor.manifold.suit(factor.read(site.x), factor.read(site.euclideanGradient), evaluate);
    landscape.evaluate(site);
  }
}

/** A variable with two components and no given start is tried in both. The better end is left in `descent.best`. */
function runOnComponents(descent: Descent, open: readonly Slot[], tally: Tally): Status {
  const { landscape, start, best } = descent;
  const twofold = landscape.geometry.factors.filter(({ manifold, slot }) => manifold.reflect && open.includes(slot));
  const drawn = twofold.length > 0 ? start.x.slice() : start.x;
  let status = descent.run(tally);
  for (const factor of twofold) {
    if (status === "stopped" || tally.isSpent()) break;
    const first = { ...best, x: best.x.slice() };
    start.x.set(best.x);
    const mirror = factor.read(drawn);
    factor.manifold.reflect!(mirror);
    landscape.geometry.close(factor, start.x, mirror);
    landscape.evaluate(start);
    const other = descent.run(tally);
    const isBetter = Number.isFinite(best.cost + best.gradientNorm) && !(best.cost >= first.cost);
    if (isBetter || other === "stopped") status = other;
    if (isBetter) continue;
    best.x.set(first.x);
    [best.cost, best.gradientNorm] = [first.cost, first.gradientNorm];
  }
  return status;
}

export interface Limits {
  readonly tolerance: number | undefined;
  readonly maxIterations: number;
  readonly seed: number;
}

/** The options that all optimizers have, checked. `own` names those of just this method. */
export function readLimits(
  options: Pick<OptimizerOptions, "tolerance" | "maxIterations" | "seed">,
  method: Pick<OptimizationMethod, "tolerance" | "maxIterations">,
  own: readonly string[] = [],
): Limits {
  readObject("options", options, [...CALL_OPTIONS, ...own]);
  const { tolerance = method.tolerance, maxIterations = method.maxIterations, seed = 1 } = options;
  if (tolerance !== undefined) readNumber("tolerance", tolerance, "a finite number from 0 up", (value) => value >= 0);
  return { tolerance, maxIterations: readCount("maxIterations", maxIterations), seed: readCount("seed", seed) };
}

/** Writes the given start and the spec's to the workspace, and returns the variables that have neither. */
export function readStart(instance: Instance, { initial }: ProblemOptions): Slot[] {
  return instance.applyPresets(instance.readVariables("initial", initial, instance.w.point));
}

/** A whole run from the evaluated start. `open` are the variables that were drawn. */
export function descendFromStart(
  descent: Descent,
  open: readonly Slot[],
  options: OptimizerOptions,
  { tolerance, maxIterations }: Limits,
): Result {
  const { landscape } = descent;
  chooseUnits(landscape, descent.start);
  landscape.tolerance = (tolerance ?? 0) * landscape.unit;
  const tally = new Tally(landscape, tolerance !== undefined, maxIterations, options);
  const status = open.length > 0 ? runOnComponents(descent, open, tally) : descent.run(tally);
  const { point, cost, gradientNorm, iterations } = tally.progress(descent.best);
  const { evaluations, instance } = landscape;
  return { point, cost, gradientNorm, iterations, status, evaluations, backend: instance.backend };
}

export function minimize(objective: Objective, options: OptimizerOptions, method: OptimizationMethod): Result {
  const limits = readLimits(options, method);
  const lease = leaseWorkspace(objective, options, method);
  const { descent } = lease;
  const { landscape } = descent;
  landscape.factor = objective.maximize ? -1 : 1;
  landscape.evaluations = 0;
  landscape.h = method.h;
  const open = readStart(landscape.instance, options);
  if (method.needsStart && open[0])
    throw new RangeError(`initial.${open[0].field.name} is missing. This method refines a start, so pass one.`);
  findStart(landscape, descent.start, open, limits.seed);
  const result = descendFromStart(descent, open, options, limits);
  lease.isBusy = false;
  return result;
}
