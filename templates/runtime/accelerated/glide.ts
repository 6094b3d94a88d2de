// Optimizers that follow a damped motion. With a step size they follow it wherever it leads. With none they choose steps
// that keep it stable, and start again from rest when the cost rises.
import type { AcceleratedOptions, Result } from "../api/optimizer.js";
import { readNumber, readObject } from "../arguments.js";
import type { Solver } from "../optimizers/descend.js";
import { changeOfCost, firstStepLength, type Landscape, type Objective, type Site } from "../optimizers/landscape.js";
import { CALL_OPTIONS, minimize } from "../optimizers/minimize.js";
import type { OptimizationMethod } from "../optimizers/reuse.js";
import { addScaled } from "../vectors.js";

/** A discretised motion, with its momentum and its time. */
export interface Glide {
  readonly t: number;
  /** Returns to rest, at the start time. */
  rest(): void;
  /** A step h from rest at this time would move by about h^2 times this, times the gradient. */
  gain(): number;
  /** A step that suits the start, whatever the cost. */
  readonly firstStep: number;
  /** Takes a step, for the cost times `weight`, and evaluates `next`. A breakdown leaves its cost NaN. */
  advance(here: Site, next: Site, h: number, weight: number): void;
  /** The same for the caller's h, if that is just the first step and the motion chooses the others. */
  readonly follow?: Glide["advance"];
}

function followingSolver(landscape: Landscape, glide: Glide): Solver {
  return {
    patience: Infinity,
    reset: () => glide.rest(),
    iterate(here, next) {
      (glide.follow ?? glide.advance).call(glide, here, next, landscape.h!, 1 / landscape.unit);
      landscape.time = glide.t;
      return next.isFinite ? "moved" : "stuck";
    },
  };
}

/**
 * Each step is as long as makes it move by `size` times the gradient. That is stable while `size` times the cost's
 * curvature stays below 2 or so. The changes of the gradient show the curvature, and each restart takes it into account.
 */
function restartingSolver(landscape: Landscape, glide: Glide): Solver {
  const { geometry } = landscape;
  const [chord, change] = [landscape.newVector(), landscape.newVector()];
  let [size, firstGain, steepest, steps, failures] = [0, 0, 0, 0, 0];
  /** The steps until a longer size is tried, and the size of the last such try. */
  let [allowance, tried] = [0, 0];
  const restart = (newSize: number): void => {
    glide.rest();
    [size, firstGain, steepest, steps] = [newSize, glide.gain(), 0, 0];
  };
  return {
    get patience() {
      return 200 + 2 * allowance;
    },
    reset(here) {
      restart(firstStepLength(landscape, here) / here.gradientNorm);
      [failures, allowance, tried] = [0, 16, 0];
    },
    iterate(here, next, noise) {
      const { firstStep } = glide;
      glide.advance(here, next, firstStep * Math.sqrt(firstGain / glide.gain()), size / (firstGain * firstStep ** 2));
      landscape.time = glide.t;
      let rise = NaN;
      if (next.isFinite) {
        addScaled(chord, next.x, -1, here.x);
        addScaled(change, next.gradient, -1, here.gradient);
        rise = changeOfCost(here, next, 1, chord, noise);
        geometry.project(next.x, chord);
        geometry.project(next.x, change);
        const length = geometry.norm(next.x, chord);
        if (length > 0) steepest = Math.max(steepest, geometry.norm(next.x, change) / length);
      }
      const hasFallen = rise <= 0;
      failures = hasFallen ? 0 : failures + 1;
      if (!hasFallen && (steps === 0 || !next.isFinite)) restart(size / 4);
      else if (!hasFallen || size * steepest > 1.5 || (++steps > 3 && size * steepest < 0.05))
        restart(Math.min(Math.max(1 / steepest, size / 4), 8 * size));
      else if (steps > allowance) {
        // The cost may have grown flatter. Each try that does not last doubles the wait, which keeps the acceleration.
        allowance = size < tried / 2 ? 2 * allowance : Math.max(allowance / 2, 16);
        restart((tried = 4 * size));
      }
      return hasFallen ? "moved" : failures < 100 ? "rejected" : "stuck";
    },
  };
}

export function glidingSolver(landscape: Landscape, glide: Glide): Solver {
  const [following, restarting] = [followingSolver(landscape, glide), restartingSolver(landscape, glide)];
  const chosen = (): Solver => (landscape.h === undefined ? restarting : following);
  return {
    get patience() {
      return chosen().patience;
    },
    reset: (here) => chosen().reset(here),
    iterate: (here, next, noise) => chosen().iterate(here, next, noise),
  };
}

export function accelerate(objective: Objective, options: AcceleratedOptions, method: OptimizationMethod): Result {
  readObject("options", options, [...CALL_OPTIONS, "h"]);
  const { h = method.h, ...rest } = options;
  if (h !== undefined) readNumber("h", h, "a finite number above 0", (value) => value > 0);
  return minimize(objective, rest, { ...method, h });
}
