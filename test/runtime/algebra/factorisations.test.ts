import { determinant, EigenvalueDecomposition, inverse, SingularValueDecomposition, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { withWidth } from "../../../templates/runtime/algebra/conversions.js";
import { symmetricEigen } from "../../../templates/runtime/algebra/eigen.js";
import {
  adjointOf,
  copyOf,
  multipleOf,
  skewPart,
  sumOf,
  symmetricPart,
  zeroMatrix,
} from "../../../templates/runtime/algebra/matrix.js";
import * as polar from "../../../templates/runtime/algebra/polar.js";
import { addProduct, adjointTimes, productOf, timesAdjoint } from "../../../templates/runtime/algebra/products.js";
import { factorQr } from "../../../templates/runtime/algebra/qr.js";
import { factorSchur } from "../../../templates/runtime/algebra/schur.js";
import * as systems from "../../../templates/runtime/algebra/solve.js";
import { factorSvd } from "../../../templates/runtime/algebra/svd.js";
import { column, compose, expectNaN, expectNear, expectOrthonormal, expectReference } from "./support.js";
import { matrix, orthonormal, pool, random, reference, WIDTHS } from "./support.js";

const SCALES = [1, 1e-100, 1e100, 1e-200, 1e200];
const SHAPES = [
  [1, 1],
  [2, 2],
  [3, 3],
  [5, 1],
  [7, 4],
  [12, 12],
  [60, 9],
];
const fromRule = (n, entry) =>
  matrix(Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j))));

/** Random matrices, with those of low rank, of graded or equal singular values, and of zeros and ones. */
function* specimens(rows, columns, width) {
  const spectrum = (rule) =>
    compose(
      orthonormal(rows, columns, width),
      Array.from({ length: columns }, (_, i) => rule(i)),
      orthonormal(columns, columns, width),
    );
  for (const scale of SCALES) yield multipleOf(scale, random(rows, columns, width));
  yield* [(i) => 10 ** (-3 * i), (i) => i % 2, () => 2, (i) => Number(i === 0), (i) => 1 + 1e-15 * i].map(spectrum);
  const zero = zeroMatrix(random(rows, columns, width));
  yield zero;
  const ones = copyOf(zero);
  ones.entries.fill(1);
  yield ones;
}

const belowDiagonal = ({ columns, width, entries }, gap = 0) =>
  [...entries].filter((_, at) => Math.floor(at / width / columns) > (Math.floor(at / width) % columns) + gap);

describe.each(WIDTHS)("with %i numbers in an entry", (width) => {
  test("products agree with ml-matrix, with either side flipped", () => {
    for (const [rows, inner, columns] of [
      [1, 1, 1],
      [2, 3, 4],
      [5, 2, 7],
      [9, 8, 3],
    ]) {
      const [a, b, start] = [random(rows, inner, width), random(inner, columns, width), random(rows, columns, width)];
      const wanted = reference(a).mmul(reference(b));
      for (const found of [productOf(a, b), adjointTimes(adjointOf(a), b), timesAdjoint(a, adjointOf(b))])
        expectReference(found, wanted);
      expectReference(
        addProduct(copyOf(start), -2, adjointOf(a), adjointOf(b), true, true),
        reference(start).sub(wanted.mul(2)),
      );
    }
  });

  test.each(SHAPES)("QR of %i by %i", (rows, columns) => {
    for (const a of specimens(rows, columns, width)) {
      const q = copyOf(a);
      const r = factorQr(q);
      expectOrthonormal(q);
      expectNear(productOf(q, r), a);
      expect(belowDiagonal(r).some(Boolean)).toBe(false);
      for (let i = 0; i < columns; i++) {
        expect(r.entries[i * (columns + 1) * width]).toBeGreaterThanOrEqual(0);
        if (width === 2) expect(r.entries[i * (columns + 1) * 2 + 1]).toBe(0);
      }
    }
  });

  test.each(SHAPES)("SVD of %i by %i", (rows, columns) => {
    for (const a of specimens(rows, columns, width)) {
      const [left, right] = [copyOf(a), pool.take(columns, columns, width)];
      const values = factorSvd(left, right);
      expectOrthonormal(left);
      expectOrthonormal(right);
      expectNear(compose(left, values.entries, right), a);
      const size = values.entries[0] || 1;
      const wanted = new SingularValueDecomposition(reference(a).div(size)).diagonal.filter((_, i) => i % width === 0);
      expectNear(multipleOf(1 / size, values), column(wanted));
    }
  });

  test.each([1, 2, 3, 10, 25])("symmetric eigenvalues of order %i", (n) => {
    const repeated = compose(
      orthonormal(n, n, width),
      Array.from({ length: n }, (_, i) => i % 3),
    );
    const wilkinson = withWidth(
      fromRule(n, (i, j) => (i === j ? Math.abs(i - (n - 1) / 2) : Number(Math.abs(i - j) === 1))),
      width,
    );
    for (const a of [...[...specimens(n, n, width)].map(symmetricPart), repeated, wilkinson]) {
      const vectors = copyOf(a);
      const values = symmetricEigen(vectors);
      expectOrthonormal(vectors);
      expectNear(compose(vectors, values.entries), a);
      const size = Math.max(...values.entries.map(Math.abs)) || 1;
      const wanted = new EigenvalueDecomposition(reference(a).div(size), { assumeSymmetric: true }).realEigenvalues;
      expectNear(multipleOf(1 / size, values), column(wanted.filter((_, i) => i % width === 0)));
    }
  });

  test.each([1, 2, 3, 4, 7, 20])("Schur form of order %i", (n) => {
    const patterns = [
      (i, j) => Number(j === (i + 1) % n),
      (i, j) => Number(i === j + 1),
      (i, j) => Number(i >= j),
      (i, j) => Number(i + j === n - 1),
    ];
    const q = orthonormal(n, n, width);
    const hard = patterns.map((rule) => withWidth(fromRule(n, rule), width));
    const turned = hard.map((a) => timesAdjoint(productOf(q, a), q));
    for (const a of [...specimens(n, n, width), ...hard, ...turned, q, skewPart(q)]) {
      const t = copyOf(a);
      const basis = factorSchur(t);
      expectOrthonormal(basis, 2e-14);
      expectNear(timesAdjoint(productOf(basis, t), basis), a, 2e-14);
      expect(belowDiagonal(t, 2 - width).some(Boolean)).toBe(false);
      for (let i = 0; i < n - 1 && width === 1; i++) {
        const [first, above, below, second] = [0, 1, n, n + 1].map((at) => t.entries[i * (n + 1) + at]);
        if (below === 0) continue;
        // Its eigenvalues are not real, but for the rounding of these quotients.
        expect(((first - second) / 2 / below) ** 2).toBeLessThan((-above / below) * (1 + 1e-15));
        expect(t.entries[(i + 1) * (n + 1) + n] || 0).toBe(0);
      }
    }
  });

  test.each([1, 3, 8])("systems of order %i agree with ml-matrix", (n) => {
    const [a, b] = [random(n, n, width), random(n, 2, width)];
    const definite = compose(
      orthonormal(n, n, width),
      Array.from({ length: n }, (_, i) => i + 1),
    );
    for (const scale of SCALES) {
      expectReference(
        multipleOf(scale, systems.solveLeft(multipleOf(scale, a), b)),
        solve(reference(a), reference(b)),
        1e-12,
      );
      const lower = systems.choleskyFactor(multipleOf(scale, definite));
      expectNear(timesAdjoint(lower, lower), multipleOf(scale, definite));
      expect(belowDiagonal(adjointOf(lower)).some(Boolean)).toBe(false);
      if (width === 1) expect(systems.determinantSign(multipleOf(scale, a))).toBe(Math.sign(determinant(reference(a))));
    }
    expectReference(systems.inverseMatrix(a), inverse(reference(a)), 1e-12);
    const upper = factorQr(random(n + 3, n, width));
    if (width === 2) upper.entries[1] = 0.7;
    expectNear(productOf(upper, systems.solveTriangular(upper, b, true)), b);
    expectNear(adjointTimes(upper, systems.solveTriangular(adjointOf(upper), b, false)), b);
  });

  test("singular and indefinite matrices give NaN", () => {
    const singular = withWidth(
      matrix([
        [1, 2],
        [2, 4],
      ]),
      width,
    );
    expectNaN(systems.inverseMatrix(singular));
    expectNaN(systems.choleskyFactor(singular));
    expectNaN(systems.solveTriangular(zeroMatrix(singular), singular, true));
    expect(systems.determinantSign(withWidth(singular, 1))).toBe(0);
  });

  test.each(["polarFactor", "polarByNewton", "polarByRectangularNewton", "polarBySchulz"])("%s", (name) => {
    for (const [rows, columns] of SHAPES) {
      const [left, right] = [orthonormal(rows, columns, width), orthonormal(columns, columns, width)];
      const wanted = timesAdjoint(left, right);
      for (const spread of [0, 1e-7, 1e-6, 1e-4, 0.2, 3, 50]) {
        const a = compose(
          left,
          Array.from({ length: columns }, (_, i) => 1 + (spread * (i + 1)) / columns),
          right,
        );
        for (const scale of SCALES) expectNear(polar[name](multipleOf(scale, a)), wanted);
      }
      const skewed = compose(
        left,
        Array.from({ length: columns }, (_, i) => (i === 1 ? 1e-8 : 1)),
        right,
      );
      expectOrthonormal(polar[name](skewed));
      expectNear(polar[name](skewed), wanted, 1e-6);
      expectNaN(polar[name](sumOf(wanted, -1, wanted)));
      if (columns > 1)
        expectNaN(
          polar[name](
            compose(
              left,
              Array.from({ length: columns }, (_, i) => Math.sign(i)),
              right,
            ),
          ),
        );
    }
  });
});
