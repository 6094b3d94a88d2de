// The first length that a search tries. A `size` is the user's multiple of the gradient.
import type { HessianProduct } from "../functions.js";
import { addScaled } from "../vectors.js";
import { firstStepLength } from "./landscape.js";
import type { Line, StepRule } from "./line.js";

function openingLength(line: Line, size: number | undefined): number {
  const { landscape, from } = line;
  return size === undefined ? firstStepLength(landscape, from) / line.directionNorm : size / landscape.unit;
}

function withinDiameter(line: Line, length: number): number {
  const { diameter } = line.landscape.geometry;
  return diameter < Infinity ? Math.min(length, diameter / line.directionNorm) : length;
}

/** A parabola with this slope falls as far as the last step did at 2*change/slope. `optimism` multiplies that. */
function interpolatedLength(line: Line, size: number | undefined, optimism: number): number {
  const length = (2 * optimism * line.change) / line.slope;
  return length > 0 && length < Infinity ? withinDiameter(line, length) : openingLength(line, size);
}

export function interpolatedStep(line: Line, optimism: number, size?: number): StepRule {
  return { guess: () => interpolatedLength(line, size, optimism) };
}

/** For a direction that has its own length. */
export function naturalStep(line: Line, size?: number): StepRule {
  return { guess: () => (line.isFresh ? interpolatedLength(line, size, 1.1) : 1) };
}

export function constantStep(line: Line, size: number): StepRule {
  return { guess: () => size / line.landscape.unit };
}

/** Starts from the last accepted length. As that never grows, the first one is generous. */
export function adaptiveStep(line: Line, size?: number): StepRule {
  return { guess: () => line.length || openingLength(line, size) * (size === undefined ? 8 : 1) };
}

export function cappedStep(line: Line, rule: StepRule, longest: number): StepRule {
  return { ...rule, guess: () => Math.min(rule.guess(), longest / line.directionNorm) };
}

/**
 * Barzilai and Borwein's s.s/|s.y| and |s.y|/y.y in turn. The step s and the change of gradient y are differences of
 * entries, unless there is a metric or `transports` is set.
 */
export function barzilaiBorweinStep(line: Line, transports: boolean, size?: number): StepRule {
  const { geometry } = line.landscape;
  const [step, change] = [line.landscape.newVector(), line.landscape.newVector()];
  const last = { length: NaN, isLong: false };
  return {
    reset: () => void (last.isLong = false),
    guess: () => (line.length > 0 ? withinDiameter(line, last.length) : openingLength(line, size)),
    learn() {
      const { from, to } = line;
      if (transports || geometry.hasMetric) line.secant(step, change);
      else {
        addScaled(step, to.x, -1, from.x);
        addScaled(change, to.gradient, -1, from.gradient);
      }
      const overlap = Math.abs(geometry.inner(to.x, step, change));
      last.isLong = !last.isLong;
      const length = last.isLong
        ? geometry.inner(to.x, step, step) / overlap
        : overlap / geometry.inner(to.x, change, change);
      last.length = length > 0 && length < Infinity ? length : 4 * line.length;
    },
  };
}

/**
 * Ji, Optimization Approaches on Smooth Manifolds: Newton's step along the line, over 1 + its length in
 * the Hessian's norm. That length has the units of the root of the cost, so it is scaled down for good if it passes `most`.
 */
export function dampedStep(line: Line, product: HessianProduct, most: number): StepRule {
  const { landscape, direction } = line;
  const bent = landscape.newVector();
  const state = { scale: NaN };
  return {
    reset: () => void (state.scale = 1),
    guess() {
      landscape.hessian(line.from, product)(direction, bent);
      const curvature = landscape.geometry.inner(line.from.x, direction, bent);
      const decrement = -line.slope / Math.sqrt(curvature) / Math.sqrt(landscape.unit);
      if (!(decrement > 0 && decrement < Infinity)) return interpolatedLength(line, undefined, 1.1);
      state.scale = Math.max(state.scale, decrement / most);
      return withinDiameter(line, -line.slope / curvature / (1 + decrement / state.scale));
    },
  };
}
