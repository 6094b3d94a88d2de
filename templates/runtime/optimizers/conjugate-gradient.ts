// Sakai and Iiduka, Hybrid Riemannian Conjugate Gradient Methods with Global Convergence Properties.
import { addScaled, copyInto, scaleInto } from "../vectors.js";
import type { Site } from "./landscape.js";
import type { Line, Steering } from "./line.js";
import type { Preconditioner } from "./preconditioner.js";

/** What a step from the gradient g along d to the gradient h showed. T transports, and P is the preconditioner. */
export class Turn {
  /** g.Pg and h.Ph */
  before = NaN;
  after = NaN;
  /** Tg.Ph */
  overlap = NaN;
  /** g.d, Tg.Td and h.Td */
  slope = NaN;
  carriedSlope = NaN;
  arrival = NaN;
  /** |d|, and the user's multiple of d that was taken. */
  norm = NaN;
  length = NaN;
  /** The steps since the direction was last the way down. */
  steps = 0;
}

export type BetaRule = (turn: Turn) => number;

export function fletcherReeves({ after, before }: Turn): number {
  return after / before;
}

export function polakRibiere({ after, overlap, before }: Turn): number {
  return (after - overlap) / before;
}

export function polakRibierePlus(turn: Turn): number {
  return Math.max(0, polakRibiere(turn));
}

export function daiYuan({ after, arrival, slope }: Turn): number {
  return after / (arrival - slope);
}

export function hestenesStiefel({ after, overlap, arrival, slope }: Turn): number {
  return (after - overlap) / (arrival - slope);
}

export function hestenesStiefelPlus({ after, overlap, arrival, carriedSlope }: Turn): number {
  return Math.max(0, (after - overlap) / (arrival - carriedSlope));
}

export function conjugateDescent({ after, slope }: Turn): number {
  return -after / slope;
}

/** The lesser of Dai-Yuan and Hestenes-Stiefel, but not below -allowance times Dai-Yuan. */
export function hybridBeta(allowance: number): BetaRule {
  return (turn) => Math.max(-allowance * daiYuan(turn), Math.min(daiYuan(turn), hestenesStiefel(turn)));
}

/** Polak-Ribiere, kept between -allowance and 1 times Fletcher-Reeves. */
export function clampedBeta(allowance: number): BetaRule {
  return (turn) => Math.max(-allowance * fletcherReeves(turn), Math.min(fletcherReeves(turn), polakRibiere(turn)));
}

/** The direction leads down whatever the step was. */
export function oviedoBeta({ length, arrival, norm }: Turn): number {
  return (-Math.min(length, 1e10) * arrival) / norm / norm;
}

/** Gradients that are far from orthogonal show that the directions are no longer conjugate. */
export function powellRestart({ overlap, after }: Turn): boolean {
  return Math.abs(overlap) > 0.2 * after;
}

export function periodicRestart({ steps }: Turn, dimension: number): boolean {
  return steps >= dimension;
}

export interface Conjugacy {
  readonly beta: BetaRule;
  readonly restart?: (turn: Turn, dimension: number) => boolean;
  /** Set if the direction is carried by the retraction's derivative, which a Wolfe search has at hand. */
  readonly usesVelocity?: boolean;
  readonly preconditioner?: Preconditioner;
}

export function conjugateSteering(line: Line, { beta, restart, usesVelocity, preconditioner }: Conjugacy): Steering {
  const { landscape, direction } = line;
  const { geometry } = landscape;
  const isCurved = geometry.curved.length > 0;
  const [carried, eased] = [isCurved && landscape.newVector(), preconditioner && landscape.newVector()];
  const turn = new Turn();
  /** Where the preconditioner is not positive, the gradient serves as it is. */
  const precondition = (site: Site): Float64Array => {
    const { gradient } = site;
    if (!preconditioner || !eased) return gradient;
    preconditioner(site)(gradient, eased);
    return site.slope(eased) > 0 ? eased : gradient;
  };
  return {
    reset: () => void (turn.steps = 0),
    aim() {
      if (turn.steps > 0 && line.adopt()) return;
      line.aimDownhill(precondition(line.from));
      turn.steps = 0;
      turn.after = -line.slope;
    },
    learn() {
      const { from, to } = line;
      turn.norm = line.directionNorm;
      if (carried) {
        if (usesVelocity) copyInto(direction, to.velocity);
        else landscape.transport(from.x, to.x, direction);
        copyInto(carried, from.gradient);
        landscape.transport(from.x, to.x, carried);
      }
      // The transport must not lengthen the direction.
      const shrink = carried ? Math.min(1, turn.norm / geometry.norm(to.x, direction)) : 1;
      const old = carried || from.gradient;
      const gradient = precondition(to);
      turn.before = turn.after;
      turn.after = to.slope(gradient);
      turn.overlap = shrink * geometry.inner(to.x, old, gradient);
      turn.slope = line.slope;
      turn.carriedSlope = carried ? shrink * shrink * geometry.inner(to.x, old, direction) : line.slope;
      turn.arrival = shrink * to.slope(direction);
      turn.length = line.length * landscape.unit;
      turn.steps++;
      if (restart?.(turn, geometry.dimension)) return void (turn.steps = 0);
      scaleInto(direction, shrink * beta(turn), direction);
      addScaled(direction, direction, -1, gradient);
    },
  };
}
