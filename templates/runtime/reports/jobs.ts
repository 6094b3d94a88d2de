// Runs a loaded method to its end, and keeps what `cotangent run` reports. The workers of a sweep get a copy.
import type { Integrator } from "../api/integrator.js";
import type { Result } from "../api/optimizer.js";
import type { Tracker } from "../api/tracker.js";
import type { AddRow, Report, Shapes } from "./cells.js";
import { driveIntegrator } from "./motion.js";
import { driveOptimizer } from "./optimum.js";
import { driveTracker } from "./track.js";

/** One run, as plain data. */
export interface Job {
  readonly options: { readonly parameters: object };
  readonly shapes: Shapes;
  /** Set for a tracker. */
  readonly track?: { readonly to: number | undefined };
  /** Absent for a cost. */
  readonly motion?: { readonly to: number; readonly hasEnergy: boolean; readonly hasTangent: boolean };
}

/** `method` is the module's export. A motion is begun at once, so that bad values show before it runs. */
export function beginJob(method: (options: object) => unknown, job: Job): (addRow?: AddRow) => Report {
  const { options, shapes, motion, track } = job;
  if (track)
    return (addRow) => driveTracker((more) => method({ ...options, ...more }) as Tracker, track.to, shapes, addRow);
  if (!motion) return (addRow) => driveOptimizer((more) => method({ ...options, ...more }) as Result, shapes, addRow);
  const run = method(options) as Integrator;
  const from = run.t;
  return (addRow) => ({
    ...driveIntegrator(run, motion.to, shapes, motion.hasEnergy, addRow),
    ...(motion.hasTangent && run.t !== from ? { lyapunovExponents: [...run.lyapunovExponents()] } : {}),
  });
}

/** The jobs share some parameters. One that fails gets an `error`. */
export function reportsOn(method: (options: object) => unknown, shared: object, jobs: readonly Job[]): Report[] {
  return jobs.map((job) => {
    try {
      const options = { ...job.options, parameters: { ...shared, ...job.options.parameters } };
      return beginJob(method, { ...job, options })();
    } catch (error) {
      return { error: error instanceof Error ? error.message : String(error) };
    }
  });
}
