// What the generator knows of a manifold: the runtime's functions that serve it.
import { z } from "zod";
import type { Node } from "../../graph/node.js";
import type { Placement } from "../../spec/problem.js";
import { code, type Code } from "../code.js";

const DEGREE = "Give a whole number from 1 to 20";

/** These stand in a variable's entry, or in a method's, which then overrides the variables that have what it names. */
export const MOVE_OPTIONS = z.object({
  retraction: z.string().optional(),
  degree: z.number().int(DEGREE).min(1, DEGREE).max(20, DEGREE).optional(),
  polar: z.enum(["newton", "rectangular", "schulz"]).optional(),
  transport: z.string().optional(),
});

export type MoveOptions = z.output<typeof MOVE_OPTIONS>;

/** Each is asked for only if it is chosen. `degree` and `polar` are the options of these names. */
export type Retractions = Readonly<Record<string, (options: { degree(): number; polar(): Code }) => Code>>;

export interface Curvature {
  /** The first is the default. All have `exponential` too, which is differenced unless it is listed. */
  readonly retractions: Retractions;
  /** Beside those that all manifolds have. */
  readonly transports?: Readonly<Record<string, Code>>;
  /** The runtime's `Move`, `Logarithm` and `Carry`. */
  readonly exponential: Code;
  readonly logarithm: Code;
  readonly carry: Code;
}

export interface Structure {
  /** The runtime's `Layout`. */
  readonly layout: Code;
  /** Absent for a plane. */
  readonly curvature?: Curvature;
  /** What the checks know it as, if that is not its id. */
  readonly equations?: string;
  readonly rank?: Node;
  /** For a matrix in factors: the rows of the first. */
  readonly height?: Node;
}

export interface Setup<Options> {
  /** Without the axis of real and imaginary parts. */
  readonly shape: readonly Node[];
  readonly isComplex: boolean;
  readonly options: Options;
  readonly placement: Placement;
}

export interface ManifoldKind<Schema extends z.ZodObject = z.ZodObject> {
  readonly id: string;
  readonly summary: string;
  /** The work that it comes from, by author and title. */
  readonly source: string;
  readonly options?: Schema;
  readonly takesComplex?: boolean;
  /** What it needs of a shape, if this one will not do. */
  misfit?(shape: readonly Node[]): string | undefined;
  structure(setup: Setup<z.output<Schema>>): Structure;
}

export function manifoldKind<Schema extends z.ZodObject>(kind: ManifoldKind<Schema>): ManifoldKind {
  return kind;
}

/** Geodesics with no closed form, from the runtime's function for their acceleration. */
export function integrated(acceleration: Code): Pick<Curvature, "exponential" | "logarithm" | "carry"> {
  return {
    exponential: code`integratedExponential(${acceleration})`,
    logarithm: code`integratedLogarithm(${acceleration})`,
    carry: code`integratedCarry(${acceleration})`,
  };
}
