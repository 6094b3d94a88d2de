// Absil, Baker and Gallivan, Trust-Region Methods on Riemannian Manifolds. The eigensteps are those of Boumal, Absil and
// Cartis, Global Rates of Convergence for Nonconvex Optimization on Manifolds.
import type { LinearMap } from "../algebra/krylov.js";
import type { HessianProduct } from "../functions.js";
import { scaleInto } from "../vectors.js";
import type { Solver } from "./descend.js";
import type { CurvatureSearch } from "./lanczos.js";
import { changeOfCost, firstStepLength, type Landscape, type Site } from "./landscape.js";
import type { Preconditioner } from "./preconditioner.js";
import { QuadraticModel } from "./quadratic-model.js";

export interface TrustSettings {
  readonly hessian: HessianProduct;
  readonly preconditioner?: Preconditioner;
  readonly eigensteps?: CurvatureSearch;
  readonly curvatureTolerance?: number;
  readonly maxInnerIterations?: number;
  readonly radius?: number;
  readonly maxRadius?: number;
  /** The least share of the predicted decrease that a step must bring. */
  readonly acceptance?: number;
  /** Set for the papers' rules for the radius and the inner accuracy, of which the second depends on the cost's units. */
  readonly isClassic?: boolean;
}

/** The factor on the radius after a step that filled `extent` of it, and brought `ratio` of the predicted decrease. */
function radiusFactor(ratio: number, extent: number, isClassic: boolean | undefined): number {
  if (!(ratio >= 0.25)) return isClassic ? 0.25 : extent / (ratio < -10 ? 10 : 4);
  if (ratio <= 0.75 || extent < (isClassic ? 1 : 0.99)) return 1;
  return !isClassic && Math.abs(ratio - 1) < 0.01 ? 4 : 2;
}

export function trustRegionsSolver(landscape: Landscape, settings: TrustSettings): Solver {
  const { hessian, preconditioner, eigensteps, curvatureTolerance, maxRadius, acceptance = 0.1, isClassic } = settings;
  const { geometry } = landscape;
  const model = new QuadraticModel(landscape, settings.maxInnerIterations, isClassic ? 1 : 2);
  const { step } = model;
  /** `bend` is the negative curvature that was found at the current point, or 0. */
  const region = { radius: NaN, bend: NaN, rejections: 0, isPreconditioned: false };

  const openRegion = (here: Site, precondition: LinearMap | undefined): void => {
    let scale = 1;
    if (precondition) {
      precondition(here.gradient, step);
      scale = Math.sqrt(here.slope(step)) / geometry.norm(here.x, step);
    }
    region.isPreconditioned = precondition !== undefined;
    region.radius = settings.radius ?? (maxRadius ? maxRadius / 8 : scale * firstStepLength(landscape, here));
  };
  /** Where the preconditioner is not positive along the gradient, there is none. */
  const preconditionerAt = (here: Site): LinearMap | undefined => {
    const precondition = preconditioner?.(here);
    precondition?.(here.gradient, step);
    return precondition && here.slope(step) > 0 ? precondition : undefined;
  };
  const propose = (here: Site): void => {
    const precondition = region.bend < 0 ? undefined : preconditionerAt(here);
    if (Number.isNaN(region.radius) || region.isPreconditioned !== (precondition !== undefined))
      openRegion(here, precondition);
    const { radius, bend } = region;
    if (eigensteps && bend < 0) {
      const slope = here.slope(eigensteps.direction);
      scaleInto(step, slope > 0 ? -radius : radius, eigensteps.direction);
      model.decrease = radius * (Math.abs(slope) - (radius * bend) / 2);
      model.extent = 1;
    } else {
      const accuracy = isClassic ? Math.min(0.1, here.gradientNorm / landscape.unit) : model.accuracyAt(here);
      model.solve(here, landscape.hessian(here, hessian), accuracy, radius, precondition);
    }
  };

  return {
    // Cauchy steps are those of steepest descent, along which the gradient need not shrink each time.
    patience: settings.maxInnerIterations === undefined ? 10 : 200,
    reset() {
      region.radius = NaN;
      region.bend = region.rejections = 0;
      model.reset();
    },
    isSettled(here, noise) {
      if (!eigensteps) return true;
      if (region.bend < 0 && region.rejections > 0 && region.rejections < 60) return false;
      const multiply = landscape.hessian(here, hessian);
      region.bend =
        curvatureTolerance === undefined
          ? eigensteps.find(here.x, multiply, noise / firstStepLength(landscape, here) ** 2, 1e-8)
          : eigensteps.find(here.x, multiply, curvatureTolerance * landscape.unit, 0);
      return region.bend === 0;
    },
    iterate(here, next, noise) {
      propose(here);
      landscape.move(next, here.x, 1, step, false);
      const ratio = -changeOfCost(here, next, 1, step, noise) / model.decrease;
      const widest = maxRadius ?? (region.isPreconditioned ? Infinity : geometry.diameter);
      region.radius = Math.min(region.radius * radiusFactor(ratio, model.extent, isClassic), widest);
      if (!(ratio > acceptance)) return ++region.rejections < 60 && region.radius > 0 ? "rejected" : "stuck";
      region.bend = region.rejections = 0;
      return "moved";
    },
  };
}
