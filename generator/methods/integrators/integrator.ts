// What the plans of all integrators share.
import { z } from "zod";
import type { Claims } from "../../../templates/runtime/checks/subject.js";
import { invariantForm, type InvariantForm } from "../../calculus/structure.js";
import type { Node } from "../../graph/node.js";
import type { Dynamics, MethodRequest } from "../../spec/problem.js";
import { flag, positive } from "../../spec/schema.js";
import { code, object, type Code, type Entries } from "../code.js";
import type { Plan } from "../plan.js";
import type { Workbench } from "../workbench.js";

export const STEP_OPTIONS = z.object({ h: positive.optional(), compensated: flag.optional() });
export type StepOptions = z.output<typeof STEP_OPTIONS>;

export function orderOption(least: number, most: number): z.ZodNumber {
  const message = `Give a whole number from ${least} to ${most}`;
  return z.number().int(message).min(least, message).max(most, message);
}

/** Below order 3, rounding stays far under the method's own error. */
export function isCompensated({ compensated }: StepOptions, order: number): boolean {
  return compensated ?? order > 2;
}

export function needsHamiltonian({ hamiltonian }: Dynamics): string | undefined {
  return hamiltonian ? undefined : "it needs a Hamiltonian, and this spec gives a field";
}

export function ofForms(...forms: InvariantForm[]): (invariant: Node) => boolean {
  return (invariant) => forms.some((form) => form === invariantForm(invariant));
}

export interface Integration {
  readonly comment: string;
  /** With the id, it tells this method's snapshots from others'. Stored snapshots hold it, so it must never change. */
  readonly variant: string;
  readonly claims: Omit<Claims, "invariants">;
  /** Whether it keeps a quantity of this form to rounding, given that the motion does. */
  keeps(invariant: Node): boolean;
}

export function integratorPlan(
  { problem }: Workbench<Dynamics>,
  { id, exportName }: MethodRequest,
  { comment, variant, claims, keeps }: Integration,
  entries: Entries & { readonly h: number | undefined },
): Plan {
  return {
    id,
    name: exportName,
    comment,
    h: entries.h,
    claims: { ...claims, invariants: [...problem.invariants].filter(([, node]) => keeps(node)).map(([name]) => name) },
    signature: "(options: IntegratorOptions = {}): Integrator",
    body: (needs) =>
      code`new Run(model, options, ${object({ signature: `${id} ${variant}`.trim(), ...needs, ...entries })})`,
  };
}

/** `stepper` is code for the runtime's `Stepper`, and may use `instance`. */
export function fixedStepPlan(
  bench: Workbench<Dynamics>,
  request: MethodRequest,
  { h }: StepOptions,
  integration: Integration,
  stepper: Code,
  more: Entries = {},
): Plan {
  const begin = code`(instance) => new Grid(instance.w, ${stepper})`;
  return integratorPlan(bench, request, integration, { h: h ?? bench.problem.run.h, ...more, begin });
}
