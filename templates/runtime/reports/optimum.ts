import type { ConstrainedResult } from "../api/constrained.js";
import type { Progress, Result } from "../api/optimizer.js";
import { listEntries, nestedState, stateCells, stateColumns, type AddRow, type Report, type Shapes } from "./cells.js";

type Optimum = Result & Partial<ConstrainedResult>;

function constraintReport({ violation, worstConstraint, multipliers }: Optimum): Report {
  if (!multipliers) return {};
  const listed = multipliers.map((each) => (typeof each === "number" ? each : listEntries(each)));
  return { violation, worstConstraint: worstConstraint ?? null, multipliers: listed };
}

export function driveOptimizer(optimize: (options: object) => Optimum, shapes: Shapes, addRow?: AddRow): Report {
  const record = ({ iterations, cost, gradientNorm, violation, point }: Progress & { violation?: number }): void =>
    addRow!([
      iterations,
      cost,
      gradientNorm,
      ...(violation === undefined ? [] : [violation]),
      ...stateCells(point, shapes),
    ]);
  if (addRow) {
    const first = optimize({ maxIterations: 0 });
    addRow([
      "iterations",
      "cost",
      "gradientNorm",
      ...("violation" in first ? ["violation"] : []),
      ...stateColumns(shapes),
    ]);
    record(first);
  }
  const result = optimize(addRow ? { onIteration: record } : {});
  const { status, iterations, cost, gradientNorm, point, backend } = result;
  return {
    status,
    iterations,
    cost,
    gradientNorm,
    point: nestedState(point, shapes),
    ...constraintReport(result),
    backend,
  };
}
