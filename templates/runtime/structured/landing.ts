// Xiong, Gao and Absil, A Second-Order Method Landing on the Stiefel Manifold via Newton-Schulz Iteration. No step is
// retracted: each has a tangent part that lowers the cost, and a normal part that shrinks E = X'*X - I.
import { frobeniusNorm } from "../algebra/matrix.js";
import type { Solver } from "../optimizers/descend.js";
import { firstStepLength, type Landscape, type Site } from "../optimizers/landscape.js";
import { addScaled, innerProduct, scaleInto, vectorNorm } from "../vectors.js";
import { Approach } from "./approach.js";
import type { TangentStep } from "./landing-newton.js";

/** A tangent step of this length adds at most its square to |E|. */
const LONGEST_TURN = 0.3;

export interface LandingSettings {
  /** Of the Newton-Schulz step. */
  readonly degree: number;
  /** With these the first-order step is -stepSize*(gradient + attraction*X*E). */
  readonly stepSize?: number;
  readonly attraction?: number;
  tangent?(approach: Approach): TangentStep;
  /** Set if first-order steps lead up to the second-order ones, and take over where those do not help. */
  readonly isGuarded: boolean;
}

export function landingSolver(landscape: Landscape, settings: LandingSettings): Solver {
  const { degree, stepSize, attraction, isGuarded } = settings;
  const approach = new Approach(landscape);
  const tangent = settings.tangent?.(approach);
  const [normal, step, change] = [landscape.newVector(), landscape.newVector(), landscape.newVector()];
  /** The merits of the last iterates, the newest first. A step must come below the highest. */
  let merits: number[] = [];
  let [multiple, largest, threshold, excess, count] = [NaN, NaN, NaN, NaN, 0];
  let reached: Site | undefined;

  /** Barzilai and Borwein's lengths in turn, unless the step is fixed. */
  const firstOrder = (here: Site, next: Site, noise: number): boolean => {
    const turning = Math.hypot(...landscape.geometry.curved.map((factor) => frobeniusNorm(factor.read(here.gradient))));
    multiple = stepSize ? stepSize / landscape.unit : Math.min(multiple, LONGEST_TURN / turning);
    if (stepSize && attraction) scaleInto(normal, 2 * stepSize * attraction, normal);
    addScaled(step, normal, -multiple, here.gradient);
    approach.move(here, step, next);
    if (stepSize) return next.isFinite;
    const length = multiple * here.gradientNorm;
    const level = Math.max(...merits) + noise - 1e-4 * length * here.gradientNorm;
    // The merit's own error hides what a step shorter than E does.
    if (!(next.isFinite && (approach.merit <= level || length <= excess / 100))) return ((multiple /= 4), false);
    addScaled(change, next.gradient, -1, here.gradient);
    const overlap = Math.abs(innerProduct(step, change));
    const guess = count++ % 2 ? overlap / innerProduct(change, change) : innerProduct(step, step) / overlap;
    multiple = guess > 0 && guess < Infinity ? guess : 2 * multiple;
    return true;
  };
  const secondOrder = (here: Site, next: Site, noise: number): boolean => {
    if (!tangent!(here, normal, step)) return false;
    const isDownhill = innerProduct(step, here.gradient) < 0 || vectorNorm(step) <= 10 * excess;
    addScaled(step, step, 1, normal);
    approach.move(here, step, next);
    return next.isFinite && (!isGuarded || (isDownhill && approach.merit <= Math.max(...merits) + noise));
  };

  return {
    patience: isGuarded ? 200 : 20,
    reset(here) {
      [merits, largest, threshold, count, reached] = [[here.cost], 0, 1e-2, 0, undefined];
      excess = approach.excessAt(here.x);
      multiple = firstStepLength(landscape, here) / here.gradientNorm;
    },
    merit: (site) => (!isGuarded ? 0 : site === reached ? approach.merit : site.cost),
    land(site) {
      for (let before = Infinity; ;) {
        const left = approach.excessAt(site.x);
        if (!(left < 0.9 * before) || left <= 4 * Number.EPSILON * Math.sqrt(site.x.length)) break;
        before = left;
        approach.normalStep(site.x, degree, normal);
        addScaled(site.x, site.x, 1, normal);
      }
      if (site === reached) reached = undefined;
      landscape.evaluate(site);
    },
    iterate(here, next, noise) {
      largest = Math.max(largest, here.gradientNorm);
      approach.normalStep(here.x, degree, normal);
      const isNear = tangent && (!isGuarded || here.gradientNorm <= threshold * largest);
      const isTaken = isNear ? secondOrder(here, next, noise) : firstOrder(here, next, noise);
      reached = next;
      if (isTaken) {
        merits = [approach.merit, ...merits.slice(0, 9)];
        excess = approach.excess;
        return "moved";
      }
      if (isNear) threshold = here.gradientNorm / largest / 4;
      return isGuarded && (isNear || (!stepSize && multiple > 0)) ? "rejected" : "stuck";
    },
  };
}
