import type { IntegratorOptions, Snapshot } from "../api/integrator.js";
import { readObject } from "../arguments.js";
import type { ParameterValues, Sizes, StateInput } from "../declared.js";
import type { Model, Slot } from "../model.js";

export const SNAPSHOT_FORMAT = 1;

type Stored = Readonly<Record<string, readonly (number | string)[]>>;

export function encodeArrays(arrays: Iterable<readonly [string, Float64Array]>): Stored {
  const encode = (value: number): number | string =>
    Object.is(value, -0) ? "-0" : Number.isFinite(value) ? value : String(value);
  return Object.fromEntries(Array.from(arrays, ([name, array]) => [name, Array.from(array, encode)]));
}

export function encodeSlots(slots: readonly Slot[], flat: Float64Array): Stored {
  return encodeArrays(slots.map(({ field, start, end }) => [field.name, flat.subarray(start, end)]));
}

export function decodeArray(stored: unknown): number[] {
  return Array.isArray(stored)
    ? stored.map((value) => (typeof value === "string" || typeof value === "number" ? Number(value) : NaN))
    : [];
}

/** Stored arrays as a caller would pass them. */
function decodeValues<Values>(stored: Stored, isScalar: (name: string) => boolean): Values {
  const decode = (name: string): unknown => (isScalar(name) ? decodeArray(stored[name])[0] : decodeArray(stored[name]));
  return Object.fromEntries(Object.keys(stored).map((name) => [name, decode(name)])) as Values;
}

function checkSnapshot(snapshot: Snapshot, method: string): void {
  const { format, sizes, given, parameters, state, memory } = (snapshot ?? {}) as Partial<Snapshot>;
  if (typeof format === "number" && format > SNAPSHOT_FORMAT) {
    throw new RangeError(
      `resume has the format ${format}, which is newer than this module. Generate the module again.`,
    );
  }
  if (format !== SNAPSHOT_FORMAT || !sizes || !Array.isArray(given) || !parameters || !state || !memory) {
    throw new TypeError("resume must be the whole result of snapshot().");
  }
  if (snapshot.method !== method) {
    throw new RangeError(
      `resume comes from "${snapshot.method}", but this is "${method}". To change methods, pass initial and t.`,
    );
  }
}

export function resumedOptions(
  model: Model,
  signature: string,
  options: IntegratorOptions,
  snapshot: Snapshot,
): IntegratorOptions {
  readObject("With resume, options", options, ["resume", "backend", "onWarning"]);
  checkSnapshot(snapshot, signature);
  const isScalar = (name: string): boolean =>
    [...model.parameters, ...model.variables].some((field) => field.name === name && !field.shape);
  return {
    backend: options.backend,
    sizes: snapshot.sizes as unknown as Sizes,
    parameters: decodeValues<ParameterValues>(snapshot.parameters, isScalar),
    initial: decodeValues<StateInput>(snapshot.state, isScalar),
    t: snapshot.t,
    events: snapshot.events,
    h: snapshot.h ?? undefined,
    tolerance: snapshot.tolerance ?? undefined,
  };
}
