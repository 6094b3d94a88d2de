import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { directionalDerivatives } from "../../../generator/calculus/forward.js";
import { gradient } from "../../../generator/calculus/gradient.js";
import { gaussNewtonProduct, whyNotSquares } from "../../../generator/calculus/squares.js";
import { Evaluator } from "../../../generator/graph/evaluate.js";
import { pairUp } from "../../../generator/graph/rewrite.js";
import { placeholders } from "../../../generator/graph/tuples.js";
import { withProblem } from "../../../generator/pipeline.js";
import { example, expectNear, refusal } from "../../support.js";
import { shared, upTo } from "./support.js";

/** Every residual here vanishes at x = c, where the Gauss-Newton matrix is the Hessian. */
const withCost = (minimize, work) =>
  withProblem(
    JSON.stringify({
      variables: { x: 6 },
      constants: { c: [1, 2, 3, 4, 5, 6], w: [3, 1, 4, 1, 5, 9], mixed: [1, 1, -1, 1, 1, 1] },
      let: { r: "x.^3 - c.^3", R: "outer(x, x) - outer(c, c)" },
      minimize,
    }),
    "spec.yaml",
    work,
  );

function productsAt(minimize, x) {
  return withCost(minimize, ({ cost, variables }) => {
    const directions = placeholders("v", variables);
    const values = [x, upTo(6).map(Math.cos)].map((entries) => Float64Array.from(entries));
    const evaluator = new Evaluator(pairUp([...variables, ...directions], values));
    return [
      gaussNewtonProduct(cost, variables, directions),
      directionalDerivatives(gradient(cost, variables), pairUp(variables, directions)),
    ].map(([product]) => [...evaluator.entries(product)]);
  });
}

describe("a sum of squares", () => {
  it.each([
    "norm(r)^2",
    "r'*r/2 + 7",
    "dot(r, w.*r)",
    "sum(r.^2./w)",
    "r'*diag(w)*r",
    "trace(R'*R)",
    "norm(R*c)^2 + 3*norm(r)^2",
    "sum(w[i]*r[i]^2 for i in range(6)) + sum(R[i, j]^2 for i in range(6) for j in range(i))",
    "sum(where(i < 3, r[i]^2, 2*r[i]^2 + 1) for i in range(6))",
    "sum(sum([r[i]^2 + 1 for i in range(6)][(j + 1) % 6] for j in range(6)) for k in range(2))",
    "5 - (1 - norm(r)^2)",
    "r[0]^2/x[1]^2 + r[1]^4",
  ])("%s has the Hessian's products where its residuals vanish", (minimize) => {
    expect(withCost(minimize, ({ cost, variables }) => whyNotSquares(cost, variables, 1))).toBeUndefined();
    const [found, expected] = productsAt(minimize, [1, 2, 3, 4, 5, 6]);
    expectNear(found, expected, 1e-13 * Math.hypot(...expected));
  });

  it("leaves out the residuals' own curvature elsewhere", () => {
    const [found] = productsAt("sum(w.*r.^2)", Array(6).fill(2));
    expectNear(
      found,
      [3, 1, 4, 1, 5, 9].map((weight, i) => 2 * weight * 144 * Math.cos(i)),
      1e-12,
    );
  });

  it.each([
    ["norm(r)", /is not a square/],
    ["norm(r)^2 + x[0]", /cost x\[0\] is not a square/],
    ["r[0]^2 - 2*r[1]^2", /wrong sign/],
    ["sum(mixed.*r.^2)", /wrong sign/],
    ["r[0]*r[1]", /is not a square/],
    ["exp(r[0]^2)", /is not a square/],
  ])("is not found in %s", (minimize, reason) => {
    expect(withCost(minimize, ({ cost, variables }) => whyNotSquares(cost, variables, 1))).toMatch(reason);
  });

  it("is asked for by name, with the methods that fit", () => {
    const { message } = refusal({ variables: ["x"], maximize: "x^2", methods: ["levenberg-marquardt"] });
    expect(message).toMatch(
      /does not fit: it needs a sum of squares.*x\^2 counts with the wrong sign[^]*trust-regions/,
    );
  });
});

describe("levenberg-marquardt", () => {
  const { run: _, ...spec } = example("curve-fit", { methods: ["levenberg-marquardt", "trust-regions"] });

  it("fits the example's samples with the curve that made them, to their rounding", async () => {
    const [, ...rows] = readFileSync("specs/curve-fit.csv", "utf8").trim().split("\n");
    const parameters = { samples: rows.map((row) => row.split(",").map(Number)) };
    const module = await shared(spec);
    const { status, point, iterations } = module.levenbergMarquardt({ parameters });
    expect([status, iterations <= 10]).toEqual(["converged", true]);
    expectNear(point, [2, 0.4, 3, 0.5], 0.01);
    expectNear(point, module.trustRegions({ parameters }).point, 1e-10);
  });

  it("takes the same steps whatever the units of each variable", async () => {
    const { levenbergMarquardt } = await shared({
      variables: ["a", "b"],
      parameters: { unit: 1 },
      maximize: "-sum((a/unit*(1 - exp(-b*unit*i)) - 3*(1 - exp(-0.1*i)))^2 for i in range(20))",
      initial: { a: "unit", b: "1/unit" },
      methods: ["levenberg-marquardt"],
    });
    const early = [1, 2 ** 40].map((unit) => levenbergMarquardt({ parameters: { unit }, maxIterations: 8 }).cost);
    expectNear(early[1] / early[0], 1, 1e-10);
    const skewed = levenbergMarquardt({ parameters: { unit: 2 ** 40 } });
    expect(skewed.status).toBe("converged");
    expectNear([skewed.point.a / 2 ** 40, skewed.point.b * 2 ** 40], [3, 0.1], 1e-10);
  });

  it("needs no matrix for 20,000 variables", async () => {
    const { levenbergMarquardt } = await shared({
      sizes: { n: 20_000 },
      variables: { x: "n" },
      minimize: "sum((x[i]^3 + x[(i + 1) % n] - 10)^2 for i in range(n))",
      initial: { x: "[3 + sin(i) for i in range(n)]" },
      methods: ["levenberg-marquardt"],
    });
    const { status, point } = levenbergMarquardt();
    expect(status).toBe("converged");
    expectNear(point.x, Array(20_000).fill(2), 1e-10);
  });
});
