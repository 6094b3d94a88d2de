// How far a point is from its manifold, from the defining equations. None of the module's own code has a part in it.
import { largestMagnitude, vectorNorm } from "../vectors.js";
import type { Space } from "./space.js";
import { brief, judged, type Finding, type Variable } from "./subject.js";

/** Real rows. A complex entry a + ib becomes the block [a, -b; b, a], which keeps products and transposes. */
type Table = readonly (readonly number[])[];

function tableOf(entries: Float64Array, [rows = 1, columns = 1, parts]: readonly number[]): Table {
  const width = parts ?? 1;
  return Array.from({ length: rows * width }, (_, i) =>
    Array.from({ length: columns * width }, (_, j) => {
      const at = (Math.floor(i / width) * columns + Math.floor(j / width)) * width;
      return i % width === j % width ? entries[at]! : entries[at + 1]! * (i % width ? 1 : -1);
    }),
  );
}

const flipped = (a: Table): Table => a[0]!.map((_, j) => a.map((row) => row[j]!));
const rowProduct = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((total, entry, i) => total + entry * b[i]!, 0);
const largestIn = (a: Table): number => largestMagnitude(Float64Array.from(a.flat()));

/** The largest entry of a*b' - expected. */
function productGap(a: Table, b: Table, expected: (i: number, j: number) => number): number {
  return largestIn(a.map((left, i) => b.map((right, j) => rowProduct(left, right) - expected(i, j))));
}

function orthonormalGap(a: Table): number {
  return productGap(flipped(a), flipped(a), (i, j) => Number(i === j));
}

function mirrorGap(a: Table, sign: number): number {
  return largestIn(a.map((row, i) => row.map((entry, j) => entry - sign * a[j]![i]!))) / (largestIn(a) || 1);
}

/** The pivots of Gaussian elimination, signed so that their product is the determinant. `choose` gives each one's place. */
function pivotsOf(a: Table, choose: (rest: Table) => [number, number], count = a.length): number[] {
  const pivots: number[] = [];
  for (let rest = a; pivots.length < count && rest.length > 0 && rest[0]!.length > 0;) {
    const [p, q] = choose(rest);
    const top = rest[p]!;
    pivots.push(top[q]! * (-1) ** (p + q));
    rest = rest
      .filter((_, i) => i !== p)
      .map((row) => row.map((entry, j) => entry - (row[q]! * top[j]!) / top[q]!).filter((_, j) => j !== q));
  }
  return pivots;
}

function largestPlace(a: Table): [number, number] {
  const sizes = a.flat().map(Math.abs);
  const place = sizes.reduce((best, size, i) => (size > sizes[best]! ? i : best), 0);
  return [Math.floor(place / a[0]!.length), place % a[0]!.length];
}

function rotationGap(a: Table): number {
  return pivotsOf(a, largestPlace).reduce((sign, pivot) => sign * Math.sign(pivot), 1) > 0 ? orthonormalGap(a) : 1;
}

const unlessAllPositive = (values: Iterable<number>, gap: number): number =>
  [...values].every((value) => value > 0) ? gap : 1;

const DEFECTS: Readonly<Record<string, (entries: Float64Array, table: () => Table, variable: Variable) => number>> = {
  euclidean: () => 0,
  symmetric: (_, table) => mirrorGap(table(), 1),
  skew: (_, table) => mirrorGap(table(), -1),
  sphere: (entries) => Math.abs(vectorNorm(entries) - 1),
  "unit columns": (_, table) => largestIn([flipped(table()).map((column) => rowProduct(column, column) - 1)]),
  "unit rows": (_, table) => largestIn([table().map((row) => rowProduct(row, row) - 1)]),
  rotations: (_, table) => rotationGap(table()),
  "rigid-motions"(_, table) {
    const n = table()[0]!.length - 1;
    const bottom = table()[n]?.map((entry, j) => entry - Number(j === n)) ?? [0];
    return (
      rotationGap(
        table()
          .slice(0, n)
          .map((row) => row.slice(0, n)),
      ) + largestIn([bottom])
    );
  },
  essential(entries, table) {
    const e = table();
    const gram = e.map((left) => e.map((right) => rowProduct(left, right)));
    return productGap(gram, flipped(e), (i, j) => e[i]![j]!) + Math.abs(vectorNorm(entries) - Math.SQRT2);
  },
  "symplectic-stiefel"(entries, table) {
    const columns = flipped(table());
    const [n, k] = [columns[0]!.length / 2, columns.length / 2];
    const opposite = columns.map((column) => [...column.slice(n), ...column.slice(0, n).map((entry) => -entry)]);
    return (
      productGap(columns, opposite, (i, j) => Number(j === i + k) - Number(i === j + k)) /
      largestMagnitude(entries) ** 2
    );
  },
  "positive-definite": (_, table) =>
    unlessAllPositive(
      pivotsOf(table(), () => [0, 0]),
      mirrorGap(table(), 1),
    ),
  positive: (entries) => unlessAllPositive(entries, 0),
  hyperbolic: (entries) =>
    Math.abs(Math.hypot(1, vectorNorm(entries.subarray(0, -1))) / entries[entries.length - 1]! - 1),
  "fixed-rank"(_, table, { rank = 0 }) {
    const pivots = pivotsOf(table(), largestPlace, rank + 1).map(Math.abs);
    return unlessAllPositive(pivots.slice(0, rank), (pivots[rank] ?? 0) / pivots[0]!);
  },
  factors: (_, table, { height }) => orthonormalGap(table().slice(0, height)),
  simplex: (entries) => unlessAllPositive(entries, Math.abs(entries.reduce((total, entry) => total + entry) - 1)),
};

/** The manifolds that are not listed have orthonormal columns. */
export function checkOnManifolds(space: Space, points: readonly Float64Array[]): Finding {
  const defects = points.flatMap((point) =>
    space.ranges.map((variable) => {
      const { manifold = "euclidean", shape, start, end } = variable;
      const entries = point.subarray(start, end);
      const table = (): Table => tableOf(entries, shape);
      return DEFECTS[manifold]?.(entries, table, variable) ?? orthonormalGap(table());
    }),
  );
  const defect = largestMagnitude(Float64Array.from(defects));
  return judged(defect <= Number.EPSILON * (64 + space.length), `off by ${brief(defect)}`);
}
