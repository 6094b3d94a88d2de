import { expect, it } from "vitest";
import { findDeterminant } from "../../templates/runtime/equations.js";

it("keeps a determinant's digits where the product of its first pivots underflows", () => {
  const [matrix, result] = [Float64Array.of(1e-161, 0, 0, 0, 1e-161, 0, 0, 0, 1e300), new Float64Array(2)];
  findDeterminant(undefined, matrix, matrix.slice(), new Float64Array(3), result);
  expect(result[0] / 1e-22).toBeCloseTo(1, 11);
});
