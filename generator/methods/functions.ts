// The functions of a point that a module exports.
import { chooseFrom } from "../spec/errors.js";
import { code, object, type Code, type Entries } from "./code.js";
import { hessianProduct } from "./derivatives.js";
import type { Export } from "./plan.js";
import type { Workbench } from "./workbench.js";

/** Each of these is built only if it is exported. */
export type Offers = Readonly<Record<string, (() => Omit<Export, "name">) | undefined>>;

export interface Form {
  /** What follows the point in a signature. */
  readonly rest: string;
  readonly evaluation: Code;
}

export const TIMED: Form = {
  rest: "parameters?: ParameterValues, t?: number, sizes?: Sizes",
  evaluation: code`{ point, parameters, t, sizes }`,
};
export const TIMELESS: Form = {
  rest: "parameters?: ParameterValues, sizes?: Sizes",
  evaluation: code`{ point, parameters, sizes }`,
};

/** A single evaluation does not repay the setting up of WebAssembly. */
export function plain({ kernels }: Entries): Code {
  return object({ kernels });
}

export function atPoint(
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

export function secondDerivatives(bench: Workbench, form: Form, order: string): Offers {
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
export function select(
  { problem }: Workbench,
  offers: Offers,
  unasked: (name: string) => boolean = () => true,
): Export[] {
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
