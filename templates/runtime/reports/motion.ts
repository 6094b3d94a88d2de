import type { Integrator } from "../api/integrator.js";
import { isSameTime } from "../integrators/course.js";
import { listEntries, nestedState, stateCells, stateColumns, type AddRow, type Report, type Shapes } from "./cells.js";

export function driveIntegrator(
  run: Integrator,
  to: number,
  shapes: Shapes,
  hasEnergy: boolean,
  addRow?: AddRow,
): Report {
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
