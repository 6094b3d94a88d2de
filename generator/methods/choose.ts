// The method for a spec that names none.
import { findKink } from "../calculus/structure.js";
import { printNode } from "../graph/print.js";
import { looseEntry } from "../spec/document.js";
import type { Dynamics, MethodRequest, Optimization, Problem } from "../spec/problem.js";
import { structureOf } from "./integrators/splitting.js";
import { taylor } from "./integrators/taylor.js";

interface Pick {
  readonly id: string;
  readonly order?: number;
  readonly reason: string;
}

function pickIntegrator(problem: Dynamics): Pick {
  const coupling = problem.hamiltonian && structureOf(problem).coupling;
  const isSeparable = problem.hamiltonian && !coupling;
  const kink = findKink(problem.rates);
  if (kink) {
    const reason = `the motion is not smooth at ${printNode(kink)}, so a higher order would gain nothing`;
    return { id: isSeparable ? "verlet" : "midpoint", reason };
  }
  const { h, tolerance } = problem.run;
  if ((h === undefined || tolerance !== undefined) && !taylor.objection!(problem)) {
    const given = tolerance === undefined ? "no step size" : "a tolerance";
    return {
      id: "taylor",
      reason: `the motion is smooth and the spec gives ${given}, so the method chooses its own steps`,
    };
  }
  if (isSeparable)
    return { id: "composition", order: 6, reason: "the Hamiltonian is separable, so explicit symplectic steps serve" };
  const cause = coupling ? `${printNode(coupling)} ties coordinates to momenta` : "the field has no known structure";
  return { id: "gauss", order: 6, reason: `${cause}, and Gauss collocation keeps whatever structure there is` };
}

function pickOptimizer({ cost }: Optimization): Pick {
  const kink = findKink([cost]);
  if (kink)
    return { id: "lbfgs", reason: `the cost is not smooth at ${printNode(kink)}, so its Hessian would mislead` };
  return {
    id: "trust-regions",
    reason: "the cost is smooth, so exact Hessian products give fast and safe convergence",
  };
}

export function chooseMethod(problem: Problem): { request: MethodRequest; explanation: string } {
  const { id, order, reason } = problem.kind === "dynamics" ? pickIntegrator(problem) : pickOptimizer(problem);
  const exportName = problem.kind === "dynamics" ? "integrator" : "optimizer";
  return {
    request: {
      ...problem.requestFor(looseEntry(id, "methods")),
      exportName,
      entry: problem.root,
      options: (schema) => schema.parse({ order }),
    },
    explanation: `Picked ${id}${order ? ` of order ${order}` : ""}: ${reason}.`,
  };
}
