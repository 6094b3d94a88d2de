import type { Backend, ProblemOptions } from "./api/common.js";
import { checkKind, findSizes, readEntries, readObject, type Given } from "./arguments.js";
import type { Workspace } from "./declared.js";
import { layOut, type Allocator, type Field, type Model, type Slot } from "./model.js";
import { openSimdWorkspace } from "./simd.js";
import { allFinite } from "./vectors.js";

/** What one method or function needs of a workspace. */
export interface Needs {
  /** The kernels that have arrays of their own. */
  readonly kernels: readonly string[];
  /** Whether it has WebAssembly kernels, and whether they are used unless `backend` says otherwise. */
  readonly simd?: "default" | "on request";
  readonly highestOrder?: number;
}

export function namesOf(fields: readonly Field[]): string[] {
  return fields.map((field) => field.name);
}

function openWorkspace(model: Model, sizes: readonly number[], needs: Needs, backend: unknown): Workspace {
  if (backend !== undefined && backend !== "js" && backend !== "simd") {
    throw new RangeError(`backend must be "js" or "simd", but is ${String(backend)}.`);
  }
  const allocate = (take: Allocator): Workspace => model.allocate(sizes, take, needs.highestOrder ?? 0);
  const isNeeded = (owner?: string): boolean => owner === undefined || needs.kernels.includes(owner);
  if (backend === "simd" || (backend === undefined && needs.simd === "default")) {
    try {
      if (!model.simd || !needs.simd) throw new Error("This method has no WebAssembly kernels for this problem.");
      return openSimdWorkspace(model.simd, allocate, isNeeded);
    } catch (cause) {
      if (backend)
        throw new Error(`backend "simd" is not available. Leave the option out, or pass "js". ${String(cause)}`, {
          cause,
        });
    }
  }
  return allocate((length, owner) => new Float64Array(isNeeded(owner) ? Math.max(length, 0) : 0));
}

/** A problem at some sizes and parameters, in a workspace of its own. */
export class Instance {
  readonly w: Workspace;
  readonly sizes: readonly number[];
  readonly parameters: readonly Slot[];
  readonly variables: readonly Slot[];
  /** The parameters that the caller has set. The others follow their defaults. */
  given: ReadonlySet<string> = new Set();
  private readonly model: Model;

  /** `label` is what the caller knows `options.initial` as. */
  constructor(model: Model, needs: Needs, options: ProblemOptions, label = "initial") {
    const parameters = readObject("parameters", options.parameters, namesOf(model.parameters));
    const point = readObject(label, options.initial, namesOf(model.variables));
    const passed = (fields: readonly Field[], given: Given): [Field, unknown][] =>
      fields.map((field) => [field, given.get(field.name)]);
    const missing = model.parameters.find(({ name, preset }) => !preset && !parameters.has(name));
    if (missing)
      throw new TypeError(`parameters.${missing.name} is missing. The spec gives it no default, so pass it.`);
    this.model = model;
    this.sizes = findSizes(model.sizes, options.sizes, [
      ...passed(model.parameters, parameters),
      ...passed(model.variables, point),
    ]);
    this.parameters = layOut(model.parameters, this.sizes);
    this.variables = layOut(model.variables, this.sizes);
    this.w = openWorkspace(model, this.sizes, needs, options.backend);
    this.setParameters(options.parameters, true);
  }

  get backend(): Backend {
    return this.w.simd ? "simd" : "js";
  }

  private applyPreset(label: string, { field: { preset }, start, end }: Slot, target: Float64Array): void {
    if (typeof preset === "function") preset(this.w);
    else target.set(preset!, start);
    if (!allFinite(target.subarray(start, end)))
      throw new RangeError(`The default of ${label} is not finite here. Pass a value.`);
  }

  /** If a value is refused, all stay as they were. */
  setParameters(values: unknown, isFirst = false): void {
    const { model, w } = this;
    const given = readObject("parameters", values, namesOf(model.parameters));
    const before = isFirst ? undefined : w.parameters.slice();
    try {
      for (const slot of this.parameters) {
        const { name } = slot.field;
        if (given.has(name)) readEntries(`parameters.${name}`, given.get(name), slot, w.parameters);
        else if (this.given.has(name)) continue;
        else this.applyPreset(`parameters.${name}`, slot, w.parameters);
        checkKind(`parameters.${name}`, slot, w.parameters.subarray(slot.start, slot.end));
      }
      const text = model.subscripts?.texts[model.subscripts.count(w).findIndex((count) => count !== 0)];
      if (text)
        throw new RangeError(`${text} reads outside its array at these sizes and parameters. Indices start at 0.`);
    } catch (error) {
      if (before) w.parameters.set(before);
      throw error;
    }
    this.given = new Set([...this.given, ...given.keys()]);
    model.prepare?.(w);
  }

  /** Copies the variables that are given into `target`, and returns the slots of the others. */
  readVariables(label: string, values: unknown, target: Float64Array): Slot[] {
    const given = readObject(label, values, namesOf(this.model.variables));
    for (const slot of this.variables) {
      const { name } = slot.field;
      if (given.has(name)) readEntries(`${label}.${name}`, given.get(name), slot, target);
    }
    return this.variables.filter((slot) => !given.has(slot.field.name));
  }

  /** Sets the point from `initial` and the spec, and returns the slots that neither fills. */
  start(initial: unknown): Slot[] {
    const rest = this.readVariables("initial", initial, this.w.point);
    for (const slot of rest) if (slot.field.preset) this.applyPreset(`initial.${slot.field.name}`, slot, this.w.point);
    return rest.filter((slot) => !slot.field.preset);
  }
}

export function requireAll(label: string, missing: readonly Slot[]): void {
  if (missing[0]) throw new TypeError(`${label}.${missing[0].field.name} is missing. Pass a value for it.`);
}
