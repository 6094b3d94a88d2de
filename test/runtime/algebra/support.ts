import { Matrix as Reference } from "ml-matrix";
import { expect } from "vitest";
import {
  frobeniusNorm,
  identityMatrix,
  Pool,
  scaleColumns,
  copyOf,
  sumOf,
} from "../../../templates/runtime/algebra/matrix.js";
import { adjointTimes, timesAdjoint } from "../../../templates/runtime/algebra/products.js";
import { factorQr } from "../../../templates/runtime/algebra/qr.js";
import { normalNumbers } from "../../../templates/runtime/random.js";

const SEED = Number(process.env.PROPERTY_SEED ?? 1);
export const WIDTHS = [1, 2] as const;
export const pool = new Pool();
let [place, normal] = ["", normalNumbers(SEED)];

/** Each test starts from the same seed, whatever ran before it. */
export function random(rows, columns, width) {
  const { testPath, currentTestName } = expect.getState();
  if (place !== `${testPath} ${currentTestName}`)
    [place, normal] = [`${testPath} ${currentTestName}`, normalNumbers(SEED)];
  const a = pool.take(rows, columns, width);
  a.entries.forEach((_, i) => (a.entries[i] = normal()));
  return a;
}

/** From rows of numbers, or of [re, im] pairs. */
export function matrix(rows) {
  const a = pool.take(rows.length, rows[0].length, Array.isArray(rows[0][0]) ? 2 : 1);
  a.entries.set(rows.flat(2));
  return a;
}

export const column = (values) => matrix(values.map((value) => [value]));

export function orthonormal(rows, columns, width) {
  const q = random(rows, columns, width);
  factorQr(q);
  return q;
}

/** left*diag(values)*right' */
export const compose = (left, values, right = left) =>
  timesAdjoint(scaleColumns(copyOf(left), column([...values])), right);

/** For ml-matrix, which is real: x + iy becomes [[x, -y], [y, x]]. */
export function reference({ rows, columns, width, entries }) {
  const result = new Reference(rows * width, columns * width);
  return result.apply((i, j) => {
    const at = (Math.floor(i / width) * columns + Math.floor(j / width)) * width;
    result.set(i, j, i % width === j % width ? entries[at] : entries[at + 1] * (i % 2 ? 1 : -1));
  });
}

export function expectNear(found, wanted, tolerance = 1e-14) {
  expect([found.rows, found.columns, found.width]).toEqual([wanted.rows, wanted.columns, wanted.width]);
  expect(frobeniusNorm(sumOf(found, -1, wanted))).toBeLessThanOrEqual(tolerance * frobeniusNorm(wanted));
}

export const expectReference = (found, wanted, tolerance = 1e-14) =>
  expectNear(matrix(reference(found).to2DArray()), matrix(wanted.to2DArray()), tolerance);

export const expectOrthonormal = (q, tolerance = 5e-15) => expectNear(adjointTimes(q, q), identityMatrix(q), tolerance);

export const expectNaN = (a) => expect([...a.entries].every(Number.isNaN)).toBe(true);
