// What the accelerated optimizers share.
import { positive } from "../../spec/schema.js";
import { code, type Code } from "../code.js";
import { OPTIMIZER_OPTIONS, type Choices, type Solving } from "../optimizers/plan.js";

export const GLIDE_OPTIONS = OPTIMIZER_OPTIONS.extend({ h: positive.optional() });

/** The cost falls as t^-p. Every such motion is singular at t = 0. */
export const BREGMAN_OPTIONS = GLIDE_OPTIONS.extend({
  p: positive.max(100, "Give a number up to 100").default(4),
  C: positive.default(1),
  startTime: positive.default(1),
});

/** `glide` is the runtime's `Glide` on `landscape`. */
export function gliding({ options, bench }: Choices<{ h?: number | undefined }>, title: string, glide: Code): Solving {
  return {
    comment: `${title}.`,
    maxIterations: 100_000,
    // For a cost that moves, the step of the run is one in its own time.
    motion: { h: options.h ?? (bench.problem.movesWithTime ? undefined : bench.problem.run.h) },
    begin: code`(landscape) => glidingSolver(landscape, ${glide})`,
  };
}
