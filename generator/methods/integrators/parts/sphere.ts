// Splitting on spheres: great circles, and kicks along the tangent. From Hairer, Lubich and Wanner, section VII.1.6.
import { directionalDerivatives } from "../../../calculus/forward.js";
import { vanishes } from "../../../calculus/identities.js";
import { multiply, subtract } from "../../../graph/arithmetic.js";
import { opposite } from "../../../graph/arrays.js";
import { ONE } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { halves, placeholders, zipEntries, type Tuple } from "../../../graph/tuples.js";
import type { Dynamics } from "../../../spec/problem.js";
import { isSolvedByHand } from "../constrained/rattle.js";
import { Holonomic, inputsLike } from "../constrained/surfaces.js";
import { filledWith } from "../../../graph/linear.js";
import { rotationFlow, straightFlow, type Flow } from "./flows.js";
import { kickAndDrift } from "./parts.js";

export interface SphereFlows {
  readonly flows: readonly Flow[];
  /** The change that takes back what rounding has moved the state off the constraints. */
  readonly correction: Tuple;
}

/** Undefined unless each constraint is a sphere in the metric of the masses. */
export function sphereFlows(problem: Dynamics): SphereFlows | undefined {
  if (!problem.hamiltonian || !isSolvedByHand(problem)) return undefined;
  const { variables } = problem;
  const [holonomic, [q], [velocities]] = [new Holonomic(problem), halves(variables), halves(problem.rates)];
  const multipliers = inputsLike("multiplier", holonomic.values);
  const withMultipliers = (formulas: Tuple, values: Tuple): Tuple => replace(formulas, pairUp(multipliers, values));
  const along = (formulas: Tuple, direction: Tuple): Tuple => directionalDerivatives(formulas, pairUp(q, direction));

  // With its multipliers held, the constraint force is that of a spring. Its stiffness must be one number for each sphere.
  const pull = holonomic.response(velocities, holonomic.reaction(multipliers));
  const [squares, probe] = [
    along(
      pull,
      filledWith(q, () => ONE),
    ),
    placeholders("probe", q),
  ];
  const normal = withMultipliers(
    pull,
    filledWith(multipliers, () => ONE),
  );
  const slopes = [along(pull, probe), normal, probe, along(pull, normal)].map((each) => along(holonomic.values, each));
  const isRound =
    vanishes(zipEntries([along(pull, probe), squares, probe], (whole, own, x) => subtract(whole, multiply(own, x)))) &&
    vanishes(zipEntries(slopes, (a, b, c, d) => subtract(multiply(a, b), multiply(c, d))));
  if (!isRound) return undefined;

  const [kick, drift] = kickAndDrift(problem).map(({ rates }) => rates) as [Tuple, Tuple];
  const circling = holonomic.withForces(drift, multipliers);
  const [rates, bends, own] = [circling, directionalDerivatives(circling, pairUp(variables, circling)), squares].map(
    (formulas) => withMultipliers(formulas, holonomic.multipliersFor(drift)),
  ) as [Tuple, Tuple, Tuple];
  const coupling = holonomic.coupling();
  return {
    flows: [
      straightFlow(holonomic.withForces(kick, holonomic.multipliersFor(kick))),
      rotationFlow(rates, bends, [...own, ...own]),
    ],
    correction: [
      ...withMultipliers(pull, coupling.solve(holonomic.values)),
      ...withMultipliers(holonomic.reaction(multipliers), coupling.solve(holonomic.hidden)),
    ].map(opposite),
  };
}
