// The points at which some equations hold, and the ways onto them.
import type { Workspace } from "../declared.js";
import type { Kernel } from "../model.js";
import { copyInto } from "../vectors.js";
import { SparseFactors, type Operator } from "./sparse.js";

/** All work at the workspace's point and time. */
export interface SurfaceKernels {
  /** Writes the equations' values to `residual`, and what rounding can do to them, over the precision, to `noise`. */
  readonly measure: Kernel;
  /** Writes the combination of the normals by `multipliers` to `shift`, which is laid out like the point. */
  readonly normal: Kernel;
  /** Writes the derivative of the equations along `shift` to `response`. */
  readonly slope: Kernel;
  readonly residual: Float64Array;
  readonly noise: Float64Array;
  readonly multipliers: Float64Array;
  readonly shift: Float64Array;
  readonly response: Float64Array;
  /** Set if parameters decide which variables an equation uses. */
  readonly isIndexed?: boolean;
}

/** Judges a sequence of residuals, each in units of what rounding can cause. */
export class Convergence {
  /** The latest, which the caller sets, and the least before it. */
  readonly misses = new Float64Array(2);
  /** Whether the latest round gained so little that Newton's matrix should be renewed. */
  isSlow = false;
  isSolved = false;
  private idle = 0;
  private rounds = 0;

  begin(): void {
    this.misses[1] = Infinity;
    this.idle = this.rounds = 0;
  }

  /** `isStill` says that the last correction was lost in the rounding of the state. */
  ends(isStill: boolean): boolean {
    const miss = this.misses[0]!;
    const least = this.misses[1]!;
    this.idle = miss < 0.8 * least ? 0 : this.idle + 1;
    this.isSlow = miss > least / 8 && miss > 100;
    this.isSolved = miss <= 0.25 || (this.idle > 0 && miss <= 1) || (this.idle >= 4 && (miss <= 100 || isStill));
    this.misses[1] = Math.min(miss, least);
    return this.isSolved || Number.isNaN(miss) || ++this.rounds >= 60;
  }
}

export class Surface implements Operator {
  readonly kernels: SurfaceKernels;
  readonly probe: Float64Array;
  readonly response: Float64Array;
  /** The values that the equations must have. */
  readonly targets: Float64Array;
  readonly convergence = new Convergence();
  private readonly w: Workspace;
  private readonly here: Float64Array;
  private readonly origin: Float64Array;
  /** Where Newton's matrix takes its normals, if not at the point. */
  private footing: Float64Array | undefined;
  private known: SparseFactors | undefined;

  constructor(w: Workspace, kernels: SurfaceKernels) {
    this.w = w;
    this.kernels = kernels;
    this.probe = kernels.multipliers;
    this.response = kernels.response;
    this.targets = new Float64Array(kernels.residual.length);
    this.here = w.point.slice();
    this.origin = w.point.slice();
  }

  /** The parameters may have changed. */
  forget(): void {
    if (this.kernels.isIndexed) this.known = undefined;
  }

  get factors(): SparseFactors {
    return (this.known ??= new SparseFactors(this));
  }

  /** The kernel `normal`, at another point if one is given. */
  normalAt(footing: Float64Array | undefined): void {
    const { w, here } = this;
    if (!footing) return this.kernels.normal(w);
    copyInto(here, w.point);
    copyInto(w.point, footing);
    this.kernels.normal(w);
    copyInto(w.point, here);
  }

  apply(): void {
    this.normalAt(this.footing);
    this.kernels.slope(this.w);
  }

  /** Factors the derivative of the equations by the multipliers. */
  linearize(footing?: Float64Array): void {
    this.footing = footing;
    this.factors.factor();
  }

  /** Leaves the residual, and raises the convergence's latest miss to it. With `isFirst`, it replaces that. */
  measure(isFirst = true): void {
    const { residual, noise } = this.kernels;
    const { misses } = this.convergence;
    this.kernels.measure(this.w);
    let miss = isFirst ? 0 : misses[0]!;
    for (let i = 0; i < residual.length; i++) {
      if ((residual[i]! -= this.targets[i]!) !== 0)
        miss = Math.max(miss, Math.abs(residual[i]!) / (Number.EPSILON * noise[i]!));
    }
    misses[0] = miss;
  }

  /** Writes to `shift` the combination of normals that changes the equations by `change`, to first order. */
  respond(change: Float64Array, footing?: Float64Array): void {
    this.factors.solve(change, this.kernels.multipliers);
    this.normalAt(footing);
  }

  /** Whether `shift` is lost in the rounding of the entries that it moves. */
  isStill(): boolean {
    const { shift } = this.kernels;
    let size = 0;
    let longest = 0;
    for (let i = 0; i < shift.length; i++) {
      if (shift[i] !== 0) size = Math.max(size, Math.abs(this.w.point[i]!));
      longest = Math.max(longest, Math.abs(shift[i]!));
    }
    return longest <= 16 * Number.EPSILON * size;
  }

  /** Moves the point onto the surface, along the normals at the footing or else at the point itself. False if it fails. */
  project(given?: Float64Array): boolean {
    const { w, convergence, origin } = this;
    const { residual, shift } = this.kernels;
    const footing = given ?? origin;
    copyInto(origin, w.point);
    convergence.begin();
    for (let round = 0; ; round++) {
      this.measure();
      if (convergence.ends(round > 0 && this.isStill())) return convergence.isSolved;
      if (round === 0 || convergence.isSlow) this.linearize(round === 0 ? given : footing);
      this.respond(residual, round === 0 ? given : footing);
      for (let i = 0; i < shift.length; i++) w.point[i]! -= shift[i]!;
    }
  }

  /** Takes from a vector the combination of normals that keeps it from being tangent. It needs `linearize` first. */
  makeTangent(vector: Float64Array, footing?: Float64Array): void {
    const { shift, response } = this.kernels;
    copyInto(shift, vector);
    this.kernels.slope(this.w);
    this.respond(response, footing);
    for (let i = 0; i < shift.length; i++) vector[i]! -= shift[i]!;
  }
}
