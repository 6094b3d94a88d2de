// The tangent space at a step's start is a chart: a point of it stands for the one that the start's normals lead to.
// From Hairer, Lubich and Wanner, Geometric Numerical Integration, section IV.5.3.
import type { Frame } from "../integrators/frame.js";
import { rungeKutta, type RungeKuttaScheme } from "../integrators/runge-kutta.js";
import { oneByOne, type Cause, type Stepper } from "../integrators/stepper.js";
import type { Kernel } from "../model.js";
import { copyInto } from "../vectors.js";

/** What a slope has along those normals makes no difference, so it need not be taken out. */
export function inLocalCoordinates(frame: Frame, field: Kernel, scheme: RungeKuttaScheme): Stepper {
  const [{ w, point, result }, confinement] = [frame, frame.confinement!];
  const [footing, outer] = [point.slice(), w.clock.slice()];
  const slope = (): void => {
    const isReached = confinement.restore(footing);
    field(w);
    confinement.correctRates?.(result);
    if (!isReached) result.fill(NaN);
  };
  const inner = rungeKutta(frame, slope, scheme);
  const step = (): Cause => {
    copyInto(footing, point);
    copyInto(outer, w.clock);
    w.clock[2] = outer[0]!;
    w.clock[3] = 0;
    const cause = inner.advance(1);
    copyInto(w.clock, outer);
    return cause ?? (confinement.restore(footing) ? undefined : "it leaves the reach of the local coordinates");
  };
  return { memory: inner.memory, advance: oneByOne(w, step) };
}
