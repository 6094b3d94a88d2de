// Steihaug and Toint's truncated conjugate gradients on the model g.s + s.Hs/2.
import type { LinearMap } from "../algebra/krylov.js";
import { addScaled, copyInto, scaleInto } from "../vectors.js";
import type { Landscape, Site } from "./landscape.js";

export class QuadraticModel {
  readonly step: Float64Array;
  /** What the model predicts for the step. 0 if there is no step. */
  decrease = NaN;
  /** The step's share of the radius, in the norm of the preconditioner's inverse. Exactly 1 on the edge. */
  extent = NaN;
  private largestGradient = NaN;
  private readonly landscape: Landscape;
  private readonly mostRounds: number;
  private readonly leastRounds: number;
  private readonly residual: Float64Array;
  private readonly direction: Float64Array;
  private readonly bent: Float64Array;

  /** One round alone gives a step of steepest descent, which zigzags; so there are two, unless the first is all but exact. */
  constructor(landscape: Landscape, mostRounds = 2 * landscape.geometry.dimension + 2, leastRounds = 2) {
    this.leastRounds = leastRounds;
    this.landscape = landscape;
    this.mostRounds = mostRounds;
    this.step = landscape.newVector();
    this.residual = landscape.newVector();
    this.direction = landscape.newVector();
    this.bent = landscape.newVector();
  }

  reset(): void {
    this.largestGradient = 0;
  }

  /** A relative residual that shrinks with the gradient gives quadratic convergence. */
  accuracyAt({ gradientNorm }: Site): number {
    this.largestGradient = Math.max(this.largestGradient, gradientNorm);
    const forcing = Math.min(0.1, gradientNorm / this.largestGradient);
    return Math.max(forcing, 1e-6, Math.min(0.25, this.landscape.tolerance / gradientNorm / 4));
  }

  /** Stops at a relative residual, on the edge, or with no edge where the curvature is not positive. */
  solve({ x, gradient }: Site, multiply: LinearMap, accuracy: number, radius: number, precondition?: LinearMap): void {
    const { step, residual, direction, bent } = this;
    const { geometry } = this.landscape;
    const eased = precondition ? bent : residual;
    copyInto(residual, gradient);
    precondition?.(residual, eased);
    let squared = geometry.inner(x, residual, eased);
    const target = accuracy * accuracy * squared;
    const exact = 1e-12 * squared;
    for (let i = 0; i < step.length; i++) step[i] = 0;
    scaleInto(direction, -1, eased);
    // The products of the step with itself and with the direction, with the step in radii, and of the direction with itself.
    let filled = 0;
    let along = 0;
    let own = squared;
    let projectedAt = Infinity;
    this.decrease = 0;
    for (let round = 0; round < this.mostRounds; round++) {
      if (!(squared > (round < this.leastRounds ? Math.min(target, exact) : target))) break;
      multiply(direction, bent);
      const measured = geometry.inner(x, direction, bent);
      // Where the Hessian is not finite, the model is linear.
      const curvature = Number.isFinite(measured) ? measured : 0;
      const room = Math.max(1 - filled, 0);
      const toEdge = (radius * room) / (along + Math.sqrt(along * along + own * room));
      const length = curvature > 0 ? Math.min(squared / curvature, toEdge) : toEdge;
      const gain = length * (squared - (length * curvature) / 2);
      if (!(gain > 0 && length < Infinity)) break;
      this.decrease += gain;
      addScaled(step, step, length, direction);
      const share = length / radius;
      filled = length === toEdge ? 1 : filled + share * (2 * along + share * own);
      if (length === toEdge) break;

      addScaled(residual, residual, length, bent);
      // Rounding leaves the tangent space by a share of the residual's former size, so that is removed as it falls.
      if (squared < projectedAt / 100 || round % 8 === 7) {
        geometry.project(x, residual);
        projectedAt = squared;
      }
      precondition?.(residual, eased);
      const before = squared;
      squared = geometry.inner(x, residual, eased);
      const beta = squared / before;
      along = beta * (along + share * own);
      own = squared + beta * beta * own;
      for (let i = 0; i < direction.length; i++) direction[i] = beta * direction[i]! - eased[i]!;
    }
    this.extent = Math.sqrt(filled);
  }
}
