// The Lobatto IIIA-IIIB pair with a multiplier at each stage, which for two stages is RATTLE. From Hairer, Lubich and
// Wanner, Geometric Numerical Integration, section VII.1.
import type { Frame } from "../integrators/frame.js";
import { oneByOne, type Cause, type Stepper } from "../integrators/stepper.js";
import type { Kernel } from "../model.js";
import { addCompensated, copyInto } from "../vectors.js";
import type { Constraints } from "./confinement.js";
import type { Surface } from "./surface.js";

export interface ConstrainedPair {
  /** They write the first and the second half of `result`. */
  readonly velocity: Kernel;
  readonly force: Kernel;
  /** Whether the force is free of the momenta. */
  readonly isSeparable: boolean;
  readonly a: readonly number[];
  readonly aMomenta: readonly number[];
  readonly b: readonly number[];
  readonly c: readonly number[];
  /** The inverse of a*aMomenta without its first row and last column: from the stages' misses to their multipliers. */
  readonly unmixing: readonly number[];
  readonly compensated: boolean;
}

const UNREACHED = "no constraint forces were found that keep it on the constraints";

export function constrainedLobatto(frame: Frame, pair: ConstrainedPair): Stepper {
  const [{ w, point, result }, { velocity, force, isSeparable }] = [frame, pair];
  const [positions, momenta] = (frame.confinement as Constraints).surfaces as [Surface, Surface];
  const [a, aMomenta, b, c, unmixing] = [pair.a, pair.aMomenta, pair.b, pair.c, pair.unmixing].map((values) =>
    Float64Array.from(values),
  ) as [Float64Array, Float64Array, Float64Array, Float64Array, Float64Array];
  const [{ clock }, { convergence }, { residual }] = [w, positions, positions.kernels];
  const [n, half, m, stages, last] = [point.length, point.length / 2, residual.length, b.length, b.length - 1];
  const [start, change, carry, lastForce] = [point.slice(), point.slice(), point.slice(), point.slice(half)];
  const [increments, slopes] = [new Float64Array(stages * n), new Float64Array(stages * n)];
  const [multipliers, corrections] = [new Float64Array(last * m), new Float64Array(last * m)];
  /** The time of the start, and how far the last round moved the stages, over the precision of the coordinates. */
  const notes = new Float64Array(2);

  const visit = (stage: number): void => {
    for (let i = 0; i < n; i++) point[i] = start[i]! + increments[stage * n + i]!;
    clock[0] = notes[0]! + c[stage]! * clock[1]!;
  };
  const findForce = (stage: number): void => {
    visit(stage);
    if (stage > 0 || !isSeparable) force(w);
    else for (let i = half; i < n; i++) result[i] = lastForce[i - half]!;
    const { multipliers: own, shift } = momenta.kernels;
    for (let k = 0; k < m; k++) own[k] = multipliers[stage * m + k]!;
    momenta.normalAt(undefined);
    for (let i = half; i < n; i++) slopes[stage * n + i] = result[i]! - shift[i]!;
  };
  const findVelocity = (stage: number): void => {
    visit(stage);
    velocity(w);
    for (let i = 0; i < half; i++) slopes[stage * n + i] = result[i]!;
  };
  const combine = (weights: Float64Array, from: number, count: number): void => {
    let moved = 0;
    let size = 0;
    for (let stage = 0; stage < stages; stage++) {
      for (let i = from; i < from + half; i++) {
        let total = 0;
        for (let j = 0; j < count; j++) total += weights[stage * stages + j]! * slopes[j * n + i]!;
        total *= clock[1]!;
        moved = Math.max(moved, Math.abs(total - increments[stage * n + i]!));
        size = Math.max(size, Math.abs(start[i]!), Math.abs(total));
        increments[stage * n + i] = total;
      }
    }
    notes[1] = moved === 0 ? 0 : moved / (Number.EPSILON * size);
  };

  const solve = (): boolean => {
    positions.linearize();
    convergence.begin();
    for (let i = 0; i < increments.length; i++) increments[i] = 0;
    for (;;) {
      for (let stage = 0; stage < last; stage++) findForce(stage);
      combine(aMomenta, half, last);
      for (let stage = 0; stage < stages; stage++) findVelocity(stage);
      combine(a, 0, stages);
      for (let stage = 1; stage < stages; stage++) {
        visit(stage);
        positions.measure(stage === 1);
        for (let k = 0; k < m; k++) corrections[(stage - 1) * m + k] = residual[k]!;
      }
      // Unless the multipliers are the only unknowns, the stages must have come to rest too.
      if (stages > 2 || !isSeparable) convergence.misses[0] = Math.max(convergence.misses[0]!, notes[1]! / 4);
      if (convergence.ends(notes[1]! <= 1000)) return convergence.isSolved;
      if (convergence.isSlow && stages === 2) positions.linearize(start);
      for (let stage = 0; stage < last; stage++) {
        for (let k = 0; k < m; k++) {
          let total = 0;
          for (let j = 0; j < last; j++) total += unmixing[stage * last + j]! * corrections[j * m + k]!;
          residual[k] = total / clock[1]! / clock[1]!;
        }
        positions.factors.solve(residual, residual);
        for (let k = 0; k < m; k++) multipliers[stage * m + k]! += residual[k]!;
      }
    }
  };

  const step = (): Cause => {
    notes[0] = clock[0]!;
    copyInto(start, point);
    if (!solve()) return UNREACHED;
    force(w);
    for (let i = half; i < n; i++) lastForce[i - half] = slopes[last * n + i] = result[i]!;
    for (let i = 0; i < n; i++) {
      let total = 0;
      for (let j = 0; j < stages; j++) total += b[j]! * slopes[j * n + i]!;
      change[i] = i < half ? 0 : clock[1]! * total;
      // The coordinates are those of the last stage to the last bit, since the constraints were solved for these.
      if (i >= half) point[i] = start[i]!;
    }
    addCompensated(point, carry, change, pair.compensated);
    return momenta.project() ? undefined : UNREACHED;
  };
  return {
    memory: { carry, multipliers, lastForce },
    restart() {
      force(w);
      for (let i = half; i < n; i++) lastForce[i - half] = result[i]!;
    },
    advance: oneByOne(w, step),
  };
}
