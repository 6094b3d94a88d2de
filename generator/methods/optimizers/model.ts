import type { Optimization } from "../../spec/problem.js";
import { list, type Entries } from "../code.js";
import { costAndGradientKernel } from "../derivatives.js";
import { manifoldsOf } from "../manifolds/placement.js";
import { commonEntries } from "../model.js";
import type { Workbench } from "../workbench.js";

/** The runtime's `Objective`, but for what `emit/` adds. */
export function objectiveEntries(bench: Workbench<Optimization>): Entries {
  return {
    ...commonEntries(bench),
    ...(bench.problem.isGeometry
      ? {}
      : { costAndGradient: bench.shared(costAndGradientKernel), maximize: bench.problem.maximize }),
    manifolds: list(manifoldsOf(bench.problem).map(({ layout }) => layout)),
  };
}
