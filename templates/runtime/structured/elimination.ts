// A variable W in which the cost is quadratic, solved for at each value of the others, U. Solvers see W held at 0.
import type { LinearMap } from "../algebra/krylov.js";
import type { HessianProduct } from "../functions.js";
import type { Instance } from "../instance.js";
import type { Kernel, Slot } from "../model.js";
import type { Objective } from "../optimizers/landscape.js";
import { copyInto, scaleInto, vectorNorm } from "../vectors.js";
import { BlockFactors } from "./blocks.js";

export interface EliminationKernels {
  /** The place of W among the variables. */
  readonly variable: number;
  /** Writes to `result` the gradient by W at W = 0. */
  readonly slope: Kernel;
  /** The parts of the Hessian: from W to W, from U to W, and from both to U. */
  readonly own: HessianProduct;
  readonly inward: HessianProduct;
  readonly outward: HessianProduct;
}

export class Elimination {
  readonly slot: Slot;
  readonly blocks: BlockFactors;
  readonly kernels: EliminationKernels;
  /** The parts for W of the workspace's point, result and direction. */
  readonly point: Float64Array;
  readonly result: Float64Array;
  readonly direction: Float64Array;
  /** The Schur complement, H_UU - H_UW*inv(H_WW)*H_WU. */
  readonly hessian: HessianProduct;
  private readonly objective: Objective;
  private readonly instance: Instance;
  private readonly sign: number;
  /** The last point that was completed. The blocks are those at it. */
  private readonly solved: Float64Array;
  private slopeNorm = NaN;

  constructor(objective: Objective, instance: Instance, kernels: EliminationKernels) {
    const { w, variables } = instance;
    const { inward, outward } = kernels;
    const { start, end } = (this.slot = variables[kernels.variable]!);
    [this.objective, this.instance, this.kernels, this.sign] = [
      objective,
      instance,
      kernels,
      objective.maximize ? -1 : 1,
    ];
    this.blocks = new BlockFactors(this.slot);
    this.point = w.point.subarray(start, end);
    this.result = w.result.subarray(start, end);
    this.direction = inward.direction(w).subarray(start, end);
    this.solved = w.point.map(() => NaN);
    this.hessian = {
      direction: inward.direction,
      linearize: () => (this.complete(), inward.linearize(w), outward.linearize(w)),
      multiply: () => (inward.multiply(w), this.solveForResult(this.direction), outward.multiply(w)),
    };
  }

  /** target = -inv(H_WW)*result */
  private solveForResult(target: Float64Array): void {
    scaleInto(target, -this.sign, this.result);
    this.blocks.solve(target);
  }

  /** Writes the best W to the workspace's point; NaN if there is no single one. */
  complete(): void {
    const { solved, slot, kernels, point, result } = this;
    const { w } = this.instance;
    point.set(solved.subarray(slot.start, slot.end));
    if (w.point.every((entry, i) => entry === solved[i])) return;
    const multiply: LinearMap = (v, image) => {
      copyInto(this.direction, v);
      kernels.own.multiply(w);
      scaleInto(image, this.sign, result);
    };
    point.fill(0);
    kernels.own.linearize(w);
    if (this.blocks.factor(multiply)) {
      kernels.slope(w);
      this.slopeNorm = vectorNorm(result);
      this.solveForResult(point);
    } else point.fill(NaN);
    solved.set(w.point);
  }

  /** The cost and its gradient by U. The gradient by W must vanish, which proves the blocks right. */
  evaluate(): void {
    const { w } = this.instance;
    this.complete();
    this.objective.costAndGradient(w);
    if (!(vectorNorm(this.result) <= 1e-8 * this.slopeNorm)) w.value[0] = NaN;
    this.result.fill(0);
  }
}
