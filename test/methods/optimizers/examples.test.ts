import { expect, it } from "vitest";
import { cotangent } from "../../cli/support.js";
import { expectNear } from "../../support.js";
import { total, upTo } from "./support.js";

/** The eigenvalues of the matrix min(i, j) + 1 of order 12, descending. */
const staircase = upTo(12).map((k) => 0.25 / Math.sin(((2 * k + 1) * Math.PI) / 50) ** 2);
const squares = (values) => total(values.map((value) => value ** 2));

it.each([
  ["rayleigh-quotient", 2 - 2 * Math.cos(Math.PI / 101)],
  ["joint-diagonalization", total([-1, 0, 1].map((power) => squares(upTo(6).map((s) => (s + 1) ** power))))],
  ["max-cut", 10 * Math.cos(0.8 * Math.PI)],
  ["symplectic-eigenvalues", 2 * (Math.sqrt(2 - Math.SQRT2) + Math.SQRT2)],
  ["low-rank-approximation", squares(staircase.slice(3))],
  // Each point is at the distance log(2) from the mean.
  ["hyperbolic-mean", 2 * Math.LN2 ** 2],
])("cotangent run finds the least cost of %s", async (name, cost) => {
  const { status, out } = await cotangent("run", `specs/${name}.yaml`, "--json", "--no-verify");
  expect(status).toBe(0);
  expectNear(JSON.parse(out).cost / cost, 1, 1e-12);
});

it.each(["matrix-completion", "fixed-rank-completion"])("cotangent run fits every entry in %s", async (name) => {
  const { status, out } = await cotangent("run", `specs/${name}.yaml`, "--json", "--no-verify");
  expect([status, JSON.parse(out).cost < 1e-20]).toEqual([0, true]);
});

it("cotangent run fits the curve to its file", async () => {
  const { out } = await cotangent("run", "specs/curve-fit.yaml", "--json", "--no-verify");
  expectNear(JSON.parse(out).point, [2, 0.4, 3, 0.5], 0.01);
});
