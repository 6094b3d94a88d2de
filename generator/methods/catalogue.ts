import { chooseFrom } from "../spec/errors.js";
import type { Dynamics, MethodRequest, Optimization, Problem } from "../spec/problem.js";
import { flag } from "../spec/schema.js";
import { bregmanCloning, bregmanHtvi, bregmanSplitting, nesterov } from "./accelerated/bregman.js";
import { bregmanLgvi } from "./accelerated/lie-group.js";
import { composition } from "./integrators/composition.js";
import { withSharedOptions } from "./integrators/integrator.js";
import { gauss, midpoint, rk4 } from "./integrators/runge-kutta.js";
import { lobatto, symplecticEuler, verlet } from "./integrators/splitting.js";
import { adjointOf, type StepMethod, type Stepping } from "./integrators/stepping.js";
import { fixedTaylor, taylor } from "./integrators/taylor.js";
import { averaged } from "./integrators/variational/averaged.js";
import { galerkin } from "./integrators/variational/galerkin.js";
import { hamiltonJacobi } from "./integrators/variational/hamilton-jacobi.js";
import { htvi } from "./integrators/variational/htvi.js";
import { ownFunction } from "./integrators/variational/own-function.js";
import { symmetricTvi, tvi } from "./integrators/variational/tvi.js";
import { SOLVERS } from "./optimizers/solvers.js";
import type { Method } from "./plan.js";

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
];

export const INTEGRATORS: readonly Method<Dynamics>[] = STEP_METHODS.map((method) =>
  method === fixedTaylor ? taylor : withSharedOptions(method),
);
export const OPTIMIZERS: readonly Method<Optimization>[] = [
  ...SOLVERS,
  bregmanHtvi,
  bregmanSplitting,
  bregmanCloning,
  bregmanLgvi,
  nesterov,
];
export const IDS = [...INTEGRATORS, ...OPTIMIZERS].map(({ id }) => id);

/** The reason why the method cannot take the problem, or undefined if it can. */
export function objectionTo(problem: Problem, id: string): string | undefined {
  const [integrator, optimizer] = [
    INTEGRATORS.find((each) => each.id === id),
    OPTIMIZERS.find((each) => each.id === id),
  ];
  if (problem.kind === "cost")
    return optimizer ? optimizer.objection?.(problem) : "it is an integrator, and this spec gives a cost";
  return integrator ? integrator.objection?.(problem) : "it is an optimizer, and this spec gives a motion";
}

export function checkFit(problem: Problem, { id, entry }: MethodRequest): void {
  const place = (entry.isMap && entry.get("method")) || entry;
  if (!IDS.includes(id)) throw place.error(`The method "${id}" is not known.`, chooseFrom(id, IDS));
  const reason = objectionTo(problem, id);
  if (reason === undefined) return;
  throw place.error(
    `${id} does not fit: ${reason}.`,
    `These fit: ${IDS.filter((other) => !objectionTo(problem, other)).join(", ")}.`,
  );
}

function readBase(problem: Dynamics, request: MethodRequest): Stepping {
  checkFit(problem, request);
  const method = STEP_METHODS.find(({ id }) => id === request.id)!;
  const options = request.options(method.options.extend({ adjoint: flag.optional() }));
  const stepping = method.stepping(problem, options, request);
  return options.adjoint ? adjointOf(stepping) : stepping;
}
