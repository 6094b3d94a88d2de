// Baumann's trackers for the decompositions of a matrix A. F is A itself, and each Newton system has a closed solution.
import { symmetricEigen } from "../algebra/eigen.js";
import { addMultiple, addToDiagonal, copyOf, identityMatrix, Matrix, overwrite, rescale } from "../algebra/matrix.js";
import { scaleColumns, sumOf, symmetricPart, zeroMatrix } from "../algebra/matrix.js";
import { addProduct, adjointTimes, productOf, timesAdjoint } from "../algebra/products.js";
import type { Factor } from "../manifolds/geometry.js";
import type { Landscape } from "../optimizers/landscape.js";
import { CostMatrix } from "../structured/cost-matrix.js";
import { RitzBasis } from "../structured/invariant-subspace.js";
import { copyInto, largestMagnitude } from "../vectors.js";
import { flagFollowers, type DialRate } from "./dial.js";
import type { MovingEquation } from "./equation.js";
import { gradientRateAt } from "./gradient-equation.js";

type Reading = Pick<MovingEquation, "unknowns" | "values" | "evaluate" | "rate">;

/** `own` is A, and `side` is A + h*dA/dt. */
interface Decomposition {
  step(z: Float64Array, own: Matrix, side: Matrix, next: Float64Array): void;
  /** The least curvature of the cost, in the units of A. */
  curvature(z: Float64Array, own: Matrix): number;
}

function tabulated(like: Matrix, entry: (i: number, j: number) => number): Matrix {
  const result = zeroMatrix(like);
  for (let i = 0, at = 0; i < like.rows; i++) for (let j = 0; j < like.columns; j++) result.entries[at++] = entry(i, j);
  return result;
}

function diagonalOf({ entries, columns }: Matrix): number[] {
  return Array.from({ length: columns }, (_, i) => entries[i * (columns + 1)]!);
}

function leastOverPairs(count: number, measure: (i: number, j: number) => number): number {
  let least = Infinity;
  for (let i = 0; i < count; i++) for (let j = 0; j < i; j++) least = Math.min(least, measure(i, j));
  return least;
}

/** (I - x'*x)/2, which is Newton's step toward orthonormal columns. */
function shortfall(x: Matrix): Matrix {
  return addToDiagonal(rescale(adjointTimes(x, x), -0.5), 0.5);
}

/** 0 where the weights of two columns are equal, so that the cost does not tell them apart. */
function weightOrder({ entries }: Matrix, i: number, j: number): number {
  return Math.abs(entries[i]! - entries[j]!) > 1e-12 ? Math.sign(entries[i]! - entries[j]!) : 0;
}

function equationOf(
  landscape: Landscape,
  reading: Reading,
  rows: number,
  decomposition: Decomposition,
): MovingEquation {
  const { pool, length } = landscape.geometry;
  const site = landscape.newSite();
  const matrixOf = (values: Float64Array): Matrix => new Matrix(pool, values, rows, values.length / rows, 1);
  return {
    ...reading,
    isData: true,
    step: (z, own, side, next) => (decomposition.step(z, matrixOf(own), matrixOf(side), next), pool.release(0), true),
    residuals(z) {
      site.x.set(z.subarray(0, length));
      landscape.evaluate(site);
      return { gradientNorm: site.gradientNorm, violation: 0, multipliers: [] };
    },
    isOptimal(z, own, share) {
      const least = decomposition.curvature(z, matrixOf(own));
      pool.release(0);
      return least >= -share * largestMagnitude(own);
    },
  };
}

/** Reads A off the gradient by `output`, which is A*input*N for a diagonal N. */
function matrixReading(
  landscape: Landscape,
  input: Factor,
  output: Factor,
  rate: DialRate | undefined,
): [Reading, CostMatrix] {
  const source = new CostMatrix(landscape, input, output);
  const { pool, rows, columns, entries } = source.matrix;
  const readRate = (_: Float64Array, result: Float64Array): void => {
    flagFollowers(landscape.instance, rate!.followers);
    source.readInto(new Matrix(pool, result, rows, columns, 1), rate!.kernel);
    pool.release(0);
  };
  const evaluate = (_: Float64Array, result: Float64Array): void => copyInto(result, source.read().entries);
  return [{ unknowns: landscape.geometry.length, values: entries.length, evaluate, rate: rate && readRate }, source];
}

/** Algorithms 3 and 4 of Chapter 3. Sylvester's equation (3.15) is diagonal in the Ritz vectors of both parts of the space. */
export function subspaceEquation(landscape: Landscape, rate?: DialRate): MovingEquation {
  const { geometry, moves } = landscape;
  const [factor, step] = [geometry.factors[0]!, landscape.newVector()];
  const [reading, { matrix }] = matrixReading(landscape, factor, factor, rate);
  const split = (z: Float64Array, own: Matrix): [RitzBasis, Matrix, Float64Array] => {
    const ritz = new RitzBasis(own, factor.read(z));
    const [outside, rest] = ritz.complement();
    const { entries: others } = symmetricEigen(rest);
    return [ritz, productOf(outside, rest), others];
  };
  return equationOf(landscape, reading, matrix.rows, {
    step(z, own, side, next) {
      const [{ vectors, values, turn }, outside, others] = split(z, own);
      const coupling = adjointTimes(outside, productOf(side, vectors));
      const solved = tabulated(
        coupling,
        (i, j) => coupling.entries[i * values.length + j]! / (values[j]! - others[i]!),
      );
      geometry.close(factor, step, timesAdjoint(productOf(outside, solved), turn));
      geometry.retract(moves, z, step, next);
    },
    curvature(z, own) {
      const [{ values }, , others] = split(z, own);
      return (others[0] ?? Infinity) - values.at(-1)!;
    },
  });
}

/** Theorems 4.2 and 4.3: X + X*(Z + Y/2), with no turn between columns of equal weight. */
export function eigenvectorEquation(landscape: Landscape, rate?: DialRate): MovingEquation {
  const factor = landscape.geometry.factors[0]!;
  const [reading, { matrix, weights }] = matrixReading(landscape, factor, factor, rate);
  const n = matrix.rows;
  const valuesOf = (x: Matrix, own: Matrix): number[] => diagonalOf(adjointTimes(x, productOf(own, x)));
  return equationOf(landscape, reading, n, {
    step(z, own, side, next) {
      const x = factor.read(z);
      const [d, half, { entries }] = [
        valuesOf(x, own),
        shortfall(x),
        symmetricPart(adjointTimes(x, productOf(side, x))),
      ];
      const turn = tabulated(half, (i, j) =>
        weightOrder(weights, i, j)
          ? (entries[i * n + j]! + half.entries[i * n + j]! * (d[i]! + d[j]!)) / (d[j]! - d[i]!)
          : 0,
      );
      factor.write(next, addProduct(copyOf(x), 1, x, addMultiple(turn, 1, half)));
    },
    curvature(z, own) {
      const d = valuesOf(factor.read(z), own);
      return leastOverPairs(n, (i, j) => (d[j]! - d[i]!) * weightOrder(weights, i, j));
    },
  });
}

/** Theorem 4.4, for a tall U and a square V. The columns outside U are never formed. */
class SingularStep {
  readonly values: number[];
  /** The skew matrices by which U and V turn together, and against each other. */
  readonly together: Matrix;
  readonly against: Matrix;
  private readonly factors: readonly [Matrix, Matrix];
  private readonly shortfalls: readonly [Matrix, Matrix];
  private readonly image: Matrix;

  constructor(u: Matrix, v: Matrix, own: Matrix, side: Matrix, areApart: (i: number, j: number) => unknown) {
    const d = (this.values = diagonalOf(adjointTimes(u, productOf(own, v))));
    const [left, right] = (this.shortfalls = [shortfall(u), shortfall(v)]);
    [this.factors, this.image] = [[u, v], productOf(side, v)];
    const { entries } = adjointTimes(u, this.image);
    const core = (i: number, j: number, at = i * d.length + j): number =>
      entries[at]! + left.entries[at]! * d[j]! + d[i]! * right.entries[at]!;
    this.together = tabulated(v, (i, j) =>
      i !== j && areApart(i, j) ? (core(i, j) + core(j, i)) / (d[j]! - d[i]!) / 2 : 0,
    );
    this.against = tabulated(v, (i, j) => (i === j ? 0 : (core(i, j) - core(j, i)) / (d[i]! + d[j]!) / 2));
  }

  take(): [Matrix, Matrix] {
    const { factors, values, image } = this;
    const [u, v] = factors.map((x, side) => {
      const turn = addMultiple(sumOf(this.together, side ? -1 : 1, this.against), 1, this.shortfalls[side]!);
      return addProduct(copyOf(x), 1, x, turn);
    }) as [Matrix, Matrix];
    if (u.rows === u.columns) return [u, v];
    // Twice, since U is orthonormal only to first order.
    for (let round = 0; round < 2; round++) addProduct(image, -1, factors[0], adjointTimes(factors[0], image));
    const inverses = new Matrix(
      u.pool,
      Float64Array.from(values, (value) => 1 / value),
      values.length,
      1,
      1,
    );
    return [addMultiple(u, 1, scaleColumns(image, inverses)), v];
  }
}

export function singularVectorEquation(landscape: Landscape, rate?: DialRate): MovingEquation {
  const [right, left] = [...landscape.geometry.factors].sort((a, b) => a.length - b.length) as [Factor, Factor];
  const [reading, { matrix, weights }] = matrixReading(landscape, right, left, rate);
  return equationOf(landscape, reading, matrix.rows, {
    step(z, own, side, next) {
      const [u, v] = new SingularStep(left.read(z), right.read(z), own, side, (i, j) =>
        weightOrder(weights, i, j),
      ).take();
      left.write(next, u);
      right.write(next, v);
    },
    curvature(z, own) {
      const d = diagonalOf(adjointTimes(left.read(z), productOf(own, right.read(z))));
      const signed = d.map((value, i) => -value * Math.sign(weights.entries[i]!));
      return Math.min(
        ...signed,
        leastOverPairs(d.length, (i, j) => (d[j]! - d[i]!) * weightOrder(weights, i, j)),
      );
    },
  });
}

/** Theorem 4.5: the polar factor is U*V', and z holds U and V after it. A is the gradient of a linear cost. */
export function polarEquation(landscape: Landscape, rate?: DialRate): MovingEquation {
  const { geometry } = landscape;
  const [factor, site, { length, pool }] = [geometry.factors[0]!, landscape.newSite(), geometry];
  const { rows, columns } = factor.read(site.x);
  const hidden = (z: Float64Array): [Matrix, Matrix] => [
    new Matrix(pool, z.subarray(length, 2 * length), rows, columns, 1),
    new Matrix(pool, z.subarray(2 * length), columns, columns, 1),
  ];
  const reading: Reading = {
    unknowns: 2 * length + columns * columns,
    values: length,
    evaluate: (_, result) => (landscape.evaluateFreely(site), copyInto(result, site.euclideanGradient)),
    rate: rate && ((_, result) => gradientRateAt(landscape, rate, site.x, result)),
  };
  const equation = equationOf(landscape, reading, rows, {
    step(z, own, side, next) {
      let found = new SingularStep(...hidden(z), own, side, () => true);
      // Where singular values meet, their vectors turn far faster than the polar factor does. They are then found anew.
      if (
        !(
          largestMagnitude(found.together.entries) <= Math.min(0.25, 8 * largestMagnitude(found.against.entries) + 1e-8)
        )
      ) {
        const v = symmetricPart(adjointTimes(factor.read(z), own));
        symmetricEigen(v);
        found = new SingularStep(productOf(factor.read(z), v), v, own, side, () => false);
      }
      const factors = found.take();
      hidden(next).forEach((target, place) => overwrite(target, factors[place]!));
      factor.write(next, timesAdjoint(...factors));
    },
    curvature(z, own) {
      const { entries: d } = symmetricEigen(symmetricPart(adjointTimes(factor.read(z), own)));
      // Among rotations, one singular value may have the other sign.
      return -d.at(-1)! - (rows === columns && !factor.manifold.reflect ? (d.at(-2) ?? -Infinity) : 0);
    },
  });
  return {
    ...equation,
    open(z) {
      const [u, v] = hidden(z);
      overwrite(u, factor.read(z));
      overwrite(v, identityMatrix(v));
      pool.release(0);
    },
  };
}
