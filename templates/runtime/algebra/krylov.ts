// Linear systems whose matrix is known only by its products with vectors.
import { addScaled, copyInto, innerProduct, largestMagnitude, scaleInto } from "../vectors.js";
import { addSegment, planeLength, rotateSegments } from "./segments.js";

export type LinearMap = (v: Float64Array, result: Float64Array) => void;

/**
 * Starts from x = 0, and stops at a residual of tolerance*|b| or after `most` products. It leaves its best x, and returns
 * the relative residual that its recurrence gives.
 */
export type KrylovSolver = (
  multiply: LinearMap,
  b: Float64Array,
  x: Float64Array,
  tolerance: number,
  most: number,
) => number;

type KrylovProduct = (a: Float64Array, b: Float64Array) => number;

/** Hands `solve` a right side of length 1, which it may overwrite, and a tolerance that rounding lets it reach. */
function withUnitSide(length: number, inner: KrylovProduct, solve: KrylovSolver): KrylovSolver {
  const side = new Float64Array(length);
  return (multiply, b, x, tolerance, most) => {
    const largest = largestMagnitude(b);
    x.fill(0);
    if (largest === 0) return 0;
    for (let i = 0; i < length; i++) side[i] = b[i]! / largest;
    const size = Math.sqrt(inner(side, side));
    if (size === 0) return 0;
    scaleInto(side, 1 / size, side);
    const residual = size > 0 ? solve(multiply, side, x, Math.max(tolerance, 1e-15), most) : NaN;
    scaleInto(x, Number.isNaN(residual) ? NaN : size * largest, x);
    return residual;
  };
}

/** Past this |A|*|x|/|b|, rounding may part a residual from its recurrence by 1e-4, as when a singular system has no solution. */
const KRYLOV_GROWTH = 5e11;

/**
 * Whether a step that minimises the residual would add more to it by rounding than it takes away, as happens when a singular
 * system has no solution. The step is cosine*|r|*d, and `growth` is |A|*|d|.
 */
function drownsInRounding(cosine: number, growth: number): boolean {
  return growth > 1e15 || 2e-16 * growth * Math.abs(cosine) > Math.max(1e-7, (cosine * cosine) / 2);
}

/** Paige and Saunders's method, for any operator that is symmetric in `inner`. The residual never grows. */
export function minres(length: number, inner: KrylovProduct = innerProduct): KrylovSolver {
  const vectors = Array.from({ length: 4 }, (): Float64Array => new Float64Array(length));
  return withUnitSide(length, inner, (multiply, side, x, tolerance, most) => {
    // Lanczos's vectors, and the last two directions in which x moved.
    // prettier-ignore
    let current = side, previous = vectors[0]!.fill(0), next = vectors[1]!, newer = vectors[2]!.fill(0), older = vectors[3]!.fill(0);
    // The last two rotations of the tridiagonal matrix's QR factorisation.
    // prettier-ignore
    let cosine = 1, sine = 0, oldCosine = 1, oldSine = 0, coupling = 0, residual = 1, scale = 0;
    for (let count = 0; count < most && Math.abs(residual) > tolerance; count++) {
      multiply(current, next);
      addScaled(next, next, -coupling, previous);
      const diagonal = inner(current, next);
      addScaled(next, next, -diagonal, current);
      const below = Math.sqrt(Math.max(0, inner(next, next)));
      const far = oldSine * coupling;
      const near = cosine * oldCosine * coupling + sine * diagonal;
      const pivot = cosine * diagonal - sine * oldCosine * coupling;
      scale = Math.max(scale, Math.abs(diagonal), below);
      const size = planeLength(pivot, below);
      if (size === 0) break;
      oldCosine = cosine;
      oldSine = sine;
      cosine = pivot / size;
      sine = below / size;
      const direction = older;
      for (let i = 0; i < length; i++) direction[i] = (current[i]! - near * newer[i]! - far * older[i]!) / size;
      if (drownsInRounding(cosine, scale * Math.sqrt(inner(direction, direction)))) break;
      addScaled(x, x, cosine * residual, direction);
      residual *= -sine;
      older = newer;
      newer = direction;
      const spare = previous;
      previous = current;
      current = next;
      next = spare;
      scaleInto(current, 1 / (coupling = below), current);
    }
    return Math.abs(residual);
  });
}

/** Saad and Schultz's method, for any operator. It restarts after 30 to 200 products, fewer for longer vectors. */
export function gmres(length: number, inner: KrylovProduct = innerProduct): KrylovSolver {
  const depth = Math.min(length, 200, Math.max(30, Math.floor(1e6 / length)));
  const basis = Array.from({ length: depth + 1 }, () => new Float64Array(length));
  const columns = Array.from({ length: depth }, (_, k) => new Float64Array(k + 2));
  const [cosines, sines, weights] = [new Float64Array(depth), new Float64Array(depth), new Float64Array(depth + 1)];
  const probe = new Float64Array(depth);
  let scale = 0;

  /** Solves with the first `count` columns of the triangular factor, in place. */
  const substitute = (side: Float64Array, count: number): void => {
    for (let j = count - 1; j >= 0; j--) addSegment(side, 0, -(side[j]! /= columns[j]![j]!), columns[j]!, 0, j);
  };

  /** Adds a vector to Arnoldi's basis and a column to the triangular factor. False if the operator is singular there. */
  const extend = (multiply: LinearMap, k: number): boolean => {
    const next = basis[k + 1]!;
    const column = columns[k]!;
    multiply(basis[k]!, next);
    for (let i = 0; i <= k; i++) addScaled(next, next, -(column[i] = inner(basis[i]!, next)), basis[i]!);
    scaleInto(next, 1 / (column[k + 1] = Math.sqrt(Math.max(0, inner(next, next)))), next);
    for (let i = 0; i < k; i++) rotateSegments(column, i, i + 1, cosines[i]!, sines[i]!, 1);
    const size = planeLength(column[k]!, column[k + 1]!);
    if (size === 0) return false;
    cosines[k] = column[k]! / size;
    sines[k] = -column[k + 1]! / size;
    column[k] = size;
    scale = Math.max(k > 0 ? scale : 0, largestMagnitude(column));
    probe.fill(0)[k] = scale;
    substitute(probe, k + 1);
    if (drownsInRounding(cosines[k]!, largestMagnitude(probe))) return false;
    weights[k + 1] = 0;
    rotateSegments(weights, k, k + 1, cosines[k]!, sines[k]!, 1);
    return true;
  };

  return withUnitSide(length, inner, (multiply, side, x, tolerance, most) => {
    const start = basis[0]!;
    copyInto(start, side);
    weights[0] = 1;
    for (let count = 0; ; count++) {
      const before = weights[0]!;
      let k = 0;
      while (k < depth && Math.abs(weights[k]!) > tolerance && count++ < most && extend(multiply, k)) k++;
      const residual = Math.abs(weights[k]!);
      substitute(weights, k);
      for (let j = 0; j < k; j++) addScaled(x, x, weights[j]!, basis[j]!);
      if (k < depth || !(residual > tolerance && residual < before) || count + 1 >= most) return residual;
      multiply(x, start);
      addScaled(start, side, -1, start);
      scaleInto(start, 1 / (weights[0] = Math.sqrt(inner(start, start))), start);
    }
  });
}

/** Van der Vorst's method, for any operator. Where it would break down, it starts again from where it is. */
export function bicgstab(length: number, inner: KrylovProduct = innerProduct): KrylovSolver {
  const vector = (): Float64Array => new Float64Array(length);
  const [iterate, shadow, direction, image, smoothed] = [vector(), vector(), vector(), vector(), vector()];
  return withUnitSide(length, inner, (multiply, residual, x, tolerance, most) => {
    // prettier-ignore
    let best = 1, size = 1, overlap = 0, step = 0, scale = 0;
    iterate.fill(0);
    for (let count = 0; count < most && best > tolerance && size < 1e15; count++) {
      if (count % 2 === 0) {
        if (overlap === 0) {
          scaleInto(shadow, 1 / size, residual);
          copyInto(direction, residual);
          overlap = size;
        }
        multiply(direction, image);
        const reach = Math.sqrt(inner(image, image));
        if (reach === 0) break;
        // The shadow may be any vector that the image is not orthogonal to.
        if (count === 0 && Math.abs(inner(shadow, image)) < 1e-8 * reach) addScaled(shadow, shadow, 1 / reach, image);
        const slope = inner(shadow, image);
        step = slope === 0 ? 0 : overlap / slope;
        addScaled(iterate, iterate, step, direction);
        addScaled(residual, residual, -step, image);
      } else {
        multiply(residual, smoothed);
        const reach = Math.sqrt(inner(smoothed, smoothed));
        if (reach === 0) break;
        scale = Math.max(scale, reach / size);
        // The weight that minimises the residual, kept away from 0 as Sleijpen and van der Vorst advise.
        const cosine = inner(smoothed, residual) / reach / size;
        const weight = ((cosine < 0 ? -1 : 1) * Math.max(Math.abs(cosine), 0.7) * size) / reach;
        addScaled(iterate, iterate, weight, residual);
        addScaled(residual, residual, -weight, smoothed);
        const next = inner(shadow, residual);
        addScaled(direction, direction, -weight, image);
        addScaled(direction, residual, (next / overlap) * (step / weight), direction);
        overlap = step !== 0 && Math.abs(next) > 1e-14 * size ? next : 0;
      }
      if (scale * Math.sqrt(inner(iterate, iterate)) > KRYLOV_GROWTH) break;
      size = Math.sqrt(inner(residual, residual));
      if (size < best) copyInto(x, iterate);
      best = Math.min(best, size);
    }
    return best;
  });
}
