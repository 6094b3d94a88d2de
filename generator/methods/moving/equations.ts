// What a tracker follows, for each kind of problem.
import { directionalDerivatives } from "../../calculus/forward.js";
import { add, multiply, square } from "../../graph/arithmetic.js";
import { compare, where } from "../../graph/conditions.js";
import { constant, ZERO, type Node } from "../../graph/node.js";
import type { Optimization } from "../../spec/problem.js";
import { code, object, type Code, type Entries } from "../code.js";
import { accessor, constraintBlock, constraintChanges, constraintSlopes } from "../constrained/kernels.js";
import { minimizedCost, overConstraints, unconstrained } from "../constrained/kernels.js";
import { costAndGradientKernel, hessianProduct } from "../derivatives.js";
import { assign, type Kernel } from "../kernel.js";
import { call } from "../optimizers/plan.js";
import type { Workbench } from "../workbench.js";
import { gradientRate, turningOf } from "./rates.js";

type Bench = Workbench<Optimization>;

export interface Tracked {
  /** The runtime's `MovingEquation`, as a formula of the landscape. */
  readonly equation: Code;
  /** Of the landscape's cost, if that is not the spec's. */
  readonly costAndGradient?: Kernel;
}

/** The runtime's `HessianSolver` for a bench's cost. */
export type SolverOf = (bench: Bench) => Code;

// In all of these, `time` is given if the derivative by it is to be exact.

export function criticalPoints(bench: Bench, time: Node | undefined, solverOf: SolverOf, own = bench): Tracked {
  const rate = time && gradientRate(bench, time, own.problem.cost);
  return { equation: call("gradientEquation", code`landscape`, own.shared(hessianProduct), solverOf(own), rate) };
}

export function penalized(bench: Bench, time: Node | undefined, solverOf: SolverOf, weight: number): Tracked {
  const squares = overConstraints(bench, [], (isEquation, c) =>
    isEquation ? square(c) : where(compare("less", ZERO, c), square(c), ZERO),
  );
  const cost = add(minimizedCost(bench.problem), multiply(constant(weight / 2), squares));
  const own = bench.shared(() => unconstrained(bench, cost), cost);
  const conditions = code`new Conditions(${bench.shared(constraintSlopes)}, landscape.instance)`;
  return {
    equation: call("penalizedEquation", criticalPoints(bench, time, solverOf, own).equation, conditions, weight),
    costAndGradient: own.shared(costAndGradientKernel),
  };
}

/** The runtime's `MovingConstraints`. */
function movingConstraints(bench: Bench, time: Node | undefined): Entries {
  const constraintRate = (): Code => {
    const { seeds, followers } = turningOf(bench, time!);
    const rates = directionalDerivatives(
      bench.problem.constraints.map(({ value }) => value),
      seeds,
    );
    const kernel: Kernel = {
      name: "differentiateConstraints",
      summary: "Writes to `constraints` their derivative by t.",
      steps: [assign(constraintBlock(bench, "constraints").parts, rates)],
    };
    return object({ kernel, followers });
  };
  return {
    constraints: bench.shared(constraintSlopes),
    changes: bench.shared(constraintChanges),
    constraintRate: time && bench.shared(constraintRate, "the rate of the constraints"),
  };
}

export function zeros(bench: Bench, time: Node | undefined): Tracked {
  return { equation: code`zeroEquation(landscape, ${object(movingConstraints(bench, time))})` };
}

export function lagrangePoints(bench: Bench, time: Node | undefined): Tracked {
  const weights = constraintBlock(bench, "trackedMultipliers");
  const cost = add(
    minimizedCost(bench.problem),
    overConstraints(bench, [weights], (_, c, lambda) => multiply(lambda, c)),
  );
  const own = bench.shared(() => unconstrained(bench, cost), cost);
  const kernels = object({
    ...movingConstraints(bench, time),
    hessian: own.shared(hessianProduct),
    gradientRate: time && gradientRate(bench, time, cost),
    weights: accessor(weights),
  });
  return {
    equation: code`lagrangeEquation(landscape, ${kernels})`,
    costAndGradient: own.shared(costAndGradientKernel),
  };
}
