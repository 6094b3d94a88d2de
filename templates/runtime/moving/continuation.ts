// Séguin and Kressner, Continuation Methods for Riemannian Optimization: step a parameter, predict, and correct.
import type { ContinuationOptions, ContinuationResult, Indicators, Station } from "../api/continuation.js";
import type { Status } from "../api/optimizer.js";
import { readCount, readNumber, readObject } from "../arguments.js";
import { Instance, namesOf, type Needs } from "../instance.js";
import { unpack } from "../model.js";
import { InnerSolver, type InnerMethod } from "../optimizers/inner.js";
import { Landscape, type Objective, type Site } from "../optimizers/landscape.js";
import { findStart, readLimits, readStart, type Limits } from "../optimizers/minimize.js";
import { addScaled, copyInto, vectorNorm } from "../vectors.js";
import type { Predictor } from "./prediction.js";

export interface ContinuationMethod extends Needs {
  readonly tolerance?: number;
  readonly maxIterations: number;
  readonly parameter: string;
  readonly from: number;
  readonly to?: number;
  readonly steps: number;
  readonly corrector: InnerMethod;
  /** Absent for classical prediction, which starts the corrector at the last point. */
  predictor?(landscape: Landscape): Predictor;
  /** Set if each even step is to be undone, as evidence that it kept to its branch. */
  readonly isGuarded?: boolean;
  /** Present for adaptive prediction. */
  readonly bounds?: Omit<Indicators, "step">;
}

type Ending = readonly [Status, string?];

class Walk {
  readonly path: Station[] = [];
  readonly landscape: Landscape;
  /** The last station's point, and the parameter there. */
  readonly here: Site;
  value: number;
  iterations = 0;
  private readonly method: ContinuationMethod;
  private readonly limits: Limits;
  private readonly corrector: InnerSolver;
  private readonly next: Site;

  constructor(landscape: Landscape, method: ContinuationMethod, limits: Limits, from: number) {
    [this.landscape, this.method, this.limits, this.value] = [landscape, method, limits, from];
    this.corrector = new InnerSolver(landscape, method.corrector);
    [this.here, this.next] = [landscape.newSite(), landscape.newSite()];
  }

  turnTo(value: number): void {
    this.landscape.instance.setParameters({ [this.method.parameter]: value });
  }

  station(): Station {
    const { landscape, here, value, iterations } = this;
    this.turnTo(value);
    landscape.evaluate(here);
    const point: Station["point"] = unpack(landscape.instance.variables, here.x);
    return {
      value,
      point,
      cost: here.cost / landscape.factor + 0,
      gradientNorm: here.gradientNorm / landscape.unit,
      iterations,
    };
  }

  private correct(x: Float64Array): Status {
    const { maxIterations, tolerance } = this.limits;
    if (this.iterations >= maxIterations) return "max-iterations";
    const status = this.corrector.improve(x, tolerance, () => ++this.iterations < maxIterations);
    return status === "stopped" ? "max-iterations" : status;
  }

  /** Corrects the start. A variable with two components and no start is tried in both. */
  private open(options: ContinuationOptions): Status {
    const { landscape, here, next } = this;
    const { geometry, instance } = landscape;
    const open = readStart(instance, options);
    findStart(landscape, here, open, this.limits.seed);
    let status = this.correct(here.x);
    for (const factor of geometry.factors.filter(({ manifold, slot }) => manifold.reflect && open.includes(slot))) {
      copyInto(next.x, here.x);
      const mirror = factor.read(next.x);
      factor.manifold.reflect!(mirror);
      geometry.close(factor, next.x, mirror);
      if (this.correct(next.x) !== "converged") continue;
      for (const site of [here, next]) landscape.evaluate(site);
      if (status === "converged" && next.cost >= here.cost) continue;
      copyInto(here.x, next.x);
      status = "converged";
    }
    return status;
  }

  /** On one branch, the corrector at the last value takes the new point nearer to the last point than to itself. */
  private leadsBack(size: number): boolean {
    const { here, next, corrector } = this;
    const gap = (a: Float64Array, b: Float64Array): number => vectorNorm(a.map((entry, i) => entry - b[i]!));
    const [back, last] = [next.x.slice(), here.x.slice()];
    const isBack = (x: Float64Array): boolean => gap(x, last) <= gap(x, next.x) + 1e-7 * size;
    this.turnTo(this.value);
    if (isBack(back) || corrector.improve(back, undefined, (_, { x }) => !isBack(x)) === "stopped") return true;
    // Under a loose tolerance, the last point may be further from its optimum than the step was long.
    corrector.improve(last);
    return isBack(back);
  }

  run(options: ContinuationOptions, to: number, steps: number): Ending {
    const { landscape, method, here, next, value: from } = this;
    const { bounds, parameter } = method;
    const failure = (status: Status, value: number): Ending => [
      status,
      `The corrector ends as ${status} at ${parameter} = ${value}.`,
    ];
    const record = (trial?: Indicators): boolean => {
      this.path.push({ ...this.station(), ...(trial && { trial }) });
      return options.onIteration?.(this.path.at(-1)!) !== false;
    };
    const first = this.open(options);
    if (first !== "converged") return failure(first, from);
    if (!record()) return ["stopped"];
    const predictor = method.predictor?.(landscape);
    const [predicted, span] = [landscape.newVector(), to - from];
    for (let h = span / steps, size = 0; this.value !== to;) {
      const { value } = this;
      const clipped = (step: number): number => ((value + step - to) / span > -1e-12 ? to : value + step);
      size = Math.max(size, vectorNorm(here.x));
      this.turnTo(value);
      if (!(Math.abs(h) > 1e-10 * Math.abs(span)) || predictor?.aim(here) === false)
        return ["stalled", `The path turns back or ends at ${parameter} = ${value}, where the Hessian is singular.`];
      let end = bounds ? clipped(h) : this.path.length === steps ? to : from + (span * this.path.length) / steps;
      let trial: Indicators | undefined;
      if (bounds && predictor) {
        this.turnTo(end);
        trial = predictor.measure(here.x, end - value, size);
        // Where the path comes to rest and goes on, its tangent reverses however short the step is.
        const angle = predictor.miss <= 1e-4 * size ? 0 : trial.angle;
        const squared = Math.min(bounds.distance / trial.distance, bounds.contraction / trial.contraction);
        const factor = Math.min(Math.sqrt(squared), bounds.angle / angle) || 0;
        h = trial.step * Math.min(Math.max(factor, 0.5), 2);
        if (factor < 0.5) continue;
        if (factor < 1) end = value + h;
      }
      this.turnTo(end);
      if (predictor) landscape.move(next, here.x, end - value, predictor.velocity, false);
      if (!predictor || !next.isFinite) copyInto(next.x, here.x);
      copyInto(predicted, next.x);
      const status = this.correct(next.x);
      if (trial && this.iterations < this.limits.maxIterations) {
        // A corrector that goes much further than Newton's step has left for another branch.
        addScaled(predicted, predicted, -1, next.x);
        const allowance = 4 * predictor!.miss + Math.abs(end - value) * vectorNorm(predictor!.velocity) + 1e-8 * size;
        if (status !== "converged" || vectorNorm(predicted) > allowance) {
          h = (end - value) / 2;
          continue;
        }
      }
      if (status !== "converged") return failure(status, end);
      if (method.isGuarded && !this.leadsBack(size))
        return [
          "stalled",
          `The path jumps to another branch between ${parameter} = ${value} and ${end}. Take more steps, or predict adaptively.`,
        ];
      copyInto(here.x, next.x);
      this.value = end;
      if (!record(trial) && end !== to) return ["stopped"];
    }
    return ["converged"];
  }
}

export function followOptimum(
  objective: Objective,
  options: ContinuationOptions,
  method: ContinuationMethod,
): ContinuationResult {
  const limits = readLimits(options, method, ["from", "to", "steps"]);
  const { parameter } = method;
  const given = readObject("parameters", options.parameters, namesOf(objective.parameters));
  const end = options.to === undefined ? (given.get(parameter) ?? method.to) : readNumber("to", options.to);
  const parameters = { ...options.parameters, ...(end === undefined ? {} : { [parameter]: end }) };
  const instance = new Instance(objective, method, { ...options, parameters });
  const to = instance.w.parameters[instance.parameters.find(({ field }) => field.name === parameter)!.start]!;
  const [from, steps] = [
    readNumber("from", options.from ?? method.from),
    readCount("steps", options.steps ?? method.steps, 1),
  ];
  const walk = new Walk(new Landscape(objective, instance, method.corrector.moves), method, limits, from);
  walk.turnTo(from);
  const [status, reason] = walk.run(options, to, steps);
  const { path, landscape } = walk;
  return { ...walk.station(), status, reason, path, evaluations: landscape.evaluations, backend: instance.backend };
}
