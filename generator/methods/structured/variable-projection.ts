// A variable in which the cost is quadratic is solved for, and any solver minimises over the others.
import { directionalDerivatives } from "../../calculus/forward.js";
import { gradient } from "../../calculus/gradient.js";
import { degree } from "../../calculus/structure.js";
import { zeros } from "../../graph/arrays.js";
import { Depends, input, type Node } from "../../graph/node.js";
import { pairUp, replace } from "../../graph/rewrite.js";
import type { Entry } from "../../spec/document.js";
import { chooseFrom } from "../../spec/errors.js";
import type { Optimization } from "../../spec/problem.js";
import { entry, flag } from "../../spec/schema.js";
import { code, object, type Code, type Entries } from "../code.js";
import { directionBlock, hessianProduct, linearMap } from "../derivatives.js";
import { assign, type Kernel } from "../kernel.js";
import { manifoldsOf } from "../manifolds/placement.js";
import { nestedSolver } from "../optimizers/nested.js";
import { pickSolver } from "../optimizers/pick.js";
import { LIMIT_OPTIONS, limitsOf } from "../optimizers/plan.js";
import type { Method } from "../plan.js";
import type { Workbench } from "../workbench.js";
import { areOrthonormal } from "./forms.js";

const OPTIONS = LIMIT_OPTIONS.extend({ eliminate: entry, solver: entry, precondition: flag.optional() });

/** These read the cost's own formulas, where they would need those of the reduced cost. */
const UNFIT_SOLVERS = ["levenberg-marquardt", "invariant-subspace", "svd-newton"];
const PRECONDITIONED_SOLVERS = ["trust-regions", "conjugate-gradient", "damped-cg"];

/** The free variables in which the cost is quadratic. */
function candidatesOf(problem: Optimization): Node[] {
  const manifolds = manifoldsOf(problem);
  return problem.variables.filter((variable, place) => {
    if (manifolds[place]!.id !== "euclidean" || manifolds[place]!.equations) return false;
    const marked = input("marked", Depends.momentum, { shape: variable.shape });
    return degree(replace([problem.cost], pairUp([variable], [marked]))[0]!, Depends.momentum) === 2;
  });
}

function eliminatedIn(problem: Optimization, named: Entry | undefined): Node {
  const candidates = candidatesOf(problem);
  const found = named ? candidates.find(({ name }) => name === named.text()) : candidates.at(-1);
  if (found) return found;
  const names = candidates.map(({ name }) => name!);
  throw named!.error(
    `"${named!.text()}" is not a free variable in which the cost is quadratic.`,
    chooseFrom(named!.text(), names),
  );
}

/** The runtime's `EliminationKernels`. */
function eliminationKernels(bench: Workbench<Optimization>, eliminated: Node): Entries {
  const { cost, variables } = bench.problem;
  const [slopes, variable, name] = [gradient(cost, variables), variables.indexOf(eliminated), eliminated.name!];
  const directions = [...pairUp(variables, bench.shared(directionBlock).parts)];
  const part = (label: string, what: string, from: (node: Node) => boolean, to: (node: Node) => boolean): Code => {
    const outputs = slopes.map((slope, place) => (to(variables[place]!) ? slope : zeros(slope.shape)));
    const products = directionalDerivatives(outputs, new Map(directions.filter(([node]) => from(node))));
    return linearMap(bench, [`linearize${label}`, `multiply${label}`], `the Hessian ${what}`, products);
  };
  const [isOwn, isOther] = [(node: Node): boolean => node === eliminated, (node: Node): boolean => node !== eliminated];
  const slope: Kernel = {
    name: "slopeAtZero",
    summary: `Writes to \`result\` the gradient by ${name} where ${name} is 0.`,
    steps: [
      assign(
        [bench.result.parts[variable]!],
        replace([slopes[variable]!], pairUp([eliminated], [zeros(eliminated.shape)])),
      ),
    ],
  };
  return {
    variable,
    slope,
    own: part("Own", `within ${name}`, isOwn, isOwn),
    inward: part("Inward", `from the other variables to ${name}`, isOther, isOwn),
    outward: part("Outward", `in the rows of all variables but ${name}`, () => true, isOther),
  };
}

/** If there is one other variable, a real matrix with orthonormal columns that an axis of this one matches: its place, and that axis. */
function factorBeside(problem: Optimization, eliminated: Node): { basis: number; axis: number } | undefined {
  const { variables } = problem;
  const basis = variables.findIndex((node) => node !== eliminated);
  const areMatrices = variables.length === 2 && variables.every(({ shape, complex }) => shape.length === 2 && !complex);
  const axis = eliminated.shape.lastIndexOf(variables[basis]!.shape[1]!);
  const isSquare = variables[basis]!.shape[0] === variables[basis]!.shape[1];
  return areMatrices && !isSquare && areOrthonormal(problem)[basis] && axis >= 0 ? { basis, axis } : undefined;
}

export const variableProjection: Method<Optimization> = {
  id: "variable-projection",
  summary:
    "Solves for a variable in which the cost is quadratic, around any solver; for low-rank completion, RTRMC and RCGMC",
  source: "Boumal and Absil, Low-Rank Matrix Completion via Preconditioned Optimization on the Grassmann Manifold",
  options: OPTIONS,
  objection: (problem) =>
    problem.variables.length > 1 && candidatesOf(problem).length > 0
      ? undefined
      : "it needs a free variable in which the cost is quadratic, and another beside it",
  plan(bench, request) {
    const { problem } = bench;
    const options = request.options(OPTIONS);
    const eliminated = eliminatedIn(problem, options.eliminate);
    const factor = factorBeside(problem, eliminated);
    const preconditioner =
      factor && options.precondition !== false
        ? code`gramPreconditioner(landscape, _elimination, ${factor.basis}, ${factor.axis === 0})`
        : undefined;
    // The underscore lets a solver that needs no Hessian leave it unused.
    const reduced = bench.restated(problem);
    reduced.shared(() => code`_elimination.hessian`, hessianProduct);
    const solver = nestedSolver(reduced, request, options.solver, pickSolver(problem).id, preconditioner);
    if (UNFIT_SOLVERS.includes(solver.id))
      throw options.solver!.error(
        `${solver.id} cannot take a cost with a variable eliminated.`,
        "Choose trust-regions.",
      );
    const isPreconditioned = preconditioner && PRECONDITIONED_SOLVERS.includes(solver.id);
    if (options.precondition && !isPreconditioned)
      throw request.entry
        .get("precondition")!
        .error(
          `The preconditioner is for ${PRECONDITIONED_SOLVERS.join(", ")}, on a product of ${eliminated.name} and one matrix with orthonormal columns.`,
          "Remove it.",
        );
    const entries = {
      ...limitsOf(problem, options, solver.maxIterations),
      ...bench.shared(() => eliminationKernels(bench, eliminated), `the elimination of ${eliminated.id}`),
      basis: factor?.basis,
      solver: code`(_elimination) => (${solver.code})`,
    };
    return {
      id: request.id,
      name: request.exportName,
      comment: `Solves for ${eliminated.name} at each point, and runs ${isPreconditioned ? "preconditioned " : ""}${solver.id} on the rest.`,
      claims: { invariants: [], optimizer: { kind: "eliminating" } },
      signature: "(options: OptimizerOptions = {}): Result",
      body: (needs) => code`minimizeByProjection(model, options, ${object({ ...needs, ...entries })})`,
    };
  },
};
