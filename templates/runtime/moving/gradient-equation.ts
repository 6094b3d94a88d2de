// The critical points of a cost. F is the Euclidean gradient, so that its values at several times can be added.
import type { Conditions } from "../constraints/conditions.js";
import { byConstraint } from "../constraints/conditions.js";
import type { HessianProduct } from "../functions.js";
import { CurvatureSearch } from "../optimizers/lanczos.js";
import type { Landscape, Site } from "../optimizers/landscape.js";
import type { Preconditioner } from "../optimizers/preconditioner.js";
import { copyInto, scaleInto } from "../vectors.js";
import { flagFollowers, type DialRate } from "./dial.js";
import type { MovingEquation } from "./equation.js";
import { NewtonEquation } from "./newton-equation.js";

/** Writes the tangent step that the Hessian at an evaluated site takes to minus a Euclidean gradient, or near it. False if there is none. */
export type HessianSolver = (site: Site, gradient: Float64Array, step: Float64Array) => boolean;

export function krylovSolver(landscape: Landscape, hessian: HessianProduct, accuracy?: number): HessianSolver {
  const equation = new NewtonEquation(landscape, hessian);
  return (site, gradient, step) => equation.solve(site, gradient, step, accuracy);
}

/** Equation (2.71), with the user's formula for the inverse. */
export function formulaSolver(landscape: Landscape, inverse: Preconditioner): HessianSolver {
  const side = landscape.newVector();
  return (site, gradient, step) => {
    scaleInto(side, -1, gradient);
    landscape.geometry.raise(site.x, side);
    inverse(site)(side, step);
    return true;
  };
}

/** The derivative of the minimised cost's Euclidean gradient by the time. */
export function gradientRateAt(
  { instance, factor }: Landscape,
  { kernel, followers }: DialRate,
  x: Float64Array,
  result: Float64Array,
): void {
  flagFollowers(instance, followers);
  copyInto(instance.w.point, x);
  kernel(instance.w);
  scaleInto(result, factor, instance.w.result);
}

export function gradientEquation(
  landscape: Landscape,
  hessian: HessianProduct,
  solve: HessianSolver,
  rate?: DialRate,
): MovingEquation {
  const { geometry, moves } = landscape;
  const [site, step, search] = [landscape.newSite(), landscape.newVector(), new CurvatureSearch(landscape)];
  const visit = (x: Float64Array): Site => (copyInto(site.x, x), landscape.evaluate(site), site);
  return {
    unknowns: geometry.length,
    values: geometry.length,
    evaluate: (x, result) =>
      Number.isFinite(visit(x).cost) ? copyInto(result, site.euclideanGradient) : void result.fill(NaN),
    rate: rate && ((x, result) => gradientRateAt(landscape, rate, x, result)),
    step: (x, _, side, next) => solve(visit(x), side, step) && (geometry.retract(moves, site.x, step, next), true),
    residuals: (x) => ({ gradientNorm: visit(x).gradientNorm, violation: 0, multipliers: [] }),
    isOptimal: (x, _, share) => search.find(site.x, landscape.hessian(visit(x), hessian), 0, share) === 0,
  };
}

/** For a cost that has weight/2 times the squares of the constraints' violations in it. */
export function penalizedEquation(equation: MovingEquation, conditions: Conditions, weight: number): MovingEquation {
  const values = conditions.newVector();
  return {
    ...equation,
    isShifted: true,
    residuals(x) {
      conditions.evaluate(x, values);
      const multipliers = values.map((value, i) => weight * (conditions.isEquation[i] ? value : Math.max(value, 0)));
      return {
        ...equation.residuals(x),
        violation: conditions.violation(values),
        multipliers: byConstraint(conditions.slots, multipliers),
      };
    },
  };
}
