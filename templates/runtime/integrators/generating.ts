// A method's discrete generating function. Shooting finds the step with the given ends, and its action gives the value.
import { readEntries, readNumber, readObject } from "../arguments.js";
import type { ParameterValues, Sizes } from "../declared.js";
import { Instance, namesOf, type Needs } from "../instance.js";
import type { Kernel, Model } from "../model.js";
import { innerProduct } from "../vectors.js";
import { Frame } from "./frame.js";
import { ImplicitSolver } from "./solver.js";
import { restartStepper, type Stepper } from "./stepper.js";

export interface Ends {
  readonly from: object;
  readonly to: object;
  readonly h: number;
  readonly parameters: ParameterValues | undefined;
  readonly t: number | undefined;
  readonly sizes: Sizes | undefined;
}

export interface GeneratingMethod extends Needs {
  /** Its steps add their action to the frame's. */
  begin(frame: Frame): Stepper;
  /** As in `LegendreKernels`, if the problem has a Lagrangian. */
  readonly momenta?: Kernel | undefined;
}

/** Reads all the coordinates or all the momenta into their half of `target`, and returns where that half starts. */
function readHalf({ variables, model }: Instance, label: string, values: object, target: Float64Array): number {
  const given = readObject(label, values, namesOf(model.variables));
  const slots = variables.filter(({ field }) => given.has(field.name));
  const start = slots[0]?.start;
  if (
    2 * slots.length !== variables.length ||
    2 * (slots.at(-1)!.end - start!) !== target.length ||
    (2 * start!) % target.length !== 0
  ) {
    throw new TypeError(`${label} must hold all the coordinates, or all the momenta, and nothing else.`);
  }
  for (const slot of slots) readEntries(`${label}.${slot.field.name}`, given.get(slot.field.name), slot, target);
  return start!;
}

export function generatingFunctionAt(
  model: Model,
  generator: GeneratingMethod,
  { from, to, h, parameters, t = 0, sizes }: Ends,
): number {
  const instance = new Instance(model, generator, { initial: from, parameters, sizes }, "from");
  const [frame, { w, variables }] = [new Frame(instance), instance];
  const [stepper, half, first, last] = [generator.begin(frame), w.point.length / 2, w.point.slice(), w.point.slice()];
  const [known, aim] = [readHalf(instance, "from", from, first), readHalf(instance, "to", to, last)];
  const free = half - known;
  const isLagrangian = aim === known;
  if (isLagrangian && (known > 0 || !generator.momenta)) {
    throw new TypeError(
      "The generating function cannot take these ends. Pass coordinates at one end and momenta at the other.",
    );
  }
  readNumber("t", t);
  readNumber("h", h, "a finite number other than 0", (value) => value !== 0);

  /** The free half of a start that would lead to `end`, to first order. */
  const guessFrom = (end: Float64Array): Float64Array => {
    if (!isLagrangian) return end.slice(aim, aim + half);
    w.point.set(first.map((entry, i) => (i < half ? entry : (end[i - half]! - first[i - half]!) / h)));
    w.clock[0] = t;
    generator.momenta!(w);
    return w.result.slice(0, half);
  };
  const [wanted, end] = [guessFrom(last), last.slice()];
  first.set(wanted, free);
  const start = first.slice();
  const likes = variables.flatMap((slot, place) => (slot.start >= free && slot.start < free + half ? [place] : []));
  const solver = new ImplicitSolver({ variables, point: first }, likes, (x, next) => {
    start.set(
      wanted.map((entry, i) => entry + x[i]!),
      free,
    );
    w.point.set(start);
    restartStepper(frame, stepper, t);
    w.clock.set([t, h, t, 0]);
    frame.action[0] = 0;
    end.set(stepper.advance(1) === undefined ? w.point : end.fill(NaN));
    next.set(guessFrom(end).map((entry, i) => x[i]! + (wanted[i]! - entry)));
  });
  if (!solver.solve())
    throw new RangeError("No step with these ends was found. Use a smaller h, or ends that are closer together.");
  const pairing = (state: Float64Array): number => innerProduct(state.subarray(0, half), state.subarray(half));
  // H+ = p1.q1 - L and H- = -p0.q0 - L
  return isLagrangian ? frame.action[0]! : (known === 0 ? pairing(end) : -pairing(start)) - frame.action[0]!;
}
