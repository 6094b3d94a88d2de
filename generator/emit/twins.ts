// Which kernels get twins in WebAssembly, and which twins are used unasked.
import { isStatic, reachable } from "../graph/node.js";
import { rootsOf } from "../lower/stores.js";
import { flatten, type Routine } from "../lower/statements.js";
import { assignments, type Kernel } from "../methods/kernel.js";
import { calledFrom, hostCalls, nodesOf } from "./usage.js";
import { isImported } from "./wasm/values.js";

/** V8 calls these from WebAssembly directly. Any other call of the host is slow, and allocates. */
const DIRECT_IMPORTS = new Set("acos asin atan atan2 cos exp log power sin tan".split(" "));

/** A shorter loop over steps gains less than it costs to open a WebAssembly memory. */
const SHORTEST_KERNEL = 100;

/**
 * A read that two branches share is made before either. One outside its array is harmless in TypeScript, and so is one
 * nearby in WebAssembly, but one from a table of indices or at a multiple of an index could stop it.
 */
function mayReadFarOutside({ steps }: Kernel): boolean {
  const nodes = reachable(assignments(steps).flatMap(({ stores }) => rootsOf(stores)));
  const positions = reachable(nodes.flatMap(({ op, args }) => (op === "read" ? args.slice(1) : [])));
  const isGuarded = nodes.some((node) => node.type === "boolean" && isStatic(node));
  return isGuarded && positions.some(({ op }) => op === "read" || op === "multiply");
}

export function canTwin(kernels: readonly Kernel[], routines: readonly Routine[]): boolean {
  // A series has its own test, since its positions are full of multiples that are safe.
  const isRisky = kernels.some((kernel) => (kernel.twin ?? "if it pays") === "if it pays" && mayReadFarOutside(kernel));
  return !isRisky && calledFrom(kernels, routines).flatMap(hostCalls).length === 0;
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
  const isLong = repetitions(kernel.steps) > 0 && statements.length >= SHORTEST_KERNEL;
  return (hasLoops || isLong) && callsHostDirectly([kernel], routines);
}

/** The runtime's `Needs.simd`, for an export that has these twins. */
export function useOf(twins: readonly Kernel[], routines: readonly Routine[]): "default" | "on request" | undefined {
  if (twins.length === 0) return undefined;
  return twins.some(({ twin }) => twin === "default") || callsHostDirectly(twins, routines) ? "default" : "on request";
}
