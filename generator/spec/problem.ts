// A checked spec. Variables, parameters and sizes are input nodes that carry the user's names.
import type { z } from "zod";
import type { Node } from "../graph/node.js";
import type { Bounds } from "./bounds.js";
import type { Entry } from "./document.js";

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
}

/** A value for a run: a formula, or the name of a data file. */
export interface Supplied {
  readonly entry: Entry;
  readonly formula: Node | undefined;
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
  readonly initial: ReadonlyMap<Node, Node>;
  readonly indexChecks: readonly IndexCheck[];
  readonly methods: readonly MethodRequest[] | undefined;
  readonly derivatives: readonly Entry[] | undefined;
  readonly simd: boolean;
  readonly run: RunSettings;
  /** A formula from outside the file, which may use the spec's constants, sizes and parameters. */
  readFormula(entry: Entry): Supplied;
}

export interface Motion {
  readonly kind: "dynamics";
  readonly time: Node;
  /** With a Hamiltonian, the variables are the coordinates and then their momenta. */
  readonly hamiltonian: Node | undefined;
  /** The time derivative of each variable. */
  readonly rates: readonly Node[];
  readonly invariants: ReadonlyMap<string, Node>;
}

export interface Placement {
  readonly manifold: string;
  readonly entry: Entry;
}

export interface Objective {
  readonly kind: "cost";
  /** With the user's sign. */
  readonly cost: Node;
  readonly maximize: boolean;
  /** The manifold of each variable. */
  readonly placements: readonly Placement[];
}

export type Dynamics = Common & Motion;
export type Optimization = Common & Objective;
export type Problem = Dynamics | Optimization;
