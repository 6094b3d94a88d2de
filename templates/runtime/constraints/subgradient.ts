// The exact penalty with its corners: section 4.2 of Liu and Boumal. A constraint within a width of its corner may pull with
// any force up to its weight, and the solver's gradient is the shortest vector that such forces give.
import { minres, type LinearMap } from "../algebra/krylov.js";
import type { Kernel } from "../model.js";
import { InnerSolver, type InnerMethod } from "../optimizers/inner.js";
import { Landscape, type Site } from "../optimizers/landscape.js";
import { addScaled, copyInto, innerProduct, vectorNorm } from "../vectors.js";
import type { PushForward } from "./conditions.js";
import { exactPenaltyOf, type ExactSettings } from "./penalties.js";
import type { Program } from "./program.js";
import type { Penalty } from "./rounds.js";

type BoxSolver = (multiply: LinearMap, b: Float64Array, low: Float64Array, high: Float64Array, x: Float64Array) => void;

/** Minimises x.Ax/2 + b.x between bounds, from x, by Newton's steps on the free entries, cut back to the box. */
function boxSolver(length: number): BoxSolver {
  const vector = (): Float64Array => new Float64Array(length);
  const [slope, isFree, side, step, change, bent] = [vector(), vector(), vector(), vector(), vector(), vector()];
  const solve = minres(length);
  return (multiply, b, low, high, x) => {
    const clip = (value: number, i: number): number => Math.min(Math.max(value, low[i]!), high[i]!);
    const onFace: LinearMap = (v, result) => {
      multiply(v, result);
      for (let i = 0; i < length; i++) result[i]! *= isFree[i]!;
    };
    for (let i = 0; i < length; i++) x[i] = clip(x[i]!, i);
    multiply(x, slope);
    const least = 1e-12 * (vectorNorm(b) + vectorNorm(slope));
    addScaled(slope, slope, 1, b);
    for (let round = 0; round < 20; round++) {
      let count = 0;
      for (let i = 0; i < length; i++) {
        count += isFree[i] = Number(slope[i]! > 0 ? x[i]! > low[i]! : x[i]! < high[i]!);
        side[i] = -isFree[i]! * slope[i]!;
      }
      const size = vectorNorm(side);
      if (!(size > least)) return;
      solve(onFace, side, step, Math.max(least / size, 1e-6), Math.min(2 * count + 2, 50));
      for (let share = 1; ; share /= 4) {
        if (share < 1e-9) return;
        for (let i = 0; i < length; i++) change[i] = clip(x[i]! + share * step[i]!, i) - x[i]!;
        multiply(change, bent);
        if (innerProduct(change, slope) + innerProduct(change, bent) / 2 < 0) break;
      }
      for (let i = 0; i < length; i++) x[i] = clip(x[i]! + change[i]!, i);
      addScaled(slope, slope, 1, bent);
    }
  };
}

export function corneredPenalty(
  program: Program,
  push: PushForward,
  method: InnerMethod,
  settings: ExactSettings,
): Penalty {
  const { conditions, gauge, multipliers, site, landscape } = program;
  const { geometry, instance } = landscape;
  const vector = (): Float64Array => conditions.newVector();
  const [weights, widths, values, scaled] = [vector(), vector(), vector(), vector()];
  // The forces are in units of each constraint's slope, which makes the box problem well scaled.
  const [forces, low, high, side, units] = [vector(), vector(), vector(), vector(), vector()];
  const [plain, tangent, solveBox] = [landscape.newSite(), landscape.newVector(), boxSolver(conditions.count)];
  const pull = (v: Float64Array): Float64Array => {
    for (let i = 0; i < v.length; i++) scaled[i] = v[i]! * units[i]!;
    return conditions.pullBack(plain.x, scaled);
  };
  const respond = (result: Float64Array): void => {
    copyInto(result, conditions.pushForward(push, plain.x, tangent));
    for (let i = 0; i < result.length; i++) result[i] = low[i]! < high[i]! ? result[i]! * units[i]! : 0;
  };
  const gram: LinearMap = (v, result) => {
    copyInto(tangent, pull(v));
    geometry.raise(plain.x, tangent);
    respond(result);
  };
  const penalized: Kernel = (w) => {
    copyInto(plain.x, w.point);
    landscape.evaluate(plain);
    conditions.evaluate(plain.x, values);
    let total = plain.cost;
    for (let i = 0; i < values.length; i++) {
      const most = weights[i]! / units[i]!;
      const least = conditions.isEquation[i] ? -most : 0;
      total += weights[i]! * conditions.excess(values, i);
      low[i] = values[i]! > widths[i]! ? most : least;
      high[i] = values[i]! < -widths[i]! ? least : most;
    }
    copyInto(tangent, plain.gradient);
    respond(side);
    if (Number.isFinite(total) && plain.isFinite) solveBox(gram, side, low, high, forces);
    addScaled(w.result, plain.euclideanGradient, 1, pull(forces));
    w.value[0] = total;
  };
  // A step along a curved constraint leaves it, which the penalty charges in full. So each point is drawn back onto the
  // constraints that hold it, by one step of Gauss and Newton, if that lowers the penalised cost.
  const [zeros, drawn] = [vector(), landscape.newVector()];
  class DrawnBack extends Landscape {
    override evaluate(at: Site): void {
      super.evaluate(at);
      let isOff = false;
      for (let i = 0; i < values.length; i++) {
        const isHeld = low[i]! < forces[i]! && forces[i]! < high[i]!;
        side[i] = isHeld ? values[i]! * units[i]! : 0;
        low[i] = -(high[i] = isHeld ? Infinity : 0);
        isOff ||= isHeld && Math.abs(values[i]!) > 1e-14 * gauge.scales[i]!;
      }
      if (!isOff || !at.isFinite) return;
      solveBox(gram, side, low, high, zeros.fill(0));
      copyInto(tangent, pull(zeros));
      geometry.raise(at.x, tangent);
      const { cost } = at;
      copyInto(drawn, at.x);
      geometry.retract(this.moves, drawn, tangent, at.x);
      super.evaluate(at);
      if (at.cost <= cost) return;
      copyInto(at.x, drawn);
      super.evaluate(at);
    }
  }
  const solver = new InnerSolver(program.landscapeOf(penalized, method.moves, DrawnBack), method);
  return exactPenaltyOf(program, [weights, widths], settings, (tolerance, most) => {
    for (let i = 0; i < units.length; i++) units[i] = 1 / gauge.slope(i);
    // The solver's own test would take a corner for curvature, and stop far too early.
    const status = solver.improve(site.x, tolerance ?? 1e-9 * gauge.force, (fall) => fall < most);
    copyInto(instance.w.point, site.x);
    penalized(instance.w);
    copyInto(multipliers, scaled);
    return status;
  });
}
