// Each check fails on a module that is broken in its way.
import { describe, expect, it } from "vitest";
import { generate } from "../../generator/index.js";
import { Build, withProblem } from "../../generator/pipeline.js";
import { readSetting } from "../../generator/spec/setting.js";
import { moduleLoader } from "../../generator/verify/compiler.js";
import { checkTypes, measureClaims } from "../../generator/verify/verify.js";
import { checkOnManifolds } from "../../templates/runtime/checks/defects.js";
import { Space } from "../../templates/runtime/checks/space.js";
import { built, MANIFOLDS } from "../manifolds/support.js";
import { doubts, example, oneDegree } from "../support.js";

/** The checks that fail once `from` is replaced by `to` in the source, and the first method makes further claims. */
function failures(spec, from, to, claims = {}) {
  return withProblem(JSON.stringify(spec), "spec.yaml", (problem) => {
    const build = new Build(problem);
    const source = build.emitted.source.replace(from, to);
    expect(source === build.emitted.source).toBe(from === "");
    const specimen = build.specimen(readSetting(problem, "spec.yaml"));
    Object.assign(specimen.subject.methods[0]?.claims ?? {}, claims);
    const checks = measureClaims(problem, moduleLoader(source, "broken")(), specimen);
    return checks
      .filter(({ outcome, detail }) => outcome === "failed" && !detail.startsWith("it throws"))
      .map(({ subject, claim }) => `${subject} ${claim}`);
  });
}

const kepler = (method) => example("kepler", { methods: { method } });
/** Runs a statement at the end of a kernel. */
const after = (kernel, statement) => [new RegExp(`(?<=^function ${kernel}\\([^]*?)^}`, "m"), `${statement}\n}`];

describe("a broken kernel is caught", () => {
  it.each([
    ["hamiltonian matches an interpreter", "verlet", ...after("evaluateEnergy", "w.value[0] += 1e-6;")],
    ["gradient matches differences", "verlet", ...after("evaluateField", "w.result[2] *= 1.001;")],
    ["hessian matches differences", "verlet", ...after("multiplyByHessian", "w.result[1] *= 1.001;")],
    ["hessianVector matches differences", "verlet", ...after("multiplyByHessian", "w.result[1] *= 1.001;")],
    ["taylorCoefficients match differences", "verlet", ...after("extendSeries", "w.coefficients[17] *= 1.001;")],
    [
      "method follows the field",
      "verlet",
      /(?<=^function verletSteps|^function methodSteps)([^]*?)const mu = /m,
      "$1const mu = 1.001 * ",
    ],
    [
      "method has order 4",
      "rk4",
      "0.5, 0.5, 1]",
      "0.5, 0.5, 1], a: [0, 0, 0, 0, 0.5, 0, 0, 0, 0.25, 0.25, 0, 0, 0, 0, 1, 0]",
    ],
    ["method has order 8", { method: "composition", order: 8 }, /0\.56116298/g, "0.56216298"],
    ["method meets its tolerance of 1e-15", "taylor", /(?<=x \/= 2;\s+this.stride\[0\] = )x/, "3 * x"],
    ["method is the same on both back ends", "taylor", ...after("extendSeries", "w.coefficients[8] *= 1 + 1e-12;")],
  ])("%s", (check, method, from, to) => expect(failures(kepler(method), from, to)).toContain(check));

  const moved = (statement) => ["addCompensated(point, carry, result, compensated);", `$& ${statement}`];
  it.each([
    ["is a Poisson map", "rigid-body", "moser-veselov", ...moved("point[0] += 1e-3 * result[0];")],
    ["keeps the energy", "rigid-body", "discrete-gradient", ...moved("point[0] += 1e-9 * result[0];")],
    ["keeps volume", "abc-flow", "volume-preserving", ...moved("point[0] *= 1 + 1e-5 * w.clock[1];")],
    ["stays on its constraints or manifolds", "heavy-top", "moser-veselov", ...moved("point[0] += 1e-9 * result[0];")],
    [
      "stays on its constraints or manifolds",
      "spherical-pendulum",
      "rattle",
      ...after("methodSteps", "w.q[0] *= 1 + 1e-9;"),
    ],
    [
      "keeps the eigenvalues of L",
      "toda-lax",
      { method: "isospectral", generator: { L: "B" } },
      "action.polish();",
      "point[0] += 1e-9 * action.change[0];",
    ],
  ])("method %s, on %s", (claim, name, method, from, to) => {
    expect(failures(example(name, { methods: { method }, derivatives: [] }), from, to)).toContain(`method ${claim}`);
  });

  it.each([
    ["cost matches an interpreter", ...after("evaluateCost", "w.value[0] += 1e-6;")],
    ["trustRegions improves the cost", "landscape.factor = objective.maximize ? -1 : 1", "landscape.factor = -1"],
    ["trustRegions reports the cost and gradient of its point", "cost: cost / factor + 0", "cost: cost - 1e-5"],
    ["trustRegions stays on the manifold", "if (!w) return y;", "rescale(y, 1 + 1e-11); if (!w) return y;"],
    ["riemannianGradient predicts the cost along a geodesic", ".raise(w.point, w.result);", "$& w.result[0] += 1e-3;"],
    [
      "riemannianHessianVector predicts the cost along a geodesic",
      "addProduct(product, -1, v,",
      "addProduct(product, -1.002, v,",
    ],
    ["trustRegions is the same on both back ends", ...after("multiplyRows", "product[0] += 1e-12;")],
  ])("%s", (check, from, to) => expect(failures(example("brockett"), from, to)).toContain(check));

  it.each([
    [
      "method carries its Jacobian",
      { method: "gauss", tangent: true },
      "triangle[i * n + j] = entry",
      "triangle[i * n + j] = 1.0001 * entry",
    ],
    ["method follows from its generating function", "htvi", ...after("methodAction", "w.value[0] *= 1.001;")],
    [
      "method keeps its modified Hamiltonian to order 3",
      { method: "verlet", modifiedHamiltonian: 2 },
      ...after("methodModified", "w.value[0] += w.clock[1] ** 2 * w.point[0];"),
    ],
    [
      "method is symplectic",
      { method: "htvi", monitor: "dot(q, q)" },
      ...after("methodIteration", "w.extendedResult[3] *= 1.001;"),
    ],
  ])("%s", (check, method, from, to) => expect(failures(kepler(method), from, to)).toContain(check));

  it.each([
    [
      "exp stays on the manifold",
      "return toUnitLength(addMultiple(multipleOf(Math.cos(angle)",
      "return (addMultiple(multipleOf(1.001 * Math.cos(angle)",
    ],
    ["exp sets out with the given velocity", "sinc(angle), v));", "1.001 * sinc(angle), v));"],
    ["log undoes exp", "const angle = 2 * Math.atan2", "const angle = 2.000001 * Math.atan2"],
    [
      "dist is the length of the velocity, from both ends",
      "return query.geometry.norm(",
      "return 1.000001 * query.geometry.norm(",
    ],
    ["interpolate follows one geodesic from both ends", "scaleInto(v, share, v)", "scaleInto(v, share + 1e-6, v)"],
    ["mean balances the logarithms", "weight / total", "(weight + 1e-4) / total"],
    ["retract stays on the manifold", "  toUnitLength(y);", ""],
    ["retract agrees with exp to first order", "const y = sumOf(x, 1, v);", "const y = sumOf(x, 1.001, v);"],
    [
      "transport changes a vector little over a short step",
      "let moved = factor.read(w);",
      "let moved = rescale(factor.read(w), 0.99);",
    ],
  ])("%s", (check, from, to) =>
    expect(failures({ variables: { x: { manifold: "sphere", shape: 4 } } }, from, to)).toContain(check),
  );

  it.each(Object.entries(MANIFOLDS).filter(([, [{ manifold }]]) => /^(?!euclidean|positive$)./.test(manifold ?? "")))(
    "a point beside %s",
    (_, [X]) => {
      const [module, subject] = built({ variables: { X } });
      const [space, { X: point }] = [new Space(subject.variables), module.randomPoint()];
      expect(checkOnManifolds(space, [point]).outcome).toBe("passed");
      expect(checkOnManifolds(space, [point.map((entry, i) => entry + 1e-10 * Math.sin(i * i + 1))]).outcome).toBe(
        "failed",
      );
    },
  );

  it("module passes strict type checks", () => {
    expect(checkTypes("export const first = (list: number[]): number => list[0];").outcome).toBe("failed");
    expect(checkTypes("export const now = (): number => performance.now();").outcome).toBe("failed");
    expect(checkTypes("export const first = (list: number[]): number => list[0]!;").outcome).toBe("passed");
  });
});

describe("a false claim is caught", () => {
  it.each([
    ["rk4", { symplectic: true }, "is symplectic"],
    ["rk4", { symmetric: true }, "is symmetric"],
    ["htvi", { symmetric: true }, "is symmetric"],
    ["rk4", { invariants: ["angularMomentum"] }, "keeps angularMomentum"],
    ["verlet", { order: 3 }, "has order 3"],
    [{ method: "gauss", order: 6 }, { order: 8 }, "has order 8"],
  ])("%j with %j", (method, claims, check) =>
    expect(failures(kepler(method), "", "", claims)).toEqual([`method ${check}`]),
  );
});

describe("what cannot be measured says why", () => {
  it("an exact method has no order", () => {
    expect(doubts(generate(oneDegree("p^2/2 + q", "verlet")))).toEqual([
      "method has order 2: not measurable, it is exact to rounding on this problem",
    ]);
  });

  it("no method keeps what the motion does not", () => {
    const spec = oneDegree("p^2/2 - cos(q)", "gauss", { invariants: { wrong: "q*p" } });
    expect(doubts(generate(spec))).toEqual(["method keeps wrong: not measurable, the exact motion does not keep it"]);
  });

  it("a start at rest is measured beside it", () => {
    expect(doubts(generate(oneDegree("p^2/2 - cos(q)", "verlet", { initial: { q: 0, p: 0 } })))).toEqual([]);
  });

  it("sizes that no array shows are passed to the functions of a point", () => {
    const sizes = { n: "runtime", k: "runtime", r: "runtime" };
    const variables = { X: { manifold: "fixed-rank", rank: "r", shape: ["n", "k"] } };
    const minimize = "sum((X[i, j] - sin(i*j + i))^2 for i in range(n) for j in range(k))";
    expect(doubts(generate({ sizes, variables, minimize }))).toEqual([]);
    const hamiltonian = "p^2/2 + sum(cos(q*i)/(1 + i)^3 for i in range(n))";
    const more = { sizes: { n: "runtime" }, initial: { q: 1, p: 0.5 }, derivatives: undefined };
    expect(doubts(generate(oneDegree(hamiltonian, { method: "midpoint", modifiedHamiltonian: 2 }, more)))).toEqual([]);
  });

  it("large sizes are cut down, and the result says so", () => {
    const generated = generate(
      example("fpu-chain", { run: { sizes: { n: 1e6 }, h: 0.05 }, derivatives: ["gradient"] }),
    );
    expect([doubts(generated), generated.invented]).toEqual([[], ["n = 4096"]]);
  });
});

it("a series that ends by cancellation passes", () => {
  const spec = oneDegree("p^2*(0.5 + 0.037*q)", "taylor", {
    initial: { q: 0.7, p: 0.9 },
    derivatives: ["taylorCoefficients"],
  });
  expect(generate(spec).checks.find(({ subject }) => subject === "taylorCoefficients").outcome).toBe("passed");
});
