import type { Backend, ProblemOptions } from "./api/common.js";
import { checkKind, findSizes, readEntries, readNumber, readObject, type Given } from "./arguments.js";
import type { Workspace } from "./declared.js";
import { layOut, MOST_ENTRIES, type Allocator, type Field, type Model, type Origin, type Slot } from "./model.js";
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

const rehearsed = /* @__PURE__ */ new WeakSet<Model>();

function openWorkspace(model: Model, sizes: readonly number[], needs: Needs, backend: unknown): Workspace {
  if (backend !== undefined && backend !== "js" && backend !== "simd") {
    throw new RangeError(`backend must be "js" or "simd", but is ${String(backend)}.`);
  }
  const allocate = (take: Allocator): Workspace => model.allocate(sizes, take, needs.highestOrder ?? 0);
  // V8 settles an object's layout the second time that it is built, and then drops the kernels' compiled code. Node 20
  // may never compile a long loop again, so that happens here, before any kernel has run.
  for (let round = 0; round < 2 && !rehearsed.has(model); round++) allocate(() => new Float64Array(0));
  rehearsed.add(model);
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
  return allocate((length, owner) => {
    if (!isNeeded(owner) || length < 0) return new Float64Array(0);
    if (length <= MOST_ENTRIES) return new Float64Array(length);
    throw new RangeError(
      `An array would have ${length} entries, past the limit of ${MOST_ENTRIES} entries. Use smaller sizes.`,
    );
  });
}

/** The sizes that the options give or imply. `label` is what the caller knows `options.initial` as. */
export function sizesFor(model: Model, options: ProblemOptions, label = "initial"): number[] {
  const parameters = readObject("parameters", options.parameters, namesOf(model.parameters));
  const missing = model.parameters.find(({ name, preset }) => !preset && !parameters.has(name));
  if (missing) throw new TypeError(`parameters.${missing.name} is missing. The spec gives it no default, so pass it.`);
  if (model.sizes.length === 0 && options.sizes === undefined) return [];
  const state = [...model.variables, ...(model.derived?.fields ?? [])];
  const point = readObject(label, options.initial, namesOf(state));
  const passed = (fields: readonly Field[], given: Given): [Field, unknown][] =>
    fields.map((field) => [field, given.get(field.name)]);
  return findSizes(model.sizes, options.sizes, [...passed(model.parameters, parameters), ...passed(state, point)]);
}

/** A problem at some sizes and parameters, in a workspace of its own. */
export class Instance {
  readonly w: Workspace;
  readonly sizes: readonly number[];
  readonly parameters: readonly Slot[];
  readonly variables: readonly Slot[];
  /** The parameters that the caller has set. The others follow their defaults. */
  given: ReadonlySet<string> = new Set();
  readonly model: Model;

  /** `label` is what the caller knows `options.initial` as. */
  constructor(model: Model, needs: Needs, options: ProblemOptions, label = "initial") {
    this.model = model;
    this.sizes = sizesFor(model, options, label);
    this.parameters = layOut(model.parameters, this.sizes);
    this.variables = layOut(model.variables, this.sizes);
    this.w = openWorkspace(model, this.sizes, needs, options.backend);
    this.setParameters(options.parameters);
  }

  get backend(): Backend {
    return this.w.simd ? "simd" : "js";
  }

  private applyPreset(label: string, { field: { preset }, start, end }: Slot, target: Float64Array): void {
    if (!preset) throw new TypeError(`${label} is missing. The spec gives it no default, so pass it.`);
    if (typeof preset === "function") preset(this.w);
    else target.set(preset, start);
    if (!allFinite(target.subarray(start, end)))
      throw new RangeError(`The default of ${label} is not finite here. Pass a value.`);
  }

  /** As for a new instance: what is left out takes its default. */
  resetParameters(values: unknown): void {
    if (this.given.size > 0) this.given = new Set();
    this.setParameters(values);
  }

  setParameters(values: unknown): void {
    const { model, w } = this;
    const given = readObject("parameters", values, namesOf(model.parameters));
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
    if (given.size > 0) this.given = new Set([...this.given, ...given.keys()]);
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

  /** Gives some variables the spec's start, and returns those that have none. */
  applyPresets(slots: readonly Slot[]): Slot[] {
    for (const slot of slots) if (slot.field.preset) this.applyPreset(`initial.${slot.field.name}`, slot, this.w.point);
    return slots.filter((slot) => !slot.field.preset);
  }

  /** Sets the whole point, and the clock. */
  setPoint(label: string, values: unknown, t: unknown, origin: Origin): void {
    this.w.clock[0] = readNumber("t", t);
    if (this.model.mechanics) return this.model.mechanics.read(this, label, values, origin);
    const open = this.readVariables(label, values, this.w.point);
    if (origin !== "current") requireAll(label, origin === "defaults" ? this.applyPresets(open) : open);
  }
}

export function requireAll(label: string, missing: readonly Slot[]): void {
  if (missing[0]) throw new TypeError(`${label}.${missing[0].field.name} is missing. Pass a value for it.`);
}
