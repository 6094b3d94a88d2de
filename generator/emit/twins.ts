// Which kernels get twins in WebAssembly, and which twins are used unasked.
import { flatten, type Routine } from "../lower/statements.js";
import type { Kernel } from "../methods/kernel.js";
import { calledFrom, hostCalls, nodesOf } from "./usage.js";
import { isImported } from "./wasm/values.js";

/** V8 calls these from WebAssembly directly. Any other call of the host is slow, and allocates. */
const DIRECT_IMPORTS = new Set("acos asin atan atan2 cos exp log power sin tan".split(" "));

/** A shorter kernel gains less than it costs to open a WebAssembly memory. */
const SHORTEST_KERNEL = 100;

export function canTwin(kernels: readonly Kernel[], routines: readonly Routine[]): boolean {
  return calledFrom(kernels, routines).flatMap(hostCalls).length === 0;
}

export function callsHostDirectly(kernels: readonly Kernel[], routines: readonly Routine[]): boolean {
  const imported = calledFrom(kernels, routines).flatMap(nodesOf).filter(isImported);
  return imported.every(({ op }) => DIRECT_IMPORTS.has(op));
}

export function hasTwin(kernel: Kernel, routines: readonly Routine[]): boolean {
  if (!kernel.twin || !canTwin([kernel], routines)) return false;
  if (kernel.twin !== "if it pays") return true;
  const statements = calledFrom([kernel], routines).flatMap(({ body }) => flatten(body));
  const repetitions = (steps: Kernel["steps"]): number =>
    steps.reduce((count, step) => count + (step.kind === "repeat" ? 1 + repetitions(step.steps) : 0), 0);
  const hasLoops = statements.filter(({ kind }) => kind === "loop").length > repetitions(kernel.steps);
  return (hasLoops || statements.length >= SHORTEST_KERNEL) && callsHostDirectly([kernel], routines);
}

/** The runtime's `Needs.simd`, for an export that has these twins. */
export function useOf(twins: readonly Kernel[], routines: readonly Routine[]): "default" | "on request" | undefined {
  if (twins.length === 0) return undefined;
  return twins.some(({ twin }) => twin === "default") || callsHostDirectly(twins, routines) ? "default" : "on request";
}
