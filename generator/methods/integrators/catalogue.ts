import type { Dynamics, MethodRequest } from "../../spec/problem.js";
import { flag } from "../../spec/schema.js";
import { objectionOf, requireFit } from "../fit.js";
import type { Method } from "../plan.js";
import { composition } from "./composition.js";
import { discreteGradient, energyMomentum } from "./conserving/discrete-gradient.js";
import { kahan } from "./conserving/kahan.js";
import { projection } from "./conserving/projection.js";
import { volumePreserving } from "./conserving/volume.js";
import { localCoordinates } from "./constrained/local-coordinates.js";
import { rattle } from "./constrained/rattle.js";
import { magnus } from "./groups/magnus.js";
import { isospectral, muntheKaas } from "./groups/munthe-kaas.js";
import { commutatorFree, crouchGrossman } from "./groups/products.js";
import { withSharedOptions } from "./integrator.js";
import { multistep } from "./multistep.js";
import { mollifiedImpulse, multipleTimeStep } from "./oscillatory/impulse.js";
import { trigonometric } from "./oscillatory/trigonometric.js";
import { lieGroupVariational, moserVeselov } from "./parts/rigid-body.js";
import { generalSplitting } from "./parts/splitting.js";
import { takahashiImada } from "./parts/takahashi-imada.js";
import { gauss, midpoint, rk4, rungeKutta } from "./runge-kutta.js";
import { lobatto, symplecticEuler, verlet } from "./splitting.js";
import { withAdjointOption, type StepMethod, type Stepping } from "./stepping.js";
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
  rungeKutta,
  rattle,
  generalSplitting,
  takahashiImada,
  projection(readBase),
  discreteGradient,
  energyMomentum,
  moserVeselov,
  lieGroupVariational,
  volumePreserving,
  kahan,
  muntheKaas,
  crouchGrossman,
  commutatorFree,
  magnus,
  isospectral,
  localCoordinates,
  multipleTimeStep,
  mollifiedImpulse,
  trigonometric,
  multistep,
];

export const INTEGRATORS: readonly Method<Dynamics>[] = STEP_METHODS.map((method) =>
  method === fixedTaylor ? taylor : withSharedOptions(method),
);

function readBase(given: Dynamics, request: MethodRequest, mayLeave = false): Stepping {
  const listed = INTEGRATORS.find(({ id }) => id === request.id);
  const leaves = mayLeave && listed && (listed.id === "composition" || objectionOf(listed, given, request));
  const problem = leaves ? { ...given, constraints: [], habitats: new Map() } : given;
  requireFit(problem, request, INTEGRATORS);
  const method = STEP_METHODS.find(({ id }) => id === request.id)!;
  const options = request.options(method.options.extend({ adjoint: flag.optional() }));
  return withAdjointOption(method.stepping(problem, options, request), options.adjoint === true, request);
}
