import type { Fix, Tracker } from "../api/tracker.js";
import { isTrackError } from "../moving/stepping.js";
import {
  listMultipliers,
  nestedState,
  stateCells,
  stateColumns,
  type AddRow,
  type Report,
  type Shapes,
} from "./cells.js";

/** With no end time, just the first point is found. */
export function driveTracker(
  open: (options: object) => Tracker,
  to: number | undefined,
  shapes: Shapes,
  addRow?: AddRow,
): Report {
  let tracker: Tracker | undefined;
  let reason: string | null = null;
  let keys: readonly ("t" | "cost" | "gradientNorm" | "violation" | "distance")[] = [];
  const record = (fix: Fix): void => addRow?.([...keys.map((key) => fix[key]), ...stateCells(fix.point, shapes)]);
  try {
    tracker = open({ onIteration: record });
    keys = [
      "t",
      "cost",
      "gradientNorm",
      ...(tracker.multipliers.length > 0 ? (["violation"] as const) : []),
      "distance",
    ];
    addRow?.([...keys, ...stateColumns(shapes)]);
    record(tracker);
    if (to !== undefined) tracker.advanceTo(to);
  } catch (error) {
    if (!isTrackError(error) || !tracker) throw error;
    reason = error.message;
  }
  const { t, iterations, cost, gradientNorm, distance, point, violation, multipliers, backend } = tracker;
  const status = reason ? "lost" : t === (to ?? t) ? "tracked" : "stopped";
  const listed = listMultipliers(multipliers);
  const constrained = listed.length > 0 && { violation, multipliers: listed };
  return {
    status,
    t,
    iterations,
    cost,
    gradientNorm,
    distance,
    point: nestedState(point, shapes),
    ...constrained,
    reason,
    backend,
  };
}
