import { z } from "zod";
import { count, entry, flag, positive, tolerance } from "../../spec/schema.js";
import { code, object } from "../code.js";
import { hessianProduct } from "../derivatives.js";
import { optimizer, OPTIMIZER_OPTIONS } from "./plan.js";
import { preconditionerOf } from "./preconditioner.js";
import { GLOBAL_RATES } from "../manifolds/sources.js";

const ACCEPTANCE = "Give a number from 0 to below 0.25";

export const trustRegions = optimizer({
  id: "trust-regions",
  summary: "Riemannian trust regions, with truncated CG on exact Hessian products",
  source: `Absil, Baker and Gallivan, Trust-Region Methods on Riemannian Manifolds; ${GLOBAL_RATES}`,
  options: OPTIMIZER_OPTIONS.extend({
    step: z.enum(["truncated-cg", "cauchy"]).default("truncated-cg"),
    maxInnerIterations: count.min(1, "Give a whole number from 1 up").optional(),
    eigensteps: flag.optional(),
    curvatureTolerance: tolerance.optional(),
    preconditioner: entry,
    radius: positive.optional(),
    maxRadius: positive.optional(),
    acceptance: z.number().min(0, ACCEPTANCE).lt(0.25, ACCEPTANCE).optional(),
    rules: z.enum(["scaled", "classic"]).default("scaled"),
  }),
  solving(choices) {
    const { bench, request, options } = choices;
    const { step, curvatureTolerance, eigensteps = curvatureTolerance !== undefined, radius, maxRadius } = options;
    choices.refuseTransport();
    if (step === "cauchy") choices.refuse(["maxInnerIterations"], "Cauchy steps");
    if (!eigensteps) choices.refuse(["curvatureTolerance"], '"eigensteps: false"');
    if (radius && maxRadius && radius > maxRadius)
      throw request.entry.get("radius")!.error("The first radius is above maxRadius.", "Give a smaller one.");
    const settings = object({
      hessian: bench.shared(hessianProduct),
      preconditioner: preconditionerOf(choices, code`landscape`),
      eigensteps: eigensteps ? code`new CurvatureSearch(landscape)` : undefined,
      curvatureTolerance,
      maxInnerIterations: step === "cauchy" ? 1 : options.maxInnerIterations,
      radius,
      maxRadius,
      acceptance: options.acceptance,
      isClassic: options.rules === "classic" || undefined,
    });
    const steps = step === "cauchy" ? "Cauchy steps" : "truncated conjugate gradients";
    return {
      comment: `Riemannian trust regions, with ${steps} on exact Hessian products${eigensteps ? ", and eigensteps" : ""}.`,
      maxIterations: step === "cauchy" ? 100_000 : 1000,
      begin: code`(landscape) => trustRegionsSolver(landscape, ${settings})`,
    };
  },
});
