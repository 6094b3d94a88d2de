import { z } from "zod";
import { findKink } from "../../calculus/structure.js";
import { taylorCoefficients } from "../../calculus/taylor.js";
import { printNode } from "../../graph/print.js";
import { powerSeries } from "../../graph/tuples.js";
import type { Dynamics, MethodRequest } from "../../spec/problem.js";
import { code } from "../code.js";
import { fieldKernel } from "../derivatives.js";
import type { Method, Plan } from "../plan.js";
import { seriesObjection, summedSeries } from "../series/kernels.js";
import type { Workbench } from "../workbench.js";
import { leavesManifolds } from "./constrained/surfaces.js";
import { eventFrame, plainFrame, tangentFrame } from "./frames.js";
import { integratorPlan, STEP_OPTIONS, steppingPlan } from "./integrator.js";
import { MONITOR_OPTIONS } from "./monitor.js";
import { fromScheme } from "./scheme.js";
import { ofForms, orderOption, stepMethod, type Stepping } from "./stepping.js";
import { TAYLOR_PACKAGE } from "./sources.js";

const DEFAULT_TOLERANCE = 1e-15;
const TOLERANCE = z.number().refine((value) => value >= 1e-30 && value < 1, "Give a number from 1e-30 to below 1");
const OWN_OPTIONS = z.object({ order: orderOption(1, 100).optional(), tolerance: TOLERANCE.optional() });
const OPTIONS = OWN_OPTIONS.extend(STEP_OPTIONS.shape);

function objection(problem: Dynamics): string | undefined {
  const kink = findKink(problem.rates);
  return kink ? `a series cannot see the corner or jump of ${printNode(kink)}` : seriesObjection(problem.rates);
}

function ofOrder(order: number): Stepping {
  return {
    ...fromScheme(({ problem, h }) => ({
      summary: `The Taylor series of degree ${order}.`,
      unknowns: [],
      change: powerSeries(h, taylorCoefficients(problem, order), problem.variables),
    })),
    title: "Taylor's method with a fixed step",
    variant: `order ${order}`,
    order,
    highestOrder: order,
    symplectic: false,
    symmetric: false,
    keeps: ofForms("linear"),
    build: (bench, { compensated }) => ({
      stepper: code`fixedTaylor(frame, ${bench.shared(summedSeries)}, ${compensated})`,
      explicit: true,
    }),
  };
}

/** As the base of a composition. */
export const fixedTaylor = stepMethod({
  id: "taylor",
  summary: "",
  source: TAYLOR_PACKAGE,
  options: z.object({ order: orderOption(1, 24) }),
  objection,
  stepping: (_, { order }) => ofOrder(order),
});

function adaptivePlan(bench: Workbench<Dynamics>, request: MethodRequest, options: z.output<typeof OPTIONS>): Plan {
  const { problem } = bench;
  const {
    order,
    h,
    tolerance = problem.run.tolerance ?? DEFAULT_TOLERANCE,
    compensated = true,
    tangent = false,
  } = options;
  const stray = ["adjoint", ...Object.keys(MONITOR_OPTIONS.shape)].find((key) => options[key as keyof typeof options]);
  if (stray)
    throw request.entry
      .get(stray)!
      .key!.error(`"${stray}" does not go with steps that follow a tolerance.`, 'Give "order" alone for a fixed step.');
  if (order !== undefined && order < 4) {
    throw request.entry
      .get("order")!
      .error("Step control needs an order from 4 up.", 'Raise it, or remove "tolerance" for a fixed step.');
  }
  if (!TOLERANCE.safeParse(tolerance).success) {
    const place = problem.root.get("run")?.get("tolerance") ?? request.entry;
    throw place.error("taylor cannot work to this tolerance.", "Give a number from 1e-30 to below 1.");
  }
  const smooth = problem.events.filter(({ when }) => !findKink([when]) && !seriesObjection([when]));
  const frame = eventFrame(tangent ? tangentFrame(plainFrame(bench)) : plainFrame(bench), smooth);
  const integration = {
    comment: `Taylor's method, with ${order ? `order ${order} and a step` : "an order and a step"} chosen from the tolerance, and dense output.`,
    variant: order ? `adaptive order ${order}` : "adaptive",
    claims: { tolerance },
    keeps: ofForms("linear"),
    frame,
    isTangent: tangent,
    course: code`new AdaptiveTaylor(frame, ${frame.bench.shared(summedSeries)}, ${frame.bench.shared(fieldKernel)}, tolerance, ${compensated})`,
    batch: "in turn" as const,
  };
  return integratorPlan(bench, request, integration, {
    h,
    tolerance,
    ...(order ? { highestOrder: order } : { orderFor: code`taylorOrder` }),
  });
}

export const taylor: Method<Dynamics> = {
  id: "taylor",
  summary: "Taylor series: step and order from a tolerance, or fixed; dense output; not symplectic",
  source: TAYLOR_PACKAGE,
  options: OWN_OPTIONS,
  objection: (problem) => leavesManifolds(problem) ?? objection(problem),
  plan(bench, request) {
    const options = request.options(OPTIONS);
    const { order, tolerance } = options;
    return order !== undefined && tolerance === undefined
      ? steppingPlan(bench, request, options, ofOrder(order))
      : adaptivePlan(bench, request, options);
  },
};
