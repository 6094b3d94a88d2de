// What a method asks to have computed. `lower/` turns it into loops over scalars.
import { read, tabulateTerms, type Term } from "../graph/arrays.js";
import { make, TWO, ZERO, type Node } from "../graph/node.js";

/**
 * At each point of `loops`, `value` replaces the entry of `target` at `position`. With no position, it replaces the
 * whole target.
 */
export interface Store extends Term {
  readonly target: Node;
}

export interface Assignment {
  readonly kind: "assign";
  readonly stores: readonly Store[];
  /**
   * Set if a store reads what the step writes, which it may do only at its own position: in its own target for
   * "own", in any target for "any". Every store then sees the old values, so none may be a bare copy.
   */
  readonly reads?: "own" | "any";
}

export interface Repetition {
  readonly kind: "repeat";
  readonly counter: Node;
  readonly from: Node;
  readonly to: Node;
  readonly steps: readonly Step[];
}

export type Step = Assignment | Repetition;

export interface Kernel {
  readonly name: string;
  readonly summary: string;
  /** Each left side with its value, for the kernel's comment. */
  readonly formulas?: readonly (readonly [string, Node])[];
  /** Whole numbers and arrays that follow the workspace as arguments. */
  readonly args?: readonly Node[];
  readonly steps: readonly Step[];
  /** Runs once in a while: kept short, and independent of the values prepared from the parameters. */
  readonly cold?: boolean;
  /** Keeps its loops, however small they are. */
  readonly rolled?: boolean;
  /**
   * Also emitted as WebAssembly, and used by default. With "if direct", that holds only if it calls no function of the
   * host that allocates; it can still be asked for. With "if it pays", it is not emitted then, nor if it is short.
   */
  readonly twin?: "default" | "if direct" | "if it pays" | undefined;
  /** A kernel that is run once at each point. It is given the work of this one that depends only on the point. */
  readonly after?: Kernel;
  /** A kernel of one step that has just run at the same point. What the runtime found for it is not found again. */
  readonly follows?: Kernel | undefined;
}

/** An index whose two values WebAssembly computes at once. Entries read through it must be neighbours. */
export function laneIndex(): Node {
  return make("index", [ZERO, TWO], { value: -1, type: "integer" });
}

export function assign(targets: readonly Node[], values: readonly Node[]): Assignment {
  return {
    kind: "assign",
    stores: targets.map((target, place) => ({ target, loops: [], position: [], value: values[place]! })),
  };
}

/** One store for each entry of the target. */
export function entryStores(target: Node, value: Node, entry = read): Store[] {
  return tabulateTerms(target.shape, [], (at) => entry(value, at)).map((term) => ({ ...term, target }));
}

export function assignments(steps: readonly Step[]): Assignment[] {
  return steps.flatMap((step) => (step.kind === "assign" ? [step] : assignments(step.steps)));
}
