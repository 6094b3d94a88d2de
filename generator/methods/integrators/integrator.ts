// From a stepping to a plan, with the options that all integrators share.
import { z } from "zod";
import type { Claims } from "../../../templates/runtime/checks/subject.js";
import type { Node } from "../../graph/node.js";
import type { Dynamics, MethodRequest } from "../../spec/problem.js";
import { flag, positive } from "../../spec/schema.js";
import { code, object, type Code, type Entries } from "../code.js";
import { momentaKernel } from "../model.js";
import type { Export, Method, Plan } from "../plan.js";
import type { Workbench } from "../workbench.js";
import { extensionOf, plainFrame, tangentFrame, type Frame } from "./frames.js";
import {
  MONITOR_OPTIONS,
  poincareControl,
  readMonitor,
  reversibleControl,
  type Control,
  type Monitor,
} from "./monitor.js";
import { confinementObjection, isConfined, leavesManifolds } from "./constrained/surfaces.js";
import { withGuards } from "./guards.js";
import { withAdjointOption, type StepMethod, type Stepping } from "./stepping.js";
import { lagrangianObjection } from "./variational/lagrangian.js";

export const STEP_OPTIONS = z.object({
  h: positive.optional(),
  compensated: flag.optional(),
  adjoint: flag.optional(),
  tangent: flag.optional(),
  ...MONITOR_OPTIONS.shape,
});
export type StepOptions = z.output<typeof STEP_OPTIONS>;

export interface Integration {
  readonly comment: string;
  readonly variant: string;
  readonly claims: Omit<Claims, "invariants">;
  keeps(invariant: Node): boolean;
  readonly frame: Frame;
  readonly isTangent: boolean;
  /** The runtime's `Course`. It may use `frame`, and `tolerance` if the claims have one. */
  readonly course: Code;
  /** Set if it is explicit. The members of a batch go in lanes if all their steps and decisions are alike. */
  readonly batch: "in lanes" | "in turn" | undefined;
}

export function integratorPlan(
  { problem }: Workbench<Dynamics>,
  { id, exportName }: MethodRequest,
  integration: Integration,
  entries: Entries & { readonly h: number | undefined },
): Plan {
  const { comment, variant, claims, keeps, frame, isTangent } = integration;
  const confine = isConfined(problem) ? code`, columnProjection(frame)` : code``;
  const course = isTangent ? code`new Linearized(frame, ${integration.course}${confine})` : integration.course;
  const begin = claims.tolerance === undefined ? code`(frame) => ${course}` : code`(frame, tolerance) => ${course}`;
  const signature = [id, variant, isTangent ? "tangent" : ""].join(" ").replace(/ +/g, " ").trim();
  const method = (needs: Entries): Code =>
    object({ signature, ...needs, ...entries, extension: extensionOf(frame), begin });
  return {
    id,
    name: exportName,
    comment: isTangent ? `${comment} It carries the Jacobian of its flow.` : comment,
    h: entries.h,
    claims: {
      ...claims,
      ...(isTangent ? { tangent: true } : {}),
      invariants: [...problem.invariants].filter(([, node]) => keeps(node)).map(([name]) => name),
    },
    signature: "(options: IntegratorOptions = {}): Integrator",
    body: (needs) => code`new Run(model, options, ${method(needs)})`,
    batch: integration.batch && {
      name: `${exportName}Batch`,
      comment: `Many runs of ${exportName}, from different starts or with different parameters.`,
      signature: "(options: BatchOptions): Batch",
      body: (needs) => code`new Ensemble(model, options, ${method(needs)})`,
      pairs: integration.batch === "in lanes",
    },
  };
}

function controlFor(
  plain: Frame,
  request: MethodRequest,
  options: StepOptions,
  stepping: Stepping,
  monitor: Monitor,
): Control {
  const refuse = (reason: string, remedy: string): never => {
    throw options.monitor!.key!.error(reason, remedy);
  };
  if (options.tangent)
    refuse('A monitor does not go with "tangent".', "For a Jacobian with varying steps, use taylor.");
  if (stepping.againstChange) refuse(`A monitor does not suit ${request.id}: ${stepping.againstChange}.`, "Remove it.");
  if (options.control === "reversible") {
    if (!stepping.symmetric)
      refuse(
        "Reversible control needs a symmetric method.",
        "Use one such as verlet or gauss, or make this one the base of a composition.",
      );
    return reversibleControl(plain, monitor, request.exportName);
  }
  const reason = plain.bench.problem.hamiltonian
    ? stepping.againstPoincare
    : "the problem has no canonical Hamiltonian";
  if (reason)
    refuse(
      `The Poincaré transform does not suit ${request.id}: ${reason}.`,
      'Use htvi or gauss on a Hamiltonian, or "control: reversible" with a symmetric method.',
    );
  return poincareControl(plain, monitor, request.exportName);
}

function generatingFunction(bench: Workbench<Dynamics>, name: string, stepper: Code): Export {
  const momenta = lagrangianObjection(bench.problem) ? undefined : bench.shared(momentaKernel);
  const forms = [
    ...(momenta ? ["from coordinates to coordinates, its discrete Lagrangian"] : []),
    "from coordinates to momenta, its right discrete Hamiltonian",
    "from momenta to coordinates, its left one",
  ];
  return {
    name: `${name}GeneratingFunction`,
    comment: `The generating function of one step of ${name}: ${forms.join("; ")}.`,
    signature:
      "(from: Partial<StateInput>, to: Partial<StateInput>, h: number, parameters?: ParameterValues, t?: number, sizes?: Sizes): number",
    body: ({ kernels }) =>
      code`generatingFunctionAt(model, ${object({ kernels, momenta, begin: code`(frame) => ${stepper}` })}, { from, to, h, parameters, t, sizes })`,
  };
}

export function steppingPlan(
  bench: Workbench<Dynamics>,
  request: MethodRequest,
  options: StepOptions,
  given: Stepping,
): Plan {
  const { problem } = bench;
  const name = request.exportName;
  const stepping = withAdjointOption(given, options.adjoint === true, request);
  const { order, symmetric, highestOrder, modified } = stepping;
  const [plain, monitor] = [plainFrame(bench), readMonitor(problem, request, options)];
  const control = monitor && controlFor(plain, request, options, stepping, monitor);
  const frame = control?.frame ?? (options.tangent ? tangentFrame(plain) : plain);
  // Below order 3, rounding stays far under the method's own error.
  const built = stepping.build(frame.bench, { name, compensated: options.compensated ?? order > 2 });
  const stepper = withGuards(problem, frame, built);

  const kind = monitor && (options.control ?? "poincare");
  const symplectic = stepping.symplectic && kind !== "reversible";
  const also = { ...stepping.also };
  // Steps of varying length keep what each step keeps of one orbit, but no relation between orbits.
  if (monitor) for (const key of ["poisson", "volume"] as const) delete also[key];
  const traits = [
    built.explicit ? "Explicit" : "Implicit",
    ...(symmetric ? ["symmetric"] : []),
    symplectic ? "symplectic" : also.poisson ? "a Poisson map" : "not symplectic",
    ...(also.volume ? ["keeps volume"] : []),
    ...(also.energy ? ["keeps the energy"] : []),
  ];
  const sentences = [
    `${stepping.title}, of order ${order}. ${traits.join(", ")}.`,
    ...(built.cause && !monitor ? [`It takes its implicit form, because ${built.cause}.`] : []),
    ...(monitor
      ? [
          `Its steps follow the monitor ${monitor.text}, by ${kind === "poincare" ? "the Poincaré transform" : "reversible control"}.`,
        ]
      : []),
  ];
  const companions = [
    ...(built.withAction && frame === plain && !monitor ? [generatingFunction(bench, name, built.withAction())] : []),
    ...(modified ? [modified.export(bench, name)] : []),
  ];
  const integration: Integration = {
    comment: sentences.join(" "),
    variant: kind ? `${stepping.variant} ${kind}` : stepping.variant,
    claims: {
      order,
      symplectic,
      symmetric,
      ...also,
      ...(monitor ? { monitored: true } : {}),
      ...(modified ? { modifiedDegree: modified.degree } : {}),
    },
    // Under the Poincaré transform, that would take a monitor with the same symmetry.
    keeps: (invariant) => kind !== "poincare" && stepping.keeps(invariant),
    frame,
    isTangent: options.tangent === true,
    course: control
      ? code`new Monitored(frame, ${control.pacing(stepper)}, ${monitor.isBounded})`
      : code`new Grid(frame, ${stepper})`,
    batch: built.explicit
      ? frame === plain && !control && stepper === built.stepper && !built.isSerial
        ? "in lanes"
        : "in turn"
      : undefined,
  };
  return {
    ...integratorPlan(bench, request, integration, {
      h: options.h ?? problem.run.h,
      highestOrder,
      caution: monitor ? undefined : stepping.caution?.(bench),
    }),
    companions,
  };
}

export function withSharedOptions(method: StepMethod): Method<Dynamics> {
  return {
    ...method,
    objection: (problem, request?: MethodRequest) =>
      (method.takesManifolds ? undefined : leavesManifolds(problem)) ??
      confinementObjection(problem) ??
      method.objection?.(problem, request),
    plan(bench, request) {
      const options = request.options(method.options.extend(STEP_OPTIONS.shape));
      return steppingPlan(bench, request, options as StepOptions, method.stepping(bench.problem, options, request));
    },
  };
}
