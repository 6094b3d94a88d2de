import { findKink } from "../../calculus/structure.js";
import { isSmall } from "../../graph/arrays.js";
import type { Node } from "../../graph/node.js";
import { printNode } from "../../graph/print.js";
import type { Habitat } from "../../spec/habitats.js";
import type { Dynamics } from "../../spec/problem.js";
import type { Choice } from "../plan.js";
import { isConfined } from "./constrained/surfaces.js";
import { isSquare } from "./groups/actions.js";
import { findParts } from "./parts/parts.js";
import { lieGroupVariational } from "./parts/rigid-body.js";
import { structureOf } from "./stepping.js";
import { taylor } from "./taylor.js";

function pickConfined(problem: Dynamics): Choice {
  if (problem.constraints.length > 0) {
    return problem.hamiltonian
      ? { id: "rattle", reason: "it is symplectic and stays on the constraints" }
      : { id: "projection", reason: "it stays on the constraints" };
  }
  if (!lieGroupVariational.objection!(problem))
    return { id: "lie-group-variational", reason: "it keeps the rotations, the bracket and the momenta" };
  if (problem.poisson) return { id: "gauss", order: 6, reason: "it is symmetric, and keeps the rotations" };
  // A generator has as many columns as rows, unless the state is one subspace.
  const isTall = ([own, id]: [Node, Habitat]): boolean =>
    !isSquare(own) && !own.shape.every(isSmall) && !(id === "grassmann" && problem.variables.length === 1);
  if ([...problem.habitats].some(isTall))
    return { id: "projection", reason: "it stays on the manifolds, and forms no large square matrix" };
  return { id: "commutator-free", reason: "it is explicit and stays on the manifolds" };
}

export function pickIntegrator(problem: Dynamics): Choice {
  if (isConfined(problem)) return pickConfined(problem);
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
  if (problem.poisson && findParts(problem).every(({ flow }) => flow))
    return { id: "splitting", order: 6, reason: "its parts have exact flows, which keep the bracket and the Casimirs" };
  if (isSeparable)
    return { id: "composition", order: 6, reason: "the Hamiltonian is separable, so explicit symplectic steps serve" };
  const cause = coupling ? `${printNode(coupling)} ties coordinates to momenta` : "the field has no known structure";
  return { id: "gauss", order: 6, reason: `${cause}, and Gauss collocation keeps whatever structure there is` };
}
