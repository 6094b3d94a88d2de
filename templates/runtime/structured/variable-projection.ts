// Boumal and Absil, Low-Rank Matrix Completion via Preconditioned Optimization on the Grassmann Manifold.
import { frobeniusNorm, Matrix, overwrite, rescale } from "../algebra/matrix.js";
import { addProduct, adjointTimes, productOf, timesAdjoint } from "../algebra/products.js";
import { factorQr } from "../algebra/qr.js";
import { inverseMatrix } from "../algebra/solve.js";
import type { OptimizerOptions, Result } from "../api/optimizer.js";
import { Instance, type Needs } from "../instance.js";
import type { Factor } from "../manifolds/geometry.js";
import { wholly, type Manifold } from "../manifolds/manifold.js";
import { Descent } from "../optimizers/descend.js";
import type { InnerMethod } from "../optimizers/inner.js";
import { Landscape, type Objective } from "../optimizers/landscape.js";
import { descendFromStart, findStart, readLimits, readStart } from "../optimizers/minimize.js";
import type { Preconditioner } from "../optimizers/preconditioner.js";
import { allFinite, copyInto } from "../vectors.js";
import { keptMatrix } from "./cost-matrix.js";
import { Elimination, type EliminationKernels } from "./elimination.js";

export interface ProjectionMethod extends Needs, EliminationKernels {
  readonly tolerance?: number;
  readonly maxIterations: number;
  /** For a cost of a product U*W' or U*W, where U has orthonormal columns: the place of U. */
  readonly basis?: number;
  solver(elimination: Elimination): InnerMethod;
}

const SPECTRAL_ROUNDS = 40;

/** The manifold of one point. */
function heldAtZero(): Manifold {
  const clear = (v: Matrix): undefined => void v.entries.fill(0);
  return { dimension: 0, diameter: 0, isLinear: true, normalize: clear, project: (_, v) => clear(v) };
}

function factorOf({ geometry }: Landscape, variable: number): Factor {
  return geometry.factors.find((factor) => factor.variable === variable)!;
}

/** Equation (33): v*inv(W'*W), or v*inv(W*W') if the rows of W go with the columns of U. */
export function gramPreconditioner(
  landscape: Landscape,
  elimination: Elimination,
  basis: number,
  byRows: boolean,
): Preconditioner {
  const { geometry, instance } = landscape;
  const [factor, eliminated] = [factorOf(landscape, basis), factorOf(landscape, elimination.kernels.variable)];
  const like = factor.read(instance.w.point);
  const inverse = keptMatrix(like, like.columns, like.columns);
  return ({ x }) => {
    copyInto(instance.w.point, x);
    elimination.complete();
    const solved = eliminated.read(instance.w.point);
    overwrite(inverse, inverseMatrix((byRows ? timesAdjoint : adjointTimes)(solved, solved)));
    geometry.pool.release(0);
    const isRegular = allFinite(inverse.entries);
    return (v, result) => {
      copyInto(result, v);
      if (isRegular) geometry.close(factor, result, productOf(factor.read(v), inverse));
      geometry.project(x, result);
    };
  };
}

/**
 * Subspace iteration on H_UW*H_WU at W = 0. For a fit of U*W' to some entries of X, that is X*X' with zeros for the other
 * entries, so U tends to the leading singular vectors. A round that shows nothing of the kind ends it.
 */
function spectralStart(landscape: Landscape, elimination: Elimination, factor: Factor, x: Float64Array): void {
  const { w } = landscape.instance;
  const { slope, outward } = elimination.kernels;
  for (let round = 0, change = Infinity; round < SPECTRAL_ROUNDS && change > 1e-3; round++) {
    copyInto(w.point, x);
    slope(w);
    outward.direction(w).fill(0);
    copyInto(elimination.direction, elimination.result);
    outward.linearize(w);
    outward.multiply(w);
    const [last, next] = [factor.read(x), factor.read(w.result)];
    const size = frobeniusNorm(next);
    if (!(size > 0 && size < Infinity)) return;
    const triangle = factorQr(rescale(next, 1 / size));
    if (triangle.entries.at(-1)! < 1e-12) return landscape.geometry.pool.release(0);
    change = frobeniusNorm(addProduct(last, -1, next, adjointTimes(next, last)));
    landscape.geometry.close(factor, x, next);
  }
}

export function minimizeByProjection(
  objective: Objective,
  options: OptimizerOptions,
  method: ProjectionMethod,
): Result {
  const limits = readLimits(options, method);
  const instance = new Instance(objective, method, options);
  const elimination = new Elimination(objective, instance, method);
  const reduced: Objective = {
    ...objective,
    manifolds: objective.manifolds.map((layout, place) => (place === method.variable ? wholly(heldAtZero) : layout)),
    costAndGradient: () => elimination.evaluate(),
    complete: () => elimination.complete(),
  };
  const solver = method.solver(elimination);
  const landscape = new Landscape(reduced, instance, solver.moves);
  landscape.h = solver.h;
  const descent = new Descent(landscape, solver.begin(landscape));
  const { start } = descent;
  const open = readStart(instance, options).filter((slot) => slot !== elimination.slot);
  findStart(landscape, start, open, limits.seed);
  if (elimination.blocks.fault)
    throw new RangeError(
      `The cost has no single best value of ${elimination.blocks.fault}. Give it more data, or add a multiple of norm(${elimination.slot.field.name})^2.`,
    );
  if (method.basis !== undefined && open.includes(instance.variables[method.basis]!)) {
    const [drawn, cost] = [start.x.slice(), start.cost];
    spectralStart(landscape, elimination, factorOf(landscape, method.basis), start.x);
    landscape.evaluate(start);
    if (!(start.cost < cost)) {
      start.x.set(drawn);
      landscape.evaluate(start);
    }
  }
  return descendFromStart(descent, open, options, limits);
}
