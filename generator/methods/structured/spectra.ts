// Iterations that refine eigenvectors and singular vectors.
import { z } from "zod";
import { ONE } from "../../graph/node.js";
import { positive } from "../../spec/schema.js";
import { code } from "../code.js";
import { LIMIT_OPTIONS, optimizer, OPTIMIZER_OPTIONS } from "../optimizers/plan.js";
import { columnsOf, unlessBilinear, unlessRayleigh } from "./forms.js";

/** Each with its name, and the runtime's `SubspaceIteration`. */
const VARIANTS = {
  "least-squares-tau": ["Newton's method in the least-squares sense, damped by tau", code`grassmannNewton(true, true)`],
  "newton-tau": ["The Newton-Grassmann iteration, damped by tau", code`grassmannNewton(false, true)`],
  "least-squares": ["Newton's method in the least-squares sense", code`grassmannNewton(true, false)`],
  newton: ["The Newton-Grassmann iteration", code`grassmannNewton(false, false)`],
  rqi: ["The Rayleigh quotient iteration", code`grassmannRayleigh`],
  rsqr: ["The Rayleigh-shifted QR iteration", code`rayleighShiftedQr`],
  grqi: ["The Grassmann-Rayleigh quotient iteration", code`grassmannRayleigh`],
  "grqi-limited": ["The Grassmann-Rayleigh quotient iteration, with limited steps", code`limitedRayleigh`],
} as const;

export const invariantSubspace = optimizer({
  id: "invariant-subspace",
  summary:
    "Refines a start to the invariant subspace near it, with cubic convergence: RQI, RSQR, GRQI and Newton's forms",
  source: "Absil, Sepulchre, Van Dooren and Mahony, Cubically Convergent Iterations for Invariant Subspace Computation",
  options: OPTIMIZER_OPTIONS.omit({ transport: true }).extend({
    variant: z.enum(Object.keys(VARIANTS) as (keyof typeof VARIANTS)[]).default("least-squares-tau"),
    maxAngle: positive.optional(),
  }),
  objection: unlessRayleigh,
  solving(choices) {
    const { variant, maxAngle = Math.PI / 10 } = choices.options;
    const [name, iteration] = VARIANTS[variant];
    const isLimited = variant === "grqi-limited";
    if (!isLimited) choices.refuse(["maxAngle"], variant);
    if (/^(r|g)/.test(variant))
      choices.refuse(["retraction", "degree", "polar"], `${variant}, which takes no tangent step`);
    if (variant === "rqi" && columnsOf(choices.bench.problem.variables[0]!) !== ONE)
      throw choices.request.entry
        .get("variant")!
        .error("rqi refines one vector.", "For a subspace, choose grqi or rsqr.");
    return {
      comment: `${name}. It finds the invariant subspace near its start, whatever the cost there.`,
      maxIterations: 100,
      begin: code`(landscape) => invariantSubspaceSolver(landscape, ${isLimited ? code`${iteration}(${maxAngle})` : iteration})`,
      refines: { order: 3 },
    };
  },
});

export const svdNewton = optimizer({
  id: "svd-newton",
  summary: "Refines singular vectors, real or complex, by Newton's method on each pair of columns",
  source: "Sato and Iwai, A Complex Singular Value Decomposition Algorithm Based on the Riemannian Newton Method",
  options: LIMIT_OPTIONS,
  objection: unlessBilinear,
  solving: () => ({
    comment: "Sato and Iwai's Newton method, column by column. It finds the singular vectors near its start.",
    maxIterations: 100,
    begin: code`singularVectorSolver`,
    refines: { order: 2 },
  }),
});
