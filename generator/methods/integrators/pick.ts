import { findKink } from "../../calculus/structure.js";
import { printNode } from "../../graph/print.js";
import type { Dynamics } from "../../spec/problem.js";
import type { Choice } from "../plan.js";
import { structureOf } from "./stepping.js";
import { taylor } from "./taylor.js";

export function pickIntegrator(problem: Dynamics): Choice {
  if (problem.hamiltonian && problem.constraints.length > 0)
    return { id: "rattle", reason: "it is symplectic and stays on the constraints" };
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
