// Which kernels and arrays the parts of a module use.
import { reachable, type Node } from "../graph/node.js";
import { flatten, mentions, type Routine } from "../lower/statements.js";
import { isKernel, references, type Piece } from "../methods/code.js";
import type { Kernel } from "../methods/kernel.js";

export function kernelsIn(pieces: readonly Piece[]): Kernel[] {
  return [...new Set(pieces.flatMap(references).filter(isKernel))];
}

export function nodesOf({ body }: Routine): Node[] {
  return reachable(flatten(body).flatMap(mentions));
}

/** The arrays, sizes, arguments and locals that a routine mentions. */
export function inputsOf(routine: Routine): Node[] {
  return nodesOf(routine).filter((node) => node.op === "input");
}

/** The runtime's functions that a routine calls in statements of their own. */
export function hostCalls({ body }: Routine): string[] {
  return flatten(body).flatMap((statement) => (statement.kind === "host" ? [statement.name] : []));
}

/** The routines of some kernels, and all that they call. */
export function calledFrom(kernels: readonly Kernel[], routines: readonly Routine[]): Routine[] {
  const reached = new Set(kernels);
  for (const kernel of reached) {
    const { body } = routines.find((routine) => routine.kernel === kernel)!;
    for (const statement of flatten(body)) {
      if (statement.kind === "call") reached.add(statement.kernel);
      if (statement.kind === "host") statement.args.filter(isKernel).forEach((passed) => reached.add(passed));
    }
  }
  return routines.filter(({ kernel }) => reached.has(kernel));
}
