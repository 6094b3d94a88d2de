import { z } from "zod";
import { positive } from "../../spec/schema.js";
import type { Code } from "../code.js";
import { lineSolver, part, SEARCH_OPTIONS, searchOf, STEP_SIZE, withoutSearch, type Search } from "./line-search.js";
import { optimizer, type Choices } from "./plan.js";
import { BOUNDED_CURVATURE, GLOBAL_RATES } from "../manifolds/sources.js";

const OPTIONS = SEARCH_OPTIONS.extend({
  step: z.enum(["barzilai-borwein", "armijo", "adaptive", "fixed", "lipschitz"]).optional(),
  ...STEP_SIZE,
  lipschitz: positive.optional(),
  maxStep: positive.optional(),
});

type Options = z.output<typeof OPTIONS>;
type Step = NonNullable<Options["step"]>;

/** The rule that the other options imply, where `step` names none. */
function impliedStep({ lipschitz, stepSize, lineSearch }: Options): Step {
  if (lipschitz !== undefined) return "lipschitz";
  if (lineSearch === undefined) return stepSize === undefined ? "barzilai-borwein" : "fixed";
  return lineSearch === "zhang-hager" ? "barzilai-borwein" : "armijo";
}

function stepping(choices: Choices<Options>, step: Step): [string, Code, Search] {
  const { options, request } = choices;
  const { stepSize, lipschitz } = options;
  const what = `"step: ${step}"`;
  if (step !== "lipschitz") choices.refuse(["lipschitz"], what, 'Choose "step: lipschitz", or remove it.');
  if (step === "barzilai-borwein") {
    const rule = part("barzilaiBorweinStep", choices.namesTransport, stepSize);
    return ["Barzilai and Borwein's steps", rule, searchOf(choices, "zhang-hager")];
  }
  choices.refuseTransport(what);
  if (step === "adaptive")
    return ["each step tried at the last one's length", part("adaptiveStep", stepSize), searchOf(choices, "armijo")];
  if (step === "armijo") {
    const search = searchOf(choices, "armijo");
    if (stepSize === undefined) return ["interpolated steps", part("interpolatedStep", 1.1), search];
    return [`each step tried at ${stepSize}`, part("constantStep", stepSize), search];
  }
  if (step === "lipschitz") choices.refuse(["stepSize"], what, 'Choose "step: fixed", or remove it.');
  const [key, size] = step === "fixed" ? ["stepSize", stepSize] : ["lipschitz", lipschitz && 1 / lipschitz];
  if (size === undefined) {
    const meaning = step === "fixed" ? "the multiple of the gradient" : "a bound on the Hessian's norm";
    throw request.entry.get("step")!.error(`This rule needs "${key}".`, `Add it, with ${meaning}.`);
  }
  return [`steps of ${size} times the gradient`, part("constantStep", size), withoutSearch(choices, what)];
}

export const gradientDescent = optimizer({
  id: "gradient-descent",
  summary: "Steepest descent, with Barzilai-Borwein, Armijo, adaptive or fixed steps",
  source: `${BOUNDED_CURVATURE}; ${GLOBAL_RATES}`,
  options: OPTIONS,
  solving(choices) {
    const { step = impliedStep(choices.options), maxStep } = choices.options;
    const [phrase, rule, search] = stepping(choices, step);
    if (search.curvature) choices.refuse(["maxStep"], `${search.phrase}, which may lengthen a step`);
    return {
      comment: `Riemannian gradient descent, with ${phrase} and ${search.phrase}.`,
      maxIterations: 100_000,
      begin: lineSolver(part("steepestDescent"), maxStep ? part("cappedStep", rule, maxStep) : rule, search),
    };
  },
});
