// The kernels that evaluate a cost's constraints and their Jacobian.
import { directionalDerivatives } from "../../calculus/forward.js";
import { gradient } from "../../calculus/gradient.js";
import { addAll, multiply, negate } from "../../graph/arithmetic.js";
import { read, total } from "../../graph/arrays.js";
import { isNonZero, where } from "../../graph/conditions.js";
import { Depends, input, ZERO, type Node } from "../../graph/node.js";
import { pairUp } from "../../graph/rewrite.js";
import type { Optimization } from "../../spec/problem.js";
import { code, list, object, type Code, type Entries } from "../code.js";
import { directionBlock } from "../derivatives.js";
import { assign, type Kernel } from "../kernel.js";
import { field } from "../model.js";
import type { Block } from "../storage.js";
import type { Workbench } from "../workbench.js";

type Bench = Workbench<Optimization>;

/** An array with an entry for each of the constraints'. It counts as a part of the point, so Hessian products share its uses. */
export function constraintBlock(bench: Bench, name: string): Block {
  const parts = ({ problem }: Bench): Node[] =>
    problem.constraints.map(({ value: { shape } }, place) => input(`${name}${place}`, Depends.coordinate, { shape }));
  return bench.shared((own) => own.storage.block(name, parts(own)), `the block of ${name}`);
}

export function accessor({ whole }: Block): Code {
  return code`(w) => w.${whole}`;
}

/** The sum of a term over all entries of the constraints. It is given the entry, and those of the blocks. */
export function overConstraints(
  { problem }: Bench,
  blocks: readonly Block[],
  term: (isEquation: boolean, ...entries: Node[]) => Node,
): Node {
  return addAll(
    problem.constraints.map(({ value, isEquation }, place) => {
      const operands = [value, ...blocks.map(({ parts }) => parts[place]!)];
      return total(value.shape, operands, (at) => term(isEquation, ...operands.map((operand) => read(operand, at))));
    }),
  );
}

export function minimizedCost({ cost, maximize }: Optimization): Node {
  return maximize ? negate(cost) : cost;
}

/** The bench of another cost in the same variables, to be minimised with no constraints. */
export function unconstrained(bench: Bench, cost: Node): Bench {
  return bench.restated({ ...bench.problem, cost, maximize: false, hasCost: true, constraints: [] });
}

/** The runtime's `ConstraintKernels`. */
export function constraintValues(bench: Bench): Entries {
  const { constraints } = bench.problem;
  const block = constraintBlock(bench, "constraints");
  const evaluate: Kernel = {
    name: "evaluateConstraints",
    summary: "Writes to `constraints` what must be 0, or at most 0.",
    formulas: constraints.map(({ value }, place) => [block.parts[place]!.name!, value]),
    steps: [
      assign(
        block.parts,
        constraints.map(({ value }) => value),
      ),
    ],
  };
  return {
    fields: list(constraints.map(({ text, value }) => field(text, value, { isComplex: undefined }))),
    areEquations: list(constraints.map(({ isEquation }) => isEquation)),
    evaluate,
    values: accessor(block),
  };
}

/** The runtime's `ConstraintSlopes`. */
export function constraintSlopes(bench: Bench): Code {
  const multipliers = constraintBlock(bench, "multipliers");
  // An entry with no multiplier need have no gradient.
  const weighted = overConstraints(bench, [multipliers], (_, value, multiplier) =>
    where(isNonZero(multiplier), multiply(multiplier, value), ZERO),
  );
  const pullBack: Kernel = {
    name: "pullConstraintsBack",
    summary: "Writes to `result` the gradient of the sum of `multipliers` times the constraints.",
    steps: [assign(bench.result.parts, gradient(weighted, bench.problem.variables))],
  };
  return object({ ...bench.shared(constraintValues), pullBack, multipliers: accessor(multipliers) });
}

/** The runtime's `PushForward`. */
export function constraintChanges(bench: Bench): Code {
  const { constraints, variables } = bench.problem;
  const [direction, block] = [bench.shared(directionBlock), constraintBlock(bench, "constraints")];
  const changes = directionalDerivatives(
    constraints.map(({ value }) => value),
    pairUp(variables, direction.parts),
  );
  const kernel: Kernel = {
    name: "pushConstraintsForward",
    summary: "Writes to `constraints` their derivative along `direction`.",
    steps: [assign(block.parts, changes)],
  };
  return object({ kernel, direction: accessor(direction) });
}
