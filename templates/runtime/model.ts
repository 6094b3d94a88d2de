import type { Workspace } from "./declared.js";
import type { Instance } from "./instance.js";

export type Kernel = (w: Workspace) => void;

/** Gives out an array. One that only the kernel `owner` uses is empty where that kernel does not run. */
export type Allocator = (length: number, owner?: string) => Float64Array;

/** A parameter, a variable or an invariant. */
export interface Field {
  readonly name: string;
  /** Absent for a scalar. */
  readonly shape?: (sizes: readonly number[]) => readonly number[];
  /** The default: its entries, or the kernel that writes them. */
  readonly preset?: readonly number[] | Kernel;
  /** If so, the last axis of the shape holds the real and imaginary parts. */
  readonly isComplex?: boolean;
  readonly kind?: "index" | "symmetric" | "positive definite";
}

export interface SimdKernels {
  /** A WebAssembly module in base 64. */
  readonly code: string;
  /** The addresses and sizes that its kernels find at the start of the memory. */
  header(w: Workspace): readonly number[];
  /** The scalar functions that it imports. */
  readonly imports: object;
}

/** Named values that a kernel computes into an array of their own. */
export interface Computed {
  readonly fields: readonly Field[];
  compute(w: Workspace): Float64Array;
}

/** What stands for the part of a state that a caller leaves out. */
export type Origin = "defaults" | "current" | "nothing";

/** How the state of a Lagrangian is read. Both work at the time on the workspace's clock. */
export interface Mechanics {
  read(instance: Instance, label: string, values: unknown, origin: Origin): void;
  /** Throws if the mass matrix is singular at the workspace's point. */
  check(w: Workspace): void;
}

/** What the drivers know of a problem. */
export interface Model {
  readonly sizes: readonly string[];
  readonly parameters: readonly Field[];
  readonly variables: readonly Field[];
  allocate(sizes: readonly number[], take: Allocator, highestOrder: number): Workspace;
  readonly prepare?: Kernel;
  /** For each subscript that could leave its array, the number of reads that do. */
  readonly subscripts?: { readonly texts: readonly string[]; count(w: Workspace): Float64Array };
  readonly simd?: SimdKernels;
  /** What a state shows beside the variables. */
  readonly derived?: Computed;
  readonly mechanics?: Mechanics;
}

/** A field at some sizes, with its place in a flat array. */
export interface Slot {
  readonly field: Field;
  readonly shape: readonly number[];
  readonly start: number;
  readonly end: number;
}

/** Of one array. Kernels find entries by 32-bit arithmetic. */
export const MOST_ENTRIES = 2 ** 30;

export function entryCount(shape: readonly number[]): number {
  return shape.reduce((count, extent) => count * extent, 1);
}

export function layOut(fields: readonly Field[], sizes: readonly number[]): Slot[] {
  let end = 0;
  return fields.map((field) => {
    const [shape, start] = [field.shape?.(sizes) ?? [], end];
    if (shape.some((extent) => extent < 1)) {
      throw new RangeError(
        `At these sizes ${field.name} would have the shape [${shape.join(", ")}]. Use larger sizes.`,
      );
    }
    end += entryCount(shape);
    return { field, shape, start, end };
  });
}

/** A copy of a flat array, as numbers and arrays under the fields' names. */
export function unpack<Values>(slots: readonly Slot[], flat: Float64Array): Values {
  const entries = slots.map(({ field, start, end }) => [
    field.name,
    field.shape ? flat.slice(start, end) : flat[start],
  ]);
  return Object.fromEntries(entries) as Values;
}

/** A flat array as nested ones. A scalar is a number. */
export function nestByShape(flat: ArrayLike<number>, [length, ...inner]: readonly number[], start = 0): unknown {
  if (length === undefined) return flat[start];
  const stride = inner.reduce((count, extent) => count * extent, 1);
  return Array.from({ length }, (_, row) => nestByShape(flat, inner, start + row * stride));
}
