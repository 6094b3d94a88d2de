// Zeros of constraints c, and the conditions for an optimum under them. J is the Jacobian of c.
import type { LinearMap } from "../algebra/krylov.js";
import { byConstraint, Conditions, type ConstraintSlopes, type PushForward } from "../constraints/conditions.js";
import type { Workspace } from "../declared.js";
import type { HessianProduct } from "../functions.js";
import { CurvatureSearch } from "../optimizers/lanczos.js";
import type { Landscape, Site } from "../optimizers/landscape.js";
import { centredNumbers, drawTangent } from "../optimizers/tangents.js";
import { addScaled, innerProduct, scaleInto, vectorNorm } from "../vectors.js";
import { flagFollowers, type DialRate } from "./dial.js";
import type { MovingEquation } from "./equation.js";
import { gradientRateAt } from "./gradient-equation.js";
import { EXACT_RESIDUAL, LinearEquation } from "./newton-equation.js";

export interface MovingConstraints {
  readonly constraints: ConstraintSlopes;
  readonly changes: PushForward;
  /** Its kernel writes the constraints' derivatives by the time to their values. */
  readonly constraintRate?: DialRate;
}

/** J at a point, with each constraint scaled so that it changes about as fast as the point does. */
class ScaledJacobian {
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
      if (!direct || !direct.solve((v, image) => image.set(jacobian.times(v)), wanted, step, EXACT_RESIDUAL, 0, 0)) {
        const multiply: LinearMap = (v, image) => image.set(jacobian.adjointTimes(jacobian.times(v)));
        normal.solve(multiply, jacobian.adjointTimes(wanted), step, EXACT_RESIDUAL, 0, 0);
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

export interface LagrangeKernels extends MovingConstraints {
  /** These are of the Lagrangian, which is the landscape's cost, and reads its multipliers from `weights`. */
  readonly hessian: HessianProduct;
  readonly gradientRate?: DialRate;
  weights(w: Workspace): Float64Array;
}

/**
 * Lemma 2.5: z is the point and the multipliers, and F is the Lagrangian's gradient and c. A step solves the linearised
 * conditions, and so finds which inequalities are active, as in Josephy's Newton method.
 */
export function lagrangeEquation(landscape: Landscape, kernels: LagrangeKernels): MovingEquation {
  const { geometry, moves, instance } = landscape;
  const jacobian = new ScaledJacobian(landscape, kernels);
  const { conditions, scales, probe, x } = jacobian;
  const { count, isEquation } = conditions;
  const [n, site, search] = [x.length, landscape.newSite(), new CurvatureSearch(landscape)];
  const [top, bottom] = [
    (z: Float64Array): Float64Array => z.subarray(0, n),
    (z: Float64Array): Float64Array => z.subarray(n),
  ];
  const inner = (u: Float64Array, v: Float64Array): number =>
    geometry.inner(x, top(u), top(v)) + innerProduct(bottom(u), bottom(v));
  const [system, wanted, solution] = [
    new LinearEquation(n + count, true, inner),
    new Float64Array(n + count),
    new Float64Array(n + count),
  ];
  const weigh = (z: Float64Array): void => kernels.weights(instance.w).set(bottom(z));
  const visit = (z: Float64Array): Site => (weigh(z), site.x.set(top(z)), landscape.evaluate(site), site);
  const activeAt = (z: Float64Array): Float64Array =>
    bottom(z).map((multiplier, i) => Number(isEquation[i] || multiplier > 0));
  const masked = (values: Float64Array, mask: Float64Array): Float64Array =>
    values.map((value, i) => mask[i]! && value);

  /** The Lagrangian's Hessian over its size, and that size. */
  const linearize = (z: Float64Array): [LinearMap, number] => {
    jacobian.moveTo(z);
    const [multiply, image] = [landscape.hessian(visit(z), kernels.hessian), landscape.newVector()];
    multiply(probe, image);
    const pull = vectorNorm(bottom(z).map((multiplier, i) => multiplier / scales[i]!)) / (vectorNorm(x) || 1);
    const size = vectorNorm(image) / vectorNorm(probe) || pull || 1;
    return [(v, result) => (multiply(v, result), scaleInto(result, 1 / size, result)), size];
  };

  return {
    unknowns: n + count,
    values: n + count,
    open: (z, multipliers) => z.set(multipliers, n),
    evaluate(z, result) {
      result.set(visit(z).euclideanGradient);
      conditions.evaluate(top(z), bottom(result));
    },
    rate:
      kernels.gradientRate &&
      ((z, result) => {
        weigh(z);
        gradientRateAt(landscape, kernels.gradientRate!, top(z), top(result));
        jacobian.rateAt(z, bottom(result));
      }),
    step(z, _, side, next) {
      const [[hessian, size], active, multipliers] = [linearize(z), activeAt(z), bottom(next)];
      const multiply: LinearMap = (v, image) => {
        hessian(top(v), top(image));
        addScaled(top(image), top(image), 1, jacobian.adjointTimes(masked(bottom(v), active)));
        image.set(
          jacobian.times(top(v)).map((entry, i) => (active[i] ? entry : v[n + i]!)),
          n,
        );
      };
      for (let round = 0; round < 20 + 2 * count; round++) {
        const released = bottom(z).map((multiplier, i) => (active[i] ? 0 : multiplier));
        addScaled(top(wanted), conditions.pullBack(x, released), -1, side);
        scaleInto(top(wanted), 1 / size, wanted);
        geometry.raise(x, top(wanted));
        geometry.project(x, top(wanted));
        wanted.set(
          bottom(side).map((value, i) => active[i]! && -value * scales[i]!),
          n,
        );
        if (!system.solve(multiply, wanted, solution, EXACT_RESIDUAL, vectorNorm(top(side)) / size, vectorNorm(x)))
          return false;
        const ends = jacobian.times(top(solution)).map((change, i) => change + side[n + i]! * scales[i]!);
        multipliers.set(active.map((isOn, i) => isOn && z[n + i]! + size * scales[i]! * solution[n + i]!));
        const slack = 1e-12 * (vectorNorm(x) + vectorNorm(solution));
        const wrong = [...active.keys()].filter(
          (i) => !isEquation[i] && (active[i] ? multipliers[i]! < 0 : ends[i]! > slack),
        );
        if (wrong.length === 0) {
          geometry.project(x, top(solution));
          geometry.retract(moves, x, top(solution), top(next));
          return true;
        }
        // Changing all at once is quick but may cycle, which changing the first alone does not.
        for (const i of round < 5 ? wrong : wrong.slice(0, 1)) active[i] = 1 - active[i]!;
      }
      return false;
    },
    residuals(z) {
      const [{ gradientNorm }, values] = [visit(z), conditions.newVector()];
      conditions.evaluate(top(z), values);
      return {
        gradientNorm,
        violation: conditions.violation(values),
        multipliers: byConstraint(conditions.slots, bottom(z)),
      };
    },
    // Finsler's lemma: the Hessian is definite along the active constraints if adding a large multiple of J'*J makes it so.
    isOptimal(z, _, share) {
      const [[hessian], active] = [linearize(z), activeAt(z)];
      const multiply: LinearMap = (v, image) => {
        hessian(v, image);
        addScaled(image, image, 1e6, jacobian.adjointTimes(masked(jacobian.times(v), active)));
      };
      return search.find(x, multiply, 10 * share, 0) === 0;
    },
  };
}
