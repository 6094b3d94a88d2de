// The functions of a point that the module of a motion exports.
import { replace } from "../../graph/rewrite.js";
import type { Dynamics } from "../../spec/problem.js";
import { code } from "../code.js";
import { fieldKernel, valueKernel } from "../derivatives.js";
import { atPoint, plain, secondDerivatives, select, TIMED, type Offers } from "../functions.js";
import { assign } from "../kernel.js";
import type { Export } from "../plan.js";
import { seriesObjection, taylorSeries } from "../series/kernels.js";
import type { Workbench } from "../workbench.js";

export function motionFunctions(bench: Workbench<Dynamics>): Export[] {
  const field = bench.shared(fieldKernel);
  const own: Offers = bench.problem.hamiltonian
    ? {
        hamiltonian: () =>
          atPoint(
            TIMED,
            "The value of the Hamiltonian.",
            "number",
            (at) => code`valueAt(${at}, ${bench.shared(valueKernel)})`,
          ),
        gradient: () =>
          atPoint(TIMED, "The gradient of the Hamiltonian.", "Point", (at) => code`gradientFromField(${at}, ${field})`),
        ...secondDerivatives(bench, TIMED, "coordinates then momenta"),
      }
    : {
        field: () =>
          atPoint(TIMED, "The time derivative of the state.", "Point", (at) => code`resultAt(${at}, ${field})`),
      };
  const taylorCoefficients = (): Omit<Export, "name"> => ({
    comment: "The Taylor coefficients in time of the motion through a point, from order 0 up to `order`.",
    signature: `(point: StateInput, order: number, ${TIMED.rest}): Point[]`,
    body: (needs) =>
      code`taylorCoefficientsAt(model, ${plain(needs)}, ${TIMED.evaluation}, ${bench.shared(taylorSeries)}, order)`,
  });
  const selected = select(bench, {
    ...own,
    taylorCoefficients: seriesObjection(bench.problem.rates) ? undefined : taylorCoefficients,
  });
  const { mechanics, derived } = bench.problem;
  if (!mechanics) return selected;
  const steps = [assign([bench.value], replace([mechanics.lagrangian], derived))];
  const kernel = { name: "evaluateLagrangian", summary: "Writes the Lagrangian to `value`.", steps, cold: true };
  return [
    {
      name: "lagrangian",
      ...atPoint(TIMED, "The value of the Lagrangian.", "number", (at) => code`valueAt(${at}, ${kernel})`),
    },
    ...selected,
  ];
}
