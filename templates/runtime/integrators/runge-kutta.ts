import type { Kernel } from "../model.js";
import { addCompensated, copyInto } from "../vectors.js";
import type { Frame } from "./frame.js";
import { ImplicitSolver } from "./solver.js";
import { oneByOne, UNSOLVED, type Cause, type Stepper } from "./stepper.js";

/** Butcher's coefficients. Matrices are row-major. */
export interface Tableau {
  readonly a: readonly number[];
  /** For the momenta, in a partitioned method. */
  readonly aMomenta?: readonly number[];
  readonly b: readonly number[];
  readonly c: readonly number[];
  /** Like `a`, but it gives a guess at the stages from the slopes of the step before. */
  readonly predictor?: readonly number[];
}

/** A step is a sequence of parts, each a Runge-Kutta step over a share of h. Their tableaus have one size. */
export interface RungeKuttaScheme {
  readonly tableaus: readonly Tableau[];
  /** Part k uses the tableaus in turn. */
  readonly shares: readonly number[];
  readonly implicit: boolean;
  readonly compensated: boolean;
}

export function rungeKutta({ w, point, result, variables }: Frame, field: Kernel, scheme: RungeKuttaScheme): Stepper {
  const tableaus = scheme.tableaus.map(({ a, aMomenta = a, b, c, predictor = [] }) => {
    const [matrix, momenta, weights, nodes, guess] = [a, aMomenta, b, c, predictor].map((values) =>
      Float64Array.from(values),
    );
    return { a: matrix!, aMomenta: momenta!, b: weights!, c: nodes!, predictor: guess! };
  });
  const shares = Float64Array.from(scheme.shares);
  const [n, stages] = [point.length, tableaus[0]!.b.length];
  const [start, change, carry] = [point.slice(), point.slice(), point.slice()];
  const slopes = new Float64Array(stages * n);
  /** The start and the length of the current part, and the length of the part that left `slopes`. */
  const [span, lastLength] = [new Float64Array(2), new Float64Array(1)];
  let tableau = tableaus[0]!;

  /** Row `row` of the target = h * the sum of weights[row, j]*slopes[j] over j < count. */
  const combine = (
    target: Float64Array,
    at: number,
    weights: Float64Array,
    momenta: Float64Array,
    row: number,
    count: number,
  ): void => {
    for (let i = 0; i < n; i++) {
      const own = 2 * i < n ? weights : momenta;
      let total = 0;
      for (let j = 0; j < count; j++) total += own[row * stages + j]! * slopes[j * n + i]!;
      target[at + i] = span[1]! * total;
    }
  };
  const evaluate = (stage: number, increments: Float64Array, at: number): void => {
    for (let i = 0; i < n; i++) point[i] = start[i]! + increments[at + i]!;
    w.clock[0] = span[0]! + tableau.c[stage]! * span[1]!;
    field(w);
    for (let i = 0; i < n; i++) slopes[stage * n + i] = result[i]!;
  };
  const likes = Array.from(
    { length: scheme.implicit ? stages * variables.length : 0 },
    (_, part) => part % variables.length,
  );
  const solver = new ImplicitSolver({ variables, point: start }, likes, (x, next) => {
    for (let stage = 0; stage < stages; stage++) evaluate(stage, x, stage * n);
    for (let stage = 0; stage < stages; stage++) combine(next, stage * n, tableau.a, tableau.aMomenta, stage, stages);
  });

  const findSlopes = (): boolean => {
    const { a, aMomenta, predictor } = tableau;
    const known = predictor.length > 0 && Math.abs(lastLength[0]! / span[1]! - 1) < 0.3 ? stages : 0;
    lastLength[0] = span[1]!;
    for (let stage = 0; stage < stages; stage++) {
      if (scheme.implicit) combine(solver.x, stage * n, predictor, predictor, stage, known);
      else {
        combine(change, 0, a, aMomenta, stage, stage);
        evaluate(stage, change, 0);
      }
    }
    return !scheme.implicit || solver.solve();
  };
  const step = (): Cause => {
    span[0] = w.clock[0]!;
    for (let part = 0; part < shares.length; part++) {
      if (shares[part] === 0) continue;
      tableau = tableaus[part % tableaus.length]!;
      span[1] = shares[part]! * w.clock[1]!;
      copyInto(start, point);
      if (!findSlopes()) return UNSOLVED;
      combine(change, 0, tableau.b, tableau.b, 0, stages);
      copyInto(point, start);
      addCompensated(point, carry, change, scheme.compensated);
      span[0]! += span[1];
    }
    return undefined;
  };
  return { memory: scheme.implicit ? { carry, slopes, lastLength } : { carry }, advance: oneByOne(w, step) };
}
