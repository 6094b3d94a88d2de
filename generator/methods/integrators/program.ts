// An explicit step as a list of assignments. One kernel holds the loop over steps, so a small state stays in locals.
import { add, multiply } from "../../graph/arithmetic.js";
import { isZero } from "../../graph/arrays.js";
import { constant, Depends, input, named, ONE, reachable, ZERO, type Node } from "../../graph/node.js";
import { apply } from "../../graph/operations.js";
import { pairUp, replace } from "../../graph/rewrite.js";
import { placeholders, type Tuple } from "../../graph/tuples.js";
import type { Dynamics } from "../../spec/problem.js";
import { code, object } from "../code.js";
import { assign, type Kernel, type Step } from "../kernel.js";
import type { Workbench } from "../workbench.js";
import { pushTangents, tangentsOf, withTangents } from "./frames.js";
import { advance } from "./kick-drift.js";
import type { Built, Setup, Stepping } from "./stepping.js";

export type Instruction =
  | {
      readonly kind: "set" | "add";
      /** Variables, or inputs that the program declares. A "set" must not read its own. */
      readonly targets: Tuple;
      readonly values: Tuple;
      /** The share of the step at which the values take the time. */
      readonly at: Node;
    }
  | { readonly kind: "repeat"; readonly counter: Node; readonly count: number; readonly body: readonly Instruction[] };

export interface Program {
  readonly summary: string;
  /** What one step hands to the next. */
  readonly memory?: Tuple;
  /** Fills the memory before the first step, and again when h changes if it uses h. */
  readonly start?: readonly Instruction[];
  readonly step: readonly Instruction[];
  /** Around each run of steps. */
  readonly before?: readonly Instruction[];
  readonly after?: readonly Instruction[];
}

export function setTo(targets: Tuple, values: Tuple, at = ZERO): Instruction {
  return { kind: "set", targets, values, at };
}

export function addTo(targets: Tuple, values: Tuple, at = ZERO): Instruction {
  return { kind: "add", targets, values, at };
}

export function counterNamed(name: string): Node {
  return input(name, Depends.other, { type: "integer" });
}

export function repeated(count: number, body: (counter: Node) => Instruction[]): Instruction[] {
  if (count <= 1) return count === 1 ? body(ZERO) : [];
  const counter = counterNamed("stage");
  return [{ kind: "repeat", counter, count, body: body(counter) }];
}

type Change = Extract<Instruction, { kind: "set" | "add" }>;

function changesOf(instructions: readonly Instruction[]): Change[] {
  return instructions.flatMap((each) => (each.kind === "repeat" ? changesOf(each.body) : [each]));
}

function partsOf({ start = [], before = [], step, after = [] }: Program): Change[] {
  return changesOf([...start, ...before, ...step, ...after]);
}

/** The program with the derivative of each assignment beside it, in the variables of a tangent frame. */
function linearizedProgram({ problem, parent }: Workbench<Dynamics>, program: Program): Program {
  const base = parent!.problem as Dynamics;
  const moving = new Set(base.variables);
  for (let known = 0; known < moving.size;) {
    known = moving.size;
    for (const { targets, values } of partsOf(program))
      if (reachable(values).some((node) => moving.has(node))) targets.forEach((target) => moving.add(target));
  }
  const tangents = pairUp([...moving], tangentsOf(base, [...moving]));
  const tangentsFor = (nodes: Tuple): Node[] => nodes.flatMap((node) => tangents.get(node) ?? []);
  const renaming = pairUp(withTangents(base, base.variables, tangentsFor(base.variables)), problem.variables);
  const lift = (instructions: readonly Instruction[] = []): Instruction[] =>
    instructions.map((each) => {
      if (each.kind === "repeat") return { ...each, body: lift(each.body) };
      const values = each.values.filter((_, place) => moving.has(each.targets[place]!));
      return {
        ...each,
        targets: replace([...each.targets, ...tangentsFor(each.targets)], renaming),
        values: replace([...each.values, ...pushTangents(values, [...moving], [...tangents.values()])], renaming),
      };
    });
  const { summary, memory = [], start, before, step, after } = program;
  const lifted = { start: lift(start), before: lift(before), step: lift(step), after: lift(after) };
  return { summary, memory: [...memory, ...tangentsFor(memory)], ...lifted };
}

function emitProgram(bench: Workbench<Dynamics>, program: Program, { name, compensated }: Setup): Built {
  const { problem, storage, h, origin, gridPoint } = bench;
  const { variables } = problem;
  const carries = pairUp(variables, compensated ? placeholders("carry", variables) : []);
  const memory = storage.block("memory", [...(program.memory ?? []), ...(compensated ? carries.values() : [])]);
  const scratch = storage.block("scratch");
  const placed = (node: Node): Node => (storage.places.has(node) ? node : storage.append(scratch, node));
  const spares = new Map<Node, Node>();
  const spareFor = (target: Node): Node =>
    spares.get(target) ?? spares.set(target, placed(placeholders("change", [target])[0]!)).get(target)!;

  const stepsOf = (instructions: readonly Instruction[] = [], taken: Node, compensates = false): Step[] =>
    instructions.flatMap((each): Step[] => {
      if (each.kind === "repeat") {
        const steps = stepsOf(each.body, taken, compensates);
        return [{ kind: "repeat", counter: each.counter, from: ZERO, to: constant(each.count), steps }];
      }
      const position = add(add(multiply(gridPoint, apply("sign", h)), taken), each.at);
      const time = new Map([[problem.time, named(add(origin, multiply(position, h)), "t")]]);
      const counts = (_: Node, place: number): boolean => each.kind === "set" || !isZero(each.values[place]!);
      const [targets, values] = [each.targets.filter(counts).map(placed), replace(each.values.filter(counts), time)];
      if (each.kind === "set") return [assign(targets, values)];
      const own = compensates ? carries : undefined;
      if (!reachable(values).some((node) => targets.includes(node))) return [advance(targets, ONE, values, own)];
      return [assign(targets.map(spareFor), values), advance(targets, ONE, targets.map(spareFor), own)];
    });

  const [count, step] = [counterNamed("count"), counterNamed("step")];
  const steps: Kernel = {
    name: `${name}Steps`,
    summary: `Takes \`count\` steps of ${name}.\n${program.summary}`,
    args: [count],
    steps: [
      ...stepsOf(program.before, ZERO),
      { kind: "repeat", counter: step, from: ZERO, to: count, steps: stepsOf(program.step, step, compensated) },
      ...stepsOf(program.after, count),
    ],
    twin: "if it pays",
  };
  const opening = stepsOf(program.start, ZERO);
  const start = { name: `${name}Start`, summary: `What the first step of ${name} takes over.`, steps: opening };
  const isTuned = reachable(changesOf(program.start ?? []).flatMap(({ values }) => values)).includes(h);
  const kernels = object({
    steps,
    start: opening.length > 0 ? start : undefined,
    isTuned: isTuned || undefined,
    kept: memory.parts.length > 0 ? code`frame.w.${memory.whole}` : undefined,
  });
  return { stepper: code`programmed(frame, ${kernels})`, explicit: true };
}

/** The program's formulas use the problem's own variables, and h. */
export function fromProgram(make: (h: Node, name: string) => Program): Stepping["build"] {
  return (bench, setup) => {
    const program = make(bench.h, setup.name);
    return emitProgram(bench, bench.isTangent ? linearizedProgram(bench, program) : program, setup);
  };
}
