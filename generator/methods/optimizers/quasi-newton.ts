// Solvers that learn the curvature from changes of the gradient.
import { z } from "zod";
import { DENSE_LIMIT } from "../../../templates/runtime/optimizers/bfgs.js";
import { lengthOf } from "../../graph/tuples.js";
import { isConstant } from "../../graph/node.js";
import type { Optimization } from "../../spec/problem.js";
import type { Method } from "../plan.js";
import { historyOf } from "./history.js";
import { lineSolver, part, SEARCH_OPTIONS, searchOf, STEP_SIZE } from "./line-search.js";
import { optimizer } from "./plan.js";
import { MATRIX_MANIFOLDS, NUMERICAL_OPTIMIZATION, SMOOTH_MANIFOLDS } from "../manifolds/sources.js";

const OPTIONS = SEARCH_OPTIONS.extend(STEP_SIZE);
const MEMORY = "Give a whole number from 1 to 1000";

export const subspace = optimizer({
  id: "subspace",
  summary: "Wei's quasi-Newton method on the plane of the gradient and the last step",
  source: "Wei, A Subspace Method for Optimization on Riemannian Manifolds",
  options: OPTIONS.extend({ variant: z.enum(["1", "2"]).default("2") }),
  solving(choices) {
    const { variant, stepSize } = choices.options;
    const search = searchOf(choices, "strong-wolfe", 0.1);
    return {
      comment: `Wei's subspace method, in its variant ${variant}, with ${search.phrase}.`,
      maxIterations: 10_000,
      begin: lineSolver(part("subspaceSteering", Number(variant)), part("naturalStep", stepSize), search),
    };
  },
});

export const lbfgs = optimizer({
  id: "lbfgs",
  summary: "Limited-memory BFGS",
  source: NUMERICAL_OPTIMIZATION,
  options: OPTIONS.extend({ memory: z.number().int(MEMORY).min(1, MEMORY).max(1000, MEMORY).default(10) }),
  solving(choices) {
    const { memory, stepSize } = choices.options;
    const search = searchOf(choices, "strong-wolfe");
    return {
      comment: `Limited-memory BFGS over the last ${memory} steps, with ${search.phrase}.`,
      maxIterations: 10_000,
      begin: lineSolver(
        part("lbfgsSteering", historyOf(choices.bench, memory), choices.namesTransport),
        part("naturalStep", stepSize),
        search,
      ),
    };
  },
});

function denseBfgs(id: string, summary: string, inChart: boolean): Method<Optimization> {
  return optimizer({
    id,
    summary,
    source: inChart ? SMOOTH_MANIFOLDS : MATRIX_MANIFOLDS,
    options: OPTIONS,
    objection({ variables }) {
      const length = lengthOf(variables);
      return isConstant(length) && length.value > DENSE_LIMIT
        ? `its dense matrix serves up to ${DENSE_LIMIT} entries, and the variables have ${length.value}; lbfgs needs none`
        : undefined;
    },
    solving(choices) {
      const { stepSize } = choices.options;
      const search = searchOf(choices, inChart ? "wolfe" : "strong-wolfe");
      return {
        comment: `${summary}, with ${search.phrase}.`,
        maxIterations: 10_000,
        begin: lineSolver(part("bfgsSteering", inChart, stepSize), part("naturalStep", stepSize), search),
      };
    },
  });
}

export const bfgs = denseBfgs("bfgs", "BFGS on a dense matrix that is transported", false);
export const chartBfgs = denseBfgs("chart-bfgs", "BFGS on a dense matrix, in the charts of the retraction", true);
