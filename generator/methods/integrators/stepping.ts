// A method with a given step size, before it is tied to the variables that it steps.
import { z } from "zod";
import type { Claims } from "../../../templates/runtime/checks/subject.js";
import { directionalDerivatives } from "../../calculus/forward.js";
import { vanishes } from "../../calculus/identities.js";
import type { Placer } from "../../calculus/sample.js";
import {
  hamiltonianStructure,
  invariantForm,
  type HamiltonianStructure,
  type InvariantForm,
} from "../../calculus/structure.js";
import type { Node } from "../../graph/node.js";
import { printNode } from "../../graph/print.js";
import { pairUp, replace } from "../../graph/rewrite.js";
import { halves, zerosLike } from "../../graph/tuples.js";
import type { Entry } from "../../spec/document.js";
import { madeOrthonormal } from "../../spec/habitats.js";
import type { Dynamics, MethodRequest } from "../../spec/problem.js";
import { code, list, type Code } from "../code.js";
import type { Export } from "../plan.js";
import type { Workbench } from "../workbench.js";

export interface Setup {
  /** The start of its kernels' names. */
  readonly name: string;
  readonly compensated: boolean;
}

export interface Built {
  /** The runtime's `Stepper`. It may use `frame`. */
  readonly stepper: Code;
  /** The same, keeping the action of its steps, if it comes from a generating function. */
  readonly withAction?: (() => Code) | undefined;
  readonly explicit: boolean;
  /** Set if it is explicit, but takes decisions or uses the runtime's algebra, so that a batch cannot go in lanes. */
  readonly isSerial?: boolean;
  /** Why it is not explicit, where that would be expected. */
  readonly cause?: string | undefined;
}

export interface Stepping {
  readonly title: string;
  /** With the id, it tells this method's snapshots from others'. Stored snapshots hold it, so it must never change. */
  readonly variant: string;
  readonly order: number;
  readonly symplectic: boolean;
  readonly symmetric: boolean;
  /** What it keeps beside. A composition keeps the same. */
  readonly also?: Pick<Claims, "poisson" | "volume" | "energy" | "isospectral"> | undefined;
  /** Why its step must not change all the time, as it does under a monitor or in a composition. */
  readonly againstChange?: string | undefined;
  /** The runtime's `caution`. */
  readonly caution?: ((bench: Workbench<Dynamics>) => Code) | undefined;
  /** Why it cannot step the system of the Poincaré transform, if it cannot. */
  readonly againstPoincare?: string | undefined;
  /** The degree of the series that it needs room for. */
  readonly highestOrder?: number | undefined;
  /** Whether it keeps a quantity of this form to rounding, given that the motion does. */
  keeps(invariant: Node): boolean;
  build(bench: Workbench<Dynamics>, setup: Setup): Built;
  /** Builds the inverse of its step backward. A symmetric method needs none. */
  readonly buildAdjoint?: Stepping["build"] | undefined;
  /** Its modified Hamiltonian, up to a power of h. */
  readonly modified?: { readonly degree: number; export(bench: Workbench<Dynamics>, name: string): Export } | undefined;
}

export interface StepMethod<Options extends z.ZodObject = z.ZodObject> {
  readonly id: string;
  readonly summary: string;
  readonly source: string;
  /** Its own, beside those that all such methods have. */
  readonly options: Options;
  readonly takesConstraints?: boolean;
  readonly takesManifolds?: boolean;
  /** `request` is given for the method that a spec asks for. */
  objection?(problem: Dynamics, request?: MethodRequest): string | undefined;
  stepping(problem: Dynamics, options: z.output<Options>, request: MethodRequest): Stepping;
}

/** Gives the options their type. */
export function stepMethod<Options extends z.ZodObject>(method: StepMethod<Options>): StepMethod {
  return method as StepMethod;
}

export function orderOption(least: number, most: number): z.ZodNumber {
  const message = `Give a whole number from ${least} to ${most}`;
  return z.number().int(message).min(least, message).max(most, message);
}

export function evenOrderOption(most: number): z.ZodNumber {
  return orderOption(2, most).multipleOf(2, "Give an even number");
}

/** What a request gives for an option, before the options are checked. */
export function optionOf(request: MethodRequest | undefined, key: string): Entry | undefined {
  return request?.entry.isMap ? request.entry.get(key) : undefined;
}

export function needsHamiltonian({ hamiltonian, energy, poisson }: Dynamics): string | undefined {
  if (hamiltonian) return undefined;
  if (poisson) return "it needs canonical coordinates and momenta, and this is a Poisson system";
  return `it needs a Hamiltonian, and ${energy ? "a Lagrangian that is degenerate has none" : "this spec gives a field"}`;
}

export function structureOf({ hamiltonian, rates }: Dynamics): HamiltonianStructure {
  return hamiltonianStructure(hamiltonian!, ...halves(rates));
}

/** For a Hamiltonian p'*inv(M)*p/2 + U(q, t). */
export function needsConstantMass(problem: Dynamics): string | undefined {
  const reason = needsHamiltonian(problem);
  if (reason) return reason;
  const { coupling, constantMass } = structureOf(problem);
  const [[velocities], [, momenta]] = [halves(problem.rates), halves(problem.variables)];
  const isQuadratic = constantMass && vanishes(replace(velocities, pairUp(momenta, zerosLike(momenta))));
  if (coupling) return `${printNode(coupling)} ties coordinates to momenta`;
  return isQuadratic ? undefined : "the kinetic energy must be a quadratic form in the momenta, with constant masses";
}

/** For a method that keeps the momentum of each symmetry that all its parts have. */
export function keptMomenta(problem: Dynamics, ...parts: (readonly Node[])[]): Stepping["keeps"] {
  return (invariant) =>
    ofForms("linear", "bilinear")(invariant) && parts.every((rates) => isKeptBy(problem, rates, invariant));
}

/** Puts samples of the variables on their manifolds. */
export function onHabitats({ habitats }: Dynamics): Placer {
  return (node, shape, entries) =>
    habitats.has(node) ? madeOrthonormal(habitats.get(node)!, shape, entries) : entries;
}

export function ofForms(...forms: InvariantForm[]): (invariant: Node) => boolean {
  return (invariant) => forms.some((form) => form === invariantForm(invariant));
}

export function adjointOf(stepping: Stepping): Stepping {
  if (stepping.symmetric) return stepping;
  const { title, variant, build, buildAdjoint } = stepping;
  return {
    ...stepping,
    title: `${title}, as its adjoint`,
    variant: `${variant} adjoint`,
    build: buildAdjoint!,
    buildAdjoint: build,
    modified: undefined,
  };
}

export function withAdjointOption(stepping: Stepping, isAsked: boolean, { id, entry }: MethodRequest): Stepping {
  if (isAsked && !stepping.symmetric && !stepping.buildAdjoint)
    throw entry.get("adjoint")!.key!.error(`This form of ${id} has no adjoint.`, "Remove it.");
  return isAsked ? adjointOf(stepping) : stepping;
}

/** Steps by the parts in turn, over shares of one step. */
export function inTurn(parts: readonly Built[], shares: readonly number[]): Built {
  const join = (steppers: readonly Code[]): Code => code`composed(frame, ${list(steppers)}, ${list(shares)})`;
  return {
    stepper: join(parts.map(({ stepper }) => stepper)),
    withAction: parts.every(({ withAction }) => withAction)
      ? () => join(parts.map(({ withAction }) => withAction!()))
      : undefined,
    explicit: parts.every(({ explicit }) => explicit),
    isSerial: parts.some(({ isSerial }) => isSerial),
  };
}

/** For a stepper that is an algorithm in the runtime: its tangent comes by differences, and its adjoint by iteration. */
export function fromRuntime(build: Stepping["build"]): Pick<Stepping, "build" | "buildAdjoint" | "againstPoincare"> {
  const onAnyFrame =
    (own: Stepping["build"]): Stepping["build"] =>
    (bench, setup) => {
      const built = own(bench.isTangent ? (bench.parent as Workbench<Dynamics>) : bench, setup);
      const stepper = bench.isTangent ? code`differencedSteps(frame, (frame) => ${built.stepper})` : built.stepper;
      return { stepper, explicit: built.explicit, isSerial: true };
    };
  return {
    build: onAnyFrame(build),
    buildAdjoint: onAnyFrame((bench, setup) => ({
      stepper: code`adjointSteps(frame, ${build(bench, setup).stepper})`,
      explicit: false,
    })),
    againstPoincare: OWN_FORM,
  };
}

export const OWN_FORM = "it rests on the form of the problem, which the transform would change";

/** The claim of a method that keeps the problem's bracket, if it has one. */
export function keepingBracket({ hamiltonian, poisson }: Dynamics): Pick<Stepping, "symplectic" | "also"> {
  return { symplectic: hamiltonian !== undefined, also: poisson && { poisson: true } };
}

/** Whether a quantity is constant along a field, at a fixed time. */
export function isKeptBy(problem: Dynamics, rates: readonly Node[], quantity: Node): boolean {
  return vanishes(directionalDerivatives([quantity], pairUp(problem.variables, rates)), onHabitats(problem));
}
