// The search for a feasible point, whatever its cost. Only its failure lets a method call the constraints contradictory.
import { InnerSolver, type InnerMethod } from "../optimizers/inner.js";
import { centredNumbers } from "../optimizers/tangents.js";
import { copyInto } from "../vectors.js";
import type { Program } from "./program.js";

const RESTORATION_STARTS = 16;

export class Restoration {
  private readonly program: Program;
  private readonly solver: InnerSolver;
  private readonly values: Float64Array;
  /** The share of its scale by which each inequality is asked to hold. */
  private margin = 0;

  constructor(program: Program, method: InnerMethod) {
    const { conditions, gauge } = program;
    const pulls = conditions.newVector();
    this.program = program;
    this.values = conditions.newVector();
    // Half of the sum of the squared excesses, each in its own scale.
    const shortfall = program.landscapeOf((w) => {
      let total = 0;
      conditions.evaluate(w.point, pulls);
      for (let i = 0; i < pulls.length; i++) {
        const share = pulls[i]! / gauge.scales[i]!;
        const excess = conditions.isEquation[i] ? share : Math.max(share + this.margin, 0);
        total += (excess * excess) / 2;
        pulls[i] = excess / gauge.scales[i]!;
      }
      conditions.pullBack(w.point, pulls);
      w.value[0] = total;
    }, method.moves);
    this.solver = new InnerSolver(shortfall, method);
  }

  /**
   * Moves the program to a point whose constraints' values `suffice`, or else to the least violation found, and surveys it
   * there. A saddle or a hollow of the violation is left by random moves.
   */
  find(suffice: (values: Float64Array) => boolean, margin = 0): "found" | "infeasible" | "stalled" {
    const { program, solver, values } = this;
    const { conditions, gauge, site } = program;
    const [x, random] = [site.x.slice(), centredNumbers(11)];
    const isFound = (at: Float64Array): boolean => (conditions.evaluate(at, values), suffice(values));
    let [least, isSettled] = [Infinity, false];
    this.margin = margin;
    for (let attempt = 0; attempt < RESTORATION_STARTS; attempt++) {
      if (attempt > 0) copyInto(x, gauge.shaken(site.x, attempt / 3, random).x);
      const status = solver.improve(x, undefined, (_, spot) => !isFound(spot.x));
      if (isFound(x)) return (copyInto(site.x, x), program.survey(), "found");
      const violation = conditions.violation(values, gauge.scales);
      if (!(violation < least)) continue;
      isSettled = status !== "max-iterations" || (isSettled && violation > 0.99 * least);
      least = violation;
      copyInto(site.x, x);
    }
    program.survey();
    return isSettled ? "infeasible" : "stalled";
  }
}
