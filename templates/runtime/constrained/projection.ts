// Steps of any method, brought back to where some equations keep the values that they had at the start.
import type { Frame } from "../integrators/frame.js";
import { freshStep, oneByOne, type Cause, type Stepper } from "../integrators/stepper.js";
import { addScaled, copyInto } from "../vectors.js";
import { Surface, type SurfaceKernels } from "./surface.js";

const UNPROJECTED = "no point near its end has the invariants of the start, or their gradients are dependent there";

/** `finish` takes the step, by a function that steps the base and leaves the clock at the end. */
function aroundBase(
  frame: Frame,
  base: Stepper,
  surface: Surface | undefined,
  finish: (step: () => Cause) => Cause,
): Stepper {
  const outer = frame.w.clock.slice();
  const fresh = freshStep(frame, base, outer);
  const step = (): Cause => {
    const cause = fresh();
    frame.w.clock[0] = outer[0]! + outer[1]!;
    return cause;
  };
  return {
    memory: surface ? { targets: surface.targets } : {},
    restart() {
      if (!surface) return;
      surface.forget();
      surface.measure();
      addScaled(surface.targets, surface.targets, 1, surface.kernels.residual);
    },
    advance: oneByOne(frame.w, () => (copyInto(outer, frame.w.clock), finish(step))),
  };
}

/** Onto the constraints or manifolds alone. */
export function restoredSteps(frame: Frame, base: Stepper): Stepper {
  return aroundBase(
    frame,
    base,
    undefined,
    (step) => step() ?? (frame.confinement!.restore() ? undefined : UNPROJECTED),
  );
}

export function standardProjection(frame: Frame, base: Stepper, kernels: SurfaceKernels): Stepper {
  const surface = new Surface(frame.w, kernels);
  return aroundBase(frame, base, surface, (step) => step() ?? (surface.project() ? undefined : UNPROJECTED));
}

/** The same multipliers move the start along its normals, and the end along its own. */
export function symmetricProjection(frame: Frame, base: Stepper, kernels: SurfaceKernels): Stepper {
  const [{ w, point }, surface, { multipliers, residual, shift }] = [frame, new Surface(frame.w, kernels), kernels];
  const [start, free, own, startTime] = [point.slice(), point.slice(), multipliers.slice(), new Float64Array(1)];
  const { convergence } = surface;
  /** Whether the point stays where it was. */
  const moveFrom = (origin: Float64Array): boolean => {
    copyInto(multipliers, own);
    kernels.normal(w);
    let isStill = true;
    for (let i = 0; i < point.length; i++) isStill = point[i] === (point[i] = origin[i]! + shift[i]!) && isStill;
    return isStill;
  };
  return aroundBase(frame, base, surface, (step) => {
    startTime[0] = w.clock[0]!;
    copyInto(start, point);
    own.fill(0);
    convergence.begin();
    for (let round = 0; ; round++) {
      const cause = step();
      if (cause !== undefined) return cause;
      copyInto(free, point);
      for (let pass = 0; pass < 12 && !moveFrom(free);) pass++;
      surface.measure();
      if (convergence.ends(round > 0 && convergence.misses[0]! <= 1000))
        return convergence.isSolved ? undefined : UNPROJECTED;
      // Both moves change the equations, each by about G*G' times the multipliers.
      if (round === 0) surface.linearize();
      surface.factors.solve(residual, residual);
      for (let k = 0; k < own.length; k++) own[k]! -= residual[k]! / 2;
      w.clock[0] = startTime[0]!;
      copyInto(point, start);
      moveFrom(start);
    }
  });
}
