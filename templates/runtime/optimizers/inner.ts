// A solver that another method runs again and again.
import type { Status } from "../api/optimizer.js";
import { copyInto } from "../vectors.js";
import { Descent, type Spot } from "./descend.js";
import type { Landscape } from "./landscape.js";
import { chooseUnits } from "./minimize.js";
import type { OptimizationMethod } from "./reuse.js";

export type InnerMethod = Pick<OptimizationMethod, "maxIterations" | "h" | "moves" | "begin">;

export class InnerSolver {
  readonly landscape: Landscape;
  /** Those of the last run. */
  iterations = 0;
  private readonly descent: Descent;
  private readonly most: number;
  private readonly sign: number;

  constructor(landscape: Landscape, method: Omit<InnerMethod, "moves">) {
    this.landscape = landscape;
    landscape.h = method.h;
    this.descent = new Descent(landscape, method.begin(landscape));
    this.most = method.maxIterations;
    this.sign = Math.sign(landscape.factor);
  }

  /** Moves x to the best point of a run. `goesOn` sees the fall of the cost so far, and may stop the run. */
  improve(x: Float64Array, tolerance?: number, goesOn?: (fall: number, spot: Spot) => boolean): Status {
    const { landscape, descent } = this;
    const { start } = descent;
    landscape.factor = this.sign;
    copyInto(start.x, x);
    landscape.evaluate(start);
    chooseUnits(landscape, start);
    landscape.tolerance = (tolerance ?? 0) * landscape.unit;
    const first = start.cost;
    this.iterations = 0;
    const status = descent.run({
      hasTolerance: tolerance !== undefined,
      isSpent: () => this.iterations >= this.most,
      count: (spot) => (this.iterations++, goesOn?.((first - spot.cost) / landscape.unit, spot) ?? true),
    });
    copyInto(x, descent.best.x);
    return status;
  }
}
