// Baumann, Newton's Method for Path-Following Problems on Manifolds: the object that holds a track.
import type { Backend } from "../api/common.js";
import type { ConstrainedResult } from "../api/constrained.js";
import type { OptimizerOptions, Result } from "../api/optimizer.js";
import type { Fix, Tracker, TrackerOptions } from "../api/tracker.js";
import { readCount, readNumber, readObject } from "../arguments.js";
import type { ParameterValues } from "../declared.js";
import { Instance, namesOf, type Needs } from "../instance.js";
import type { Moves } from "../manifolds/geometry.js";
import { unpack } from "../model.js";
import { Landscape, type Objective } from "../optimizers/landscape.js";
import { readLimits } from "../optimizers/minimize.js";
import { vectorNorm } from "../vectors.js";
import type { MovingEquation } from "./equation.js";
import { Samples } from "./samples.js";
import { NewtonStepping, trackError, type Bearing, type StepRules } from "./stepping.js";

export interface TrackingMethod extends Needs, StepRules {
  readonly t: number;
  readonly h?: number;
  readonly tolerance?: number;
  /** Set if the time is the parameter t. */
  readonly isTimed: boolean;
  /** Of the differences; 0 where the equation has its exact rate. */
  readonly order: number;
  readonly moves: Moves;
  /** Set if the equation is that of another cost than the spec's, which is then minimised. */
  readonly costAndGradient?: Objective["costAndGradient"];
  solveFirst(options: Omit<OptimizerOptions, "onIteration">): Result & Partial<ConstrainedResult>;
  equation(landscape: Landscape): MovingEquation;
}

/** The time may be passed as the parameter t, too. */
function timeIn(
  objective: Objective,
  { isTimed }: TrackingMethod,
  parameters: unknown,
  t: number | undefined,
): number | undefined {
  const given = readObject("parameters", parameters, namesOf(objective.parameters));
  if (!isTimed || !given.has("t")) return t === undefined ? t : readNumber("t", t);
  if (t !== undefined) throw new TypeError("The time is passed twice, as t and as parameters.t. Keep one.");
  return readNumber("parameters.t", given.get("t"));
}

export class NewtonTracker implements Tracker {
  iterations = 0;
  private estimate: Bearing;
  private measured: Omit<Fix, "point"> | undefined;
  private readonly objective: Objective;
  private readonly method: TrackingMethod;
  private readonly h: number | undefined;
  private readonly onIteration: TrackerOptions["onIteration"];
  private readonly instance: Instance;
  private readonly equation: MovingEquation;
  private readonly samples: Samples;
  private readonly stepping: NewtonStepping;

  constructor(objective: Objective, options: TrackerOptions, method: TrackingMethod) {
    const { tolerance } = readLimits(options, { maxIterations: 0, ...method }, ["t", "h"]);
    const { t: passed, h = method.h, onIteration, ...rest } = options;
    if (h !== undefined) readNumber("h", h, "a finite number above 0", (value) => value > 0);
    const t = timeIn(objective, method, options.parameters, passed) ?? method.t;
    const problem = { ...rest, parameters: { ...options.parameters, ...(method.isTimed && { t }) } };
    [this.objective, this.method, this.h, this.onIteration] = [objective, method, h, onIteration];
    const instance = (this.instance = new Instance(objective, method, problem));
    const { status, point, multipliers = [], worstConstraint } = method.solveFirst(problem);
    if (status !== "converged") {
      const culprit = status === "infeasible" ? `, and breaks ${worstConstraint} most` : "";
      throw trackError(
        `There is no first point at t = ${t}: the solver ends as ${status}${culprit}. Try another start or solver.`,
      );
    }
    const { costAndGradient } = method;
    const tracked = costAndGradient ? { ...objective, costAndGradient, maximize: false } : objective;
    const equation = (this.equation = method.equation(new Landscape(tracked, instance, method.moves)));
    const z = new Float64Array(equation.unknowns);
    instance.readVariables("point", point, z);
    equation.open?.(
      z,
      multipliers.flatMap((each) => (typeof each === "number" ? each : [...each])),
    );
    this.samples = new Samples(instance, equation, t, method.isTimed, method.order);
    this.stepping = new NewtonStepping(equation, this.samples, method, instance.w.point.length, tolerance);
    const origin = new Float64Array(z.length);
    instance.readVariables("point", method.solveFirst({ ...problem, maxIterations: 0 }).point, origin);
    this.estimate = this.stepping.open(this.samples.past[0]!, z, vectorNorm(origin));
  }

  private measure(): Omit<Fix, "point"> {
    if (this.measured) return this.measured;
    const { t, distance, iterations, estimate } = this;
    const { w } = this.instance;
    this.samples.load(this.samples.past[0]!);
    w.point.set(estimate.z.subarray(0, w.point.length));
    this.objective.costAndGradient(w);
    return (this.measured = { t, distance, iterations, cost: w.value[0]! + 0, ...this.equation.residuals(estimate.z) });
  }

  get t(): number {
    return this.samples.past[0]!.t;
  }

  get point(): Fix["point"] {
    return unpack(this.instance.variables, this.estimate.z);
  }

  get distance(): number {
    return this.estimate.error;
  }

  get cost(): number {
    return this.measure().cost;
  }

  get gradientNorm(): number {
    return this.measure().gradientNorm;
  }

  get violation(): number {
    return this.measure().violation;
  }

  get multipliers(): Fix["multipliers"] {
    return this.measure().multipliers;
  }

  get backend(): Backend {
    return this.instance.backend;
  }

  private stepSize(): number {
    if (this.h === undefined) throw new TypeError("h is missing. The spec gives no step size, so pass it.");
    return this.h;
  }

  /** False if `onIteration` asks to stop. */
  private moveTo(t: number, changes?: ParameterValues): boolean {
    const { samples } = this;
    if (t === this.t)
      throw new RangeError(`A step needs a time other than the current one, ${t}. Pass another t, or a larger h.`);
    if (this.iterations === 0) samples.reachBack(t - this.t);
    const sample = samples.next(t, changes);
    this.estimate = this.stepping.advance(this.estimate, sample);
    samples.past = samples.with(sample);
    this.measured = undefined;
    this.iterations++;
    return this.onIteration?.({ ...this.measure(), point: this.point }) !== false;
  }

  step(count = 1): void {
    const [from, h, steps] = [this.t, this.stepSize(), readCount("count", count)];
    for (let taken = 1; taken <= steps && this.moveTo(from + taken * h);) taken++;
  }

  advanceTo(t: number): void {
    const [from, span] = [this.t, readNumber("t", t) - this.t];
    const steps = span && Math.max(Math.ceil(Math.abs(span) / this.stepSize() - 1e-9), 1);
    for (let taken = 1; taken <= steps && this.moveTo(taken === steps ? t : from + (taken * span) / steps);) taken++;
  }

  feed(parameters: ParameterValues, t?: number): void {
    this.moveTo(timeIn(this.objective, this.method, parameters, t) ?? this.t + this.stepSize(), parameters);
  }
}
