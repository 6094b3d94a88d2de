// Every family on a nonlinear problem with unequal masses: its order against an independent answer, and all its claims.
import { describe, expect, it } from "vitest";
import { compile, generate } from "../../generator/index.js";
import { distance, doubts, expectNear, load, stateAt } from "../support.js";

const PROBLEM = {
  coordinates: ["x", "y"],
  momenta: ["u", "v"],
  hamiltonian: "u^2/3 + v^2/1.6 + (x^2 + y^2)/2 + x^2*y - y^3/3",
  initial: { x: 0.3, y: -0.2, u: 0.3, v: 0.2 },
  derivatives: [],
};
const withMethod = (method) => ({ ...PROBLEM, methods: { method }, run: { h: 0.2 } });
const exact = stateAt((await load(withMethod("taylor"))).method, 6);

const upTo8 = [1, 2, 3, 4, 5, 6, 7, 8];
const even = [2, 4, 6, 8];
const ofOrders = (orders, entry) => orders.map((order) => [{ ...entry, order }, order]);
const CASES = [
  ...ofOrders(upTo8, { method: "tvi" }),
  ...ofOrders(upTo8, { method: "htvi", type: "right" }),
  ...ofOrders(upTo8, { method: "htvi", type: "left" }),
  ...ofOrders(upTo8, { method: "hamilton-jacobi" }),
  ...ofOrders(even, { method: "htvi", type: "symmetric" }),
  ...ofOrders(even, { method: "symmetric-tvi" }),
  ...ofOrders(even, { method: "hamilton-jacobi", type: "symmetric" }),
  ...ofOrders(even, { method: "galerkin" }),
  ...ofOrders(even, { method: "lobatto" }),
  ...["tvi", "htvi", "galerkin"].flatMap((method) =>
    ["left", "right"].flatMap((quadrature) => ofOrders([1, 3], { method, quadrature })),
  ),
  ...["tvi", "htvi", "galerkin", "symmetric-tvi"].flatMap((method) =>
    ofOrders([2, 6], { method, quadrature: "lobatto" }),
  ),
  [{ method: "tvi", degree: 2, order: 6 }, 3],
  [{ method: "htvi", degree: 5, order: 2 }, 2],
  [{ method: "hamilton-jacobi", type: "miesbach-pesch" }, 4],
  [{ method: "averaged", type: "I" }, 2],
  [{ method: "averaged", type: "II" }, 2],
  [{ method: "tvi", order: 3, adjoint: true }, 3],
  [{ method: "rk4", adjoint: true }, 4],
  [{ method: "composition", base: { method: "taylor", order: 3 } }, 4],
  [{ method: "composition", order: 6, base: { method: "htvi", order: 1 } }, 6],
  [{ method: "htvi", monitor: "1 + x^2" }, 4],
  [{ method: "gauss", monitor: "arclength" }, 4],
  [{ method: "symmetric-tvi", monitor: "1 + x^2", control: "reversible" }, 4],
];

it.each(CASES)("%j has order %d, and keeps its claims", async (entry, order) => {
  const { method } = await compile(withMethod(entry));
  const h = order > 6 ? 0.3 : order > 4 ? 0.15 : order > 2 ? 0.03 : 0.005;
  const [coarse, fine] = [h, h / 2].map((step) => distance(stateAt(method, 6, { h: step }), exact));
  expect(fine).toBeGreaterThan(1e-15);
  expect(Math.log2(coarse / fine)).toBeGreaterThan(order - 0.3);
  // Some are one order better than they claim, on a problem as plain as this.
  expect(Math.log2(coarse / fine)).toBeLessThan(order + 1.3);
});

describe("symplecticity and symmetry are measured, not only claimed", () => {
  const families = CASES.filter(([, order]) => order === 4).map(([entry], place) => [`method${place}`, entry]);
  it("at order 4 of every family", () => {
    const generated = generate({ ...PROBLEM, methods: Object.fromEntries(families), run: { h: 0.2 } });
    const count = (claim) => generated.checks.filter((check) => check.claim === claim).length;
    expect([doubts(generated), count("is symplectic"), count("is symmetric")]).toEqual([[], 12, 9]);
  });
});

describe("two ways to one method give the same steps", () => {
  const PENDULUMS = {
    ...PROBLEM,
    hamiltonian: "(u^2 + 2*v^2 - 2*u*v*cos(x - y))/(2 + 2*sin(x - y)^2) - 2*cos(x) - cos(y)",
  };
  const own = (type, formula, more = {}) => ({ method: "generating-function", type, function: formula, ...more });
  const driftKick = { method: "symplectic-euler", variant: "drift-kick" };
  const lets = { "V(a, b)": "(a^2 + b^2)/2 + a^2*b - b^3/3", "T(a, b)": "a^2/3 + b^2/1.6" };
  const trapezoid = "(0.75*(x1 - x0)^2 + 0.4*(y1 - y0)^2)/h - h*(V(x0, y0) + V(x1, y1))/2";
  const rightSvhd = "u1*x0 + v1*y0 + h*(T(u1, v1) + V(x0, y0)/2 + V(x0 + h*u1/1.5, y0 + h*v1/0.8)/2)";
  const leftSvhd = "-u0*x1 - v0*y1 + h*(T(u0, v0) + V(x1, y1)/2 + V(x1 - h*u0/1.5, y1 - h*v0/0.8)/2)";

  it.each(
    [
      [PROBLEM, { method: "tvi", quadrature: "left" }, "symplectic-euler"],
      [PROBLEM, { method: "tvi", quadrature: "right" }, driftKick],
      [PROBLEM, { method: "tvi", degree: 0, quadrature: "lobatto" }, "verlet"],
      [PROBLEM, { method: "symmetric-tvi", order: 2, quadrature: "lobatto" }, "verlet"],
      [PROBLEM, { method: "htvi", type: "left", quadrature: "right" }, driftKick],
      [PROBLEM, own("lagrangian", trapezoid), "verlet"],
      [PROBLEM, own("right", rightSvhd), { method: "htvi", degree: 0, quadrature: "lobatto" }],
      [PROBLEM, own("left", leftSvhd), { method: "htvi", type: "left", degree: 0, quadrature: "lobatto" }],
      [
        PROBLEM,
        { method: "composition", base: own("left", leftSvhd) },
        { method: "htvi", type: "symmetric", order: 2, quadrature: "lobatto" },
      ],
      [PROBLEM, { method: "averaged", type: "I", adjoint: true }, "averaged"],
      [PENDULUMS, { method: "htvi", quadrature: "left" }, "symplectic-euler"],
      [PENDULUMS, own("right", "u1*x0 + v1*y0 + h*H(x0, y0, u1, v1)"), "symplectic-euler"],
      [PENDULUMS, own("left", "-u0*x1 - v0*y1 + h*H(x1, y1, u0, v0)"), driftKick],
      [PENDULUMS, own("right", "u1*x0 + v1*y0 + h*H(x0, y0, u1, v1)", { adjoint: true }), driftKick],
      [PENDULUMS, { method: "symplectic-euler", adjoint: true }, driftKick],
      [PENDULUMS, { method: "hamilton-jacobi", order: 1, adjoint: true }, driftKick],
      [PENDULUMS, { method: "composition", base: "symplectic-euler" }, "verlet"],
      [PENDULUMS, { method: "hamilton-jacobi", order: 1 }, "symplectic-euler"],
      [PENDULUMS, { method: "hamilton-jacobi", type: "symmetric", order: 2 }, "midpoint"],
      [PENDULUMS, { method: "galerkin", order: 2 }, "midpoint"],
      [PENDULUMS, { method: "galerkin", order: 6 }, { method: "gauss", order: 6 }],
      [PENDULUMS, { method: "galerkin", order: 6, quadrature: "lobatto" }, { method: "lobatto", order: 6 }],
      [PENDULUMS, { method: "galerkin", order: 2, quadrature: "lobatto" }, "verlet"],
      [PENDULUMS, { method: "lobatto", order: 2 }, "verlet"],
      [PENDULUMS, { method: "htvi", monitor: 1 }, "htvi"],
    ].map(([problem, first, second]) => [first, second, problem]),
  )("%j and %j", async (first, second, problem) => {
    const module = await load({ ...problem, let: lets, methods: { first, second }, run: { h: 0.25 } });
    expectNear(stateAt(module.first, 5), stateAt(module.second, 5), 2e-14);
  });

  it.each([
    [PROBLEM.hamiltonian, own("lagrangian", trapezoid), "Explicit"],
    [PROBLEM.hamiltonian, own("right", "u1*x0 + v1*y0 + h*H(x0, y0, u1, v1)", { adjoint: true }), "Explicit"],
    [PROBLEM.hamiltonian, { method: "tvi", degree: 0, quadrature: "lobatto" }, "Explicit"],
    [PROBLEM.hamiltonian, { method: "htvi", quadrature: "left" }, "Explicit"],
    [PROBLEM.hamiltonian, own("right", rightSvhd), "Implicit"],
    ["(u^2 + v^2/x^2)/2 - x*cos(y) + (x - 1)^2", "verlet", "Explicit"],
    ["u^2/2 + v^2/2 + 1e-30*x*u", "symplectic-euler", "Implicit"],
  ])("for %s, %j is emitted as %s", (hamiltonian, method, form) => {
    const { source } = generate({ ...withMethod(method), hamiltonian, let: lets }, { verify: false });
    expect([
      /of order \d\.\s+(\w+)/.exec(source)[1],
      source.includes("ImplicitSolver") && !source.includes("GeneratingFunction"),
    ]).toEqual([form, form === "Implicit" && method === "symplectic-euler"]);
  });
});
