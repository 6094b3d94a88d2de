import { solve } from "ml-matrix";
import { beforeEach, describe, expect, test } from "vitest";
import { bicgstab, gmres, minres } from "../../../templates/runtime/algebra/krylov.js";
import {
  addToDiagonal,
  frobeniusNorm,
  multipleOf,
  skewPart,
  sumOf,
  zeroMatrix,
} from "../../../templates/runtime/algebra/matrix.js";
import { productOf } from "../../../templates/runtime/algebra/products.js";
import {
  column,
  compose,
  expectNaN,
  expectNear,
  expectReference,
  matrix,
  orthonormal,
  random,
  reference,
} from "./support.js";

const n = 20;
const spectrum = (rule, size = n) =>
  compose(
    orthonormal(size, size, 1),
    Array.from({ length: size }, (_, i) => rule(i)),
  );

function run(method, a, b, tolerance = 1e-12, most = 400, inner = undefined) {
  const x = random(b.rows, 1, 1);
  let products = 0;
  const multiply = (v, result) => (products++, result.set(productOf(a, column([...v])).entries));
  const solver = method(b.rows, inner);
  solver(multiply, random(b.rows, 1, 1).entries, x.entries, 0.1, 3);
  products = 0;
  const residual = solver(multiply, b.entries, x.entries, tolerance, most);
  return { x, residual, products, actual: frobeniusNorm(sumOf(b, -1, productOf(a, x))) / frobeniusNorm(b) };
}

describe.each([minres, gmres, bicgstab])("%o", (method) => {
  let b, definite;
  beforeEach(() => void ([b, definite] = [random(n, 1, 1), spectrum((i) => 1 + i * i)]));

  test("agrees with ml-matrix at any scale", () => {
    const systems = [definite, spectrum((i) => i - 6.5)];
    if (method === gmres || method === bicgstab) systems.push(addToDiagonal(random(n, n, 1), 6));
    for (const a of systems) {
      for (const [left, right] of [
        [1, 1],
        [1e100, 1e-100],
        [1e-100, 1e200],
      ]) {
        const { x, residual } = run(method, multipleOf(left, a), multipleOf(right, b));
        expect(residual).toBeLessThanOrEqual(1e-12);
        expectReference(multipleOf(left / right, x), solve(reference(a), reference(b)), 1e-9);
      }
    }
  });

  test("stops after `most` products, with the residual of its best x", () => {
    let previous = 1;
    for (let most = 0; most < 12; most++) {
      const { residual, actual, products } = run(method, definite, b, 0, most);
      expect(products).toBe(most);
      expect(actual).toBeCloseTo(residual, 12);
      expect(residual).toBeLessThanOrEqual(previous);
      previous = residual;
    }
  });

  test.each([1e-12, 0])("solves a singular consistent system to the tolerance %f", (tolerance) => {
    const a = spectrum((i) => Math.max(0, i - 4));
    const wanted = productOf(a, b);
    const { x, actual } = run(method, a, productOf(a, wanted), tolerance);
    expect(actual).toBeLessThan(2e-12);
    expectNear(x, wanted, 1e-9);
  });

  test("tells the truth about a system with no solution", () => {
    for (const a of [spectrum((i) => Math.max(0, i - 4)), zeroMatrix(definite)]) {
      const { residual, actual } = run(method, a, b);
      expect(actual).toBeLessThanOrEqual(1);
      expect(residual).toBeCloseTo(actual, 3);
    }
  });

  test("takes the inner product in which the operator is symmetric", () => {
    const weights = Array.from({ length: n }, (_, i) => 1 + i);
    const a = productOf(
      matrix(weights.map((weight, i) => weights.map((_, j) => (i === j ? 1 / weight : 0)))),
      definite,
    );
    const inner = (u, v) => weights.reduce((total, weight, i) => total + weight * u[i] * v[i], 0);
    expect(run(method, a, b, 1e-12, 400, inner).actual).toBeLessThan(1e-11);
  });

  test("zero gives zero, and NaN gives NaN", () => {
    expect(run(method, definite, zeroMatrix(b))).toMatchObject({ residual: 0, products: 0, x: zeroMatrix(b) });
    for (const { x, residual } of [
      run(method, multipleOf(NaN, definite), b),
      run(method, definite, multipleOf(NaN, b)),
    ]) {
      expect(residual).toBeNaN();
      expectNaN(x);
    }
  });
});

test.each([gmres, bicgstab])("%o solves a skew system", (method) => {
  expect(run(method, skewPart(random(4, 4, 1)), random(4, 1, 1)).actual).toBeLessThan(1e-10);
});

test("gmres goes on after a restart", () => {
  const [b, x] = [random(1200, 1, 1).entries, new Float64Array(1200)];
  let products = 0;
  const multiply = (v, result) => (products++, v.forEach((entry, i) => (result[i] = (1 + i * 30) * entry)));
  expect(gmres(1200)(multiply, b, x, 1e-13, 2000)).toBeLessThanOrEqual(1e-13);
  expect(products).toBeGreaterThan(201);
  expectNear(column([...x]), column([...b].map((entry, i) => entry / (1 + i * 30))), 1e-10);
});
