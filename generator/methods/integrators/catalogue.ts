import type { Dynamics, MethodRequest } from "../../spec/problem.js";
import { flag } from "../../spec/schema.js";
import { requireFit } from "../fit.js";
import type { Method } from "../plan.js";
import { composition } from "./composition.js";
import { rattle } from "./constrained/rattle.js";
import { withSharedOptions } from "./integrator.js";
import { gauss, midpoint, rk4 } from "./runge-kutta.js";
import { lobatto, symplecticEuler, verlet } from "./splitting.js";
import { adjointOf, type StepMethod, type Stepping } from "./stepping.js";
import { fixedTaylor, taylor } from "./taylor.js";
import { averaged } from "./variational/averaged.js";
import { galerkin } from "./variational/galerkin.js";
import { hamiltonJacobi } from "./variational/hamilton-jacobi.js";
import { htvi } from "./variational/htvi.js";
import { ownFunction } from "./variational/own-function.js";
import { symmetricTvi, tvi } from "./variational/tvi.js";

const STEP_METHODS: readonly StepMethod[] = [
  symplecticEuler,
  verlet,
  composition(readBase),
  midpoint,
  gauss,
  lobatto,
  fixedTaylor,
  htvi,
  tvi,
  symmetricTvi,
  galerkin,
  averaged,
  hamiltonJacobi,
  ownFunction,
  rk4,
  rattle,
];

export const INTEGRATORS: readonly Method<Dynamics>[] = STEP_METHODS.map((method) =>
  method === fixedTaylor ? taylor : withSharedOptions(method),
);

function readBase(problem: Dynamics, request: MethodRequest): Stepping {
  requireFit(problem, request, INTEGRATORS);
  const method = STEP_METHODS.find(({ id }) => id === request.id)!;
  const options = request.options(method.options.extend({ adjoint: flag.optional() }));
  const stepping = method.stepping(problem, options, request);
  return options.adjoint ? adjointOf(stepping) : stepping;
}
