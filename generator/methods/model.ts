// The description of a problem that the runtime's drivers read.
import { Jacobian } from "../calculus/jacobian.js";
import { add, squareRoot } from "../graph/arithmetic.js";
import { Evaluator } from "../graph/evaluate.js";
import { Depends, input, isArray, isConstant, TWO, type Node } from "../graph/node.js";
import { apply } from "../graph/operations.js";
import { pairUp, replace } from "../graph/rewrite.js";
import { dot, halves, minus, unflatten } from "../graph/tuples.js";
import { velocitiesIn, type Dynamics, type Mechanics } from "../spec/problem.js";
import { code, list, object, type Code, type Entries, type Piece } from "./code.js";
import { fieldKernel, valueKernel } from "./derivatives.js";
import { confinementOf } from "./integrators/constrained/surfaces.js";
import { lagrangianOf } from "./integrators/variational/lagrangian.js";
import { assign, type Kernel } from "./kernel.js";
import type { Workbench } from "./workbench.js";

function presetOf(target: Node, value: Node | undefined): Piece | undefined {
  if (!value) return undefined;
  if (isConstant(value) || value.data) return list([...new Evaluator().entries(value)]);
  const summary = `The default of ${target.name}.`;
  return { name: `default_${target.name}`, summary, steps: [assign([target], [value])], cold: true };
}

export function field(name: string, node: Node, more: Entries = {}): Code {
  const usesSizes = node.shape.some((extent) => !isConstant(extent));
  const shape = usesSizes ? code`(sizes) => ${list(node.shape)}` : code`() => ${list(node.shape)}`;
  return object({ name, shape: isArray(node) ? shape : undefined, isComplex: node.complex || undefined, ...more });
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
  const checks = bench.problem.indexChecks();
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

export function commonEntries(bench: Workbench): Entries {
  const { sizes, parameters, variables, initial } = bench.problem;
  const velocities = velocitiesIn(bench.problem);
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
    variables: list(
      variables.map((node, place) =>
        field(node.name!, node, {
          preset: presetOf(node, initial.get(node) ?? initial.get(velocities[place - velocities.length]!)),
        }),
      ),
    ),
    subscripts: subscripts(bench),
  };
}

/** The runtime's `Computed`. */
function namedValues(
  bench: Workbench,
  name: string,
  summary: string,
  values: readonly [string, Node][],
): Entries | undefined {
  if (values.length === 0) return undefined;
  const kernel = { name: `evaluate${name[0]!.toUpperCase()}${name.slice(1)}`, summary, formulas: values };
  return {
    fields: list(values.map(([label, node]) => field(label, node))),
    compute: computed(bench, name, kernel, values),
  };
}

export function momentaKernel(bench: Workbench<Dynamics>): Kernel {
  const { momenta, velocities } = bench.shared(lagrangianOf);
  const values = replace(momenta, pairUp(velocities, halves(bench.problem.variables)[1]));
  const summary =
    "Writes the momenta dL/dv to the first half of `result`, for a point that holds velocities in their place.";
  return { name: "momentaFromVelocities", summary, steps: [assign(halves(bench.result.parts)[0], values)], cold: true };
}

/** The runtime's `Mechanics`. */
function mechanicsOf(bench: Workbench<Dynamics>, { momenta, velocities }: Mechanics): Code {
  const { problem, value } = bench;
  const mass = new Jacobian(momenta, velocities);
  const probe = unflatten(velocities, [], (place) => add(TWO, apply("sin", place)));
  const miss = minus(mass.solve(mass.times(probe)), probe);
  const solveError = {
    name: "solveWithMass",
    summary: "Writes to `value` how far M\\(M*x) lies from x, for the mass matrix M and an x of entries near 2.",
    steps: [assign([value], replace([squareRoot(dot(miss, miss))], problem.derived))],
    cold: true,
  };
  const converter = (name: string, values: readonly Node[]): Kernel => ({
    name,
    summary: "Writes them to the second half of `result`, for a point that holds the other kind.",
    steps: [assign(halves(bench.result.parts)[1], values)],
    cold: true,
  });
  return code`lagrangianState(${object({
    velocities: list(velocities.map((node) => field(node.name!, node))),
    presetsAreVelocities: !halves(problem.variables)[1].some((node) => problem.initial.has(node)),
    ...(problem.hamiltonian
      ? { field: bench.shared(fieldKernel), momenta: bench.shared(momentaKernel) }
      : {
          field: converter(
            "velocitiesFromMomenta",
            velocities.map((node) => problem.derived.get(node)!),
          ),
          momenta: converter(
            "momentaFromVelocities",
            replace(momenta, pairUp(velocities, halves(problem.variables)[1])),
          ),
          writesSecondHalf: true,
        }),
    solveError,
  })})`;
}

/** The runtime's `WatcherMaker`. */
function watcherOf(bench: Workbench<Dynamics>): Code | undefined {
  const { events } = bench.problem;
  const values = namedValues(
    bench,
    "events",
    "The formulas whose zeros are the events.",
    events.map(({ name, when }) => [name, when]),
  );
  const kinds = events.map(({ name, direction, stop }) =>
    object({ name, direction: { rising: 1, falling: -1, both: 0 }[direction], stop }),
  );
  const entries = values && object({ list: list(kinds), compute: values.compute, field: bench.shared(fieldKernel) });
  return entries && code`(...parts) => new EventWatcher(${entries}, ...parts)`;
}

/** The runtime's `Motion`, but for what `emit/` adds. */
export function motionEntries(bench: Workbench<Dynamics>): Entries {
  const { energy, mechanics, run } = bench.problem;
  const invariants = namedValues(bench, "invariants", "The quantities to watch.", [...bench.problem.invariants]);
  const shown = namedValues(
    bench,
    "shown",
    "What the state shows beside the variables.",
    [...bench.problem.derived].map(([{ name }, node]) => [name!, node]),
  );
  return {
    ...commonEntries(bench),
    startTime: run.from,
    energy: energy && bench.shared(valueKernel),
    invariants: invariants && object(invariants),
    derived: shown && object(shown),
    mechanics: mechanics && mechanicsOf(bench, mechanics),
    watch: watcherOf(bench),
    confine: confinementOf(bench),
  };
}
