import { Matrix, overwrite } from "../algebra/matrix.js";
import { copyInto } from "../vectors.js";

function sameEntries(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Keeps the factors of the last two points, between which a solver goes back and forth. They must not be changed. */
export function remembered<Factors extends readonly Matrix[]>(factor: (x: Matrix) => Factors): (x: Matrix) => Factors {
  const kept: { readonly point: Float64Array; readonly factors: Factors }[] = [];
  return (x) => {
    if (kept[0] && sameEntries(kept[0].point, x.entries)) return kept[0].factors;
    kept.reverse();
    if (kept[0] && sameEntries(kept[0].point, x.entries)) return kept[0].factors;
    const mark = x.pool.mark;
    const found = factor(x);
    if (kept.length < 2) {
      const factors = found.map(
        ({ entries, rows, columns, width }) => new Matrix(x.pool, entries.slice(), rows, columns, width),
      );
      kept.unshift({ point: x.entries.slice(), factors: factors as readonly Matrix[] as Factors });
    }
    const { point, factors } = kept[0]!;
    copyInto(point, x.entries);
    for (let i = 0; i < found.length; i++) overwrite(factors[i]!, found[i]!);
    x.pool.release(mark);
    return factors;
  };
}
