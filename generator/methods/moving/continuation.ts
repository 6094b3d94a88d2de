import { z } from "zod";
import { isArray, type Node } from "../../graph/node.js";
import type { Entry } from "../../spec/document.js";
import { chooseFrom } from "../../spec/errors.js";
import type { MethodRequest, Optimization } from "../../spec/problem.js";
import { count, entry, flag, positive } from "../../spec/schema.js";
import { code, object } from "../code.js";
import { hessianProduct } from "../derivatives.js";
import { nestedSolver } from "../optimizers/nested.js";
import { pickSolver } from "../optimizers/pick.js";
import { Choices, LIMIT_OPTIONS, limitsOf } from "../optimizers/plan.js";
import type { Method } from "../plan.js";
import { gradientRate, refuseFrozenValues, turningOf } from "./rates.js";
import { CONTINUATION } from "../manifolds/sources.js";

const OPTIONS = LIMIT_OPTIONS.extend({
  parameter: entry,
  from: z.number().optional(),
  to: z.number().optional(),
  steps: count.min(1, "Give a whole number from 1 up").default(10),
  prediction: z.enum(["classical", "tangent", "adaptive"]).default("adaptive"),
  corrector: entry,
  safeguard: flag.optional(),
  maxContraction: positive.optional(),
  maxAngle: positive.optional(),
  maxDistance: positive.optional(),
});

function scalarsOf({ parameters }: Optimization): Node[] {
  return parameters.map(({ node }) => node).filter((node) => !isArray(node) && node.type === "real");
}

function dialOf(problem: Optimization, request: MethodRequest, named: Entry | undefined): Node {
  const scalars = scalarsOf(problem);
  const names = scalars.map(({ name }) => name!);
  if (!named && scalars.length > 1 && !problem.movesWithTime)
    throw request.entry.error('continuation needs the option "parameter".', `Name one of ${names.join(", ")}.`);
  const dial = named ? scalars.find(({ name }) => name === named.text()) : scalars[0];
  if (!dial) throw named!.error(`"${named!.text()}" is not a real scalar parameter.`, chooseFrom(named!.text(), names));
  if (problem.movesWithTime && dial !== scalars[0])
    throw named!.error(
      "The formulas use the time t, which this would hold still.",
      'For that, declare t under "parameters".',
    );
  return dial;
}

export const continuation: Method<Optimization> = {
  id: "continuation",
  summary: "Follows an optimum along a parameter with any corrector, and returns the path",
  source: CONTINUATION,
  options: OPTIONS,
  objection: (problem) =>
    scalarsOf(problem).length === 0 ? "the spec has no real scalar parameter to follow" : undefined,
  plan(bench, request) {
    const { problem } = bench;
    const { run, movesWithTime } = problem;
    const options = request.options(OPTIONS);
    const { prediction, steps, maxContraction = 0.6, maxAngle = Math.PI / 60, maxDistance = code`Infinity` } = options;
    const dial = dialOf(problem, request, options.parameter);
    if (prediction === "adaptive") new Choices(bench, request, options).refuse(["safeguard"], "adaptive prediction");
    else
      new Choices(bench, request, options).refuse(
        ["maxContraction", "maxAngle", "maxDistance"],
        `${prediction} prediction`,
      );
    refuseFrozenValues(problem, [...turningOf(bench, dial).seeds.keys()]);
    const predictor = (): ReturnType<typeof code> =>
      code`(landscape) => new Predictor(landscape, ${bench.shared(hessianProduct)}, ${gradientRate(bench, dial)})`;
    const entries = {
      ...limitsOf(problem, options, 100_000),
      parameter: dial.name,
      from: options.from ?? (movesWithTime ? run.from : 0),
      to: options.to ?? (movesWithTime ? (run.to ?? run.from + 1) : undefined),
      steps,
      isGuarded: prediction === "adaptive" ? undefined : (options.safeguard ?? true),
      corrector: nestedSolver(bench, request, options.corrector, pickSolver(problem).id).code,
      predictor: prediction === "classical" ? undefined : predictor(),
      bounds:
        prediction === "adaptive"
          ? object({ distance: maxDistance, contraction: maxContraction, angle: maxAngle })
          : undefined,
    };
    return {
      id: request.id,
      name: request.exportName,
      comment: `Follows the optimum along ${dial.name}, with ${prediction} prediction.`,
      claims: { invariants: [], optimizer: { kind: "continuation", parameter: dial.name! } },
      signature: "(options: ContinuationOptions = {}): ContinuationResult",
      body: (needs) => code`followOptimum(model, options, ${object({ ...needs, ...entries })})`,
    };
  },
};
