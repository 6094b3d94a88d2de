// The last coefficients of a series can be small by chance. The step must not follow them.
import { expect, it } from "vitest";
import { example, expectNear, load, stateAt } from "../support.js";

it("a pendulum let go from the horizontal, whose series goes in fourth powers, is right at every tolerance", async () => {
  const { taylor, gauss } = await load(
    example("double-pendulum", { methods: { taylor: "taylor", gauss: { method: "gauss", order: 12, h: 0.01 } } }),
  );
  const exact = stateAt(gauss, 1);
  for (let digits = 5; digits <= 18; digits += 0.5) {
    const run = taylor({ tolerance: 10 ** -digits });
    run.advanceTo(1);
    expectNear(run.state, exact, Math.max(100 * 10 ** -digits, 1e-12));
  }
});

it("a high power of the time is followed from just after zero", async () => {
  const { taylor } = await load({ state: ["x"], field: { x: "t^29*x" }, initial: { x: 1 }, methods: ["taylor"] });
  for (const t of [0, 1e-9, 1e-3, 0.03]) {
    const run = taylor({ t });
    run.advanceTo(1.1);
    expectNear(run.state.x, Math.exp(1.1 ** 30 / 30), 1e-13);
  }
});

it("rounding in the field does not shorten the steps", async () => {
  const { taylor } = await load(
    example("kepler", {
      parameters: { centre: 0 },
      hamiltonian: "dot(p, p)/2 - 1/norm(q - centre)",
      initial: { q: "[0.4, 0] + centre", p: [0, 2] },
      invariants: {},
      methods: ["taylor"],
    }),
  );
  const [near, far] = [0, 1e7].map((centre) => taylor({ parameters: { centre } }));
  for (const run of [near, far]) run.advanceTo(20);
  expect(far.steps).toBeLessThan(1.1 * near.steps);
});
