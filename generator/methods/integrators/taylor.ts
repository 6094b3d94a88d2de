import { z } from "zod";
import { findKink } from "../../calculus/structure.js";
import { printNode } from "../../graph/print.js";
import type { Dynamics } from "../../spec/problem.js";
import { code } from "../code.js";
import { fieldKernel } from "../derivatives.js";
import type { Method } from "../plan.js";
import { seriesObjection, taylorSeries } from "../series/kernels.js";
import { fixedStepPlan, integratorPlan, isCompensated, ofForms, orderOption, STEP_OPTIONS } from "./integrator.js";

const DEFAULT_TOLERANCE = 1e-15;
const TOLERANCE = z.number().refine((value) => value >= 1e-30 && value < 1, "Give a number from 1e-30 to below 1");
const OPTIONS = STEP_OPTIONS.extend({ order: orderOption(1, 100).optional(), tolerance: TOLERANCE.optional() });

export const taylor: Method<Dynamics> = {
  id: "taylor",
  summary: "Taylor series: step and order from a tolerance, or fixed; dense output; not symplectic",
  options: OPTIONS,
  objection(problem) {
    const kink = findKink(problem.rates);
    return kink ? `a series cannot see the corner or jump of ${printNode(kink)}` : seriesObjection(problem);
  },
  plan(bench, request) {
    const options = request.options(OPTIONS);
    const { order, h, tolerance = bench.problem.run.tolerance ?? DEFAULT_TOLERANCE } = options;
    const [series, compensated, keeps] = [
      bench.shared(taylorSeries),
      isCompensated(options, order ?? Infinity),
      ofForms("linear"),
    ];
    if (order !== undefined && options.tolerance === undefined) {
      const comment = `Taylor's method of order ${order}, with a fixed step. It is not symplectic.`;
      const stepper = code`fixedTaylor(instance, ${series}, ${compensated})`;
      return fixedStepPlan(
        bench,
        request,
        options,
        { comment, variant: `order ${order}`, claims: { order }, keeps },
        stepper,
        { highestOrder: order },
      );
    }
    if (order !== undefined && order < 4) {
      throw request.entry
        .get("order")!
        .error("Step control needs an order from 4 up.", 'Raise it, or remove "tolerance" for a fixed step.');
    }
    if (!TOLERANCE.safeParse(tolerance).success) {
      throw bench.problem.root
        .get("run")!
        .get("tolerance")!
        .error("taylor cannot work to this tolerance.", "Give a number from 1e-30 to below 1.");
    }
    const integration = {
      comment: `Taylor's method, with ${order ? `order ${order} and a step` : "an order and a step"} chosen from the tolerance, and dense output.`,
      variant: order ? `adaptive order ${order}` : "adaptive",
      claims: { tolerance },
      keeps,
    };
    return integratorPlan(bench, request, integration, {
      h,
      tolerance,
      ...(order ? { highestOrder: order } : { orderFor: code`taylorOrder` }),
      begin: code`(instance, tolerance) => new AdaptiveTaylor(instance, ${series}, ${bench.shared(fieldKernel)}, tolerance, ${compensated})`,
    });
  },
};
