// A solver that moves along lines has three parts: a direction, a first length to try, and a search from that length.
import { addScaled, copyInto, scaleInto } from "../vectors.js";
import type { Solver } from "./descend.js";
import type { Landscape, Site } from "./landscape.js";

/** What the parts share. Lengths are multiples of the direction. */
export class Line {
  readonly landscape: Landscape;
  readonly direction: Float64Array;
  from!: Site;
  to!: Site;
  /** Differences of cost below this are rounding. */
  noise = NaN;
  /** Of the cost along the direction, at `from`. */
  slope = NaN;
  /** The length that the last search accepted, and the change of cost there. 0 if there is none. */
  length = NaN;
  change = NaN;
  /** Whether the direction is just the way down, and has no length of its own. */
  isFresh = true;
  /** Whether the last search found nothing. */
  hasFailed = false;

  constructor(landscape: Landscape) {
    this.landscape = landscape;
    this.direction = landscape.newVector();
  }

  get directionNorm(): number {
    return this.landscape.geometry.norm(this.from.x, this.direction);
  }

  aimDownhill(gradient = this.from.gradient): void {
    scaleInto(this.direction, -1, gradient);
    this.slope = this.from.slope(this.direction);
    this.isFresh = true;
  }

  /** Takes up the direction that was written, and says whether it leads down. */
  adopt(): boolean {
    this.slope = this.from.slope(this.direction);
    this.isFresh = false;
    return this.slope < 0 && this.slope > -Infinity;
  }

  /** Writes the accepted step and the change of gradient over it, both as vectors at `to`. */
  secant(step: Float64Array, change: Float64Array): void {
    const { landscape, from, to } = this;
    scaleInto(step, this.length, this.direction);
    if (landscape.step.length === 0) return addScaled(change, to.gradient, -1, from.gradient);
    landscape.transport(from.x, to.x, step);
    copyInto(change, from.gradient);
    landscape.transport(from.x, to.x, change);
    addScaled(change, to.gradient, -1, change);
  }
}

export interface Steering {
  /** Sets the line's direction and slope. */
  aim(): void;
  /** Called after a step. */
  learn?(): void;
  reset?(): void;
}

export interface StepRule {
  guess(): number;
  /** Called after a step, while the line still has its direction. */
  learn?(): void;
  reset?(): void;
}

export interface LineSearch {
  /** Evaluates the line's `to` at an acceptable length, sets its `change`, and returns that length: 0 if there is none. */
  search(guess: number): number;
  reset?(): void;
}

export interface LineMethod {
  steering(line: Line): Steering;
  rule(line: Line): StepRule;
  search(line: Line): LineSearch;
}

export function lineSolver(landscape: Landscape, method: LineMethod): Solver {
  const line = new Line(landscape);
  const [steering, rule, search] = [method.steering(line), method.rule(line), method.search(line)];
  const forget = (hasFailed: boolean): void => {
    line.length = line.change = 0;
    line.hasFailed = hasFailed;
    steering.reset?.();
    rule.reset?.();
    search.reset?.();
  };
  return {
    patience: 200,
    reset: () => forget(false),
    iterate(here, next, noise) {
      line.from = here;
      line.to = next;
      line.noise = noise;
      steering.aim();
      const isLastHope = line.isFresh && line.length === 0;
      line.length = search.search(rule.guess());
      if (!(line.length > 0)) {
        const isStuck = isLastHope || line.hasFailed;
        forget(true);
        return isStuck ? "stuck" : "rejected";
      }
      line.hasFailed = false;
      rule.learn?.();
      steering.learn?.();
      return "moved";
    },
  };
}

export function steepestDescent(line: Line): Steering {
  return { aim: () => line.aimDownhill() };
}
