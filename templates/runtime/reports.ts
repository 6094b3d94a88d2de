// Runs a loaded method to its end, and keeps what `cotangent run` reports. The workers of a sweep get a copy.
import type { Integrator } from "./api/integrator.js";
import type { Progress, Result } from "./api/optimizer.js";
import { isSameTime } from "./integrators/course.js";
import { nestByShape } from "./model.js";

export type Report = Record<string, unknown>;

/** The first row is the header. */
export type AddRow = (row: readonly (string | number)[]) => void;

type Shown = Readonly<Record<string, number | Float64Array>>;

/** The shape of each variable, by name. */
export type Shapes = ReadonlyMap<string, readonly number[]>;

/** One run, as plain data. */
export interface Job {
  readonly options: { readonly parameters: object };
  readonly shapes: Shapes;
  /** Absent for a cost. */
  readonly motion?: { readonly to: number; readonly hasEnergy: boolean; readonly hasTangent: boolean };
}

function listEntries(value: number | Float64Array): number[] {
  return typeof value === "number" ? [value] : Array.from(value);
}

function stateCells(state: Shown, shapes: Shapes): number[] {
  return [...shapes.keys()].flatMap((name) => listEntries(state[name]!));
}

/** x, q[0], X[1][2] */
export function stateColumns(shapes: Shapes): string[] {
  return [...shapes].flatMap(([name, shape]) =>
    shape.reduce(
      (labels, length) => labels.flatMap((label) => Array.from({ length }, (_, at) => `${label}[${at}]`)),
      [name],
    ),
  );
}

function nestedState(state: Shown, shapes: Shapes): Report {
  return Object.fromEntries([...shapes].map(([name, shape]) => [name, nestByShape(listEntries(state[name]!), shape)]));
}

function driveIntegrator(run: Integrator, to: number, shapes: Shapes, hasEnergy: boolean, addRow?: AddRow): Report {
  const firstEnergy = hasEnergy ? run.energy() : 0;
  const watched = Object.entries(run.invariants()).map(([name, value]) => ({
    name,
    first: listEntries(value),
    error: 0,
  }));
  let [energyError, lastTime] = [0, NaN];
  const observe = (): void => {
    const energy = hasEnergy ? [run.energy()] : [];
    energyError = Math.max(energyError, Math.abs((energy[0] ?? 0) - firstEnergy));
    const values = watched.length > 0 ? run.invariants() : {};
    for (const each of watched) {
      listEntries(values[each.name]!).forEach(
        (entry, i) => (each.error = Math.max(each.error, Math.abs(entry - each.first[i]!))),
      );
    }
    // The last grid point may differ from the end by rounding alone. Then only the end gets a row.
    const isNearEnd = run.t !== to && isSameTime(run.t, to);
    if (run.t !== lastTime && !isNearEnd) addRow?.([run.t, ...stateCells(run.state, shapes), ...energy]);
    lastTime = run.t;
  };
  addRow?.(["t", ...stateColumns(shapes), ...(hasEnergy ? ["energy"] : [])]);
  observe();
  run.advanceTo(to, observe);
  const endsBetweenSteps = !isSameTime(lastTime, run.t);
  observe();
  return {
    t: run.t,
    steps: run.steps + Number(endsBetweenSteps),
    state: nestedState(run.state, shapes),
    energyError: hasEnergy ? energyError : null,
    invariantErrors: Object.fromEntries(watched.map(({ name, error }) => [name, error])),
    events: run.events.map(({ name, t, state }) => ({ name, t, state: nestedState(state, shapes) })),
    stoppedBy: run.stoppedBy ?? null,
    backend: run.backend,
  };
}

function driveOptimizer(optimize: (options: object) => Result, shapes: Shapes, addRow?: AddRow): Report {
  const record = ({ iterations, cost, gradientNorm, point }: Progress): void =>
    addRow!([iterations, cost, gradientNorm, ...stateCells(point, shapes)]);
  if (addRow) {
    addRow(["iterations", "cost", "gradientNorm", ...stateColumns(shapes)]);
    record(optimize({ maxIterations: 0 }));
  }
  const { status, iterations, cost, gradientNorm, point, backend } = optimize(addRow ? { onIteration: record } : {});
  return { status, iterations, cost, gradientNorm, point: nestedState(point, shapes), backend };
}

/** `method` is the module's export. A motion is begun at once, so that bad values show before it runs. */
export function beginJob(method: (options: object) => unknown, job: Job): (addRow?: AddRow) => Report {
  const { options, shapes, motion } = job;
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
