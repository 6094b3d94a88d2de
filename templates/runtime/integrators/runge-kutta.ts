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

export interface RungeKuttaScheme extends Tableau {
  readonly implicit: boolean;
  readonly compensated: boolean;
}

export function rungeKutta({ w, point, result, variables }: Frame, field: Kernel, scheme: RungeKuttaScheme): Stepper {
  const [a, aMomenta, b, c, predictor] = [
    scheme.a,
    scheme.aMomenta ?? scheme.a,
    scheme.b,
    scheme.c,
    scheme.predictor ?? [],
  ].map((values) => Float64Array.from(values)) as [
    Float64Array,
    Float64Array,
    Float64Array,
    Float64Array,
    Float64Array,
  ];
  const [{ clock }, n, stages] = [w, point.length, b.length];
  const [start, change, carry] = [point.slice(), point.slice(), point.slice()];
  const slopes = new Float64Array(stages * n);
  /** The start of the step, and the length of the step that left `slopes`. */
  const [startTime, lastLength] = [new Float64Array(1), new Float64Array(1)];

  /** From `at` on, the target is h times the sum of weights[row, j]*slopes[j] over j < count. */
  const combine = (target: Float64Array, at: number, weights: Float64Array, row: number, count: number): void => {
    for (let i = 0; i < n; i++) {
      const own = weights === a && 2 * i >= n ? aMomenta : weights;
      let total = 0;
      for (let j = 0; j < count; j++) total += own[row * stages + j]! * slopes[j * n + i]!;
      target[at + i] = clock[1]! * total;
    }
  };
  const evaluate = (stage: number, increments: Float64Array, at: number): void => {
    for (let i = 0; i < n; i++) point[i] = start[i]! + increments[at + i]!;
    clock[0] = startTime[0]! + c[stage]! * clock[1]!;
    field(w);
    for (let i = 0; i < n; i++) slopes[stage * n + i] = result[i]!;
  };
  const likes = Array.from(
    { length: scheme.implicit ? stages * variables.length : 0 },
    (_, part) => part % variables.length,
  );
  const solver = new ImplicitSolver({ variables, point: start }, likes, (x, next) => {
    for (let stage = 0; stage < stages; stage++) evaluate(stage, x, stage * n);
    for (let stage = 0; stage < stages; stage++) combine(next, stage * n, a, stage, stages);
  });

  const step = (): Cause => {
    const known = predictor.length > 0 && Math.abs(lastLength[0]! / clock[1]! - 1) < 0.3 ? stages : 0;
    startTime[0] = clock[0]!;
    lastLength[0] = clock[1]!;
    copyInto(start, point);
    for (let stage = 0; stage < stages; stage++) {
      if (scheme.implicit) combine(solver.x, stage * n, predictor, stage, known);
      else {
        combine(change, 0, a, stage, stage);
        evaluate(stage, change, 0);
      }
    }
    if (scheme.implicit && !solver.solve()) return UNSOLVED;
    combine(change, 0, b, 0, stages);
    copyInto(point, start);
    addCompensated(point, carry, change, scheme.compensated);
    return undefined;
  };
  return { memory: scheme.implicit ? { carry, slopes, lastLength } : { carry }, advance: oneByOne(w, step) };
}
