// The kernel of an explicit splitting: kicks and drifts in turn, with the loop over steps inside.
import { add, multiply, subtract } from "../../graph/arithmetic.js";
import { read } from "../../graph/arrays.js";
import { constant, data, Depends, input, isStatic, named, ZERO, type Node } from "../../graph/node.js";
import { apply } from "../../graph/operations.js";
import { pairUp, replace } from "../../graph/rewrite.js";
import { halves } from "../../graph/tuples.js";
import type { Dynamics } from "../../spec/problem.js";
import { code, object, type Code } from "../code.js";
import { fieldKernel } from "../derivatives.js";
import { assign, entryStores, type Assignment, type Kernel, type Step } from "../kernel.js";
import type { Block } from "../storage.js";
import type { Workbench } from "../workbench.js";

const forceBlock = ({ storage, problem }: Workbench<Dynamics>): Block =>
  storage.blockLike("force", halves(problem.variables)[1]);
const carryBlock = ({ storage, problem }: Workbench<Dynamics>): Block => storage.blockLike("carry", problem.variables);

/** h*(p/m) as (h/m)*p, whose first factor does not wait for the step before. */
function times(length: Node, rate: Node): Node {
  const [factor, rest] = rate.args as [Node, Node];
  return rate.op === "multiply" && isStatic(factor) ? multiply(multiply(length, factor), rest) : multiply(length, rate);
}

/** target += length*rate. With `carries`, by Kahan's summation. */
export function advance(
  targets: readonly Node[],
  length: Node,
  rates: readonly Node[],
  carries?: ReadonlyMap<Node, Node>,
): Assignment {
  const stores = targets.flatMap((target, place) => {
    const carry = carries?.get(target);
    const change = (at: readonly Node[]): Node =>
      add(times(length, read(rates[place]!, at)), carry ? read(carry, at) : ZERO);
    const moved = (old: Node, at: readonly Node[]): Node => add(read(old, at), change(at));
    const lost = (old: Node, at: readonly Node[]): Node =>
      subtract(change(at), subtract(moved(old, at), read(old, at)));
    return [...entryStores(target, target, moved), ...(carry ? entryStores(carry, target, lost) : [])];
  });
  return { kind: "assign", stores: length === ZERO ? [] : stores, reads: carries ? "any" : "own" };
}

/** A kick-drift and a drift-kick, by the weights in turn, merge into one drift between two kicks. */
export function kickDriftStepper(
  bench: Workbench<Dynamics>,
  name: string,
  weights: readonly number[],
  compensated: boolean,
): Code {
  const { problem, h, origin, gridPoint } = bench;
  const [[coordinates, momenta], [velocities, forces]] = [halves(problem.variables), halves(problem.rates)];
  const [force, carry] = [bench.shared(forceBlock), compensated ? bench.shared(carryBlock) : undefined];
  const carries = carry && pairUp(problem.variables, carry.parts);
  const [count, step, stage] = ["count", "step", "stage"].map((label) =>
    input(label, Depends.other, { type: "integer" }),
  ) as [Node, Node, Node];

  const stages = weights.length / 2;
  const column = (label: string, entry: (first: number) => number): Node => {
    const values = Float64Array.from({ length: stages }, (_, place) => entry(2 * place));
    return stages === 1 ? constant(values[0]!) : read(named(data(values, [stages]), `${name}${label}`), [stage]);
  };
  const elapsed = (parts: number): number => weights.slice(0, parts).reduce((total, weight) => total + weight, 0);
  const atTime = (rates: readonly Node[], share: Node): Node[] => {
    const steps = add(add(multiply(gridPoint, apply("sign", h)), step), share);
    return replace(rates, new Map([[problem.time, named(add(origin, multiply(steps, h)), "t")]]));
  };
  const drift = named(
    multiply(
      column("Drifts", (first) => weights[first]! + weights[first + 1]!),
      h,
    ),
    "drift",
  );
  const kick = multiply(
    column("Kicks", (first) => weights[first + 1]! + (weights[first + 2] ?? 0)),
    h,
  );
  // A velocity that depends on the time is taken in the middle of its drift, which keeps the step symmetric.
  const midway = column("Middles", (first) => (elapsed(first) + elapsed(first + 2)) / 2);
  const arrival = column("Arrivals", (first) => elapsed(first + 2));
  const eachStage: Step[] = [
    advance(coordinates, drift, atTime(velocities, midway), carries),
    assign(force.parts, atTime(forces, arrival)),
    advance(momenta, kick, force.parts, carries),
  ];
  const eachStep: Step[] = [
    advance(momenta, multiply(constant(weights[0]!), h), force.parts, carries),
    ...(stages === 1
      ? eachStage
      : [{ kind: "repeat", counter: stage, from: ZERO, to: constant(stages), steps: eachStage } as const]),
  ];
  const kernel: Kernel = {
    name: `${name}Steps`,
    summary: `Takes \`count\` steps of ${name}: kicks by the force, and drifts by the velocity. The last force serves the next step.`,
    formulas: [
      ...coordinates.map((variable, place) => [`velocity_${variable.name}`, velocities[place]!] as const),
      ...force.parts.map((part, place) => [part.name!, forces[place]!] as const),
    ],
    args: [count],
    steps: [{ kind: "repeat", counter: step, from: ZERO, to: count, steps: eachStep }],
    twin: "if it pays",
  };
  const arrays = { force: code`frame.w.${force.whole}`, carry: carry && code`frame.w.${carry.whole}` };
  return code`explicitSplitting(frame, ${object({ field: bench.shared(fieldKernel), steps: kernel, ...arrays })})`;
}
