// The functions of a point that the module of a motion exports.
import { gradient } from "../../calculus/gradient.js";
import type { Poisson } from "../../spec/poisson.js";
import { replace } from "../../graph/rewrite.js";
import type { Dynamics } from "../../spec/problem.js";
import { code } from "../code.js";
import { directionBlock, fieldKernel, linearMap, valueKernel } from "../derivatives.js";
import { atPoint, plain, secondDerivatives, select, TIMED, type Offers } from "../functions.js";
import { assign, type Kernel } from "../kernel.js";
import type { Export } from "../plan.js";
import { seriesObjection, taylorSeries } from "../series/kernels.js";
import type { Workbench } from "../workbench.js";

function gradientKernel({ problem: { energy, variables }, result }: Workbench<Dynamics>): Kernel {
  const steps = [assign(result.parts, gradient(energy!, variables))];
  return {
    name: "evaluateGradient",
    summary: "Writes the gradient of the Hamiltonian to `result`.",
    steps,
    cold: true,
  };
}

function structureExport(bench: Workbench<Dynamics>, { times }: Poisson): Export {
  const product = linearMap(
    bench,
    ["linearizeStructure", "multiplyByStructure"],
    "the structure",
    times(bench.shared(directionBlock).parts),
  );
  const comment = "The dense matrix B in y' = B*grad H, row-major, in the order of the variables.";
  return {
    name: "structure",
    ...atPoint(TIMED, comment, "Float64Array", (at) => code`structureAt(${at}, ${product})`),
  };
}

export function motionFunctions(bench: Workbench<Dynamics>): Export[] {
  const field = bench.shared(fieldKernel);
  const hamiltonian = (): Omit<Export, "name"> =>
    atPoint(
      TIMED,
      "The value of the Hamiltonian.",
      "number",
      (at) => code`valueAt(${at}, ${bench.shared(valueKernel)})`,
    );
  const rates = (): Omit<Export, "name"> =>
    atPoint(TIMED, "The time derivative of the state.", "Point", (at) => code`resultAt(${at}, ${field})`);
  const own: Offers = bench.problem.hamiltonian
    ? {
        hamiltonian,
        gradient: () =>
          atPoint(TIMED, "The gradient of the Hamiltonian.", "Point", (at) => code`gradientFromField(${at}, ${field})`),
        ...secondDerivatives(bench, TIMED, "coordinates then momenta"),
      }
    : bench.problem.poisson
      ? {
          hamiltonian,
          gradient: () =>
            atPoint(
              TIMED,
              "The Euclidean gradient of the Hamiltonian.",
              "Point",
              (at) => code`resultAt(${at}, ${bench.shared(gradientKernel)})`,
            ),
          ...secondDerivatives(bench, TIMED, "in the order of the variables"),
        }
      : { field: rates };
  const taylorCoefficients = (): Omit<Export, "name"> => ({
    comment: "The Taylor coefficients in time of the motion through a point, from order 0 up to `order`.",
    signature: `(point: StateInput, order: number, ${TIMED.rest}): Point[]`,
    body: (needs) =>
      code`taylorCoefficientsAt(model, ${plain(needs)}, ${TIMED.evaluation}, ${bench.shared(taylorSeries)}, order)`,
  });
  // The rates lack the forces of constraints.
  const hasForces = bench.problem.hamiltonian && bench.problem.constraints.length > 0;
  const selected = select(bench, {
    ...own,
    taylorCoefficients: hasForces || seriesObjection(bench.problem.rates) ? undefined : taylorCoefficients,
  });
  const { mechanics, derived, poisson } = bench.problem;
  if (poisson) selected.push({ name: "field", ...rates() }, structureExport(bench, poisson));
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
