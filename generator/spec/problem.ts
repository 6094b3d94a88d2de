// A checked spec. Variables, parameters and sizes are input nodes that carry the user's names.
import type { z } from "zod";
import type { Node } from "../graph/node.js";
import type { Bounds } from "./bounds.js";
import type { Entry } from "./document.js";
import type { Motion } from "./motion.js";
import type { Objective } from "./objective.js";

export type { Crossing, Mechanics, Motion } from "./motion.js";
export type { Objective } from "./objective.js";

export interface Parameter {
  readonly node: Node;
  /** A formula of the sizes and of the parameters before it. */
  readonly default: Node | undefined;
  readonly positiveDefinite: boolean;
}

/** One entry under `methods`. */
export interface MethodRequest {
  readonly exportName: string;
  readonly id: string;
  readonly entry: Entry;
  /** The options, checked against the method's schema. */
  options<Schema extends z.ZodObject>(schema: Schema): z.output<Schema>;
  /** A formula among the options, with names and functions of the method's own beside the spec's. */
  formula(entry: Entry, own?: OwnNames): Node;
  /** A method that one of the options names. */
  nested(entry: Entry): MethodRequest;
}

export interface OwnNames {
  readonly values: ReadonlyMap<string, Node>;
  /** Each is a formula, with the inputs that its arguments stand for. The spec's own names hide these. */
  readonly functions: ReadonlyMap<string, { readonly formals: readonly Node[]; readonly value: Node }>;
}

/** A value for a run: a formula, or the name of a data file. */
export interface Supplied {
  readonly entry: Entry;
  readonly formula: Node | undefined;
  /** The header of the file's column, or a list of them. */
  readonly column?: Entry | undefined;
  /** Counts of the formula's reads outside their arrays. Each must be 0 at the sizes of the run. */
  readonly bounds?: Bounds;
}

export interface RunSettings {
  readonly from: number;
  readonly to: number | undefined;
  readonly h: number | undefined;
  readonly tolerance: number | undefined;
  readonly maxIterations: number | undefined;
  readonly sizes: ReadonlyMap<Node, number>;
  readonly parameters: ReadonlyMap<Node, Supplied>;
}

/** A subscript whose range depends on sizes or parameters, with the number of reads that fall outside its array. */
export interface IndexCheck {
  readonly text: string;
  readonly violations: Node;
}

export interface Constraint {
  readonly entry: Entry;
  /** As the user wrote it. */
  readonly text: string;
  readonly isEquation: boolean;
  /** A real scalar or array. Each entry must be 0, or for an inequality at most 0. */
  readonly value: Node;
}

export interface Common {
  readonly name: string;
  readonly description: string | undefined;
  readonly root: Entry;
  /** The defining formulas, as the user wrote them. */
  readonly statement: readonly string[];
  /** Those chosen at run time. */
  readonly sizes: readonly Node[];
  readonly parameters: readonly Parameter[];
  readonly variables: readonly Node[];
  readonly constraints: readonly Constraint[];
  /** For a Lagrangian it may give the velocities in place of the momenta. */
  readonly initial: ReadonlyMap<Node, Node>;
  /** Those of the formulas read so far, with the methods' options. */
  indexChecks(): IndexCheck[];
  readonly methods: readonly MethodRequest[] | undefined;
  readonly derivatives: readonly Entry[] | undefined;
  readonly simd: boolean;
  readonly run: RunSettings;
  /** The method with this id, and its default options. */
  requestFor(id: Entry): MethodRequest;
  /** A formula from outside the file, which may use the spec's constants, sizes and parameters. */
  readFormula(entry: Entry, target?: Node): Supplied;
}

export interface Placement {
  /** If so, the last axis of the variable's node holds the real and imaginary parts. */
  readonly isComplex: boolean;
  readonly manifold: string;
  readonly entry: Entry;
  /** The variable's whole entry. */
  readonly declaration: Entry;
  /** Its keys that choose a geometry, checked against the manifold's schema. */
  options<Schema extends z.ZodObject>(schema: Schema): z.output<Schema>;
  /** A length among them. */
  extent(entry: Entry): Node;
}

export type Dynamics = Common & Motion;
export type Optimization = Common & Objective;
export type Problem = Dynamics | Optimization;

export function velocitiesIn(problem: Problem): readonly Node[] {
  return (problem.kind === "dynamics" && problem.mechanics?.velocities) || [];
}

export function isGeometry(problem: Problem): boolean {
  return problem.kind === "cost" && problem.isGeometry;
}
