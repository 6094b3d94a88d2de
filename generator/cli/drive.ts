// Runs a loaded method to its end, and keeps what `run` reports.
import type { Integrator } from "../../templates/runtime/api/integrator.js";
import type { Progress, Result } from "../../templates/runtime/api/optimizer.js";
import type { State } from "../../templates/runtime/declared.js";
import { isSameTime } from "../../templates/runtime/integrators/course.js";
import { nest } from "../spec/setting.js";
import type { AddRow } from "./csv.js";

/** The shape of each variable, by name. */
export type Shapes = ReadonlyMap<string, readonly number[]>;

function entriesOf(value: number | Float64Array): number[] {
  return typeof value === "number" ? [value] : Array.from(value);
}

function cells(state: State, shapes: Shapes): number[] {
  return [...shapes.keys()].flatMap((name) => entriesOf(state[name]!));
}

/** x, q[0], X[1][2] */
function columns(shapes: Shapes): string[] {
  return [...shapes].flatMap(([name, shape]) =>
    shape.reduce(
      (labels, length) => labels.flatMap((label) => Array.from({ length }, (_, at) => `${label}[${at}]`)),
      [name],
    ),
  );
}

function nested(state: State, shapes: Shapes): Record<string, unknown> {
  return Object.fromEntries([...shapes].map(([name, shape]) => [name, nest(entriesOf(state[name]!), shape)]));
}

export function driveIntegrator(
  run: Integrator,
  to: number,
  shapes: Shapes,
  hasEnergy: boolean,
  addRow?: AddRow,
): Record<string, unknown> {
  const firstEnergy = hasEnergy ? run.energy() : 0;
  const watched = Object.entries(run.invariants()).map(([name, value]) => ({
    name,
    first: entriesOf(value),
    error: 0,
  }));
  let [energyError, lastTime] = [0, NaN];
  const observe = (): void => {
    const energy = hasEnergy ? [run.energy()] : [];
    energyError = Math.max(energyError, Math.abs((energy[0] ?? 0) - firstEnergy));
    const values = watched.length > 0 ? run.invariants() : {};
    for (const each of watched) {
      entriesOf(values[each.name]!).forEach(
        (entry, i) => (each.error = Math.max(each.error, Math.abs(entry - each.first[i]!))),
      );
    }
    // The last grid point may differ from the end by rounding alone. Then only the end gets a row.
    const isNearEnd = run.t !== to && isSameTime(run.t, to);
    if (run.t !== lastTime && !isNearEnd) addRow?.([run.t, ...cells(run.state, shapes), ...energy]);
    lastTime = run.t;
  };
  addRow?.(["t", ...columns(shapes), ...(hasEnergy ? ["energy"] : [])]);
  observe();
  run.advanceTo(to, observe);
  const endsBetweenSteps = !isSameTime(lastTime, run.t);
  observe();
  return {
    t: run.t,
    steps: run.steps + Number(endsBetweenSteps),
    state: nested(run.state, shapes),
    energyError: hasEnergy ? energyError : null,
    invariantErrors: Object.fromEntries(watched.map(({ name, error }) => [name, error])),
    events: run.events.map(({ name, t, state }) => ({ name, t, state: nested(state, shapes) })),
    stoppedBy: run.stoppedBy ?? null,
    backend: run.backend,
  };
}

export function driveOptimizer(
  optimize: (options: object) => Result,
  shapes: Shapes,
  addRow?: AddRow,
): Record<string, unknown> {
  const record = ({ iterations, cost, gradientNorm, point }: Progress): void =>
    addRow!([iterations, cost, gradientNorm, ...cells(point, shapes)]);
  if (addRow) {
    addRow(["iterations", "cost", "gradientNorm", ...columns(shapes)]);
    record(optimize({ maxIterations: 0 }));
  }
  const { status, iterations, cost, gradientNorm, point, backend } = optimize(addRow ? { onIteration: record } : {});
  return { status, iterations, cost, gradientNorm, point: nested(point, shapes), backend };
}
