import { describe, expect, test } from "vitest";
import { withWidth } from "../../../templates/runtime/algebra/conversions.js";
import { symmetricEigen, symmetricFunction } from "../../../templates/runtime/algebra/eigen.js";
import { matrixExponential } from "../../../templates/runtime/algebra/exponential.js";
import { matrixLogarithm, matrixSquareRoot, unitaryLogarithm } from "../../../templates/runtime/algebra/logarithm.js";
import {
  addToDiagonal,
  copyOf,
  frobeniusNorm,
  identityMatrix,
  multipleOf,
  setBlock,
} from "../../../templates/runtime/algebra/matrix.js";
import { skewPart, symmetricPart, zeroMatrix } from "../../../templates/runtime/algebra/matrix.js";
import {
  polarByNewton,
  polarByRectangularNewton,
  polarBySchulz,
  polarFactor,
} from "../../../templates/runtime/algebra/polar.js";
import { productOf, timesAdjoint } from "../../../templates/runtime/algebra/products.js";
import { factorQr } from "../../../templates/runtime/algebra/qr.js";
import { factorSchur } from "../../../templates/runtime/algebra/schur.js";
import { choleskyFactor, inverseMatrix } from "../../../templates/runtime/algebra/solve.js";
import { factorSvd } from "../../../templates/runtime/algebra/svd.js";
import { compose, expectNaN, expectNear, matrix, orthonormal, pool, random, WIDTHS } from "./support.js";

const withNorm = (size, a) => multipleOf(size / frobeniusNorm(a), a);
const turn = (angle) =>
  matrix([
    [Math.cos(angle), -Math.sin(angle)],
    [Math.sin(angle), Math.cos(angle)],
  ]);

/** A rotation by the angles in planes at random, and its logarithm. */
function rotation(n, angles, width) {
  const basis = orthonormal(n, n, width);
  const [blocks, logarithm] = [identityMatrix(basis), zeroMatrix(basis)];
  angles.forEach((angle, k) => {
    setBlock(blocks, 2 * k, 2 * k, withWidth(turn(angle), width));
    setBlock(
      logarithm,
      2 * k,
      2 * k,
      withWidth(
        matrix([
          [0, -angle],
          [angle, 0],
        ]),
        width,
      ),
    );
  });
  return [blocks, logarithm].map((a) => timesAdjoint(productOf(basis, a), basis));
}

test("closed forms, defective matrices among them", () => {
  const jordan = matrix([
    [4, 1, 0],
    [0, 4, 1],
    [0, 0, 4],
  ]);
  const band = (a, b, c) =>
    matrix([
      [a, b, c],
      [0, a, b],
      [0, 0, a],
    ]);
  expectNear(matrixExponential(jordan), multipleOf(Math.exp(4), band(1, 1, 0.5)));
  expectNear(matrixLogarithm(jordan), band(Math.log(4), 1 / 4, -1 / 32));
  expectNear(matrixSquareRoot(jordan), band(2, 1 / 4, -1 / 64));
  for (const angle of [1e-9, 0.01, 0.17, 0.6, 1.4, 3, 40])
    expectNear(
      matrixExponential(
        matrix([
          [0, -angle],
          [angle, 0],
        ]),
      ),
      turn(angle),
    );
  expectNear(matrixLogarithm(matrix([[[-1, 0]]])), matrix([[[0, Math.PI]]]));
  expectNear(matrixLogarithm(matrix([[[-2, 0]]])), matrix([[[Math.LN2, Math.PI]]]));
  expectNear(matrixSquareRoot(matrix([[[-4, 0]]])), matrix([[[0, 2]]]));
  expectNear(
    matrixLogarithm(
      matrix([
        [1, 1e-12],
        [0, 1],
      ]),
    ),
    matrix([
      [0, 1e-12],
      [0, 0],
    ]),
  );
  const ones = matrix([
    [1, 1, 1],
    [1, 1, 1],
    [1, 1, 1],
  ]);
  expectNear(matrixSquareRoot(ones), multipleOf(1 / Math.sqrt(3), ones), 1e-7);
});

test.each([matrixExponential, matrixLogarithm, matrixSquareRoot])(
  "entries in different units cost %o no digits",
  (f) => {
    const a = addToDiagonal(multipleOf(0.3, random(4, 4, 1)), 2);
    const inUnits = (b, base) =>
      matrix([0, 1, 2, 3].map((i) => [0, 1, 2, 3].map((j) => b.entries[4 * i + j] * base ** (i - j))));
    expectNear(inUnits(f(inUnits(a, 1e4)), 1e-4), f(a), 3e-14);
  },
);

test("where there is no logarithm or root, it is NaN", () => {
  expectNaN(
    matrixLogarithm(
      matrix([
        [1, 2],
        [0, 0],
      ]),
    ),
  );
  expectNaN(
    matrixLogarithm(
      matrix([
        [1, 2],
        [3, -4],
      ]),
    ),
  );
  expectNaN(
    matrixSquareRoot(
      matrix([
        [1, 2],
        [3, -4],
      ]),
    ),
  );
  expectNaN(
    matrixSquareRoot(
      matrix([
        [0, 1],
        [0, 0],
      ]),
    ),
  );
  expectNaN(
    unitaryLogarithm(
      matrix([
        [0, 1],
        [1, 0],
      ]),
    ),
  );
});

test("the logarithm of diag(-1, 1, -1) is an axis times pi", () => {
  const half = matrix([
    [-1, 0, 0],
    [0, 1, 0],
    [0, 0, -1],
  ]);
  for (const logarithm of [unitaryLogarithm, matrixLogarithm])
    expect([...logarithm(half).entries].map(Math.abs)).toEqual([0, 0, Math.PI, 0, 0, 0, Math.PI, 0, 0]);
});

describe.each(WIDTHS)("with %i numbers in an entry", (width) => {
  test.each([1, 2, 3, 6, 15])("functions of order %i invert each other, and agree with the spectrum", (n) => {
    for (const size of [0.01, 0.2, 0.9, 2, 3]) {
      const a = withNorm(size, random(n, n, width));
      const exponential = matrixExponential(a);
      expectNear(matrixLogarithm(exponential), a, 3e-14 * Math.max(1, n / size));
      expectNear(matrixSquareRoot(exponential), matrixExponential(multipleOf(0.5, a)), 3e-14);
      const symmetric = withNorm(5 * size, symmetricPart(a));
      expectNear(matrixExponential(symmetric), symmetricFunction(symmetric, Math.exp), 1e-13);
    }
    const basis = orthonormal(n, n, width);
    for (const scale of [1, 1e-100, 1e100]) {
      const values = Array.from({ length: n }, (_, i) => scale * (2 + (i % 2)));
      const a = compose(basis, values);
      expectNear(matrixLogarithm(a), compose(basis, values.map(Math.log)), 3e-14);
      expectNear(matrixSquareRoot(a), compose(basis, values.map(Math.sqrt)));
      expectNear(symmetricFunction(a, Math.sqrt), compose(basis, values.map(Math.sqrt)));
    }
  });

  test("logarithms of rotations, at and near half turns and with repeated angles", () => {
    const { PI } = Math;
    for (let round = 0; round < 10; round++) {
      for (const angles of [
        [1],
        [2.3, 2.3],
        [3, 3, 0.1],
        [PI],
        [PI, PI],
        [PI - 1e-9],
        [PI - 1e-9, PI, PI - 1e-13],
        [PI - 1e-15, 1e-9],
      ]) {
        const [q, wanted] = rotation(2 * angles.length + (round % 3), angles, width);
        for (const found of [unitaryLogarithm(q), matrixLogarithm(q)]) {
          expectNear(matrixExponential(found), q);
          expectNear(skewPart(found), found);
          expect(frobeniusNorm(found)).toBeCloseTo(frobeniusNorm(wanted), 13);
          if (angles[0] <= 3 || (width === 1 && angles[0] === PI - 1e-9 && angles.length === 1))
            expectNear(found, wanted, 1e-13);
        }
      }
    }
  });

  test("a small rotation keeps all the digits of its logarithm", () => {
    for (const size of [1e-3, 1e-9, 1e-100]) {
      const wanted = withNorm(size, skewPart(random(5, 5, width)));
      expectNear(unitaryLogarithm(matrixExponential(wanted)), wanted);
    }
  });

  const pure = [matrixExponential, matrixLogarithm, matrixSquareRoot, unitaryLogarithm, inverseMatrix, choleskyFactor];
  pure.push(polarFactor, polarByNewton, polarByRectangularNewton, polarBySchulz, (a) => symmetricFunction(a, Math.abs));
  const overwriting = [factorQr, factorSchur, symmetricEigen, (a) => factorSvd(a, a.pool.take(4, 4, width))];

  test("an entry that is not finite gives NaN", () => {
    for (const routine of [...pure, ...overwriting]) {
      for (const entry of [NaN, Infinity]) {
        const a = identityMatrix(random(4, 4, width));
        a.entries[5 * width] = entry;
        expectNaN(routine(a));
      }
    }
  });

  test("a routine keeps only its result from the pool, uses the same one again, and leaves its input alone", () => {
    const a = addToDiagonal(symmetricPart(random(4, 4, width)), 9);
    const before = copyOf(a);
    for (const routine of pure) {
      const mark = pool.mark;
      const first = routine(a);
      const entries = first.entries.slice();
      expect(pool.mark).toBe(mark + 1);
      pool.release(mark);
      expect(routine(a)).toBe(first);
      expect(first.entries).toEqual(entries);
      expect(a.entries).toEqual(before.entries);
    }
  });
});
