// A Runge-Kutta step for the element of the algebra that moves the state. From Hairer, Lubich and Wanner, Geometric
// Numerical Integration, sections IV.8.2 and V.4.2.
import type { Frame } from "../integrators/frame.js";
import type { RungeKuttaScheme } from "../integrators/runge-kutta.js";
import { ImplicitSolver } from "../integrators/solver.js";
import { oneByOne, UNSOLVED, type Cause, type Stepper } from "../integrators/stepper.js";
import { addCompensated, copyInto } from "../vectors.js";
import { combineElements, type Action } from "./action.js";
import type { Slope } from "./maps.js";

export interface AlgebraScheme extends RungeKuttaScheme {
  /** Whether the chart has its origin in the middle of the step, so that a symmetric tableau stays symmetric. */
  readonly isCentred: boolean;
  readonly slope: Slope;
}

export function muntheKaasSteps({ w: { clock }, w, point }: Frame, action: Action, scheme: AlgebraScheme): Stepper {
  const [{ isCentred }, stages, { members }] = [scheme, scheme.b.length, action];
  const b = Float64Array.from(scheme.b, (weight) => (isCentred ? weight / 2 : weight));
  const a = Float64Array.from(scheme.a, (entry, at) => (isCentred ? entry - b[at % stages]! : entry));
  const c = Float64Array.from(scheme.c);
  const [slopes, element, newest] = [scheme.b.map(() => action.element()), action.element(), action.element()];
  const [start, centre, carry, startTime] = [point.slice(), point.slice(), point.slice(), new Float64Array(1)];
  const [toSlope, size] = [scheme.slope(action), element.entries.length];

  const evaluate = (stage: number, known: number): void => {
    combineElements(element, slopes, a, stage * stages, known);
    if (known === 0) copyInto(point, centre);
    else action.move(element, centre);
    clock[0] = startTime[0]! + c[stage]! * clock[1]!;
    action.evaluate(newest);
    if (known > 0) toSlope(newest, element);
  };
  /** A generator is judged against 1, and a shift against its variable. */
  const scales = new Float64Array(size).fill(1);
  const likes = Array.from({ length: scheme.implicit ? stages * members.length : 0 }, (_, at) => at % members.length);
  const solver = new ImplicitSolver({ variables: members, point: scales }, likes, (x, next) => {
    for (let stage = 0; stage < stages; stage++)
      for (let i = 0; i < size; i++) slopes[stage]!.entries[i] = x[stage * size + i]!;
    if (isCentred) {
      combineElements(element, slopes, b, 0, stages);
      action.move(element, start);
      copyInto(centre, point);
    }
    for (let stage = 0; stage < stages; stage++) {
      evaluate(stage, stages);
      for (let i = 0; i < size; i++) next[stage * size + i] = newest.entries[i]!;
    }
  });
  const solve = (): boolean => {
    for (let place = 0; place < members.length; place++) {
      const { kind, first, count, start: from } = members[place]!;
      for (let i = 0; i < count && kind === "shift"; i++) scales[from + i] = start[first + i]!;
    }
    solver.x.fill(0);
    return solver.solve();
  };

  const step = (): Cause => {
    startTime[0] = clock[0]!;
    copyInto(start, point);
    copyInto(centre, point);
    if (scheme.implicit && !solve()) return UNSOLVED;
    for (let stage = 0; stage < stages && !scheme.implicit; stage++) {
      evaluate(stage, stage);
      copyInto(slopes[stage]!.entries, newest.entries);
    }
    combineElements(element, slopes, b, 0, stages);
    for (let moves = isCentred ? 2 : 1; moves > 0; moves--) {
      action.move(element, start);
      addCompensated(start, carry, action.change, scheme.compensated);
    }
    copyInto(point, start);
    action.polish();
    return undefined;
  };
  return { memory: { carry }, advance: oneByOne(w, step) };
}
