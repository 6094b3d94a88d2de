// Steps that solve (G + damping*D)*s = -g, for the Gauss-Newton matrix G. The damping follows Nielsen, Damping Parameter
// in Marquardt's Method.
import type { LinearMap } from "../algebra/krylov.js";
import type { HessianProduct } from "../functions.js";
import { addScaled, largestMagnitude, scaleInto } from "../vectors.js";
import type { Solver } from "./descend.js";
import { changeOfCost, firstStepLength, type Landscape, type Site } from "./landscape.js";
import { QuadraticModel } from "./quadratic-model.js";

/** Up to this many free variables, D is the largest diagonal that G has had, so that each may have its own units. */
const MOST_SCALED = 50;

export function levenbergMarquardtSolver(landscape: Landscape, product: HessianProduct, firstDamping: number): Solver {
  const { geometry } = landscape;
  const model = new QuadraticModel(landscape);
  const { step } = model;
  const isScaled = geometry.factors.length === 0 && geometry.length <= MOST_SCALED;
  const [image, diagonal] = [landscape.newVector(), new Float64Array(isScaled ? geometry.length : 0)];
  /** `size` stands for D where there is no diagonal, and for an entry of it that is 0. */
  const state = { damping: NaN, size: NaN, rejections: 0 };

  const gaussNewton = (site: Site): LinearMap => {
    const multiply = landscape.linearize(site, product, landscape.factor);
    return (v, result) => {
      multiply(v, result);
      landscape.evaluations++;
      geometry.raise(site.x, result);
    };
  };
  const measure = (here: Site, multiply: LinearMap): void => {
    for (let i = 0; i < diagonal.length; i++) {
      step.fill(0)[i] = 1;
      multiply(step, image);
      if (image[i]! > diagonal[i]! && image[i]! < Infinity) diagonal[i] = image[i]!;
    }
    if (state.size > 0) return;
    scaleInto(step, 1 / here.gradientNorm, here.gradient);
    multiply(step, image);
    const size = Math.max(geometry.inner(here.x, step, image), largestMagnitude(diagonal));
    state.size = size > 0 && size < Infinity ? size : here.gradientNorm / firstStepLength(landscape, here);
  };
  /** result += factor*D*v */
  const addDamping = (result: Float64Array, factor: number, v: Float64Array): void => {
    if (!isScaled) return addScaled(result, result, factor * state.size, v);
    for (let i = 0; i < v.length; i++) result[i]! += factor * (diagonal[i]! || state.size) * v[i]!;
  };
  const divideByDiagonal: LinearMap = (v, result) => {
    for (let i = 0; i < v.length; i++) result[i] = v[i]! / (diagonal[i]! || state.size);
  };

  return {
    patience: 50,
    reset() {
      state.damping = firstDamping;
      state.size = state.rejections = 0;
      diagonal.fill(0);
      model.reset();
    },
    iterate(here, next, noise) {
      const multiply = gaussNewton(here);
      if (state.rejections === 0) measure(here, multiply);
      const damped: LinearMap = (v, result) => {
        multiply(v, result);
        addDamping(result, state.damping, v);
      };
      if (isScaled) model.solve(here, damped, 1e-10, Infinity, divideByDiagonal);
      else model.solve(here, damped, model.accuracyAt(here), Infinity);
      addDamping(image.fill(0), state.damping / 2, step);
      const predicted = model.decrease + geometry.inner(here.x, step, image);
      landscape.move(next, here.x, 1, step, false);
      const ratio = -changeOfCost(here, next, 1, step, noise) / predicted;
      if (!(ratio > 1e-4)) {
        state.damping *= 2 ** ++state.rejections;
        return state.rejections < 30 ? "rejected" : "stuck";
      }
      state.damping = Math.max(state.damping * Math.max(1 / 3, 1 - (2 * ratio - 1) ** 3), 1e-60);
      state.rejections = 0;
      return "moved";
    },
  };
}
