// Step control by a monitor function g, the ratio of the step in time to the even step in a fictive time.
import { z } from "zod";
import { directionalDerivatives } from "../../calculus/forward.js";
import { add, divide, multiply, negate, power, squareRoot, subtract } from "../../graph/arithmetic.js";
import { Evaluator } from "../../graph/evaluate.js";
import { constant, Depends, input, isArray, ONE, TWO, type Node } from "../../graph/node.js";
import { apply } from "../../graph/operations.js";
import { pairUp, replace } from "../../graph/rewrite.js";
import { dot, halves, zerosLike } from "../../graph/tuples.js";
import type { Entry } from "../../spec/document.js";
import { hamiltonianMotion } from "../../spec/motion.js";
import type { Equations } from "../../spec/lagrangian.js";
import type { Dynamics, MethodRequest } from "../../spec/problem.js";
import { entry, positive } from "../../spec/schema.js";
import { code, object, type Code } from "../code.js";
import { assign, type Kernel } from "../kernel.js";
import { rateAlong, wholeRates } from "./constrained/surfaces.js";
import { extend, type Frame } from "./frames.js";
import { structureOf } from "./stepping.js";

export const MONITOR_OPTIONS = z.object({
  monitor: entry,
  monitorBounds: entry,
  monitorTolerance: positive.optional(),
  control: z.enum(["poincare", "reversible"]).optional(),
});

export type MonitorOptions = z.output<typeof MONITOR_OPTIONS> & { readonly h?: number | undefined };

const DEFAULT_TRUNCATION = 1e-5;

/** What a named monitor may use beside the state: the energy at the start, and the momentum of the time. */
interface Energies {
  readonly start: Node;
  readonly timeMomentum: Node;
}

export interface Monitor {
  readonly text: string;
  readonly isBounded: boolean;
  formula(energies: Energies): Node;
}

/** 1/g for the monitors of Duruisseaux, Schmitt and Leok, Adaptive Hamiltonian Variational Integrators, section 3. */
const NAMED: Readonly<Record<string, (problem: Dynamics, energies: Energies, scale: () => number) => Node>> = {
  arclength(problem, { start }) {
    const { variables, rates, hamiltonian } = problem;
    const structure = hamiltonian && structureOf(problem);
    if (!structure || structure.coupling || !structure.constantMass || structure.timeDependent)
      return squareRoot(dot(rates, rates));
    const [[, momenta], [velocities, forces]] = [halves(variables), halves(rates)];
    const kinetic = subtract(start, replace([hamiltonian], pairUp(momenta, zerosLike(momenta)))[0]!);
    return squareRoot(
      add(multiply(TWO, kinetic), dot(forces, directionalDerivatives(velocities, pairUp(momenta, forces)))),
    );
  },
  energy({ variables, rates, hamiltonian }, { timeMomentum }) {
    const lagrangian = subtract(dot(halves(variables)[1], halves(rates)[0]), hamiltonian!);
    return apply("abs", subtract(timeMomentum, lagrangian));
  },
  truncation({ variables, rates, time, hamiltonian }, _, scale) {
    const accelerations = directionalDerivatives(
      hamiltonian ? halves(rates)[0] : rates,
      pairUp([...variables, time], [...rates, ONE]),
    );
    return multiply(constant(scale()), squareRoot(dot(accelerations, accelerations)));
  },
};

function readBounds(request: MethodRequest, written: Entry): [Node, Node] {
  const node = request.formula(written);
  const [low, high, more] = node.depends === 0 && node.shape.length === 1 ? new Evaluator().entries(node) : [];
  if (more === undefined && low! >= 0 && low! < high! && high! < Infinity) return [constant(low!), constant(high!)];
  throw written.error("The bounds must be two numbers a and b, with 0 <= a < b.", "Write them as [0.01, 8].");
}

export function readMonitor(problem: Dynamics, request: MethodRequest, options: MonitorOptions): Monitor | undefined {
  const { monitor, monitorBounds, monitorTolerance } = options;
  if (!monitor) {
    const stray = Object.keys(MONITOR_OPTIONS.shape).find((key) => options[key as keyof MonitorOptions] !== undefined);
    if (stray)
      throw request.entry
        .get(stray)!
        .key!.error(`"${stray}" needs a monitor.`, 'Add "monitor: arclength", or a formula.');
    return undefined;
  }
  const text = monitor.spelling();
  const named = Object.hasOwn(NAMED, text) ? NAMED[text] : undefined;
  if (text === "energy" && !problem.hamiltonian)
    throw monitor.error("This monitor needs a Hamiltonian.", "Use arclength, or a formula.");
  if (monitorTolerance !== undefined && text !== "truncation") {
    throw request.entry
      .get("monitorTolerance")!
      .key!.error('"monitorTolerance" is for the monitor "truncation".', "Remove it.");
  }
  const scale = (): number => {
    const h = options.h ?? problem.run.h;
    if (h === undefined)
      throw monitor.error("This monitor is built for one step size, and the spec gives none.", 'Add "h".');
    return (h * h) / (2 * (monitorTolerance ?? DEFAULT_TRUNCATION));
  };
  const own = named ? undefined : replace([request.formula(monitor)], problem.derived)[0]!;
  if (own && isArray(own)) throw monitor.error("The monitor must be a scalar.", "Reduce it with sum, dot or norm.");
  const [a, b] = monitorBounds ? readBounds(request, monitorBounds) : [];
  return {
    text: a ? `${text} within ${a.value} and ${b!.value}` : text,
    isBounded: a !== undefined && a.value > 0,
    formula(energies) {
      // b*(g + a)/(g + b), in terms of 1/g where that is what stays finite.
      if (own) return a && b ? multiply(b, divide(add(own, a), add(own, b))) : own;
      const density = named!(problem, energies, scale);
      return a && b
        ? multiply(b, divide(add(ONE, multiply(a, density)), add(ONE, multiply(b, density))))
        : power(density, constant(-1));
    },
  };
}

export interface Control {
  readonly frame: Frame;
  /** The runtime's `Pacing` of a stepper. */
  pacing(stepper: Code): Code;
}

interface Transformed {
  readonly motion: Equations;
  readonly timeMomentum: Node;
  /** The monitor. */
  readonly g: Node;
  /** Formulas with the coordinate that stands for the time. */
  timed(formulas: readonly Node[]): Node[];
}

/** The motion of g*(H + pt) in a fictive time, with the time as the last coordinate. */
export function poincareMotion(problem: Dynamics, monitor: (timeMomentum: Node) => Node): Transformed {
  const [coordinates, momenta] = halves(problem.variables);
  const [time, timeMomentum] = [input("t", Depends.coordinate), input("pt", Depends.momentum)];
  const timed = (formulas: readonly Node[]): Node[] => replace(formulas, new Map([[problem.time, time]]));
  const [own, g] = timed([problem.hamiltonian!, monitor(timeMomentum)]) as [Node, Node];
  const variables = [...coordinates, time, ...momenta, timeMomentum];
  return { motion: hamiltonianMotion(multiply(g, add(own, timeMomentum)), variables), timeMomentum, g, timed };
}

/** Steps that motion, with pt = -H at the start. */
export function poincareControl(plain: Frame, monitor: Monitor, name: string): Control {
  const { problem, storage, value } = plain.bench;
  const [[, momenta], [coordinateLabels, momentumLabels]] = [halves(problem.variables), halves(plain.labels)];
  const energy = storage.block("startEnergy", [input("startEnergy", Depends.other)]);
  const { motion, timeMomentum, g, timed } = poincareMotion(problem, (momentum) =>
    monitor.formula({ start: energy.parts[0]!, timeMomentum: momentum }),
  );
  const [{ variables, hamiltonian, rates }, own] = [motion, timed([problem.hamiltonian!])[0]!];
  const labels = [...coordinateLabels, "the time", ...momentumLabels, "the time's momentum"];
  const members = variables.map((variable, place) => ({ variable, label: labels[place]!, rate: rates[place]! }));
  const frame = extend({ ...plain, image: timed }, "extended", members, { hamiltonian });
  const [start, first] = frame.image([own, g]) as [Node, Node];
  const begin: Kernel = {
    name: `${name}Start`,
    summary: "Starts the extended system at zero energy, and writes the monitor to `value`.",
    formulas: [["monitor", g]],
    steps: [
      assign([frame.bench.problem.variables.at(-1)!, ...energy.parts], [negate(start), start]),
      assign([value], [first]),
    ],
    cold: true,
  };
  const balance = storage.block(
    "balance",
    ["defect", "size"].map((label) => input(label, Depends.other)),
  );
  const size = add(apply("abs", timeMomentum), apply("abs", dot(momenta, halves(problem.rates)[0])));
  const audit: Kernel = {
    name: `${name}Audit`,
    summary: "H + pt, which is 0 on the exact motion, and |pt| + |p.dH/dp|.",
    steps: [assign(balance.parts, frame.image([add(own, timeMomentum), size]))],
  };
  const kernels = object({
    begin,
    startEnergy: code`frame.w.${energy.whole}`,
    audit,
    balance: code`frame.w.${balance.whole}`,
  });
  return { frame, pacing: (stepper) => code`poincarePacing(frame, ${stepper}, ${kernels})` };
}

export function reversibleControl(frame: Frame, monitor: Monitor, name: string): Control {
  const { problem, storage } = frame.bench;
  const { hamiltonian = ONE } = problem;
  const g = monitor.formula({ start: hamiltonian, timeMomentum: negate(hamiltonian) });
  const [slope] = rateAlong(problem, wholeRates(problem), [g]);
  const block = storage.block(
    "monitor",
    ["monitor", "densityRate"].map((label) => input(label, Depends.other)),
  );
  const measure: Kernel = {
    name: `${name}Monitor`,
    summary: "The monitor, and the rate of change of minus its logarithm.",
    formulas: [["monitor", g]],
    steps: [assign(block.parts, [g, negate(divide(slope!, g))])],
  };
  return { frame, pacing: (stepper) => code`reversiblePacing(frame, ${stepper}, ${measure}, frame.w.${block.whole})` };
}
