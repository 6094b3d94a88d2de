// The options of solvers that move along lines, and the code that joins their parts.
import { z } from "zod";
import { positive, tolerance } from "../../spec/schema.js";
import { code, object, type Code } from "../code.js";
import { call, OPTIMIZER_OPTIONS, type Choices } from "./plan.js";

const SHARE = "Give a number between 0 and 1";
const share = z.number().gt(0, SHARE).lt(1, SHARE);

export const SEARCH_OPTIONS = OPTIMIZER_OPTIONS.extend({
  lineSearch: z.enum(["armijo", "wolfe", "strong-wolfe", "zhang-hager"]).optional(),
  sufficientDecrease: share.optional(),
  curvature: share.optional(),
  contraction: share.optional(),
  averaging: z.number().min(0, SHARE).lt(1, SHARE).optional(),
  stepPenalty: tolerance.optional(),
});

export type SearchOptions = z.output<typeof SEARCH_OPTIONS>;
export type SearchName = NonNullable<SearchOptions["lineSearch"]>;

export const STEP_SIZE = { stepSize: positive.optional() };

const PHRASES: Record<SearchName, string> = {
  armijo: "Armijo's line search",
  wolfe: "a Wolfe line search",
  "strong-wolfe": "a strong Wolfe line search",
  "zhang-hager": "Zhang and Hager's line search",
};

export interface Search {
  /** A formula of `line`. */
  readonly code: Code;
  readonly phrase: string;
  /** The bound of a Wolfe search on the slope. */
  readonly curvature?: number;
}

export function searchOf(choices: Choices<SearchOptions>, fallback: SearchName, defaultCurvature = 0.9): Search {
  const { options, request } = choices;
  const { lineSearch: name = fallback, sufficientDecrease = 1e-4, contraction = 0.5, stepPenalty } = options;
  const phrase = PHRASES[name];
  if (name !== "zhang-hager") choices.refuse(["averaging"], phrase, 'Choose "lineSearch: zhang-hager", or remove it.');
  if (name === "armijo" || name === "zhang-hager") {
    choices.refuse(["curvature"], phrase, 'Choose "lineSearch: strong-wolfe" or wolfe, or remove it.');
    const averaging = name === "armijo" ? undefined : (options.averaging ?? 0.85);
    const settings = object({ sufficientDecrease, contraction, averaging, stepPenalty });
    return { phrase, code: code`backtrackingSearch(line, ${settings})` };
  }
  choices.refuse(["contraction", "stepPenalty"], phrase, 'Choose "lineSearch: armijo" or zhang-hager, or remove it.');
  const { curvature = defaultCurvature } = options;
  if (curvature <= sufficientDecrease) {
    throw (request.entry.get("curvature") ?? request.entry.get("sufficientDecrease"))!.error(
      `No step need meet both conditions: sufficientDecrease is ${sufficientDecrease}, and curvature is ${curvature}.`,
      "Make curvature the larger.",
    );
  }
  const conditions = object({ sufficientDecrease, curvature, isStrong: name === "strong-wolfe" });
  return { phrase, curvature, code: code`wolfeSearch(line, ${conditions})` };
}

/** `what` names the choice that leaves the search out. */
export function withoutSearch(choices: Choices<SearchOptions>, what: string): Search {
  const keys = ["lineSearch", "sufficientDecrease", "curvature", "contraction", "averaging", "stepPenalty"] as const;
  choices.refuse(keys, `${what}, which searches no line`);
  return { phrase: "no line search", code: code`noSearch(line)` };
}

/** A part of a line solver, from the runtime's function of the line and of these arguments. */
export function part(name: string, ...args: (Code | number | boolean | undefined)[]): Code {
  return call(name, code`line`, ...args);
}

export function lineSolver(steering: Code, rule: Code, search: Search): Code {
  const parts = object({
    steering: code`(line) => ${steering}`,
    rule: code`(line) => ${rule}`,
    search: code`(line) => ${search.code}`,
  });
  return code`(landscape) => lineSolver(landscape, ${parts})`;
}
