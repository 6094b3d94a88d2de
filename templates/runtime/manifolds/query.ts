// One call of an exported function of the geometry: its arguments and its result, checked.
import type { IterationOptions } from "../api/geometry.js";
import { inferSizes, readCount, readEntries, readNumber, readObject } from "../arguments.js";
import type { Point } from "../declared.js";
import { namesOf, requireAll } from "../instance.js";
import { layOut, unpack, type Slot } from "../model.js";
import { allFinite } from "../vectors.js";
import { Geometry, type Placed } from "./geometry.js";
import type { Control } from "./manifold.js";

export class Query {
  readonly geometry: Geometry;
  readonly variables: readonly Slot[];

  /** `values` are the arguments by name, from which sizes may follow. `keys` are the options beside `sizes`. */
  constructor(model: Placed, values: Record<string, unknown>, options: unknown, keys: readonly string[] = []) {
    const given = readObject("sizes", readObject("options", options, ["sizes", ...keys]).get("sizes"), model.sizes);
    const sizes = model.sizes.map((name) => (given.has(name) ? readCount(`sizes.${name}`, given.get(name), 1) : NaN));
    const arrays = Object.entries(values).flatMap(([label, value]) => {
      const parts = readObject(label, value, namesOf(model.variables));
      return model.variables.map((field) => [field, parts.get(field.name)] as const);
    });
    inferSizes(sizes, arrays);
    this.variables = layOut(model.variables, sizes);
    const geometry =
      this.variables.every(({ end }) => end > 0) && new Geometry(model, { variables: this.variables, sizes });
    if (!geometry || Number.isNaN(geometry.dimension)) {
      const unknown = model.sizes.filter((_, place) => Number.isNaN(sizes[place])).map((name) => `${name}: ...`);
      throw new RangeError(
        `The sizes do not follow from the arrays passed. Pass { sizes: { ${unknown.join(", ")} } }.`,
      );
    }
    this.geometry = geometry;
  }

  blank(): Float64Array {
    return new Float64Array(this.geometry.length);
  }

  private read(label: string, values: unknown): Float64Array {
    const [flat, given] = [this.blank(), readObject(label, values, namesOf(this.variables.map(({ field }) => field)))];
    requireAll(
      label,
      this.variables.filter(({ field }) => !given.has(field.name)),
    );
    for (const slot of this.variables)
      readEntries(`${label}.${slot.field.name}`, given.get(slot.field.name), slot, flat);
    return flat;
  }

  /** Moved onto the manifold. */
  point(label: string, values: unknown): Float64Array {
    const x = this.read(label, values);
    this.geometry.normalize(label, x);
    return x;
  }

  /** Projected on the tangent space at x. */
  tangent(label: string, values: unknown, x: Float64Array): Float64Array {
    const v = this.read(label, values);
    this.geometry.project(x, v);
    return v;
  }

  /** Throws `fault`, with the name of the variable, unless all is finite. */
  require(flat: Float64Array, fault: string): Float64Array {
    const slot = this.variables.find(({ start, end }) => !allFinite(flat.subarray(start, end)));
    if (slot) throw new RangeError(`${slot.field.name}: ${fault}`);
    return flat;
  }

  result(flat: Float64Array): Point {
    const fault = "the step leaves the manifold, or the range of numbers. Take a shorter one.";
    return unpack(
      this.variables,
      this.require(flat, fault).map((entry) => entry + 0),
    );
  }
}

export const ITERATION_KEYS = ["tolerance", "maxIterations", "onIteration"];

/** For one iteration. `what` opens the message if it fails. */
export function controlFor(what: string, { tolerance, maxIterations = 1000, onIteration }: IterationOptions): Control {
  const bound = readNumber("tolerance", tolerance ?? 1e-12, "a finite number from 0 up", (value) => value >= 0);
  let [least, idle] = [Infinity, 0];
  readCount("maxIterations", maxIterations);
  return (iterations, residual) => {
    onIteration?.({ iterations, residual });
    [least, idle] = residual < 0.99 * least ? [residual, 0] : [least, idle + 1];
    if (residual <= bound || (tolerance === undefined && idle > 8 && residual < 1e-8)) return false;
    if (iterations < maxIterations && !Number.isNaN(residual)) return true;
    throw new RangeError(
      `${what} did not converge: the residual is ${residual} after ${iterations} iterations. The points may be too far apart, or maxIterations too low.`,
    );
  };
}
