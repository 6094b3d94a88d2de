// What other methods get from their formulas, for those that are algorithms: the derivative of a step, and its adjoint.
import { copyInto } from "../vectors.js";
import { Backup } from "./course.js";
import type { Frame } from "./frame.js";
import { ImplicitSolver } from "./solver.js";
import { freshStep, oneByOne, UNSOLVED, type Cause, type Stepper } from "./stepper.js";

/** Central differences of order 4, whose step is this share of each variable's size. */
const NUDGE = 2 ** -14;
const STENCIL = [1, 8, -1, -8, 2, -1, -2, 1];

/** Derivatives of a map of the plain frame's point, along the columns that a tangent frame carries. */
export class ColumnDifferences {
  private readonly frame: Frame;
  private readonly places: readonly Int32Array[];
  private readonly start: Float64Array;
  private readonly sizes: Float64Array;
  private readonly image: Float64Array;

  constructor(frame: Frame) {
    this.frame = frame;
    this.places = frame.tangentPlaces();
    this.start = frame.w.point.slice();
    this.sizes = this.start.slice();
    this.image = this.start.slice();
  }

  /** `map` works on the workspace's point, and `end` is its value at the frame's. That is where the point is left. */
  push(map: () => Cause, end: Float64Array): Cause {
    const { frame, start, sizes, image } = this;
    const { point, variables } = frame.plain;
    frame.show(frame.point, start);
    for (let variable = 0; variable < variables.length; variable++) {
      const { start: from, end: to } = variables[variable]!;
      let size = 0;
      for (let i = from; i < to; i++) size = Math.max(size, Math.abs(start[i]!), Math.abs(end[i]!));
      for (let i = from; i < to; i++) sizes[i] = size || 1;
    }
    for (let column = 0; column < this.places.length; column++) {
      const places = this.places[column]!;
      let length = 0;
      for (let i = 0; i < start.length; i++) {
        length = Math.max(length, Math.abs(frame.point[places[i]!]!) / sizes[i]!);
        image[i] = 0;
      }
      for (let at = 0; at < STENCIL.length && length > 0; at += 2) {
        for (let i = 0; i < start.length; i++)
          point[i] = start[i]! + ((STENCIL[at]! * NUDGE) / length) * frame.point[places[i]!]!;
        const cause = map();
        if (cause !== undefined) return cause;
        for (let i = 0; i < start.length; i++) image[i]! += STENCIL[at + 1]! * (point[i]! - end[i]!);
      }
      for (let i = 0; i < start.length; i++) frame.point[places[i]!] = (image[i]! * length) / (12 * NUDGE);
    }
    copyInto(point, end);
    return undefined;
  }
}

/** Steps from points near the constraints: forward over the step in `outer`, or backward from its end. */
function freshSteps(frame: Frame, stepper: Stepper, outer: Float64Array, sign: number): () => Cause {
  const [{ clock }, when] = [frame.w, outer.slice()];
  const fresh = freshStep(frame, stepper, when);
  return () => {
    clock[0] = when[0] = outer[0]! + (sign < 0 ? outer[1]! : 0);
    when[1] = sign * outer[1]!;
    const cause = frame.confinement?.restore() === false ? UNSOLVED : fresh();
    copyInto(clock, outer);
    return cause;
  };
}

/** Steps a tangent frame, with a stepper of the plain one. */
export function differencedSteps(frame: Frame, make: (plain: Frame) => Stepper): Stepper {
  const [{ w, plain }, differences] = [frame, new ColumnDifferences(frame)];
  const [stepper, outer] = [make(plain), w.clock.slice()];
  const [backup, end, nearby] = [
    new Backup(w.point, stepper.memory),
    w.point.slice(),
    freshSteps(plain, stepper, outer, 1),
  ];
  const step = (): Cause => {
    copyInto(outer, w.clock);
    frame.show(frame.point, w.point);
    w.clock[2] = outer[0]!;
    w.clock[3] = 0;
    const own = stepper.advance(1);
    copyInto(end, w.point);
    backup.save();
    const cause = own ?? differences.push(nearby, end);
    backup.restore();
    copyInto(w.clock, outer);
    frame.take(end);
    return cause;
  };
  return {
    memory: stepper.memory,
    restart: () => (frame.show(frame.point, w.point), stepper.restart?.()),
    advance: oneByOne(w, step),
  };
}

/** The step whose end a step backward takes to the start. */
export function adjointSteps(frame: Frame, stepper: Stepper): Stepper {
  const { w, point, variables } = frame;
  const [start, end, outer] = [point.slice(), point.slice(), w.clock.slice()];
  const back = freshSteps(frame, stepper, outer, -1);
  const likes = variables.map((_, variable) => variable);
  const solver = new ImplicitSolver({ variables, point: start }, likes, (x, next) => {
    for (let i = 0; i < x.length; i++) point[i] = start[i]! + x[i]!;
    w.clock[0] = outer[0]! + outer[1]!;
    frame.confinement?.restore();
    copyInto(end, point);
    const isTaken = back() === undefined;
    for (let i = 0; i < x.length; i++) next[i] = isTaken ? end[i]! - point[i]! : NaN;
  });
  const step = (): Cause => {
    copyInto(outer, w.clock);
    copyInto(start, point);
    solver.x.fill(0);
    if (!solver.solve()) return UNSOLVED;
    copyInto(point, end);
    return undefined;
  };
  return { memory: {}, advance: oneByOne(w, step) };
}

/** Takes the columns of a tangent frame through the derivative of the projection onto the constraints. */
export function columnProjection(frame: Frame): () => void {
  const [differences, own] = [new ColumnDifferences(frame), frame.w.point.slice()];
  return () => {
    frame.show(frame.point, own);
    const cause = differences.push(() => (frame.confinement!.restore() ? undefined : UNSOLVED), own);
    if (cause !== undefined) throw new RangeError("The constraints are not regular near this state. Start elsewhere.");
  };
}
