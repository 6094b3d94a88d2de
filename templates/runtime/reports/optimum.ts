import type { ConstrainedResult } from "../api/constrained.js";
import type { ContinuationResult } from "../api/continuation.js";
import type { Progress, Result } from "../api/optimizer.js";
import {
  listMultipliers,
  nestedState,
  stateCells,
  stateColumns,
  type AddRow,
  type Report,
  type Shapes,
} from "./cells.js";

type Extras = Partial<
  Pick<ConstrainedResult, "violation" | "worstConstraint" | "multipliers"> &
    Pick<ContinuationResult, "value" | "path" | "reason">
>;

function constraintReport({ violation, worstConstraint, multipliers }: Extras): Report {
  if (!multipliers) return {};
  const listed = listMultipliers(multipliers);
  return { violation, worstConstraint: worstConstraint ?? null, multipliers: listed };
}

function pathReport({ value, path, reason }: Extras): Report {
  return path ? { value, stations: path.length, reason: reason ?? null } : {};
}

export function driveOptimizer(
  optimize: (options: object) => Result & Extras,
  shapes: Shapes,
  addRow?: AddRow,
): Report {
  let keys: readonly ("value" | "iterations" | "cost" | "gradientNorm" | "violation")[] = [];
  const record = (progress: Progress & Extras): void =>
    addRow!([...keys.map((key) => progress[key]!), ...stateCells(progress.point, shapes)]);
  if (addRow) {
    const first = optimize({ maxIterations: 0 });
    keys = (["value", "iterations", "cost", "gradientNorm", "violation"] as const).filter((key) => key in first);
    addRow([...keys, ...stateColumns(shapes)]);
    // The rows of a path are its stations, and an uncorrected start is none.
    if (!first.path) record(first);
  }
  const result = optimize(addRow ? { onIteration: record } : {});
  const { status, iterations, cost, gradientNorm, point, backend } = result;
  const extras = { ...constraintReport(result), ...pathReport(result) };
  return { status, iterations, cost, gradientNorm, point: nestedState(point, shapes), ...extras, backend };
}
