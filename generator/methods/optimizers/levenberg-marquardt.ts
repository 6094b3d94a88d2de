import { gaussNewtonProduct, whyNotSquares } from "../../calculus/squares.js";
import type { Optimization } from "../../spec/problem.js";
import { positive } from "../../spec/schema.js";
import { code, type Code } from "../code.js";
import { directionBlock, linearMap } from "../derivatives.js";
import type { Workbench } from "../workbench.js";
import { optimizer, OPTIMIZER_OPTIONS } from "./plan.js";
import { NUMERICAL_OPTIMIZATION } from "../manifolds/sources.js";

function gaussNewton(bench: Workbench<Optimization>): Code {
  const { cost, variables } = bench.problem;
  const products = gaussNewtonProduct(cost, variables, bench.shared(directionBlock).parts);
  return linearMap(bench, ["linearizeResiduals", "multiplyByGaussNewton"], "the Gauss-Newton matrix", products);
}

export const levenbergMarquardt = optimizer({
  id: "levenberg-marquardt",
  summary: "Damped Gauss-Newton steps, for a cost that is a sum of squares",
  source: NUMERICAL_OPTIMIZATION,
  options: OPTIMIZER_OPTIONS.extend({ damping: positive.default(1e-3) }),
  objection: ({ cost, variables, maximize }) => whyNotSquares(cost, variables, maximize ? -1 : 1),
  solving(choices) {
    choices.refuseTransport();
    const product = choices.bench.shared(gaussNewton);
    return {
      comment: "Levenberg and Marquardt's method, on the residuals whose squares make up the cost.",
      maxIterations: 10_000,
      begin: code`(landscape) => levenbergMarquardtSolver(landscape, ${product}, ${choices.options.damping})`,
    };
  },
});
