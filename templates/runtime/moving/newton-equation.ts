// Newton's equations of any signs, solved by products, with a verdict on whether they have a solution.
import { gmres, minres, type KrylovSolver, type LinearMap } from "../algebra/krylov.js";
import type { HessianProduct } from "../functions.js";
import type { Landscape, Site } from "../optimizers/landscape.js";
import { centredNumbers } from "../optimizers/tangents.js";
import { allFinite, innerProduct, scaleInto, vectorNorm } from "../vectors.js";

export const EXACT_RESIDUAL = 1e-12;

export class LinearEquation {
  private readonly krylov: KrylovSolver;
  private readonly length: number;

  /** GMRES keeps its basis orthogonal, which a short vector can afford and a bad condition needs. */
  constructor(length: number, isSymmetric: boolean, inner = innerProduct) {
    this.krylov = isSymmetric && length > 200 ? minres(length, inner) : gmres(length, inner);
    this.length = length;
  }

  /**
   * False if the system is singular. What it leaves of the side may be rounding: of `terms`, the size of what cancelled in
   * the side, or of the operator's action on a vector as long as `reach`.
   */
  solve(
    multiply: LinearMap,
    side: Float64Array,
    x: Float64Array,
    accuracy: number,
    terms: number,
    reach: number,
  ): boolean {
    const residual = this.krylov(multiply, side, x, accuracy, 10 * this.length + 10);
    if (!allFinite(x)) return false;
    if (residual <= Math.max(accuracy, 1e-6)) return true;
    const [probe, image] = [side.map(centredNumbers(3)), side.slice()];
    multiply(probe, image);
    return residual * vectorNorm(side) <= 1e-12 * (terms + (reach * vectorNorm(image)) / vectorNorm(probe));
  }
}

export class NewtonEquation {
  private readonly landscape: Landscape;
  private readonly product: HessianProduct;
  private readonly equation: LinearEquation;
  private readonly side: Float64Array;
  private at: Float64Array;

  constructor(landscape: Landscape, product: HessianProduct) {
    const { geometry } = landscape;
    [this.landscape, this.product] = [landscape, product];
    this.at = this.side = landscape.newVector();
    this.equation = new LinearEquation(geometry.length, true, (u, v) => geometry.inner(this.at, u, v));
  }

  /** The step that the Hessian at an evaluated site takes to minus a Euclidean gradient. False if there is none. */
  solve(site: Site, gradient: Float64Array, step: Float64Array, accuracy = EXACT_RESIDUAL): boolean {
    const { landscape, side } = this;
    const { geometry } = landscape;
    const x = (this.at = site.x);
    scaleInto(side, -1, gradient);
    geometry.raise(x, side);
    geometry.project(x, side);
    const multiply = landscape.hessian(site, this.product);
    const isSolved = this.equation.solve(
      multiply,
      side,
      step,
      accuracy,
      geometry.hasMetric ? 0 : vectorNorm(gradient),
      vectorNorm(x),
    );
    geometry.project(x, step);
    return isSolved;
  }
}
