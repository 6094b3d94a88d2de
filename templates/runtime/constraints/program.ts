// A cost with constraints at one point: what every method for them measures and reports.
import type { ConstrainedOptions, ConstrainedProgress, ConstrainedResult } from "../api/constrained.js";
import type { Status } from "../api/optimizer.js";
import { readNumber } from "../arguments.js";
import { Instance, type Needs } from "../instance.js";
import type { Moves } from "../manifolds/geometry.js";
import { unpack, type Kernel } from "../model.js";
import { Landscape, type Objective, type Site } from "../optimizers/landscape.js";
import { findStart, readLimits, readStart, type Limits } from "../optimizers/minimize.js";
import { addScaled } from "../vectors.js";
import { byConstraint, Conditions, type ConstraintSlopes } from "./conditions.js";
import { ProblemScales } from "./gauge.js";

export interface ConstrainedMethod extends Needs {
  readonly tolerance?: number;
  readonly feasibility?: number;
  readonly maxIterations: number;
  readonly moves: Moves;
  readonly constraints: ConstraintSlopes;
}

export class Program {
  /** Of the cost alone. */
  readonly landscape: Landscape;
  readonly conditions: Conditions;
  readonly gauge: ProblemScales;
  readonly limits: Limits;
  readonly feasibility: number | undefined;
  /** The current point. What follows is known there after `evaluate`. */
  readonly site: Site;
  readonly values: Float64Array;
  readonly multipliers: Float64Array;
  /** Of the Lagrangian. */
  gradientNorm = NaN;
  iterations = 0;
  private readonly objective: Objective;
  private readonly options: ConstrainedOptions;
  private readonly landscapes: Landscape[];
  private readonly gradient: Float64Array;

  constructor(objective: Objective, options: ConstrainedOptions, method: ConstrainedMethod) {
    this.limits = readLimits(options, method, ["feasibility"]);
    const { feasibility = method.feasibility } = options;
    if (feasibility !== undefined)
      readNumber("feasibility", feasibility, "a finite number from 0 up", (value) => value >= 0);
    const instance = new Instance(objective, method, options);
    [this.objective, this.options, this.feasibility] = [objective, options, feasibility];
    this.landscape = new Landscape(objective, instance, method.moves);
    this.landscapes = [this.landscape];
    this.conditions = new Conditions(method.constraints, instance);
    this.gauge = new ProblemScales(this.landscape, this.conditions);
    this.site = this.landscape.newSite();
    this.values = this.conditions.newVector();
    this.multipliers = this.conditions.newVector();
    this.gradient = this.landscape.newVector();
  }

  /** Another function of the same variables, to be minimised. */
  landscapeOf(costAndGradient: Kernel, moves: Moves, Kind = Landscape): Landscape {
    const landscape = new Kind({ ...this.objective, costAndGradient, maximize: false }, this.landscape.instance, moves);
    this.landscapes.push(landscape);
    return landscape;
  }

  evaluate(): void {
    const { landscape, conditions, site, gradient } = this;
    landscape.evaluate(site);
    conditions.evaluate(site.x, this.values);
    addScaled(gradient, site.euclideanGradient, 1, conditions.pullBack(site.x, this.multipliers));
    landscape.geometry.raise(site.x, gradient);
    landscape.geometry.project(site.x, gradient);
    this.gradientNorm = landscape.geometry.norm(site.x, gradient);
  }

  /** Evaluates, and gauges the problem there. */
  survey(): void {
    this.evaluate();
    this.gauge.measure(this.site, this.values);
  }

  /** How many times its bound the violation is. With no `feasibility`, the bound is a share of each constraint's scale. */
  breach(share: number, values = this.values): number {
    const { conditions, feasibility } = this;
    if (feasibility === undefined) return conditions.violation(values, this.gauge.scales) / share;
    return conditions.violation(values) / feasibility || 0;
  }

  private progress(): ConstrainedProgress {
    const { landscape, site, gradientNorm, iterations } = this;
    const point: ConstrainedProgress["point"] = unpack(landscape.instance.variables, site.x);
    const violation = this.conditions.violation(this.values);
    return { point, cost: site.cost / landscape.factor + 0, gradientNorm, iterations, violation };
  }

  get isSpent(): boolean {
    return this.iterations >= this.limits.maxIterations;
  }

  /** Counts an iteration. False stops the run. */
  count(): boolean {
    this.iterations++;
    return this.options.onIteration?.(this.progress()) !== false;
  }

  private runFromSite(run: () => Status): ConstrainedResult {
    const { conditions } = this;
    this.multipliers.fill(0);
    this.survey();
    const status = run();
    return {
      ...this.progress(),
      multipliers: byConstraint(conditions.slots, this.multipliers),
      worstConstraint: conditions.worst(this.values),
      status,
      evaluations: this.landscapes.reduce((total, { evaluations }) => total + evaluations, 0),
      backend: this.landscape.instance.backend,
    };
  }

  /** `run` goes from the surveyed start to an evaluated end. A variable with two components and no start is tried in both. */
  solve(run: () => Status): ConstrainedResult {
    const { landscape, site } = this;
    const { geometry, instance } = landscape;
    const open = readStart(instance, this.options);
    findStart(landscape, site, open, this.limits.seed);
    let start = site.x.slice();
    let best = this.runFromSite(run);
    for (const factor of geometry.factors.filter(({ manifold, slot }) => manifold.reflect && open.includes(slot))) {
      if (best.status === "stopped" || this.isSpent) break;
      const mirrored = start.slice();
      const mirror = factor.read(mirrored);
      factor.manifold.reflect!(mirror);
      geometry.close(factor, mirrored, mirror);
      site.x.set(mirrored);
      const other = this.runFromSite(run);
      const isLower = (other.cost - best.cost) * landscape.factor < 0;
      const isBetter =
        other.status === "converged"
          ? best.status !== "converged" || isLower
          : (best.status !== "converged" && other.violation < best.violation) ||
            (other.status === "stopped" && isLower && other.violation <= best.violation);
      if (isBetter) start = mirrored;
      const status = other.status === "stopped" ? other.status : best.status;
      best = isBetter ? other : { ...best, status, iterations: other.iterations, evaluations: other.evaluations };
    }
    return best;
  }
}
