// The zeros of constraints c, whose Jacobian is J.
import type { LinearMap } from "../algebra/krylov.js";
import { byConstraint, Conditions, type ConstraintSlopes, type PushForward } from "../constraints/conditions.js";
import type { Landscape } from "../optimizers/landscape.js";
import { centredNumbers, drawTangent } from "../optimizers/tangents.js";
import { vectorNorm } from "../vectors.js";
import { flagFollowers, type DialRate } from "./dial.js";
import type { MovingEquation } from "./equation.js";
import { EXACT_RESIDUAL, LinearEquation } from "./newton-equation.js";

export interface MovingConstraints {
  readonly constraints: ConstraintSlopes;
  readonly changes: PushForward;
  /** Its kernel writes the constraints' derivatives by the time to their values. */
  readonly constraintRate?: DialRate;
}

/** J at a point, with each constraint scaled so that it changes about as fast as the point does. */
export class ScaledJacobian {
  readonly conditions: Conditions;
  readonly scales: Float64Array;
  /** A tangent vector, on which the scales were measured. */
  readonly probe: Float64Array;
  readonly x: Float64Array;
  private readonly landscape: Landscape;
  private readonly kernels: MovingConstraints;

  constructor(landscape: Landscape, kernels: MovingConstraints) {
    [this.landscape, this.kernels] = [landscape, kernels];
    this.conditions = new Conditions(kernels.constraints, landscape.instance);
    [this.scales, this.probe, this.x] = [this.conditions.newVector(), landscape.newVector(), landscape.newVector()];
  }

  moveTo(z: Float64Array): void {
    const { conditions, scales, probe, x } = this;
    const random = centredNumbers(6);
    x.set(z.subarray(0, x.length));
    scales.fill(0);
    for (let round = 0; round < 3; round++) {
      drawTangent(this.landscape.geometry, x, probe, random);
      const changes = conditions.pushForward(this.kernels.changes, x, probe);
      for (const { start, end } of conditions.slots)
        scales.fill(Math.max(scales[start]!, vectorNorm(changes.subarray(start, end)) / vectorNorm(probe)), start, end);
    }
    scales.forEach((scale, i) => (scales[i] = 1 / (scale || 1)));
  }

  times(v: Float64Array): Float64Array {
    return this.conditions.pushForward(this.kernels.changes, this.x, v).map((entry, i) => entry * this.scales[i]!);
  }

  /** The tangent vector that is the gradient of the scaled constraints, times these weights. */
  adjointTimes(weights: Float64Array): Float64Array {
    const { geometry } = this.landscape;
    const result = this.conditions
      .pullBack(
        this.x,
        weights.map((entry, i) => entry * this.scales[i]!),
      )
      .slice();
    geometry.raise(this.x, result);
    geometry.project(this.x, result);
    return result;
  }

  rateAt(z: Float64Array, result: Float64Array): void {
    const { kernel, followers } = this.kernels.constraintRate!;
    flagFollowers(this.landscape.instance, followers);
    this.conditions.evaluate(z.subarray(0, this.x.length), result, kernel);
  }
}

/** Equations (2.59) and (2.86): the shortest step that solves the linear equations, which may be fewer than the unknowns. */
export function zeroEquation(landscape: Landscape, kernels: MovingConstraints): MovingEquation {
  const { geometry, moves } = landscape;
  const jacobian = new ScaledJacobian(landscape, kernels);
  const { conditions, scales, x } = jacobian;
  const [step, values] = [landscape.newVector(), conditions.newVector()];
  const direct = geometry.factors.length === 0 && conditions.count === x.length && new LinearEquation(x.length, false);
  const normal = new LinearEquation(x.length, true, (u, v) => geometry.inner(x, u, v));
  return {
    unknowns: x.length,
    values: conditions.count,
    evaluate: (z, result) => conditions.evaluate(z, result),
    rate: kernels.constraintRate && ((z, result) => jacobian.rateAt(z, result)),
    step(z, _, side, next) {
      jacobian.moveTo(z);
      const wanted = side.map((entry, i) => -entry * scales[i]!);
      if (!direct || !direct.solve((v, image) => image.set(jacobian.times(v)), wanted, step, EXACT_RESIDUAL)) {
        const multiply: LinearMap = (v, image) => image.set(jacobian.adjointTimes(jacobian.times(v)));
        normal.solve(multiply, jacobian.adjointTimes(wanted), step, EXACT_RESIDUAL);
      }
      geometry.project(x, step);
      geometry.retract(moves, x, step, next);
      // Equations that repeat one another agree only to first order, so some of the side may be left.
      const left = vectorNorm(jacobian.times(step).map((entry, i) => entry - wanted[i]!));
      return left <= vectorNorm(wanted) / 2 + 1e-12 * vectorNorm(x);
    },
    residuals(z) {
      conditions.evaluate(z, values);
      return {
        gradientNorm: 0,
        violation: conditions.violation(values),
        multipliers: byConstraint(conditions.slots, conditions.newVector()),
      };
    },
  };
}
