// The functions of a point that a module exports.
import { elementCount } from "../graph/indices.js";
import { isConstant } from "../graph/node.js";
import { replace } from "../graph/rewrite.js";
import { chooseFrom } from "../spec/errors.js";
import type { Dynamics, Optimization } from "../spec/problem.js";
import { code, object, type Code, type Entries } from "./code.js";
import { costAndGradientKernel, fieldKernel, hessianProduct, valueKernel } from "./derivatives.js";
import { assign } from "./kernel.js";
import { geometryFunctions } from "./manifolds/functions.js";
import { manifoldsOf } from "./manifolds/placement.js";
import type { Export } from "./plan.js";
import { seriesObjection, taylorSeries } from "./series/kernels.js";
import type { Workbench } from "./workbench.js";

/** A cost with up to this many unknowns exports its dense Hessian unasked. */
const SMALL_COST = 100;

/** Each of these is built only if it is exported. */
type Offers = Readonly<Record<string, (() => Omit<Export, "name">) | undefined>>;

interface Form {
  /** What follows the point in a signature. */
  readonly rest: string;
  readonly evaluation: Code;
}

const TIMED: Form = {
  rest: "parameters?: ParameterValues, t?: number, sizes?: Sizes",
  evaluation: code`{ point, parameters, t, sizes }`,
};
const TIMELESS: Form = {
  rest: "parameters?: ParameterValues, sizes?: Sizes",
  evaluation: code`{ point, parameters, sizes }`,
};

/** A single evaluation does not repay the setting up of WebAssembly. */
function plain({ kernels }: Entries): Code {
  return object({ kernels });
}

function atPoint(
  { rest, evaluation }: Form,
  comment: string,
  type: string,
  body: (instance: Code) => Code,
  extra = "",
): Omit<Export, "name"> {
  return {
    comment,
    signature: `(point: StateInput, ${extra}${rest}): ${type}`,
    body: (needs) => body(code`instanceAt(model, ${plain(needs)}, ${evaluation})`),
  };
}

function secondDerivatives(bench: Workbench, form: Form, order: string): Offers {
  const product = (): Code => bench.shared(hessianProduct);
  return {
    hessian: () =>
      atPoint(
        form,
        `The dense Euclidean Hessian, row-major, ${order}.`,
        "Float64Array",
        (at) => code`hessianAt(${at}, ${product()})`,
      ),
    hessianVector: () =>
      atPoint(
        form,
        "The Euclidean Hessian times a direction.",
        "Point",
        (at) => code`hessianVectorAt(${at}, ${product()}, direction)`,
        "direction: StateInput, ",
      ),
  };
}

/** The first function, which is always exported, and the derivatives that the spec asks for. */
function select({ problem }: Workbench, offers: Offers, unasked: (name: string) => boolean = () => true): Export[] {
  const [first, ...known] = Object.keys(offers).filter((name) => offers[name]);
  const asked = problem.derivatives?.map((entry) => {
    if (known.includes(entry.text())) return entry.text();
    throw entry.error(`This problem has no derivative function "${entry.text()}".`, chooseFrom(entry.text(), known));
  });
  return [first!, ...known.filter((name) => asked?.includes(name) ?? unasked(name))].map((name) => ({
    name,
    ...offers[name]!(),
  }));
}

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
    name === "hessian" ? isSmall : name !== "riemannianHessianVector" || isCurved;
  const selected = select(bench, offers, unasked);
  const withGeodesics = selected.some(({ name }) => name === "riemannianGradient");
  return [...selected, ...(isCurved ? geometryFunctions(bench.problem, withGeodesics) : [])];
}
