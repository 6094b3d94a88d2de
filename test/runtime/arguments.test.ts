import { expect, it } from "vitest";
import * as brockett from "../../generated/brockett.js";
import * as chain from "../../generated/fpu-chain.js";
import * as kepler from "../../generated/kepler.js";
import { load } from "../support.js";

const A = [
  [2, 1],
  [1, 3],
];

it.each([
  [() => kepler.verlet({ initial: { q: [1, 2, 3] } }), /initial\.q must have the shape \[2\]/],
  [() => kepler.verlet({ initial: { p: [1, NaN] } }), /initial\.p\[1\] must be a finite number/],
  [() => kepler.verlet({ parameters: { mu: "1" } }), /parameters\.mu must be a finite number/],
  [() => kepler.verlet({ parameters: { nu: 1 } }), /parameters has no "nu"\. Its keys are: mu/],
  [() => kepler.verlet({ step: 1 }), /options has no "step"/],
  [() => kepler.verlet({ h: 0 }), /h must be/],
  [() => kepler.verlet({ tolerance: 1e-9 }), /takes fixed steps/],
  [() => kepler.verlet().step(1.5), /count must be a whole number/],
  [() => kepler.verlet().advanceTo(Infinity), /t must be a finite number/],
  [() => kepler.verlet().sample({ to: 1, every: 0 }), /every must be/],
  [() => kepler.verlet({ resume: kepler.gauss8().snapshot() }), /comes from "gauss order 8"/],
  [() => kepler.verlet({ resume: { ...kepler.verlet().snapshot(), format: 99 } }), /newer than this module/],
  [() => kepler.gradient({ q: [1, 0] }), /point\.p is missing/],
  [() => chain.verlet(), /size n does not follow/],
  [() => chain.verlet({ initial: { q: [1, 2, 3], p: [0, 0] } }), /initial\.p must have the shape \[3\]/],
  [() => brockett.trustRegions({ sizes: { n: 2, k: 1 } }), /parameters\.A is missing/],
  [
    () =>
      brockett.trustRegions({
        sizes: { k: 1 },
        parameters: {
          A: [
            [2, 1],
            [0, 3],
          ],
        },
      }),
    /must be symmetric/,
  ],
  [() => brockett.trustRegions({ sizes: { k: 1 }, parameters: { A: [[2, 1], [1]] } }), /A\[1\] has the shape \[1\]/],
  [() => brockett.trustRegions({ sizes: { k: 3 }, parameters: { A } }), /cannot have 3 orthonormal columns/],
])("a bad argument is named: %s", (call, words) => expect(call).toThrow(words));

it("sizes follow from nested and flat arrays alike", () => {
  expect(brockett.cost({ X: [[0], [1]] }, { A })).toBe(3);
  expect(brockett.cost({ X: Float64Array.of(1, 0, 0, 1) }, { A: A.flat() })).toBe(2 * 2 + 3);
  expect(chain.verlet({ initial: { q: [1, 2, 3] } }).state.p).toEqual(new Float64Array(3));
});

it("a change that is refused changes nothing", () => {
  const run = kepler.verlet();
  run.step(3);
  const before = run.snapshot();
  expect(() => run.set({ state: { q: [1, 1] }, parameters: { mu: NaN } })).toThrow(/parameters\.mu/);
  expect(run.snapshot()).toEqual(before);
});

it("a default follows the parameters that it uses", async () => {
  const { cost } = await load({ variables: ["x"], parameters: { b: "2*a", a: 1 }, minimize: "a + b*x" });
  expect([cost({ x: 1 }), cost({ x: 1 }, { a: 3 }), cost({ x: 1 }, { a: 3, b: 1 })]).toEqual([3, 9, 4]);
});

it("an index that leaves its array is refused", async () => {
  const { cost } = await load({
    sizes: { n: "runtime" },
    variables: { x: "n" },
    parameters: { at: { type: "index" } },
    minimize: "x[at] + x[2]",
  });
  expect(cost({ x: [1, 2, 4] }, { at: 1 })).toBe(6);
  expect(() => cost({ x: [1, 2, 4] }, { at: 3 })).toThrow(/x\[at\] reads outside/);
  expect(() => cost({ x: [1, 2, 4] }, { at: 0.5 })).toThrow(/whole number/);
  expect(() => cost({ x: [1, 2] }, { at: 0 })).toThrow(/x\[2\] reads outside/);
});
