// Methods that are products of exponentials, with no commutators.
import { z } from "zod";
import type { ExponentialFactor } from "../../../../templates/runtime/groups/products.js";
import type { Tableau } from "../../../../templates/runtime/integrators/runge-kutta.js";
import type { Dynamics } from "../../../spec/problem.js";
import { entry } from "../../../spec/schema.js";
import { code, list, object, type Code } from "../../code.js";
import { fieldKernel } from "../../derivatives.js";
import { inSection } from "../sources.js";
import { fromRuntime, orderOption, stepMethod, type Stepping } from "../stepping.js";
import { EXPLICIT_TABLEAUX, tableauOf } from "../tableaux.js";
import { actionOf, keptByGroup, orbitsOf, type Orbit } from "./actions.js";
import { needsGroup } from "./munthe-kaas.js";

/** The two of order 3 are Crouch and Grossman's. */
const CROUCH_GROSSMAN = {
  "lie-euler": [1, EXPLICIT_TABLEAUX[0]!],
  midpoint: [2, EXPLICIT_TABLEAUX[1]!],
  "3a": [3, tableauOf([[-1 / 24], [161 / 24, -6]], [1, -2 / 3, 2 / 3])],
  "3b": [3, tableauOf([[3 / 4], [119 / 216, 17 / 108]], [13 / 51, -2 / 3, 24 / 17])],
} as const;

/** Celledoni, Marthinsen and Owren's. */
const COMMUTATOR_FREE: readonly ExponentialFactor[] = [
  { from: 0, weights: [1 / 2], node: 1 / 2 },
  { from: 0, weights: [0, 1 / 2], node: 1 / 2 },
  { from: 1, weights: [-1 / 2, 0, 1], node: 1 },
  { from: 0, weights: [1 / 4, 1 / 6, 1 / 6, -1 / 12] },
  { from: 4, weights: [-1 / 12, 1 / 6, 1 / 6, 1 / 4] },
];

/** One exponential for each coefficient that is not zero. */
function factorsOf({ a, b, c }: Tableau): ExponentialFactor[] {
  const factors: ExponentialFactor[] = [];
  for (let stage = 1; stage <= b.length; stage++) {
    const row = stage < b.length ? a.slice(stage * b.length, stage * b.length + stage) : b;
    const used = [...row.keys()].filter((j) => row[j] !== 0);
    for (const j of used) {
      const weights = [...Array<number>(j).fill(0), row[j]!];
      const node = j === used.at(-1) && stage < b.length ? { node: c[stage]! } : {};
      factors.push({ from: j === used[0] ? 0 : factors.length, weights, ...node });
    }
  }
  return factors;
}

function productSteps(factors: readonly ExponentialFactor[], exponentials: Code, compensated: boolean): Code {
  const written = list(factors.map(({ from, weights, node }) => object({ from, weights: list(weights), node })));
  return code`exponentialProducts(frame, ${exponentials}, ${written}, ${compensated})`;
}

function onGroup(
  problem: Dynamics,
  orbits: readonly Orbit[],
  factors: readonly ExponentialFactor[],
): Omit<Stepping, "title" | "variant" | "order"> {
  return {
    symplectic: false,
    symmetric: false,
    keeps: keptByGroup(problem, orbits),
    ...fromRuntime((bench, { name, compensated }) => ({
      stepper: productSteps(
        factors,
        code`(count) => groupExponentials(${actionOf(bench, name, orbits)}, count)`,
        compensated,
      ),
      explicit: true,
    })),
  };
}

export const crouchGrossman = stepMethod({
  id: "crouch-grossman",
  summary: "Products of exponentials on a matrix group or a manifold: explicit, to order 3",
  source: inSection("IV.8.1"),
  options: z.object({ coefficients: z.enum(["3b", "3a", "midpoint", "lie-euler"]).default("3b"), generator: entry }),
  takesManifolds: true,
  objection: needsGroup,
  stepping(problem, { coefficients, generator }, request) {
    const [order, tableau] = CROUCH_GROSSMAN[coefficients];
    const own = onGroup(problem, orbitsOf(problem, request, generator), factorsOf(tableau));
    return { title: `Crouch and Grossman's method (${coefficients})`, variant: coefficients, order, ...own };
  },
});

export const commutatorFree = stepMethod({
  id: "commutator-free",
  summary:
    "Five exponentials on a matrix group or a manifold, or projected polynomials on grassmann: explicit, order 4",
  source: "Gawlik and Leok, High-Order Retractions on Matrix Manifolds Using Projected Polynomials, section 4.4",
  options: z.object({ degree: orderOption(1, 12).optional(), generator: entry }),
  takesManifolds: true,
  objection: needsGroup,
  stepping(problem, { degree, generator }, request) {
    const { variables, habitats } = problem;
    const title = "The commutator-free method";
    if (generator || variables.length > 1 || habitats.get(variables[0]!) !== "grassmann") {
      if (degree !== undefined) {
        throw request.entry
          .get("degree")!
          .key!.error('"degree" is for a state that is one variable on grassmann, with no "generator".', "Remove it.");
      }
      return {
        title,
        variant: "",
        order: 4,
        ...onGroup(problem, orbitsOf(problem, request, generator), COMMUTATOR_FREE),
      };
    }
    const move = degree ? code`grassmannPolynomial(${degree}, orthonormalizeNear)` : code`subspaceGeodesic()`;
    return {
      title: `${title}, along ${degree ? `projected polynomials of degree ${degree}` : "geodesics"}`,
      variant: `subspace ${degree ?? "exact"}`,
      order: degree === 1 ? 2 : 4,
      symplectic: false,
      symmetric: false,
      keeps: () => false,
      ...fromRuntime((bench) => ({
        stepper: productSteps(
          COMMUTATOR_FREE,
          code`(count) => subspaceMoves(frame, ${bench.shared(fieldKernel)}, ${move}, count)`,
          false,
        ),
        explicit: true,
      })),
    };
  },
});
