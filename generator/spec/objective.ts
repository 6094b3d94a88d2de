// The sections that state a cost.
import { inputsUsedBy } from "../graph/implicit.js";
import { constant, Depends, input, ZERO, type Node } from "../graph/node.js";
import { declareVariables, type Later } from "./declarations.js";
import { placementOf } from "./placement.js";
import type { Optimization, Placement } from "./problem.js";
import { ANYTHING, type Reader } from "./reader.js";
import type { Sections } from "./schema.js";

export interface Objective {
  readonly kind: "cost";
  /** With the user's sign. */
  readonly cost: Node;
  readonly maximize: boolean;
  /** False if the spec gives none. The cost is then 0. */
  readonly hasCost: boolean;
  /** Set if the spec gives neither a cost nor constraints, and asks for the geometry of its variables. */
  readonly isGeometry: boolean;
  /** Set if the formulas use the time `t` and the spec does not declare it. It is then the first parameter. */
  readonly movesWithTime: boolean;
  /** The manifold of each variable. */
  readonly placements: readonly Placement[];
}

export function declareObjective(
  reader: Reader,
  sections: Sections,
): Later<Objective & { readonly variables: readonly Node[] }> {
  const cost = sections.minimize ?? sections.maximize;
  const isGeometry = !cost && !sections.constraints;
  const stray =
    (isGeometry && sections.methods) || (!cost && sections.derivatives?.list().length && sections.derivatives);
  if (stray)
    throw stray.key!.error(
      `"${stray.key!.text()}" needs a cost.`,
      'Add "minimize", or remove it to get just the geometry.',
    );
  reader.scope.fallbacks.set("t", { node: input("t", Depends.parameter) });
  const declared = declareVariables(reader, sections.variables!, Depends.coordinate);
  return () => ({
    kind: "cost",
    variables: declared.map(({ node }) => node()),
    cost: cost ? reader.shaped(cost, [], ANYTHING) : ZERO,
    hasCost: cost !== undefined,
    isGeometry,
    movesWithTime: false,
    maximize: sections.maximize !== undefined,
    placements: declared.map((each) => placementOf(reader, each)),
  });
}

/** Makes the time a parameter, if a formula uses it. */
export function withTime({ scope }: Reader, problem: Optimization): Optimization {
  const { cost, constraints, initial, parameters, run } = problem;
  const time = scope.fallbacks.get("t")!.node;
  const formulas = [
    cost,
    ...constraints.map(({ value }) => value),
    ...initial.values(),
    ...parameters.flatMap((each) => each.default ?? []),
    ...[...run.parameters.values()].flatMap(({ formula }) => formula ?? []),
  ];
  if (![...inputsUsedBy(formulas)].includes(time)) return (scope.fallbacks.delete("t"), problem);
  const clock = { node: time, default: constant(run.from), positiveDefinite: false };
  return { ...problem, movesWithTime: true, parameters: [clock, ...parameters] };
}
