// A change of units that keeps the rounding of large entries out of small ones. Its powers of 2 change no digit.
import type { Matrix } from "./matrix.js";
import { scaleSegment } from "./segments.js";

/** Multiplies column i by the factor, and divides row i by it. */
export function changeUnit({ rows: n, width, entries }: Matrix, i: number, factor: number): void {
  for (let j = 0; j < n; j++) {
    if (j === i) continue;
    scaleSegment(entries, (j * n + i) * width, factor, 0, width);
    scaleSegment(entries, (i * n + j) * width, 1 / factor, 0, width);
  }
}

/** Changes units until each row is about as long as its column (Parlett and Reinsch). Returns the factors. */
export function balanceUnits(a: Matrix): Float64Array {
  const { rows: n, width, entries } = a;
  const factors = a.pool.take(n, 1, 1).entries.fill(1);
  for (let sweep = 0, hasChanged = true; sweep < 100 && hasChanged; sweep++) {
    hasChanged = false;
    for (let i = 0; i < n; i++) {
      let row = 0;
      let column = 0;
      for (let j = 0; j < n; j++) {
        for (let part = 0; part < width; part++) {
          row += Math.abs(entries[(i * n + j) * width + part]!);
          column += Math.abs(entries[(j * n + i) * width + part]!);
        }
      }
      const excess = Math.log2(row / column);
      if (!(Math.abs(excess) > 2 && Math.abs(excess) < Infinity)) continue;
      const factor = 2 ** Math.round(excess / 2);
      changeUnit(a, i, factor);
      factors[i]! *= factor;
      hasChanged = true;
    }
  }
  return factors;
}
