import type { RungeKuttaScheme } from "../../../templates/runtime/integrators/runge-kutta.js";
import type { Dynamics, MethodRequest } from "../../spec/problem.js";
import { code, list, object, type Code } from "../code.js";
import { fieldKernel } from "../derivatives.js";
import type { Method, Plan } from "../plan.js";
import type { Workbench } from "../workbench.js";
import { fixedStepPlan, isCompensated, ofForms, orderOption, STEP_OPTIONS, type StepOptions } from "./integrator.js";
import { gaussTableau } from "./quadrature.js";

export function rungeKuttaStepper(bench: Workbench<Dynamics>, { tableaus, shares, ...flags }: RungeKuttaScheme): Code {
  const written = tableaus.map((tableau) =>
    object(Object.fromEntries(Object.entries(tableau).map(([key, values]: [string, number[]]) => [key, list(values)]))),
  );
  const scheme = object({ tableaus: list(written), shares: list(shares), ...flags });
  return code`rungeKutta(instance, ${bench.shared(fieldKernel)}, ${scheme})`;
}

function gaussPlan(bench: Workbench<Dynamics>, request: MethodRequest, options: StepOptions, order: number): Plan {
  const symplectic = bench.problem.hamiltonian !== undefined;
  const scheme = {
    tableaus: [gaussTableau(order / 2)],
    shares: [1],
    implicit: true,
    compensated: isCompensated(options, order),
  };
  const integration = {
    comment: `${order === 2 ? "The implicit midpoint rule" : "Gauss collocation"}, of order ${order}. Implicit, symmetric${symplectic ? " and symplectic" : ""}.`,
    variant: `order ${order}`,
    claims: { order, symplectic, symmetric: true },
    keeps: ofForms("linear", "bilinear", "quadratic"),
  };
  return fixedStepPlan(bench, request, options, integration, rungeKuttaStepper(bench, scheme));
}

export const midpoint: Method<Dynamics> = {
  id: "midpoint",
  summary: "The implicit midpoint rule: order 2, symplectic, symmetric, keeps quadratic invariants",
  options: STEP_OPTIONS,
  plan: (bench, request) => gaussPlan(bench, request, request.options(STEP_OPTIONS), 2),
};

const GAUSS_OPTIONS = STEP_OPTIONS.extend({
  order: orderOption(2, 64).multipleOf(2, "Give an even number").default(4),
});

export const gauss: Method<Dynamics> = {
  id: "gauss",
  summary: "Gauss collocation: any even order, implicit, symplectic, symmetric, keeps quadratic invariants",
  options: GAUSS_OPTIONS,
  plan(bench, request) {
    const options = request.options(GAUSS_OPTIONS);
    return gaussPlan(bench, request, options, options.order);
  },
};

const CLASSICAL = {
  a: [0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 1, 0],
  b: [1 / 6, 1 / 3, 1 / 3, 1 / 6],
  c: [0, 0.5, 0.5, 1],
};

export const rk4: Method<Dynamics> = {
  id: "rk4",
  summary: "The classical Runge-Kutta method: order 4, explicit, not symplectic; a control",
  options: STEP_OPTIONS,
  plan(bench, request) {
    const options = request.options(STEP_OPTIONS);
    const scheme = { tableaus: [CLASSICAL], shares: [1], implicit: false, compensated: isCompensated(options, 4) };
    const comment =
      "The classical Runge-Kutta method, of order 4. It is not symplectic, so energy drifts in long runs.";
    const integration = { comment, variant: "", claims: { order: 4 }, keeps: ofForms("linear") };
    return fixedStepPlan(bench, request, options, integration, rungeKuttaStepper(bench, scheme));
  },
};
