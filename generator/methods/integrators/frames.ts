// The systems that a method steps in place of the problem's own.
import { directionalDerivatives } from "../../calculus/forward.js";
import { Depends, input, ONE, type Node } from "../../graph/node.js";
import { pairUp, replace } from "../../graph/rewrite.js";
import { halves, lengthOf, outerIndex, rowAt, stackAlong, type Tuple } from "../../graph/tuples.js";
import type { Dynamics } from "../../spec/problem.js";
import { code, list, object, type Code } from "../code.js";
import { field } from "../model.js";
import { Workbench } from "../workbench.js";

export interface Frame {
  readonly bench: Workbench<Dynamics>;
  /** What the runtime calls each variable. The problem's own keep their names. */
  readonly labels: readonly string[];
  /** Formulas of the problem, in the frame's variables. */
  image(formulas: Tuple): Node[];
}

export function plainFrame(bench: Workbench<Dynamics>): Frame {
  return { bench, labels: bench.problem.variables.map(({ name }) => name!), image: (formulas) => [...formulas] };
}

/** A variable of the new system. Its rate is a formula of the old variables and the new ones. */
export interface Member {
  readonly variable: Node;
  readonly label: string;
  readonly rate: Node;
}

export function membersOf({ bench: { problem }, labels }: Frame): Member[] {
  return problem.variables.map((variable, place) => ({ variable, label: labels[place]!, rate: problem.rates[place]! }));
}

/** The members lie in an array of their own, so each gets a new input. */
export function extend(frame: Frame, name: string, members: readonly Member[], changes: Partial<Dynamics> = {}): Frame {
  const variables = members.map(({ variable: { name: own, depends, shape } }) =>
    input(`${name}_${own}`, depends, { shape }),
  );
  const renaming = pairUp(
    members.map(({ variable }) => variable),
    variables,
  );
  const problem = { ...frame.bench.problem, mechanics: undefined, ...changes, variables };
  const [hamiltonian] = replace(problem.hamiltonian ? [problem.hamiltonian] : [], renaming);
  const rates = replace(
    members.map(({ rate }) => rate),
    renaming,
  );
  return {
    bench: new Workbench({ ...problem, hamiltonian, rates }, { parent: frame.bench, name }),
    labels: members.map(({ label }) => label),
    image: (formulas) => replace(frame.image(formulas), renaming),
  };
}

/** The runtime's `Extension`. */
export function extensionOf({ bench, labels }: Frame): Code | undefined {
  if (!bench.parent) return undefined;
  const fields = list(bench.problem.variables.map((variable, place) => field(labels[place]!, variable)));
  return object({ fields, point: code`(w) => w.${bench.point.whole}`, result: code`(w) => w.${bench.result.whole}` });
}

/** An array for each input, with a row for each entry of the start. */
export function tangentsOf({ variables }: Dynamics, inputs: Tuple): Node[] {
  return inputs.map(({ name, depends, shape }) =>
    input(`d${name}`, depends, { shape: [lengthOf(variables), ...shape] }),
  );
}

/** The tangents of some formulas, from those of their inputs. */
export function pushTangents(formulas: Tuple, inputs: Tuple, tangents: Tuple): Node[] {
  const row = outerIndex(tangents[0]!.shape[0]!);
  const directions = pairUp(
    inputs,
    tangents.map((rows) => rowAt(rows, row)),
  );
  return directionalDerivatives(formulas, directions).map((change) => stackAlong(row, change));
}

/** The order of a tangent frame: the momenta and their tangents stay the second half. */
export function withTangents<Item>({ hamiltonian }: Dynamics, own: readonly Item[], tangents: readonly Item[]): Item[] {
  return hamiltonian
    ? [0, 1].flatMap((side) => [...halves(own)[side]!, ...halves(tangents)[side]!])
    : [...own, ...tangents];
}

/** The motion with its variational equations. A step of these is the exact derivative of a step of the motion. */
export function tangentFrame(frame: Frame): Frame {
  const { problem } = frame.bench;
  const tangents = tangentsOf(problem, problem.variables);
  const rates = pushTangents(problem.rates, problem.variables, tangents);
  const added = tangents.map((variable, place) => ({
    variable,
    label: `tangent of ${frame.labels[place]}`,
    rate: rates[place]!,
  }));
  const extended = extend(frame, "linearized", withTangents(problem, membersOf(frame), added));
  extended.bench.isTangent = true;
  return extended;
}

/** With a variable that changes as each formula does, so that a Taylor step holds the formula's series too. */
export function eventFrame(frame: Frame, events: Dynamics["events"]): Frame {
  if (events.length === 0) return frame;
  const { variables, rates, time } = frame.bench.problem;
  const slopes = directionalDerivatives(
    frame.image(events.map(({ when }) => when)),
    pairUp([...variables, time], [...rates, ONE]),
  );
  const added = events.map(({ name }, place) => ({
    variable: input(name, Depends.coordinate),
    label: `event ${name}`,
    rate: slopes[place]!,
  }));
  return extend(frame, "watched", [...membersOf(frame), ...added], { hamiltonian: undefined });
}
