import { z } from "zod";
import type { Node } from "../../graph/node.js";
import { looseEntry, type Entry } from "../../spec/document.js";
import type { MethodRequest, Optimization } from "../../spec/problem.js";
import { count, entry, flag, positive, tolerance } from "../../spec/schema.js";
import { code, object } from "../code.js";
import { augmentedLagrangian, barrier, exactPenalty } from "../constrained/penalties.js";
import { hessianProduct } from "../derivatives.js";
import { requireFit } from "../fit.js";
import { MOVE_OPTIONS } from "../manifolds/kind.js";
import { movesOf } from "../manifolds/moves.js";
import { pickOptimizer } from "../optimizers/pick.js";
import { call, Choices } from "../optimizers/plan.js";
import { preconditionerOf } from "../optimizers/preconditioner.js";
import { SOLVERS } from "../optimizers/solvers.js";
import type { Method, Plan } from "../plan.js";
import type { Workbench } from "../workbench.js";
import { criticalPoints, lagrangePoints, penalized, zeros, type SolverOf, type Tracked } from "./equations.js";
import { refuseFrozenValues, turningOf } from "./rates.js";
import { FAST_VARIANTS } from "./variants.js";
import { PATH_FOLLOWING } from "../manifolds/sources.js";

const OPTIONS = MOVE_OPTIONS.omit({ transport: true }).extend({
  variant: z.enum(["newton", ...Object.keys(FAST_VARIANTS)]).default("newton"),
  derivative: z.enum(["exact", "0", "1", "2", "3"]).optional(),
  corrections: count.max(20, "Give a whole number from 0 to 20").default(1),
  h: positive.optional(),
  tolerance: tolerance.optional(),
  safeguard: flag.default(true),
  solver: entry,
  accuracy: positive.lt(0.5, "Give a number between 0 and 0.5").optional(),
  inverse: entry,
  penalty: positive.optional(),
});

type Options = z.output<typeof OPTIONS>;

const FIRST_SOLVERS = [...SOLVERS, augmentedLagrangian, exactPenalty, barrier];

/** The optimizer that finds the first point. */
function firstSolver(bench: Workbench<Optimization>, outer: MethodRequest, named: Entry | undefined): Plan {
  const request = outer.nested(
    named ?? looseEntry(pickOptimizer({ ...bench.problem, movesWithTime: false }).id, "solver"),
  );
  requireFit(bench.problem, request, FIRST_SOLVERS);
  // A space keeps its workspace apart from that of any export.
  return FIRST_SOLVERS.find(({ id }) => id === request.id)!.plan(bench, {
    ...request,
    exportName: `${outer.exportName} start`,
  });
}

function trackedBy(choices: Choices<Options>, time: Node | undefined): Tracked {
  const { bench, request, options } = choices;
  const { problem } = bench;
  const { variant, accuracy, inverse, penalty } = options;
  const [fast, isConstrained] = [FAST_VARIANTS[variant], problem.constraints.length > 0];
  if (!isConstrained) choices.refuse(["penalty"], "a spec with no constraints");
  if (inverse) choices.refuse(["accuracy"], 'a formula for the "inverse"');
  if (fast) {
    choices.refuse(["accuracy", "inverse"], `the variant ${variant}`);
    if (fast.isBeside)
      choices.refuse(["retraction", "degree", "polar"], `the variant ${variant}, which takes no tangent step`);
    const isPlain = !isConstrained && !problem.variables.some(({ complex }) => complex);
    const reason = isPlain ? fast.objection(problem) : "it needs real variables and no constraints";
    if (reason)
      throw request.entry
        .get("variant")!
        .error(`${variant} does not fit: ${reason}.`, "Remove it, to track by Newton's method.");
    return fast.tracked(bench, time);
  }
  const solverOf: SolverOf = (own) =>
    inverse
      ? code`formulaSolver(landscape, ${preconditionerOf(new Choices(own, request, { preconditioner: inverse }), code`landscape`)!})`
      : call("krylovSolver", code`landscape`, own.shared(hessianProduct), accuracy);
  if (!isConstrained) return criticalPoints(bench, time, solverOf);
  if (penalty) return penalized(bench, time, solverOf, penalty);
  choices.refuse(["accuracy", "inverse"], "constraints that are met exactly", 'Remove it, or give a "penalty".');
  return (problem.hasCost ? lagrangePoints : zeros)(bench, time);
}

/** Of the error in h. An inexact solve leaves a share of each step, and an exact correction squares the error. */
function orderOf({ variant, accuracy, inverse, corrections }: Options, derivative: string): number {
  if (accuracy || inverse || variant === "minor-components") return 1;
  return Math.min((derivative === "0" ? 1 : 2) * 2 ** corrections, 4);
}

export const tracking: Method<Optimization> = {
  id: "tracking",
  summary: "Follows an optimum or a zero that moves with the time or with a stream of data, by Newton's method",
  source: PATH_FOLLOWING,
  options: OPTIONS,
  takesConstraints: true,
  objection({ parameters, hasCost, constraints }) {
    if (parameters.length === 0) return "the spec has neither the time t nor a parameter, so nothing moves";
    const inequality = !hasCost && constraints.find(({ isEquation }) => !isEquation);
    return inequality ? `with no cost it follows equations, and ${inequality.text} is none` : undefined;
  },
  plan(bench, request) {
    const { problem } = bench;
    const { run, movesWithTime, parameters } = problem;
    const options = request.options(OPTIONS);
    const {
      variant,
      corrections,
      derivative = movesWithTime ? "exact" : "2",
      h = run.h ?? (movesWithTime ? undefined : 1),
    } = options;
    if (derivative === "exact" && !movesWithTime)
      throw request.entry
        .get("derivative")!
        .error("The formulas do not use the time t.", "Give the order of the differences: 0, 1, 2 or 3.");
    if (movesWithTime) refuseFrozenValues(problem, [...turningOf(bench, parameters[0]!.node).seeds.keys()]);
    const { equation, costAndGradient } = trackedBy(
      new Choices(bench, request, options),
      derivative === "exact" ? parameters[0]!.node : undefined,
    );
    const [first, bound] = [firstSolver(bench, request, options.solver), options.tolerance ?? run.tolerance];
    const entries = {
      t: run.from,
      h,
      tolerance: bound,
      isTimed: movesWithTime,
      order: Number(derivative) || 0,
      corrections,
      isGuarded: options.safeguard,
      moves: movesOf(problem, { request, options }),
      costAndGradient,
      equation: code`(landscape) => ${equation}`,
    };
    const rate = derivative === "exact" ? "the exact derivative by t" : `differences of order ${derivative}`;
    const claims = {
      ...(bound === undefined && { order: orderOf(options, derivative) }),
      ...(movesWithTime
        ? { parameter: "t" }
        : { streamed: parameters.filter(({ node }) => node.type === "real").map(({ node }) => node.name!) }),
      isLoose: options.penalty !== undefined,
      isBeside: FAST_VARIANTS[variant]?.isBeside === true,
    };
    return {
      id: request.id,
      name: request.exportName,
      comment: `Baumann's time-varying Newton method${variant === "newton" ? "" : ` in its ${variant} variant`}, with ${rate} and ${corrections} correction${corrections === 1 ? "" : "s"}.`,
      claims: { invariants: [], optimizer: { kind: "tracking", ...claims } },
      h,
      takesStep: true,
      signature: "(options: TrackerOptions = {}): Tracker",
      body: (needs) =>
        code`new NewtonTracker(model, options, ${object({ ...needs, ...entries, solveFirst: code`(options) => ${first.body(needs)}` })})`,
    };
  },
};
