import type { Progress, Result } from "../api/optimizer.js";
import { nestedState, stateCells, stateColumns, type AddRow, type Report, type Shapes } from "./cells.js";

export function driveOptimizer(optimize: (options: object) => Result, shapes: Shapes, addRow?: AddRow): Report {
  const record = ({ iterations, cost, gradientNorm, point }: Progress): void =>
    addRow!([iterations, cost, gradientNorm, ...stateCells(point, shapes)]);
  if (addRow) {
    addRow(["iterations", "cost", "gradientNorm", ...stateColumns(shapes)]);
    record(optimize({ maxIterations: 0 }));
  }
  const { status, iterations, cost, gradientNorm, point, backend } = optimize(addRow ? { onIteration: record } : {});
  return { status, iterations, cost, gradientNorm, point: nestedState(point, shapes), backend };
}
