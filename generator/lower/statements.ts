// The lowered form that both back ends print. Its expressions are scalar nodes whose inputs are locals and sizes, and
// whose reads take one flat position.
import { Depends, input, type Node, type ValueType } from "../graph/node.js";
import type { Kernel } from "../methods/kernel.js";

export type Statement =
  | { readonly kind: "declare"; readonly local: Node; readonly value: Node; readonly mutable: boolean }
  | { readonly kind: "assign"; readonly local: Node; readonly value: Node; readonly adds: boolean }
  | {
      readonly kind: "store";
      readonly array: Node;
      readonly position: Node;
      readonly value: Node;
      readonly adds: boolean;
    }
  | {
      readonly kind: "loop";
      readonly counter: Node;
      readonly from: Node;
      readonly to: Node;
      readonly lanes: boolean;
      readonly body: readonly Statement[];
    }
  | {
      readonly kind: "branch";
      readonly test: Node;
      readonly taken: readonly Statement[];
      readonly otherwise: readonly Statement[];
    }
  | { readonly kind: "clear"; readonly array: Node }
  | { readonly kind: "fill"; readonly array: Node; readonly values: Float64Array }
  | { readonly kind: "call"; readonly kernel: Kernel; readonly args: readonly Node[] }
  /** A call of one of the runtime's functions, which WebAssembly cannot make. */
  | { readonly kind: "host"; readonly name: string; readonly args: readonly (Node | Kernel)[] };

export type Of<Kind> = Extract<Statement, { readonly kind: Kind }>;

export interface Routine {
  readonly kernel: Kernel;
  readonly body: readonly Statement[];
  /** The kernel that this one is a piece of, or itself. */
  readonly owner: Kernel;
}

export function local(name: string, type: ValueType): Node {
  return input(name, Depends.other, { type });
}

/** Every statement, with those inside loops and branches. */
export function flatten(body: readonly Statement[]): Statement[] {
  return body.flatMap((statement) => {
    if (statement.kind === "loop") return [statement, ...flatten(statement.body)];
    return statement.kind === "branch"
      ? [statement, ...flatten([...statement.taken, ...statement.otherwise])]
      : [statement];
  });
}

/** The expressions, locals and arrays that a statement itself mentions. */
export function mentions(statement: Statement): readonly Node[] {
  switch (statement.kind) {
    case "declare":
    case "assign":
      return [statement.local, statement.value];
    case "store":
      return [statement.array, statement.position, statement.value];
    case "loop":
      return [statement.counter, statement.from, statement.to];
    case "branch":
      return [statement.test];
    case "call":
      return statement.args;
    case "host":
      return statement.args.filter((arg) => "op" in arg);
    default:
      return [statement.array];
  }
}
