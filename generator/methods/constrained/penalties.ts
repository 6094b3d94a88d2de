// Methods that turn constraints into a term of the cost, which any solver then minimises.
import { z } from "zod";
import { gradient } from "../../calculus/gradient.js";
import { findKink } from "../../calculus/structure.js";
import { add, divide, multiply, negate, square, squareRoot, subtract } from "../../graph/arithmetic.js";
import { entrywise } from "../../graph/arrays.js";
import { compare, where } from "../../graph/conditions.js";
import { Depends, input, TWO, ZERO, type Node } from "../../graph/node.js";
import { apply } from "../../graph/operations.js";
import { pairUp, replace } from "../../graph/rewrite.js";
import type { Entry } from "../../spec/document.js";
import type { MethodRequest, Optimization } from "../../spec/problem.js";
import { entry, positive } from "../../spec/schema.js";
import { code, object, type Code, type Entries } from "../code.js";
import { costAndGradientKernel } from "../derivatives.js";
import { assign, type Kernel } from "../kernel.js";
import { nestedSolver } from "../optimizers/nested.js";
import type { Method, Plan } from "../plan.js";
import type { Block } from "../storage.js";
import type { Workbench } from "../workbench.js";
import {
  accessor,
  constraintBlock,
  constraintChanges,
  minimizedCost,
  overConstraints,
  unconstrained,
} from "./kernels.js";
import { CONSTRAINED_OPTIONS, constrainedEntries, constrainedPlan, unlessConstrained } from "./plan.js";
import { SMOOTH_MANIFOLDS, WITH_CONSTRAINTS } from "../manifolds/sources.js";

type Bench = Workbench<Optimization>;

/** The penalty on one entry c of the constraints. */
type Term = (isEquation: boolean, c: Node, ...entries: Node[]) => Node;

const half = (value: Node): Node => divide(value, TWO);
const isPositive = (value: Node): Node => compare("less", ZERO, value);

/** rho/2*max(0, c + lambda/rho)^2, less a constant that would drown the cost's last digits. */
const augmented: Term = (isEquation, c, lambda, rho) => {
  const quadratic = multiply(c, add(lambda, half(multiply(rho, c))));
  const floor = negate(half(divide(square(lambda), rho)));
  return isEquation ? quadratic : where(isPositive(add(lambda, multiply(rho, c))), quadratic, floor);
};

/** rho*|c| or rho*max(0, c), rounded off over the width u. */
const SMOOTHINGS = {
  "log-sum-exp": (isEquation, c, rho, u) =>
    multiply(multiply(rho, u), apply(isEquation ? "logcosh" : "softplus", divide(c, u))),
  huber(isEquation, c, rho, u) {
    const beyond = where(compare("less", c, u), half(divide(square(c), u)), subtract(c, half(u)));
    return multiply(rho, isEquation ? squareRoot(add(square(c), square(u))) : where(isPositive(c), beyond, ZERO));
  },
} satisfies Record<string, Term>;

const logarithmic: Term = (_, c) => negate(apply("log", negate(c)));

function secondOrderUnlessKinked({ cost, constraints }: Optimization, smooth: string): string {
  return findKink([cost, ...constraints.map(({ value }) => value)]) ? "lbfgs" : smooth;
}

/** The runtime's `PenaltyKernels`, but for the weights. */
function penaltyKernels(
  bench: Bench,
  request: MethodRequest,
  [solver, fallback]: readonly [Entry | undefined, string],
  blocks: readonly Block[],
  term: Term,
  cost = minimizedCost(bench.problem),
): Entries {
  const target = constraintBlock(bench, "constraints");
  const derive = (): [Bench, Kernel] => {
    const penalized = unconstrained(bench, add(cost, overConstraints(bench, blocks, term)));
    const slopes = bench.problem.constraints.map(({ value, isEquation }, place) => {
      const formals = [value, ...blocks].map(() => input("entry", Depends.other)) as [Node, ...Node[]];
      const slope = gradient(term(isEquation, ...formals), [formals[0]]);
      const operands = [value, ...blocks.map(({ parts }) => parts[place]!)];
      return entrywise(operands, (...entries) => replace(slope, pairUp(formals, entries))[0]!);
    });
    const summary = "Writes to `constraints` the penalty's derivative by each of their entries.";
    return [penalized, { name: "estimateMultipliers", summary, steps: [assign(target.parts, slopes)] }];
  };
  const [penalized, estimate] = bench.shared(derive, term);
  return {
    costAndGradient: penalized.shared(costAndGradientKernel),
    estimate,
    solver: nestedSolver(penalized, request, solver, secondOrderUnlessKinked(bench.problem, fallback)).code,
  };
}

const SHARE = "Give a number between 0 and 1";
const shrinkage = z.number().gt(0, SHARE).lt(1, SHARE);
const growth = z.number().gt(1, "Give a number above 1");
const OPTIONS = CONSTRAINED_OPTIONS.extend({ solver: entry });

function penaltyPlan(
  bench: Bench,
  request: MethodRequest,
  options: z.output<typeof OPTIONS>,
  comment: string,
  penalty: Code,
): Plan {
  const entries = { ...constrainedEntries(bench, request, options, 300), penalty: code`(program) => ${penalty}` };
  return constrainedPlan(request, comment, code`minimizeWithPenalty`, entries);
}

const AUGMENTED_OPTIONS = OPTIONS.extend({ weight: positive.optional(), growth: growth.default(3.3) });

function augmentedPlan(bench: Bench, request: MethodRequest): Plan {
  const options = request.options(AUGMENTED_OPTIONS);
  const [multipliers, weights] = [constraintBlock(bench, "multipliers"), constraintBlock(bench, "weights")];
  const kernels = penaltyKernels(bench, request, [options.solver, "trust-regions"], [multipliers, weights], augmented);
  const settings = object({ weight: options.weight, growth: options.growth });
  const penalty = code`augmentedPenalty(program, ${object({ ...kernels, weights: accessor(weights) })}, ${settings})`;
  return penaltyPlan(bench, request, options, "Liu and Boumal's Riemannian augmented Lagrangian method.", penalty);
}

export const augmentedLagrangian: Method<Optimization> = {
  id: "augmented-lagrangian",
  summary: "Constraints on any manifold, by multipliers and a quadratic penalty around any solver",
  source: WITH_CONSTRAINTS,
  options: AUGMENTED_OPTIONS,
  takesConstraints: true,
  objection: unlessConstrained,
  plan: augmentedPlan,
};

const EXACT_OPTIONS = AUGMENTED_OPTIONS.extend({
  smoothing: z.enum(["log-sum-exp", "huber", "none"]).default("huber"),
  width: positive.optional(),
  shrinkage: shrinkage.default(0.4),
});

const GRADIENT_SOLVERS = ["lbfgs", "bfgs", "conjugate-gradient", "gradient-descent"];

function cornered(bench: Bench, request: MethodRequest, solver: Entry | undefined, settings: Code): Code {
  const inner = nestedSolver(unconstrained(bench, minimizedCost(bench.problem)), request, solver, "lbfgs");
  if (!GRADIENT_SOLVERS.includes(inner.id))
    throw solver!.error(
      "A penalty with corners has only subgradients.",
      `Choose one of ${GRADIENT_SOLVERS.join(", ")}.`,
    );
  return code`corneredPenalty(program, ${bench.shared(constraintChanges)}, ${inner.code}, ${settings})`;
}

export const exactPenalty: Method<Optimization> = {
  id: "exact-penalty",
  summary: "Constraints on any manifold, by a penalty in proportion to the violation, smoothed or not",
  source: WITH_CONSTRAINTS,
  options: EXACT_OPTIONS,
  takesConstraints: true,
  objection: unlessConstrained,
  plan(bench, request) {
    const options = request.options(EXACT_OPTIONS);
    const { smoothing, solver, weight, growth, width, shrinkage } = options;
    const settings = object({ weight, growth, width, shrinkage });
    const comment = `Liu and Boumal's exact penalty method, ${smoothing === "none" ? "by subgradients" : `with ${smoothing} smoothing`}.`;
    if (smoothing === "none")
      return penaltyPlan(bench, request, options, comment, cornered(bench, request, solver, settings));
    const [weights, widths] = [constraintBlock(bench, "weights"), constraintBlock(bench, "widths")];
    const kernels = object({
      ...penaltyKernels(bench, request, [solver, "trust-regions"], [weights, widths], SMOOTHINGS[smoothing]),
      weights: accessor(weights),
      widths: accessor(widths),
    });
    return penaltyPlan(bench, request, options, comment, code`smoothedPenalty(program, ${kernels}, ${settings})`);
  },
};

const BARRIER_OPTIONS = OPTIONS.extend({ mu: positive.optional(), shrinkage: shrinkage.default(0.5) });

function costWeight({ storage }: Bench): Block {
  return storage.block("costWeight", [input("inverseMu", Depends.coordinate)]);
}

export const barrier: Method<Optimization> = {
  id: "barrier",
  summary: "Inequalities, by Ji's logarithmic barrier: every iterate is strictly inside",
  source: SMOOTH_MANIFOLDS,
  options: BARRIER_OPTIONS,
  takesConstraints: true,
  objection(problem) {
    const equation = problem.constraints.find(({ isEquation }) => isEquation);
    if (equation) return `it stays strictly inside the constraints, and ${equation.text} has no inside`;
    return unlessConstrained(problem) ?? (problem.hasCost ? undefined : "it needs a cost");
  },
  plan(bench, request) {
    const options = request.options(BARRIER_OPTIONS);
    const weight = bench.shared(costWeight);
    const cost = multiply(weight.parts[0]!, minimizedCost(bench.problem));
    const kernels = penaltyKernels(bench, request, [options.solver, "damped-newton"], [], logarithmic, cost);
    const settings = object({ mu: options.mu, shrinkage: options.shrinkage });
    const penalty = code`barrierPenalty(program, ${object({ ...kernels, weights: accessor(weight) })}, ${settings})`;
    return penaltyPlan(bench, request, options, "Ji's logarithmic barrier method.", penalty);
  },
};
