import { z } from "zod";
import type { Tableau } from "../../../templates/runtime/integrators/runge-kutta.js";
import type { Dynamics } from "../../spec/problem.js";
import { code, list, object } from "../code.js";
import { fieldKernel } from "../derivatives.js";
import { MODIFIED_OPTIONS, modifiedHamiltonian } from "./modified-hamiltonian.js";
import { gaussTableau } from "./quadrature.js";
import { evenOrderOption, ofForms, stepMethod, type Stepping } from "./stepping.js";
import { inSection } from "./sources.js";

export function byTableau(tableau: Tableau, implicit: boolean): Stepping["build"] {
  const written = Object.fromEntries(
    Object.entries(tableau).map(([key, values]: [string, number[]]) => [key, list(values)]),
  );
  return (bench, { compensated }) => ({
    stepper: code`rungeKutta(frame, ${bench.shared(fieldKernel)}, ${object({ ...written, implicit, compensated })})`,
    explicit: !implicit,
  });
}

function collocation({ hamiltonian }: Dynamics, order: number): Stepping {
  return {
    title: order === 2 ? "The implicit midpoint rule" : "Gauss collocation",
    variant: `order ${order}`,
    order,
    symplectic: hamiltonian !== undefined,
    symmetric: true,
    keeps: ofForms("linear", "bilinear", "quadratic"),
    build: byTableau(gaussTableau(order / 2), true),
  };
}

export const midpoint = stepMethod({
  id: "midpoint",
  summary: "The implicit midpoint rule: order 2, symplectic, symmetric, keeps quadratic invariants",
  source: inSection("I.1.2"),
  options: MODIFIED_OPTIONS,
  stepping: (problem, options, request) => ({
    ...collocation(problem, 2),
    modified: modifiedHamiltonian(problem, request, options, [{ share: 1, atCoordinates: 0.5, atMomenta: 0.5 }]),
  }),
});

export const gauss = stepMethod({
  id: "gauss",
  summary: "Gauss collocation: any even order, implicit, symplectic, symmetric, keeps quadratic invariants",
  source: inSection("II.1.3"),
  options: z.object({ order: evenOrderOption(64).default(4) }),
  stepping: (problem, { order }) => collocation(problem, order),
});

const CLASSICAL = {
  a: [0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 1, 0],
  b: [1 / 6, 1 / 3, 1 / 3, 1 / 6],
  c: [0, 0.5, 0.5, 1],
};

function adjointTableau({ a, b, c }: Tableau): Tableau {
  return { a: a.map((entry, at) => b[at % b.length]! - entry), b, c: c.map((node) => 1 - node) };
}

export const rk4 = stepMethod({
  id: "rk4",
  summary: "The classical Runge-Kutta method: order 4, explicit, not symplectic; a control",
  source: inSection("II.1.1"),
  options: z.object({}),
  stepping: () => ({
    title: "The classical Runge-Kutta method",
    variant: "",
    order: 4,
    symplectic: false,
    symmetric: false,
    keeps: ofForms("linear"),
    build: byTableau(CLASSICAL, false),
    buildAdjoint: byTableau(adjointTableau(CLASSICAL), true),
  }),
});
