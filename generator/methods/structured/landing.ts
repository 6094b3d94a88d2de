import { z } from "zod";
import { flag, positive, tolerance } from "../../spec/schema.js";
import { code, object } from "../code.js";
import { hessianProduct } from "../derivatives.js";
import { manifoldsOf } from "../manifolds/placement.js";
import { LIMIT_OPTIONS, optimizer } from "../optimizers/plan.js";
import { areOrthonormal } from "./forms.js";

const [ORDER, DEGREE] = ["Give 1 or 2", "Give a whole number from 1 to 10"];

export const landing = optimizer({
  id: "landing",
  summary: "Orthonormal columns with no retraction, by tangent and Newton-Schulz steps; of order 1 or 2",
  source: "Xiong, Gao and Absil, A Second-Order Method Landing on the Stiefel Manifold via Newton-Schulz Iteration",
  options: LIMIT_OPTIONS.extend({
    order: z.number().int(ORDER).min(1, ORDER).max(2, ORDER).default(2),
    schulzDegree: z.number().int(DEGREE).min(1, DEGREE).max(10, DEGREE).default(1),
    stepSize: positive.optional(),
    attraction: positive.optional(),
    symmetric: flag.optional(),
    forcing: tolerance.lt(1, "Give a number from 0 to below 1").optional(),
    forcingExponent: positive.optional(),
    safeguard: flag.optional(),
  }),
  objection(problem) {
    const [manifolds, fits] = [manifoldsOf(problem), areOrthonormal(problem)];
    const stray = manifolds.find(({ curvature }, place) => curvature && !fits[place]);
    if (stray) return `it lands on orthonormal columns, and ${stray.name} lies on ${stray.id}`;
    return fits.includes(true) ? undefined : "no variable has orthonormal columns to land on";
  },
  solving(choices) {
    const { order, schulzDegree, stepSize, attraction } = choices.options;
    const { symmetric = false, forcing = 0.1, forcingExponent = 1, safeguard = true } = choices.options;
    if (order === 1) choices.refuse(["symmetric", "forcing", "forcingExponent", "safeguard"], '"order: 1"');
    if (!safeguard) choices.refuse(["stepSize", "attraction"], '"safeguard: false", which takes no first-order step');
    if (!stepSize) choices.refuse(["attraction"], "steps that the method chooses", 'Give "stepSize" too.');
    const tangent = (): ReturnType<typeof object> =>
      object({
        hessian: choices.bench.shared(hessianProduct),
        isSymmetric: symmetric,
        forcing,
        exponent: forcingExponent,
      });
    const settings = object({
      degree: schulzDegree,
      stepSize,
      attraction,
      tangent: order === 2 ? code`(approach) => newtonTangent(approach, ${tangent()})` : undefined,
      isGuarded: safeguard,
    });
    const form = order === 1 ? "first-order" : `${symmetric ? "symmetric " : ""}second-order`;
    return {
      comment: `The ${form} landing method. Its iterates lie beside the manifold, and its result on it.`,
      maxIterations: safeguard ? 100_000 : 200,
      begin: code`(landscape) => landingSolver(landscape, ${settings})`,
      ...(safeguard ? {} : { refines: forcing === 0 ? { order: 2 } : {} }),
    };
  },
});
