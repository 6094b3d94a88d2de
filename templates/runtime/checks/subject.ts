// Checks measure what a module claims, through its public interface alone.
import type { OptimizerClaims } from "./optimizer-claims.js";

export type Values = Readonly<Record<string, number | ArrayLike<number>>>;

export interface Claims {
  readonly order?: number;
  /** For a method that chooses its own steps: the error of one step. */
  readonly tolerance?: number;
  readonly symplectic?: boolean;
  readonly symmetric?: boolean;
  /** Whether it keeps the bracket of a Poisson system, the volume of the state space, or the Hamiltonian. */
  readonly poisson?: boolean;
  readonly volume?: boolean;
  readonly energy?: boolean;
  /** The matrices among the variables whose eigenvalues it keeps. */
  readonly isospectral?: readonly string[];
  /** Whether its steps follow a monitor, so that h is the step in a fictive time. */
  readonly monitored?: boolean;
  /** The highest power of h in the modified Hamiltonian that comes with it. */
  readonly modifiedDegree?: number;
  /** Whether it carries the Jacobian of its flow. */
  readonly tangent?: boolean;
  /** The named quantities that it keeps to rounding. */
  readonly invariants: readonly string[];
  readonly optimizer?: OptimizerClaims;
}

export interface ClaimedMethod {
  readonly name: string;
  readonly claims: Claims;
  readonly h?: number;
  /** Whether it has WebAssembly kernels. */
  readonly simd?: boolean;
  /** Whether `<name>Batch` is its form for many runs. */
  readonly batch?: boolean;
}

export interface Variable {
  readonly name: string;
  /** Empty for a scalar. */
  readonly shape: readonly number[];
  /** Its id; or for `oblique`, "unit columns" or "unit rows". */
  readonly manifold?: string;
  readonly rank?: number;
  /** For a matrix in factors: the rows of the first. */
  readonly height?: number;
}

/** The problem at the values on which it is measured. */
export interface Subject {
  readonly kind: "hamiltonian" | "field" | "minimize" | "maximize" | "geometry";
  readonly variables: readonly Variable[];
  readonly sizes: Readonly<Record<string, number>>;
  readonly parameters: Values;
  /** Other values for some parameters, close to these. */
  readonly otherParameters?: Values;
  /** All the variables, one after another. */
  readonly start: readonly number[];
  readonly t: number;
  /** False if a formula has a corner or a jump. */
  readonly smooth: boolean;
  readonly timeDependent: boolean;
  /** For a motion: whether it has constraints, or variables on manifolds. */
  readonly isConfined?: boolean;
  /** What an interpreter of the formulas gives at the start: the Hamiltonian or the cost, and the field. */
  readonly value?: number;
  readonly rates?: readonly number[];
  /** The named quantities that the exact motion does not keep, so that no method can. */
  readonly varying: readonly string[];
  /** For a cost: what the interpreter gives for the entries of the constraints at the start, and which are equations. */
  readonly conditions?: { readonly values?: readonly number[]; readonly areEquations: readonly boolean[] };
  readonly methods: readonly ClaimedMethod[];
}

export interface Finding {
  readonly outcome: "passed" | "failed" | "not measurable";
  /** What was measured, or why nothing could be. */
  readonly detail: string;
}

export interface Check {
  /** The export that it is about. */
  readonly subject: string;
  readonly claim: string;
  measure(): Finding;
}

export function judged(holds: boolean, detail: string): Finding {
  return { outcome: holds ? "passed" : "failed", detail };
}

export function unmeasurable(detail: string): Finding {
  return { outcome: "not measurable", detail };
}

export function brief(value: number): string {
  return value === 0 ? "0" : value.toExponential(1);
}

export function exportOf<Exported>(module: object, name: string): Exported {
  return (module as Record<string, Exported>)[name]!;
}

/** What follows the point, and any arguments of its own, in a call of an exported function. */
export function restOf({ kind, parameters, sizes, t: start }: Subject, t = start): unknown[] {
  return kind === "hamiltonian" || kind === "field" ? [parameters, t, sizes] : [parameters, sizes];
}
