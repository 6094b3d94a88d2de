import { describe, expect, it } from "vitest";
import { generate } from "../../generator/index.js";
import { expectNear, load, oneDegree } from "../support.js";

const costOf = (minimize, variables = ["x"], more = {}) => load({ variables, minimize, methods: ["lbfgs"], ...more });

describe("gradients", () => {
  it.each([
    ["1 - -2*x", 5, 2],
    ["x*sqrt(1 + x^2)", 2, 9 / Math.sqrt(5)],
    ["atan2(1, x)", 1, -0.5],
    ["(x^2)^0.5", -3, -1],
    ["x^x", 2, 4 * (1 + Math.LN2)],
    ["1.054571817e-34*x^2", 1, 2.109143634e-34],
    ["where(x > 0, sqrt(x), 0)", -1, 0],
    ["where(x > 0, sqrt(x), 0)", 0, 0],
    ["where(x > 0, sqrt(x), 0)", 1, 0.5],
    ["abs(x) + sign(x) + min(x, 1, 3*x)", -2, 2],
  ])("%s at %d", async (formula, x, expected) => {
    expectNear((await costOf(formula)).gradient({ x }).x, expected, 1e-15 * Math.abs(expected));
  });

  it.each([3, "runtime"])("norm(x)^2 is smooth at 0, with the size %s", async (n) => {
    const module = await costOf("norm(x)^2", { x: "n" }, { sizes: { n }, derivatives: ["gradient", "hessian"] });
    expectNear(module.gradient({ x: [0, 0, 0] }), [0, 0, 0], 0);
    expectNear(module.hessian({ x: [0, 0, 0] }), [2, 0, 0, 0, 2, 0, 0, 0, 2], 0);
  });

  it("of a small determinant hold at a singular matrix", async () => {
    expectNear((await costOf("det(X)", { X: [2, 2] })).gradient({ X: [1, 2, 2, 4] }), [4, -2, -2, 1], 0);
  });

  it("logdet holds where the determinant overflows, and is NaN where that is negative", async () => {
    const { cost } = await costOf("logdet(diag(x))", { x: 5 });
    expectNear(cost({ x: [1e200, 1e200, 1e200, -1, -1] }), 600 * Math.LN10, 1e-12);
    expect(cost({ x: [1, 1, 1, 1, -1] })).toBeNaN();
  });

  it("grow linearly with the depth of nesting", async () => {
    const nested = (depth) => {
      const steps = Array.from({ length: depth }, (_, k) => [`x${k + 1}`, `sin(x${k})*cos(x${k})`]);
      return { variables: ["x0"], let: Object.fromEntries(steps), minimize: `x${depth}` };
    };
    const [short, medium, long] = [20, 40, 60].map((depth) => generate(nested(depth), { verify: false }).source.length);
    expect((long - medium) / (medium - short)).toBeLessThan(1.2);
    expect((await load(nested(40))).gradient({ x0: 0 })).toEqual({ x0: 1 });
  });

  it("take a flat sum of 20,000 terms", async () => {
    const terms = Array.from({ length: 20_000 }, (_, k) => `(x - ${k})^2`);
    const { cost, gradient } = await costOf(terms.join(" + "), ["x"], { derivatives: ["gradient"] });
    expect(cost({ x: 0 })).toBe((19_999 * 20_000 * 39_999) / 6);
    expect(gradient({ x: 0 }).x).toBe(-19_999 * 20_000);
  });
});

describe("a Hamiltonian's functions", () => {
  it("match closed forms, with coordinates before momenta", async () => {
    const module = await load({
      coordinates: ["x", "y"],
      momenta: ["u", "v"],
      parameters: { a: 2 },
      hamiltonian: "a*x^2*v + y*u^3 + t*x",
    });
    const point = { x: 1, y: 2, u: 3, v: 4 };
    expect(module.hamiltonian(point, { a: 5 }, 7)).toBe(20 + 54 + 7);
    expect(module.gradient(point, {}, 7)).toEqual({ x: 23, y: 27, u: 54, v: 2 });
    expectNear(
      module.hessian(point),
      [
        [16, 0, 0, 4],
        [0, 0, 27, 0],
        [0, 27, 36, 0],
        [4, 0, 0, 0],
      ],
      0,
    );
    expect(module.hessianVector(point, { x: 1, y: 0, u: 1, v: 0 })).toEqual({ x: 16, y: 27, u: 36, v: 4 });
  });
});

describe("Taylor coefficients", () => {
  const factorial = (k) => (k === 0 ? 1 : k * factorial(k - 1));

  it("are those of a circular orbit, to order 30", async () => {
    const { taylorCoefficients } = await load({
      coordinates: { q: 2 },
      momenta: ["p"],
      hamiltonian: "dot(p, p)/2 - 1/norm(q)",
    });
    const rows = taylorCoefficients({ q: [1, 0], p: [0, 1] }, 30);
    expect(rows).toHaveLength(31);
    rows.forEach(({ q }, k) =>
      expectNear(
        q,
        [[1, 0, -1, 0][k % 4], [0, 1, 0, -1][k % 4]].map((sign) => sign / factorial(k)),
        1e-16,
      ),
    );
  });

  it("are exact for powers along a path through 0", async () => {
    const { taylorCoefficients } = await load({ state: ["q", "a", "b"], field: { q: 1, a: "q^2", b: "q^3" } });
    const rows = taylorCoefficients({ q: 0, a: 0, b: 0 }, 6);
    expectNear(
      rows.map(({ a }) => a),
      [0, 0, 0, 1 / 3, 0, 0, 0],
      0,
    );
    expectNear(
      rows.map(({ b }) => b),
      [0, 0, 0, 0, 1 / 4, 0, 0],
      0,
    );
  });

  it("pass through an inverse and a determinant", async () => {
    const field = { y: 1, a: "trace(inv((1 + y)*eye(5)))", b: "det((1 + y)*eye(5))", c: "logdet((1 + y)*eye(5))" };
    const rows = (await load({ state: Object.keys(field), field })).taylorCoefficients({ y: 0, a: 0, b: 0, c: 0 }, 4);
    expectNear(
      rows.slice(1),
      [
        [1, 5, 1, 0],
        [0, -5 / 2, 5 / 2, 5 / 2],
        [0, 5 / 3, 10 / 3, -5 / 6],
        [0, -5 / 4, 10 / 4, 5 / 12],
      ],
      1e-15,
    );
  });

  it("follow the time, and start at order 0", async () => {
    const { taylorCoefficients } = await load(oneDegree("-q*exp(t)", "rk4", { derivatives: ["taylorCoefficients"] }));
    expectNear(
      taylorCoefficients({ q: 0, p: 5 }, 4, {}, 1).map(({ p }) => p),
      [5, Math.E, Math.E / 2, Math.E / 6, Math.E / 24],
      1e-15,
    );
    expect(taylorCoefficients({ q: 1, p: 5 }, 0)).toEqual([{ q: 1, p: 5 }]);
  });
});
