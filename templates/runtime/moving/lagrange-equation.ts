// The conditions for an optimum under constraints c, whose Jacobian is J.
import type { LinearMap } from "../algebra/krylov.js";
import { byConstraint } from "../constraints/conditions.js";
import type { Workspace } from "../declared.js";
import type { HessianProduct } from "../functions.js";
import { CurvatureSearch } from "../optimizers/lanczos.js";
import type { Landscape, Site } from "../optimizers/landscape.js";
import { addScaled, innerProduct, scaleInto, vectorNorm } from "../vectors.js";
import type { DialRate } from "./dial.js";
import type { MovingEquation } from "./equation.js";
import { gradientRateAt } from "./gradient-equation.js";
import { EXACT_RESIDUAL, LinearEquation, orbitShift } from "./newton-equation.js";
import { ScaledJacobian, type MovingConstraints } from "./zero-equation.js";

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

  /** Writes the step to `solution`, and returns the inequalities that it shows to be wrongly active or not; nothing if it is singular. */
  const solveWith = (
    active: Float64Array,
    [hessian, size]: [LinearMap, number],
    z: Float64Array,
    side: Float64Array,
    multipliers: Float64Array,
  ): number[] | undefined => {
    const multiply: LinearMap = (v, image) => {
      hessian(top(v), top(image));
      if (system.hasOrbit) addScaled(top(image), image, orbitShift(site) / size, v);
      addScaled(top(image), image, 1, jacobian.adjointTimes(masked(bottom(v), active)));
      image.set(
        jacobian.times(top(v)).map((entry, i) => (active[i] ? entry : v[n + i]!)),
        n,
      );
    };
    system.lookForOrbit(
      multiply,
      wanted.map((_, i) => probe[i] ?? 0),
    );
    const released = bottom(z).map((multiplier, i) => (active[i] ? 0 : multiplier));
    addScaled(top(wanted), conditions.pullBack(x, released), -1, side);
    scaleInto(top(wanted), 1 / size, wanted);
    geometry.raise(x, top(wanted));
    geometry.project(x, top(wanted));
    wanted.set(
      bottom(side).map((value, i) => active[i]! && -value * scales[i]!),
      n,
    );
    if (!system.solve(multiply, wanted, solution, EXACT_RESIDUAL, vectorNorm(top(side)) / size, x)) return undefined;
    const ends = jacobian.times(top(solution)).map((change, i) => change + side[n + i]! * scales[i]!);
    multipliers.set(active.map((isOn, i) => isOn && z[n + i]! + size * scales[i]! * solution[n + i]!));
    const slack = 1e-12 * (vectorNorm(x) + vectorNorm(top(solution)));
    return [...active.keys()].filter((i) => !isEquation[i] && (active[i] ? multipliers[i]! < 0 : ends[i]! > slack));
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
      const [linearized, pending, tried] = [linearize(z), [activeAt(z)], new Set<string>()];
      for (let active; (active = pending.pop()) && tried.size < 20 + 4 * count;) {
        if (tried.size === tried.add(active.join("")).size) continue;
        const wrong = solveWith(active, linearized, z, side, bottom(next));
        if (wrong?.length === 0) {
          geometry.project(x, top(solution));
          geometry.retract(moves, x, top(solution), top(next));
          return true;
        }
        // Changing all the wrong ones at once is tried first. Where the active ones are too many, each is left out in turn.
        const singles = wrong ?? [...active.keys()].filter((i) => active![i] && !isEquation[i]);
        for (const changed of [...singles.map((i) => [i]), wrong ?? []])
          pending.push(active.map((isOn, i) => (changed.includes(i) ? 1 - isOn : isOn)));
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
