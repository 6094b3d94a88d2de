// Retractions and transports that any manifold can have.
import { addMultiple, copyOf, frobeniusNorm, frobeniusProduct, multipleOf, overwrite } from "../algebra/matrix.js";
import { rescale, sumOf, type Matrix } from "../algebra/matrix.js";
import type { Carry, Control, Logarithm, Manifold, Move, Retraction, Stride, Transport } from "./manifold.js";

export function innerAt({ metric }: Manifold, x: Matrix, u: Matrix, v: Matrix): number {
  if (!metric) return frobeniusProduct(u, v);
  const lowered = copyOf(v);
  metric.lower(x, lowered);
  return frobeniusProduct(u, lowered);
}

export function normAt(manifold: Manifold, x: Matrix, v: Matrix): number {
  return manifold.metric ? Math.sqrt(Math.abs(innerAt(manifold, x, v, v))) : frobeniusNorm(v);
}

/** A retraction whose derivative comes from central differences, good to some ten digits. No result rests on more. */
export function differenced<On extends Manifold>(move: Move<On>): Retraction<On> {
  return (manifold, x, v, w) => {
    const y = move(manifold, x, v);
    const length = w ? normAt(manifold, x, w) : 0;
    if (!w || length === 0) return y;
    const step = (1e-5 * (manifold.scaleAt?.(x) ?? 1)) / length;
    const mark = x.pool.mark;
    const [ahead, behind] = [sumOf(v, step, w), sumOf(v, -step, w)];
    overwrite(w, move(manifold, x, ahead));
    x.pool.release(mark + 2);
    rescale(addMultiple(w, -1, move(manifold, x, behind)), 0.5 / step);
    manifold.project(y, w);
    return y;
  };
}

export function differentiatedTransport({ manifold, retraction, x, v }: Stride, w: Matrix): Matrix {
  retraction(manifold, x, v, w);
  return w;
}

/** Never lengthens a vector. Sato and Iwai, A New, Globally Convergent Riemannian Conjugate Gradient Method. */
export function scaledTransport(stride: Stride, w: Matrix): Matrix {
  const before = normAt(stride.manifold, stride.x, w);
  const after = normAt(stride.manifold, stride.y, differentiatedTransport(stride, w));
  return after > before ? rescale(w, before / after) : w;
}

/**
 * The step v becomes the opposite of the step that retracts back from y to x; what w has beside v is projected. The step
 * back is found by iteration, and where that fails the best one seen serves.
 */
export function inverseRetractionTransport({ manifold, retraction, x, v, y }: Stride, w: Matrix): Matrix {
  const share = innerAt(manifold, x, w, v) / innerAt(manifold, x, v, v);
  if (!Number.isFinite(share)) return w;
  const back = multipleOf(-1, v);
  manifold.project(y, back);
  const best = copyOf(back);
  const mark = x.pool.mark;
  for (let round = 0, least = Infinity; round < 50 && least > 1e-12 * frobeniusNorm(v); round++) {
    const miss = sumOf(x, -1, retraction(manifold, y, back));
    manifold.project(y, miss);
    const size = frobeniusNorm(miss);
    if (!(size < least)) break;
    least = size;
    overwrite(best, back);
    addMultiple(back, 1, miss);
    x.pool.release(mark);
  }
  return addMultiple(addMultiple(w, -share, v), -share, best);
}

const BRIEF_CONTROL: Control = (rounds, residual) => residual > 1e-11 && rounds < 50;

/** Along a step that is a geodesic. */
export function parallelAlongStep<On>(carry: Carry<On>): Transport<On> {
  return ({ manifold, x, v }, w) => carry(manifold, x, v, w);
}

/** Along the geodesic from x to y. On a quotient, that ends at another of the matrices that stand for y. */
export function parallelTransport<On extends Manifold>(
  carry: Carry<On>,
  logarithm: Logarithm<On>,
  exponential: Move<On>,
): Transport<On> {
  return ({ manifold, x, y, continues = BRIEF_CONTROL }, w) => {
    const velocity = logarithm(manifold, x, y, continues);
    const carried = carry(manifold, x, velocity, w);
    return manifold.align?.(y, exponential(manifold, x, velocity), carried) ?? carried;
  };
}
