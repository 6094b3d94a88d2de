// Starts of a given rank. One that dwarfs the data, or points nowhere near them, often ends in a false fit.
import { blockOf, copyOf, frobeniusNorm, overwrite, rescale, setBlock, type Matrix } from "../algebra/matrix.js";
import { factorQr } from "../algebra/qr.js";

/** Multiplies by `factor` for as long as that takes the cost below the last one's `goal`. Returns the cost. */
function scaleWhileBetter(
  scale: (factor: number) => void,
  factor: number,
  evaluate: () => number,
  goal: (cost: number) => number,
): number {
  let cost = evaluate();
  for (let round = 0; round < 200 / Math.abs(Math.log2(factor)); round++) {
    scale(factor);
    const next = evaluate();
    if (!(next < goal(cost) && next > -Infinity)) return (scale(1 / factor), cost);
    cost = next;
  }
  return cost;
}

export function shrinkToData(scale: (factor: number) => void, evaluate: () => number): number {
  return scaleWhileBetter(scale, 1 / 16, evaluate, (cost) => (cost > 0 ? cost / 2 : -Infinity));
}

/**
 * For U above W, where U has `height` rows. With S the gradient by the whole matrix near 0, the gradients by U and W are S*W
 * and S'*U. So subspace iteration finds the leading singular vectors of S, along which the start then grows.
 */
export function spectralFactors(
  x: Matrix,
  height: number,
  gradient: Matrix,
  evaluate: () => number,
  isRegular: () => boolean,
): void {
  const { rows, columns, pool } = x;
  const right = (a: Matrix): Matrix => blockOf(a, height, 0, rows - height, columns);
  const scale = (factor: number): void => {
    const mark = pool.mark;
    setBlock(x, height, 0, rescale(right(x), factor));
    pool.release(mark);
  };
  const drawnCost = shrinkToData(scale, evaluate);
  const [drawn, tiny] = [copyOf(x), 1e-6 * frobeniusNorm(right(x))];
  scale(1e-6);
  for (let round = 0, mark = pool.mark; round < 20; round++) {
    evaluate();
    const basis = blockOf(gradient, 0, 0, height, columns);
    factorQr(basis);
    setBlock(x, 0, 0, basis);
    evaluate();
    setBlock(x, height, 0, rescale(right(gradient), -tiny / frobeniusNorm(right(gradient))));
    pool.release(mark);
  }
  // While the start is far smaller than the data, rounding hides the fall of the cost.
  const isBetter = scaleWhileBetter(scale, 2, evaluate, (cost) => cost + 1e-12 * Math.abs(cost)) < drawnCost;
  if (!isBetter || !isRegular()) overwrite(x, drawn);
}
