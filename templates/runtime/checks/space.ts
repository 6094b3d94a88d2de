import { entryCount } from "../model.js";
import { normalNumbers } from "../random.js";
import { largestMagnitude } from "../vectors.js";
import type { Values, Variable } from "./subject.js";

/** The variables as one flat vector. Each is measured against its own size, so units do not matter. */
export class Space {
  readonly ranges: readonly (Variable & { readonly start: number; readonly end: number })[];
  readonly length: number;
  private readonly random = normalNumbers(7);

  constructor(variables: readonly Variable[]) {
    let end = 0;
    this.ranges = variables.map((variable) => ({ ...variable, start: end, end: (end += entryCount(variable.shape)) }));
    this.length = end;
  }

  flatten(values: Values): Float64Array {
    const flat = new Float64Array(this.length);
    for (const { name, start } of this.ranges)
      flat.set(typeof values[name] === "number" ? [values[name]] : values[name]!, start);
    return flat;
  }

  named(flat: Float64Array): Values {
    return Object.fromEntries(
      this.ranges.map(({ name, shape, start, end }) => [
        name,
        shape.length > 0 ? flat.slice(start, end) : flat[start]!,
      ]),
    );
  }

  /** For each entry, the largest magnitude in its variable among the vectors. */
  sizes(...vectors: Float64Array[]): Float64Array {
    const sizes = new Float64Array(this.length);
    for (const { start, end } of this.ranges)
      sizes.fill(Math.max(...vectors.map((vector) => largestMagnitude(vector, start, end))), start, end);
    return sizes;
  }

  /** A random vector, with entries about as large as those of the vectors. */
  direction(...vectors: Float64Array[]): Float64Array {
    return this.sizes(...vectors).map(
      (size, i) => (Math.max(...vectors.map((vector) => Math.abs(vector[i]!))) || size || 1) * this.random(),
    );
  }
}

export function shifted(point: Float64Array, length: number, direction: Float64Array): Float64Array {
  return point.map((entry, i) => entry + length * direction[i]!);
}

/** The largest difference, relative to the sizes. NaN if anything is not finite. */
export function relativeGap(a: Float64Array, b: Float64Array, sizes: Float64Array): number {
  return largestMagnitude(a.map((entry, i) => (entry === b[i] ? entry * 0 : (entry - b[i]!) / sizes[i]!)));
}
