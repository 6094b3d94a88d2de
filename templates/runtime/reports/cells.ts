// The values of a report, and of the rows of its table.
import { nestByShape } from "../model.js";

export type Report = Record<string, unknown>;

export function isSuccess({ error, status = "converged" }: Report): boolean {
  return error === undefined && (status === "converged" || status === "tracked");
}

/** The first row is the header. */
export type AddRow = (row: readonly (string | number)[]) => void;

type Shown = Readonly<Record<string, number | Float64Array>>;

/** The shape of each variable, by name. */
export type Shapes = ReadonlyMap<string, readonly number[]>;

export function listEntries(value: number | Float64Array): number[] {
  return typeof value === "number" ? [value] : Array.from(value);
}

export function stateCells(state: Shown, shapes: Shapes): number[] {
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

export function nestedState(state: Shown, shapes: Shapes): Report {
  return Object.fromEntries([...shapes].map(([name, shape]) => [name, nestByShape(listEntries(state[name]!), shape)]));
}

export function listMultipliers(multipliers: readonly (number | Float64Array)[]): unknown[] {
  return multipliers.map((each) => (typeof each === "number" ? each : listEntries(each)));
}
