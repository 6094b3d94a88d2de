// The description of a problem that the runtime's drivers read.
import { Evaluator } from "../graph/evaluate.js";
import { Depends, input, isArray, isConstant, type Node } from "../graph/node.js";
import type { Dynamics, Optimization } from "../spec/problem.js";
import { code, list, object, type Code, type Entries, type Piece } from "./code.js";
import { costAndGradientKernel, valueKernel } from "./derivatives.js";
import { assign, type Kernel } from "./kernel.js";
import { manifoldsOf } from "./optimizers/manifolds.js";
import type { Workbench } from "./workbench.js";

function presetOf(target: Node, value: Node | undefined): Piece | undefined {
  if (!value) return undefined;
  if (isConstant(value) || value.data) return list([...new Evaluator().entries(value)]);
  const summary = `The default of ${target.name}.`;
  return { name: `default_${target.name}`, summary, steps: [assign([target], [value])], cold: true };
}

function field(name: string, node: Node, more: Entries = {}): Code {
  const usesSizes = node.shape.some((extent) => !isConstant(extent));
  const shape = usesSizes ? code`(sizes) => ${list(node.shape)}` : code`() => ${list(node.shape)}`;
  return object({ name, shape: isArray(node) ? shape : undefined, ...more });
}

/** A function that computes some named values into an array of their own, and returns it. */
function computed(
  { storage }: Workbench,
  name: string,
  kernel: Omit<Kernel, "steps">,
  values: readonly [string, Node][],
): Code {
  const block = storage.block(
    name,
    values.map(([label, { shape }]) => input(label, Depends.other, { shape })),
  );
  const steps = [
    assign(
      block.parts,
      values.map(([, node]) => node),
    ),
  ];
  return code`(w) => (${{ ...kernel, steps, cold: true }}(w), w.${block.whole})`;
}

function subscripts(bench: Workbench): Code | undefined {
  const checks = bench.problem.indexChecks;
  if (checks.length === 0) return undefined;
  const kernel = {
    name: "countStrayReads",
    summary: "For each subscript in doubt, how often it would leave its array.",
  };
  const count = computed(
    bench,
    "strayReads",
    kernel,
    checks.map(({ violations }) => ["strays", violations]),
  );
  return object({ texts: list(checks.map(({ text }) => text)), count });
}

function commonEntries(bench: Workbench): Entries {
  const { sizes, parameters, variables, initial } = bench.problem;
  return {
    sizes: list(sizes.map((size) => size.name!)),
    parameters: list(
      parameters.map(({ node, default: value, positiveDefinite }) => {
        const matrix = positiveDefinite ? "positive definite" : node.symmetric ? "symmetric" : undefined;
        return field(node.name!, node, {
          preset: presetOf(node, value),
          kind: node.type === "integer" ? "index" : matrix,
        });
      }),
    ),
    variables: list(variables.map((node) => field(node.name!, node, { preset: presetOf(node, initial.get(node)) }))),
    subscripts: subscripts(bench),
  };
}

/** The runtime's `Motion`, but for what `emit/` adds. */
export function motionEntries(bench: Workbench<Dynamics>): Entries {
  const { hamiltonian, run } = bench.problem;
  const invariants = [...bench.problem.invariants];
  const kernel = { name: "evaluateInvariants", summary: "The quantities to watch.", formulas: invariants };
  const fields = list(invariants.map(([name, node]) => field(name, node)));
  return {
    ...commonEntries(bench),
    startTime: run.from,
    energy: hamiltonian && bench.shared(valueKernel),
    invariants:
      invariants.length > 0
        ? object({ fields, compute: computed(bench, "invariants", kernel, invariants) })
        : undefined,
  };
}

/** The runtime's `Objective`, but for what `emit/` adds. */
export function objectiveEntries(bench: Workbench<Optimization>): Entries {
  return {
    ...commonEntries(bench),
    costAndGradient: bench.shared(costAndGradientKernel),
    maximize: bench.problem.maximize,
    manifolds: list(manifoldsOf(bench.problem).map(({ maker }) => maker)),
  };
}
