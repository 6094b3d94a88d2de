// Searches that only shorten a step.
import { changeOfCost } from "./landscape.js";
import type { Line, LineSearch } from "./line.js";

/** Takes the step as it is, unless the cost is not finite there. */
export function noSearch(line: Line): LineSearch {
  return {
    search(length) {
      const { landscape, from, to, direction } = line;
      landscape.move(to, from.x, length, direction, false);
      line.change = changeOfCost(from, to, length, direction, line.noise);
      return to.isFinite ? length : 0;
    },
  };
}

export interface Backtracking {
  readonly sufficientDecrease: number;
  readonly contraction: number;
  /** The weight of earlier costs in the level that a step must stay under. */
  readonly averaging?: number;
  /** Asks for this times the squared step, beyond the sufficient decrease. */
  readonly stepPenalty?: number;
}

/**
 * Armijo's rule. With averaging it is that of Zhang and Hager, A Nonmonotone Line Search Technique and Its Application
 * to Unconstrained Optimization. The level is kept as its excess over the cost, so that it lasts below the cost's rounding.
 */
export function backtrackingSearch(line: Line, settings: Backtracking): LineSearch {
  const { sufficientDecrease, contraction, averaging = 0, stepPenalty = 0 } = settings;
  const level = { excess: NaN, weight: NaN };
  return {
    reset() {
      level.excess = 0;
      level.weight = 1;
    },
    search(guess) {
      const { landscape, from, to, direction, slope, noise } = line;
      const penalty = stepPenalty && stepPenalty * landscape.unit * line.directionNorm ** 2;
      for (let length = guess; length > 1e-40 * guess; length *= contraction) {
        landscape.move(to, from.x, length, direction, false);
        const change = changeOfCost(from, to, length, direction, noise);
        if (!(change <= level.excess + length * (sufficientDecrease * slope - penalty * length))) continue;
        const past = averaging * level.weight;
        level.weight = past + 1;
        level.excess = past && (past * (level.excess - change)) / level.weight;
        line.change = change;
        return length;
      }
      return 0;
    },
  };
}
