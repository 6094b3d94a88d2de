// The functions of a point that the module of a cost exports.
import { elementCount } from "../../graph/indices.js";
import { isConstant } from "../../graph/node.js";
import type { Optimization } from "../../spec/problem.js";
import { code, object, type Code } from "../code.js";
import { constraintValues } from "../constrained/kernels.js";
import { costAndGradientKernel, hessianProduct, valueKernel } from "../derivatives.js";
import { atPoint, secondDerivatives, select, TIMELESS, type Offers } from "../functions.js";
import { geometryFunctions } from "../manifolds/functions.js";
import { manifoldsOf } from "../manifolds/placement.js";
import type { Export } from "../plan.js";
import type { Workbench } from "../workbench.js";

/** A cost with up to this many unknowns exports its dense Hessian unasked. */
const SMALL_COST = 100;

function constraintFunctions(bench: Workbench<Optimization>): Export[] {
  if (bench.problem.constraints.length === 0) return [];
  const comment =
    "The constraints' values: left less right for an equation, and lesser less greater for an inequality.";
  const body = (at: Code): Code => code`constraintsAt(${at}, ${object(bench.shared(constraintValues))})`;
  return [{ name: "constraints", ...atPoint(TIMELESS, comment, "(number | Float64Array)[]", body) }];
}

export function costFunctions(bench: Workbench<Optimization>): Export[] {
  if (bench.problem.isGeometry) return geometryFunctions(bench.problem);
  const isCurved = manifoldsOf(bench.problem).some(({ curvature }) => curvature);
  const counts = bench.problem.variables.map(({ shape }) => elementCount(shape));
  const isSmall = counts.every(isConstant) && counts.reduce((total, count) => total + count.value, 0) <= SMALL_COST;
  const offers: Offers = {
    cost: () =>
      atPoint(
        TIMELESS,
        "The cost, with the spec's sign.",
        "number",
        (at) => code`valueAt(${at}, ${bench.shared(valueKernel)})`,
      ),
    gradient: () =>
      atPoint(
        TIMELESS,
        "The Euclidean gradient.",
        "Point",
        (at) => code`resultAt(${at}, ${bench.shared(costAndGradientKernel)})`,
      ),
    riemannianGradient: () =>
      atPoint(
        TIMELESS,
        "The gradient along the manifolds, at a point on them.",
        "Point",
        (at) => code`riemannianGradientAt(model, ${at})`,
      ),
    ...secondDerivatives(bench, TIMELESS, "with the variables in the spec's order"),
    riemannianHessianVector: () =>
      atPoint(
        TIMELESS,
        "The Hessian along the manifolds, at a point on them, times the tangent part of a direction.",
        "Point",
        (at) => code`riemannianHessianAt(model, ${at}, ${bench.shared(hessianProduct)}, direction)`,
        "direction: StateInput, ",
      ),
  };
  const unasked = (name: string): boolean =>
    bench.problem.hasCost && (name === "hessian" ? isSmall : name !== "riemannianHessianVector" || isCurved);
  const selected = select(bench, offers, unasked);
  const withGeodesics = selected.some(({ name }) => name === "riemannianGradient");
  return [
    ...selected,
    ...constraintFunctions(bench),
    ...(isCurved ? geometryFunctions(bench.problem, withGeodesics) : []),
  ];
}
