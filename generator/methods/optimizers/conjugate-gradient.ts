import { z } from "zod";
import { entry, positive } from "../../spec/schema.js";
import { code, object, type Code } from "../code.js";
import { lineSolver, part, SEARCH_OPTIONS, searchOf, STEP_SIZE, type Search } from "./line-search.js";
import { optimizer, type Choices } from "./plan.js";
import { preconditionerOf } from "./preconditioner.js";

/** Each is given the bound of the search on the slope. */
const BETAS = {
  "hybrid-1": () => code`hybridBeta(0)`,
  "hybrid-2": (curvature: number) => code`hybridBeta(${(1 - curvature) / (1 + curvature)})`,
  "fletcher-reeves": () => code`fletcherReeves`,
  "polak-ribiere": () => code`polakRibiere`,
  "polak-ribiere-plus": () => code`polakRibierePlus`,
  "dai-yuan": () => code`daiYuan`,
  "hestenes-stiefel": () => code`hestenesStiefel`,
  "hestenes-stiefel-plus": () => code`hestenesStiefelPlus`,
  "conjugate-descent": () => code`conjugateDescent`,
  "fletcher-reeves-polak-ribiere": () => code`clampedBeta(0)`,
  clamped: () => code`clampedBeta(1)`,
  oviedo: () => code`oviedoBeta`,
  zero: () => code`() => 0`,
};

const RESTARTS = { powell: code`powellRestart`, periodic: code`periodicRestart`, never: undefined };

export const CONJUGACY_OPTIONS = {
  beta: z.enum(Object.keys(BETAS) as (keyof typeof BETAS)[]).optional(),
  restart: z.enum(["powell", "periodic", "never"]).optional(),
  preconditioner: entry,
};

type Conjugacy = z.output<z.ZodObject<typeof CONJUGACY_OPTIONS>>;

export function conjugateSteering(
  choices: Choices<Conjugacy>,
  { curvature }: Search,
  defaults: Required<Omit<Conjugacy, "preconditioner">>,
): Code {
  const { beta = defaults.beta!, restart = defaults.restart! } = choices.options;
  const conjugacy = object({
    beta: BETAS[beta](curvature ?? 0.9),
    restart: RESTARTS[restart],
    usesVelocity: (curvature !== undefined && !choices.namesTransport) || undefined,
    preconditioner: preconditionerOf(choices, code`line.landscape`),
  });
  return part("conjugateSteering", conjugacy);
}

const OPTIONS = SEARCH_OPTIONS.extend({
  ...CONJUGACY_OPTIONS,
  step: z.enum(["interpolated", "constant", "barzilai-borwein"]).optional(),
  ...STEP_SIZE,
  optimism: positive.optional(),
});

function firstTrial(choices: Choices<z.output<typeof OPTIONS>>, { curvature }: Search): Code {
  const { beta, step = beta === "oviedo" ? "barzilai-borwein" : "interpolated", stepSize, optimism } = choices.options;
  if (step === "interpolated") return part("interpolatedStep", optimism ?? (curvature ? 1 : 1.1), stepSize);
  const [what, remedy] = [`"step: ${step}"`, 'Choose "step: interpolated", or remove it.'];
  choices.refuse(["optimism"], what, remedy);
  if (step === "constant") return part("constantStep", stepSize ?? 1);
  choices.refuse(["preconditioner"], what, remedy);
  return part("barzilaiBorweinStep", choices.namesTransport, stepSize);
}

export const conjugateGradient = optimizer({
  id: "conjugate-gradient",
  summary: "Riemannian conjugate gradients, with a choice of rules for beta",
  source:
    "Sakai and Iiduka, Hybrid Riemannian Conjugate Gradient Methods with Global Convergence Properties; Oviedo, Global Convergence of Riemannian Line Search Methods with a Zhang-Hager-Type Condition",
  options: OPTIONS,
  solving(choices) {
    const { beta = "hybrid-1" } = choices.options;
    const search = searchOf(choices, beta === "oviedo" ? "zhang-hager" : "strong-wolfe", 0.1);
    // Powell's test presumes a search that comes near the minimum.
    const steering = conjugateSteering(choices, search, { beta, restart: search.curvature ? "powell" : "never" });
    return {
      comment: `Riemannian conjugate gradients, with the ${beta} rule and ${search.phrase}.`,
      maxIterations: 10_000,
      begin: lineSolver(steering, firstTrial(choices, search), search),
    };
  },
});
