import { describe, expect, it } from "vitest";
import { example, expectNear, refusal } from "../../support.js";
import { eigenvalues, matrixOf, mean, randomSource, shared, total, upTo, withSpectrum } from "../optimizers/support.js";

describe("Séguin and Kressner's Karcher mean", () => {
  const spec = example("karcher-continuation");
  const { between, orthonormal } = randomSource(1);
  const spectra = upTo(8).map(() => [...between(3, -1, 0), ...between(3, 2, 3)].map((power) => 10 ** power));
  const parameters = { A: spectra.map((values) => withSpectrum(orthonormal(6), values)) };
  const logDeterminant = (values) => total(values.map(Math.log));

  it.each(Object.keys(spec.methods))("has the mean log determinant all along the %s path", async (name) => {
    const { status, path, value } = (await shared(spec))[name]({ parameters, tolerance: 1e-9 });
    expect([status, path[0].value, value, path.length > 2]).toEqual(["converged", 0, 1, true]);
    for (const station of path)
      expectNear(
        logDeterminant(eigenvalues(matrixOf(station.point.X, 6))),
        station.value * mean(spectra.map(logDeterminant)),
        1e-9,
      );
  });

  it("needs fewer corrections with tangent prediction, and no more than Table 4.1", async () => {
    const module = await shared(spec);
    const [tangent, classical] = ["tangent", "classical"].map(
      (name) => module[name]({ parameters, tolerance: 1e-6 }).iterations,
    );
    expect([tangent < classical, tangent <= 9, classical <= 11]).toEqual([true, true, true]);
  });

  it("divides the indicators by 4, 4 and 2 when the step halves", async () => {
    const { adaptive } = await shared(spec);
    const [long, short] = [16, 32].map((steps) => adaptive({ parameters, from: 0.5, steps }).path[1].trial);
    expect([long.step, short.step]).toEqual([1 / 32, 1 / 64]);
    expectNear(
      ["distance", "contraction", "angle"].map((key) => long[key] / short[key]),
      [4, 4, 2],
      0.2,
    );
  });
});

describe("a scalar path", () => {
  const method = (more) => ({ method: "continuation", parameter: "s", ...more });
  const module = () =>
    shared({
      variables: ["x"],
      // The minima solve well*x^3 - bend*x = load.
      parameters: { s: 1, well: 1, bend: 1, rest: 0, load: "where(rest > 0, (s - 0.5)^2, s)" },
      minimize: "well*x^4/4 - bend*x^2/2 - load*x",
      initial: { x: -1 },
      methods: {
        adaptive: method(),
        tangent: method({ prediction: "tangent" }),
        classical: method({ prediction: "classical", corrector: { method: "lbfgs", memory: 3 } }),
      },
    });

  it("reports the fold at which it turns back, and stays on its branch", async () => {
    const { status, reason, value, point, path } = (await module()).adaptive();
    expect(status).toBe("stalled");
    expect(reason).toMatch(/turns back or ends at s = 0.3849/);
    expectNear([value, point.x], [2 / Math.sqrt(27), -1 / Math.sqrt(3)], 1e-4);
    expect(path.every((station) => station.point.x < -0.577)).toBe(true);
  });

  it.each(["adaptive", "tangent", "classical"])(
    "runs backward with %s prediction, to the value passed",
    async (name) => {
      const { status, point, path } = (await module())[name]({ parameters: { s: -6 } });
      expect([status, path.at(-1).value]).toEqual(["converged", -6]);
      expectNear(
        path.map(({ value, point: { x } }) => x ** 3 - x - value),
        path.map(() => 0),
        1e-9,
      );
      expectNear(point.x, -2, 1e-10);
    },
  );

  it.each(["tangent", "classical"])("reports a jump over the fold with %s prediction", async (name) => {
    for (const steps of [1, 3, 10, 50]) {
      const { status, reason, value, point } = (await module())[name]({ steps });
      expect([status, value < 0.385, value + 1 / steps > 0.385, point.x < 0]).toEqual(["stalled", true, true, true]);
      expect(reason).toMatch(/jumps to another branch/);
    }
  });

  it("differentiates through a default, unless that parameter is given", async () => {
    const { tangent } = await module();
    const parameters = { well: 0, bend: -2 };
    // On a straight path, exact tangents leave nothing to correct after the start.
    for (const [more, end] of [
      [{}, 0.5],
      [{ load: 3 }, 1.5],
    ]) {
      const { path, iterations, point } = tangent({ parameters: { ...parameters, ...more }, tolerance: 1e-10 });
      expect([path.length, iterations]).toEqual([11, path[0].iterations]);
      expectNear(point.x, end, 1e-10);
    }
  });

  it("passes a point at which it comes to rest", async () => {
    const { status, point } = (await module()).adaptive({ parameters: { well: 0, bend: -1, rest: 1 }, steps: 7 });
    expect(status).toBe("converged");
    expectNear(point.x, 0.25, 1e-10);
  });

  it("reports a singular Hessian, and a limit", async () => {
    const { tangent, classical } = await module();
    expect(tangent({ parameters: { bend: 0 }, initial: { x: 0 } })).toMatchObject({
      status: "stalled",
      value: 0,
      reason: expect.stringMatching(/singular/),
    });
    expect(classical({ maxIterations: 8 })).toMatchObject({ status: "max-iterations", iterations: 8 });
  });
});

it.each([
  [{ parameters: { a: 1, b: 2 } }, /needs the option "parameter"/],
  [{ parameters: { a: 1, b: [1] }, methods: { continuation: { parameter: "b" } } }, /not a real scalar/],
  [{ parameters: { a: 1, b: [1] }, run: { parameters: { b: "[a]" } } }, /would not move with a/],
])("refuses %j", (more, reason) => {
  expect(refusal({ variables: ["x"], minimize: "(x - a)^2", methods: ["continuation"], ...more }).reason).toMatch(
    reason,
  );
});
