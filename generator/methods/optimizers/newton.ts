// Solvers that use the Hessian along a line: Newton's method, and Ji's damped methods for self-concordant costs.
import { z } from "zod";
import { flag } from "../../spec/schema.js";
import { code, type Code } from "../code.js";
import { hessianProduct } from "../derivatives.js";
import { CONJUGACY_OPTIONS, conjugateSteering } from "./conjugate-gradient.js";
import { lineSolver, part, SEARCH_OPTIONS, searchOf, withoutSearch } from "./line-search.js";
import type { Search, SearchName } from "./line-search.js";
import { optimizer, type Choices, type Solving } from "./plan.js";
import { MATRIX_MANIFOLDS, SMOOTH_MANIFOLDS } from "../manifolds/sources.js";

const OPTIONS = SEARCH_OPTIONS.extend({ safeguard: flag.default(true) });

type Options = z.output<typeof OPTIONS>;

function safeguardOf(choices: Choices<Options>, fallback: SearchName): Search {
  return choices.options.safeguard ? searchOf(choices, fallback) : withoutSearch(choices, '"safeguard: false"');
}

export const newton = optimizer({
  id: "newton",
  summary: "Newton's method on exact Hessian products, with a line search unless safeguard is false",
  source: MATRIX_MANIFOLDS,
  options: OPTIONS,
  solving(choices) {
    choices.refuseTransport();
    const { safeguard } = choices.options;
    const search = safeguardOf(choices, "strong-wolfe");
    const steering = safeguard ? "truncatedNewtonSteering" : "exactNewtonSteering";
    return {
      comment: safeguard
        ? `Riemannian Newton's method, with truncated conjugate gradients and ${search.phrase}.`
        : "Riemannian Newton's method with full steps. It finds a critical point of any kind, from near by.",
      maxIterations: 1000,
      begin: lineSolver(part(steering, choices.bench.shared(hessianProduct)), part("naturalStep"), search),
    };
  },
});

/** A longer Newton step than this, in the Hessian's norm, is put down to the cost's units. */
const LARGEST_DECREMENT = 50;

function damped(
  choices: Choices<Options>,
  what: string,
  steering: (search: Search) => Code,
): Omit<Solving, "maxIterations"> {
  const search = safeguardOf(choices, "armijo");
  const most = choices.options.safeguard ? LARGEST_DECREMENT : code`Infinity`;
  return {
    comment: `Ji's damped ${what} for self-concordant costs, with ${search.phrase}.`,
    begin: lineSolver(steering(search), part("dampedStep", choices.bench.shared(hessianProduct), most), search),
    defaults: { retraction: "exponential" },
  };
}

export const dampedNewton = optimizer({
  id: "damped-newton",
  summary: "Ji's damped Newton method along geodesics, for self-concordant costs",
  source: SMOOTH_MANIFOLDS,
  options: OPTIONS,
  solving(choices) {
    choices.refuseTransport();
    const steering = part("truncatedNewtonSteering", choices.bench.shared(hessianProduct), 1e-10);
    return { ...damped(choices, "Newton method", () => steering), maxIterations: 10_000 };
  },
});

export const dampedGradient = optimizer({
  id: "damped-gradient",
  summary: "Ji's damped gradient method along geodesics, for self-concordant costs",
  source: SMOOTH_MANIFOLDS,
  options: OPTIONS,
  solving(choices) {
    choices.refuseTransport();
    return { ...damped(choices, "gradient method", () => part("steepestDescent")), maxIterations: 100_000 };
  },
});

export const dampedCg = optimizer({
  id: "damped-cg",
  summary: "Ji's damped conjugate gradients along geodesics, for self-concordant costs",
  source: SMOOTH_MANIFOLDS,
  options: OPTIONS.extend(CONJUGACY_OPTIONS),
  solving: (choices) => ({
    ...damped(choices, "conjugate gradients", (search) =>
      conjugateSteering(choices, search, { beta: "conjugate-descent", restart: "periodic" }),
    ),
    maxIterations: 10_000,
    defaults: { retraction: "exponential", transport: "parallel" },
  }),
});
