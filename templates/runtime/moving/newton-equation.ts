// Newton's equations of any signs, solved by products, with a verdict on whether they have a solution.
import { gmres, minres, type KrylovSolver, type LinearMap } from "../algebra/krylov.js";
import type { HessianProduct } from "../functions.js";
import type { Landscape, Site } from "../optimizers/landscape.js";
import { centredNumbers, drawTangent } from "../optimizers/tangents.js";
import { addScaled, allFinite, innerProduct, scaleInto, vectorNorm } from "../vectors.js";

export const EXACT_RESIDUAL = 1e-12;

/** Up to this many unknowns, each free entry has a scale of its own. */
const SCALED_BY_ENTRY = 100;

export class LinearEquation {
  hasOrbit: boolean | undefined;
  private readonly krylov: KrylovSolver;
  private readonly length: number;

  /** GMRES keeps its basis orthogonal, which a short vector can afford and a bad condition needs. */
  constructor(length: number, isSymmetric: boolean, inner = innerProduct) {
    this.krylov = isSymmetric && length > 200 ? minres(length, inner) : gmres(length, inner);
    this.length = length;
  }

  /**
   * False if the system is singular. What it leaves of the side may be rounding: of `terms`, the size of what cancelled in
   * the side, or of the operator's action on entries as large as those of `point`.
   */
  solve(
    multiply: LinearMap,
    side: Float64Array,
    x: Float64Array,
    accuracy: number,
    terms = 0,
    point?: Float64Array,
  ): boolean {
    const shareOfTerms = (): number => {
      const [random, image] = [centredNumbers(3), side.slice()];
      multiply(
        side.map((_, i) => (point?.[i] ?? 0) * random()),
        image,
      );
      return (terms + vectorNorm(image)) / vectorNorm(side);
    };
    // Rounding, divided by a null vector's eigenvalue, would be a long step.
    if (this.hasOrbit) accuracy = Math.max(accuracy, Math.min(1e-14 * shareOfTerms(), 1) || 0);
    const residual = this.krylov(multiply, side, x, accuracy, 10 * this.length + 10);
    return allFinite(x) && (residual <= Math.max(accuracy, 1e-6) || residual <= 1e-12 * shareOfTerms());
  }

  /** Decides once, from a random side, whether the operator all but has a null vector. It must be that at a solution. */
  lookForOrbit(multiply: LinearMap, side: Float64Array): void {
    if (this.hasOrbit !== undefined) return;
    const [x, image] = [side.slice(), side.slice()];
    multiply(side, image);
    this.hasOrbit =
      !this.solve(multiply, side, x, 1e-8) || vectorNorm(x) * vectorNorm(image) > 1e9 * vectorNorm(side) ** 2;
  }
}

/**
 * A symmetry gives a whole orbit of solutions, beside which Newton's step runs far along the orbit. Adding this to the
 * Hessian's diagonal stops that, and keeps the convergence quadratic.
 */
export function orbitShift({ x, gradientNorm }: Site): number {
  return gradientNorm / (vectorNorm(x) || 1);
}

export class NewtonEquation {
  private readonly landscape: Landscape;
  private readonly product: HessianProduct;
  private readonly equation: LinearEquation;
  /** The runs of entries that share a scale. */
  private readonly runs: readonly { readonly start: number; readonly end: number }[];
  private at: Float64Array;

  constructor(landscape: Landscape, product: HessianProduct) {
    const { geometry, instance } = landscape;
    [this.landscape, this.product, this.at] = [landscape, product, landscape.newVector()];
    this.equation = new LinearEquation(geometry.length, true, (u, v) => geometry.inner(this.at, u, v));
    this.runs = instance.variables.flatMap((slot) =>
      geometry.length > SCALED_BY_ENTRY || geometry.factors.some((factor) => factor.slot === slot)
        ? slot
        : Array.from({ length: slot.end - slot.start }, (_, i) => ({ start: slot.start + i, end: slot.start + i + 1 })),
    );
  }

  /** The S that gives S*H*S diagonal blocks near 1. In their own units, some variables would vanish in the residual. */
  private scalesOf(multiply: LinearMap, tangent: Float64Array): Float64Array {
    const [scales, probe, image] = [tangent.map(() => 1), tangent.slice(), tangent.slice()];
    for (const { start, end } of this.runs.length > 1 ? this.runs : []) {
      probe.fill(0).set(tangent.subarray(start, end), start);
      multiply(probe, image);
      const size = vectorNorm(image.subarray(start, end)) || vectorNorm(image);
      scales.fill(size > 0 ? Math.sqrt(vectorNorm(probe) / size) : 1, start, end);
    }
    return scales;
  }

  /** The step that the Hessian at an evaluated site takes to minus a Euclidean gradient. False if there is none. The first site must be a solution. */
  solve(site: Site, gradient: Float64Array, step: Float64Array, accuracy = EXACT_RESIDUAL): boolean {
    const { landscape, equation } = this;
    const { geometry } = landscape;
    const [x, side, tangent] = [(this.at = site.x), landscape.newVector(), landscape.newVector()];
    scaleInto(side, -1, gradient);
    geometry.raise(x, side);
    geometry.project(x, side);
    drawTangent(geometry, x, tangent, centredNumbers(7));
    const hessian = landscape.hessian(site, this.product);
    const scales = this.scalesOf(hessian, tangent);
    const scaled = (v: Float64Array): Float64Array => v.map((entry, i) => entry * scales[i]!);
    const multiply: LinearMap = (v, image) => {
      const change = scaled(v);
      hessian(change, image);
      if (equation.hasOrbit) addScaled(image, image, orbitShift(site), change);
      image.set(scaled(image));
    };
    equation.lookForOrbit(multiply, tangent);
    const terms = geometry.hasMetric ? 0 : vectorNorm(scaled(gradient));
    const isSolved = equation.solve(
      multiply,
      scaled(side),
      step,
      accuracy,
      terms,
      x.map((entry, i) => entry / scales[i]!),
    );
    step.set(scaled(step));
    geometry.project(x, step);
    return isSolved;
  }
}
