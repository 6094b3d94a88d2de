// The search for negative curvature. Lanczos's vectors are computed twice, so that none need be stored.
import type { LinearMap } from "../algebra/krylov.js";
import { addScaled, scaleInto, vectorNorm } from "../vectors.js";
import type { Landscape } from "./landscape.js";
import { centredNumbers, drawTangent } from "./tangents.js";

/** A symmetric tridiagonal matrix. `beside[k]` joins the rows k - 1 and k. */
interface Tridiagonal {
  readonly diagonal: number[];
  readonly beside: number[];
}

/** Writes the pivots of T - shift*I, and says whether all are positive. */
function findPivots({ diagonal, beside }: Tridiagonal, shift: number, pivots: Float64Array): boolean {
  for (let k = 0; k < diagonal.length; k++) {
    pivots[k] = diagonal[k]! - shift - (k > 0 ? beside[k]! * (beside[k]! / pivots[k - 1]!) : 0);
    if (!(pivots[k]! > 0)) return false;
  }
  return true;
}

/** For a matrix with a negative eigenvalue: bisection for the lowest, then inverse iteration from just below it. */
function lowestEigenvector(matrix: Tridiagonal): Float64Array {
  const { diagonal, beside } = matrix;
  const [pivots, vector] = [new Float64Array(diagonal.length), new Float64Array(diagonal.length)];
  let below = diagonal.reduce((least, entry, k) => Math.min(least, entry - beside[k]! - beside[k + 1]!), 0) * 2;
  for (let round = 0, above = 0; round < 200 && above - below > -1e-6 * below; round++) {
    const middle = (above + below) / 2;
    if (findPivots(matrix, middle, pivots)) below = middle;
    else above = middle;
  }
  findPivots(matrix, below, pivots);
  vector[0] = 1;
  for (let round = 0; round < 3; round++) {
    for (let k = 1; k < vector.length; k++) vector[k]! -= (beside[k]! / pivots[k - 1]!) * vector[k - 1]!;
    for (let k = vector.length - 1; k >= 0; k--)
      vector[k] = (vector[k]! - beside[k + 1]! * (vector[k + 1] ?? 0)) / pivots[k]!;
    scaleInto(vector, 1 / vectorNorm(vector), vector);
  }
  return vector;
}

export class CurvatureSearch {
  /** A unit tangent vector. */
  readonly direction: Float64Array;
  private readonly landscape: Landscape;
  private previous: Float64Array;
  private current: Float64Array;
  private next: Float64Array;

  constructor(landscape: Landscape) {
    this.landscape = landscape;
    this.direction = landscape.newVector();
    this.previous = landscape.newVector();
    this.current = landscape.newVector();
    this.next = landscape.newVector();
  }

  private begin(x: Float64Array): Tridiagonal {
    const { geometry } = this.landscape;
    drawTangent(geometry, x, this.current, centredNumbers(2));
    scaleInto(this.current, 1 / geometry.norm(x, this.current), this.current);
    this.previous.fill(0);
    return { diagonal: [], beside: [0] };
  }

  private extend(x: Float64Array, multiply: LinearMap, { diagonal, beside }: Tridiagonal): void {
    const { geometry } = this.landscape;
    const { previous, current, next } = this;
    multiply(current, next);
    addScaled(next, next, -beside.at(-1)!, previous);
    diagonal.push(geometry.inner(x, current, next));
    addScaled(next, next, -diagonal.at(-1)!, current);
    // Normal directions would show as eigenvalues of 0.
    geometry.project(x, next);
    beside.push(geometry.norm(x, next));
    scaleInto(next, 1 / beside.at(-1)!, next);
    this.previous = current;
    this.current = next;
    this.next = previous;
  }

  /**
   * Returns the curvature along `direction` if it is below -tolerance, and else 0. The tolerance is `least`, plus `share`
   * of the Hessian's size.
   */
  find(x: Float64Array, multiply: LinearMap, least: number, share: number): number {
    const { geometry } = this.landscape;
    const matrix = this.begin(x);
    const { diagonal, beside } = matrix;
    let [size, tolerance, pivot, residual, isFound] = [0, 0, Infinity, 1, false];
    for (let k = 0, most = geometry.dimension && 4 * geometry.dimension + 20; k < most; k++) {
      this.extend(x, multiply, matrix);
      size ||= Math.abs(diagonal[0]!) + beside[1]!;
      tolerance = least + share * size;
      if (!isFound) {
        // The pivots of T + tolerance*I give the residual of conjugate gradients on H + tolerance*I. That cannot fall
        // below the start's part along a lower eigenvector, so once it is tiny there is almost surely none.
        pivot = diagonal[k]! + tolerance - beside[k]! * (beside[k]! / pivot);
        residual *= beside[k + 1]! / pivot;
        isFound = pivot < 0;
        if (isFound) most = Math.max(k, Math.min(k + 20, geometry.dimension));
      }
      if (!(beside[k + 1]! > 1e-12 * size && (isFound || residual > 1e-10))) break;
    }
    if (!isFound) return 0;

    const { direction } = this;
    const again = this.begin(x);
    direction.fill(0);
    for (const weight of lowestEigenvector(matrix)) {
      addScaled(direction, direction, weight, this.current);
      this.extend(x, multiply, again);
    }
    scaleInto(direction, 1 / geometry.norm(x, direction), direction);
    multiply(direction, this.next);
    const curvature = geometry.inner(x, direction, this.next);
    return curvature < -tolerance ? curvature : 0;
  }
}
