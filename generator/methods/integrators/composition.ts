import { z } from "zod";
import { looseEntry } from "../../spec/document.js";
import type { Dynamics, MethodRequest } from "../../spec/problem.js";
import { entry } from "../../spec/schema.js";
import { COMPOSITIONS, DEFAULT_COMPOSITIONS, type Composition } from "./coefficients.js";
import { splitting } from "./splitting.js";
import {
  adjointOf,
  inTurn,
  needsHamiltonian,
  optionOf,
  stepMethod,
  type StepMethod,
  type Stepping,
} from "./stepping.js";
import { inSection } from "./sources.js";

/** The base and its adjoint in turn. Two halves by a symmetric base are one step of it. */
export function composedOf(
  base: Stepping,
  title: string,
  variant: string,
  { order, weights, paired }: Composition,
): Stepping {
  const merges = base.symmetric && paired && weights.length > 2;
  return {
    ...base,
    title,
    variant,
    order: Math.max(order, base.order + (base.order % 2)),
    symmetric: true,
    modified: undefined,
    caution: undefined,
    build(bench, setup) {
      const parts = [base.build(bench, setup)];
      if (!base.symmetric) parts.push(adjointOf(base).build(bench, { ...setup, name: `${setup.name}Adjoint` }));
      return inTurn(parts, merges ? weights.flatMap((weight, place) => (place % 2 ? [] : 2 * weight)) : weights);
    },
  };
}

const ORDERS = [...DEFAULT_COMPOSITIONS.keys()];
export const COMPOSITION_ORDER = z
  .number()
  .refine((order) => ORDERS.includes(order), `Give one of ${ORDERS.join(", ")}`);

export function composition(readBase: (problem: Dynamics, request: MethodRequest) => Stepping): StepMethod {
  return stepMethod({
    id: "composition",
    summary: "Compositions of Verlet, or of any base method with its adjoint: orders 2 to 10, symmetric",
    source: inSection("V.3"),
    options: z.object({
      order: COMPOSITION_ORDER.optional(),
      coefficients: z.enum([...COMPOSITIONS.keys()]).optional(),
      base: entry,
    }),
    takesConstraints: true,
    takesManifolds: true,
    objection(problem, request) {
      const reason = optionOf(request, "base") ? undefined : needsHamiltonian(problem);
      return reason && `with no "base" it composes Verlet steps, so ${reason}`;
    },
    stepping(problem, { order, coefficients, base: given }, request) {
      const base = given ?? (problem.constraints.length > 0 ? looseEntry("rattle", "base") : undefined);
      const name = coefficients ?? (given && (order ?? 2) === 2 ? "halves" : DEFAULT_COMPOSITIONS.get(order ?? 4)!);
      const chosen = COMPOSITIONS.get(name)!;
      if (order !== undefined && order !== chosen.order) {
        throw request.entry
          .get("order")!
          .error(`${name} has order ${chosen.order}.`, 'Remove "order" or "coefficients".');
      }
      if (!base) return splitting(problem, `The composition ${name}`, name, chosen);
      const inner = request.nested(base);
      const stepping = readBase(problem, inner);
      if (stepping.againstChange)
        throw base.error(`${inner.id} cannot be composed: ${stepping.againstChange}.`, "Use another base.");
      return composedOf(
        stepping,
        `The composition ${name} of ${inner.id}${stepping.symmetric ? "" : " and its adjoint"}`,
        `${name} of ${inner.id} ${stepping.variant}`,
        chosen,
      );
    },
  });
}
