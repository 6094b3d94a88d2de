import { addScaled, copyInto, innerProduct, scaleInto } from "../vectors.js";
import type { Landscape } from "./landscape.js";
import { searchLine } from "./line-search.js";
import { firstStepLength, type Solver } from "./descend.js";

/**
 * Nocedal's two loops over the last steps and changes of gradient. These stay in the tangent spaces where they arose,
 * and only the direction is projected: that keeps it a direction of descent, at the price of one projection.
 */
export function lbfgsSolver(landscape: Landscape, memory: number): Solver {
  const direction = landscape.newSite().x;
  const pairs = Array.from({ length: memory + 1 }, () => ({
    step: direction.slice(),
    change: direction.slice(),
    curvature: 0,
    share: 0,
  }));
  /** The newest pair is first, and the last one is spare. */
  let count = 0;
  return {
    patience: 200,
    reset: () => void (count = 0),
    iterate(here, next, noise) {
      scaleInto(direction, -1, here.gradient);
      for (let k = 0; k < count; k++) {
        const pair = pairs[k]!;
        pair.share = innerProduct(pair.step, direction) / pair.curvature;
        addScaled(direction, direction, -pair.share, pair.change);
      }
      const { change: newest, curvature } = pairs[0]!;
      const scale =
        count > 0 ? curvature / innerProduct(newest, newest) : firstStepLength(landscape, here) / here.gradientNorm;
      scaleInto(direction, scale, direction);
      for (let k = count - 1; k >= 0; k--) {
        const pair = pairs[k]!;
        addScaled(direction, direction, pair.share - innerProduct(pair.change, direction) / pair.curvature, pair.step);
      }
      landscape.geometry.project(here.x, direction);

      const length = searchLine(landscape, { from: here, direction, length: 1, flatness: 0.9, noise }, next);
      if (length === 0) {
        const wasFresh = count === 0;
        count = 0;
        return wasFresh ? "stuck" : "rejected";
      }
      const spare = pairs[memory]!;
      scaleInto(spare.step, length, next.velocity);
      copyInto(spare.change, here.gradient);
      landscape.geometry.project(next.x, spare.change);
      addScaled(spare.change, next.gradient, -1, spare.change);
      spare.curvature = innerProduct(spare.step, spare.change);
      if (spare.curvature > 0) {
        pairs.unshift(pairs.pop()!);
        count = Math.min(count + 1, memory);
      }
      return "moved";
    },
  };
}
