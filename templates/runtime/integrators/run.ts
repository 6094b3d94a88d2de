import type { Backend } from "../api/common.js";
import type { Changes, Integrator, IntegratorOptions, Path, SampleTimes, Snapshot } from "../api/integrator.js";
import { isList, readCount, readNumber, readObject } from "../arguments.js";
import type { Invariants, ParameterValues, Sizes, State, StateInput, Workspace } from "../declared.js";
import { Instance, requireAll, type Needs } from "../instance.js";
import { layOut, unpack, type Field, type Kernel, type Model } from "../model.js";
import type { Course } from "./course.js";
import { checkSnapshot, decodeArray, decodeValues, encodeArrays, encodeSlots, SNAPSHOT_FORMAT } from "./snapshot.js";

export interface Motion extends Model {
  readonly startTime: number;
  readonly energy?: Kernel;
  readonly invariants?: { readonly fields: readonly Field[]; compute(w: Workspace): Float64Array };
}

export interface IntegrationMethod extends Needs {
  /** What a snapshot must have come from. */
  readonly signature: string;
  readonly h?: number;
  /** Present if the method chooses its own steps. */
  readonly tolerance?: number;
  orderFor?(tolerance: number): number;
  begin(instance: Instance, tolerance: number): Course;
}

function readStepSize(h: unknown): number {
  return readNumber("h", h, "a finite number other than 0", (value) => value !== 0);
}

function readTimes(now: number, times: SampleTimes): Float64Array {
  const given = readObject("The argument of sample", times, ["to", "every", "at"]);
  const at = given.get("at");
  if (isList(at) && given.size === 1) return Float64Array.from(at, (t, place) => readNumber(`at[${place}]`, t));
  if (at !== undefined) throw new TypeError("sample takes either { to, every } or { at: [times] }.");
  const to = readNumber("to", given.get("to"));
  const spacing = Math.abs(
    readNumber("every", given.get("every"), "a finite number other than 0", (value) => value !== 0),
  );
  const slack = 4 * Number.EPSILON * Math.max(Math.abs(to), Math.abs(now));
  const intervals = Math.max(Math.ceil((Math.abs(to - now) - slack) / spacing), Number(to !== now));
  if (intervals > 2 ** 28)
    throw new RangeError(`every = ${spacing} asks for ${intervals} samples. Use a wider spacing.`);
  return Float64Array.from({ length: intervals + 1 }, (_, k) =>
    k === intervals ? to : now + Math.sign(to - now) * k * spacing,
  );
}

function resumedOptions(
  model: Motion,
  method: IntegrationMethod,
  options: IntegratorOptions,
  snapshot: Snapshot,
): IntegratorOptions {
  readObject("With resume, options", options, ["resume", "backend"]);
  checkSnapshot(snapshot, method.signature);
  const isScalar = (name: string): boolean =>
    [...model.parameters, ...model.variables].some((field) => field.name === name && !field.shape);
  return {
    backend: options.backend,
    sizes: snapshot.sizes as unknown as Sizes,
    parameters: decodeValues<ParameterValues>(snapshot.parameters, isScalar),
    initial: decodeValues<StateInput>(snapshot.state, isScalar),
    t: snapshot.t,
    h: snapshot.h ?? undefined,
    tolerance: snapshot.tolerance ?? undefined,
  };
}

export class Run implements Integrator {
  private readonly model: Motion;
  private readonly signature: string;
  private readonly instance: Instance;
  private readonly course: Course;
  private readonly tolerance: number | undefined;
  private h: number | undefined;
  /** After a request for a time, the caller sees `aside` at that time instead of the grid point. */
  private isAside = false;
  private readonly aside: Float64Array;
  private readonly asideTime = new Float64Array(1);
  private readonly held: Float64Array;
  private copy: State | undefined;

  constructor(model: Motion, given: IntegratorOptions, method: IntegrationMethod) {
    readObject("options", given, ["initial", "parameters", "sizes", "backend", "t", "h", "tolerance", "resume"]);
    const options = given.resume === undefined ? given : resumedOptions(model, method, given, given.resume);
    const { h = method.h, tolerance = method.tolerance, t = model.startTime } = options;
    if (method.tolerance === undefined) {
      if (tolerance !== undefined)
        throw new TypeError("tolerance does not apply: this method takes fixed steps. Pass h.");
      if (h === undefined) throw new TypeError("h is missing. The spec gives no step size, so pass one.");
    } else readNumber("tolerance", tolerance, "between 1e-30 and 1", (value) => value >= 1e-30 && value < 1);
    this.model = model;
    this.signature = method.signature;
    this.h = h === undefined ? h : readStepSize(h);
    this.tolerance = tolerance;
    this.instance = new Instance(
      model,
      { ...method, highestOrder: method.orderFor?.(tolerance!) ?? method.highestOrder ?? 0 },
      options,
    );
    requireAll("initial", this.instance.start(options.initial));
    this.aside = this.instance.w.point.slice();
    this.held = this.aside.slice();
    this.course = method.begin(this.instance, tolerance ?? 0);
    this.course.restart(readNumber("t", t), this.h);
    if (given.resume) this.resume(given.resume);
  }

  private get memory(): [string, Float64Array][] {
    return Object.entries({ point: this.instance.w.point, ...this.course.memory });
  }

  private resume(snapshot: Snapshot): void {
    for (const [name, array] of this.memory) {
      const values = decodeArray(snapshot.memory[name]);
      if (values.length !== array.length)
        throw new RangeError(`resume.memory.${name} does not fit this problem. Pass an unchanged snapshot.`);
      array.set(values);
    }
    this.instance.given = new Set(snapshot.given);
    this.course.steps = readCount("resume.steps", snapshot.steps);
    this.asideTime[0] = snapshot.t;
    this.isAside = true;
  }

  get t(): number {
    return this.isAside ? this.asideTime[0]! : this.course.time();
  }

  get steps(): number {
    return this.course.steps;
  }

  get backend(): Backend {
    return this.instance.backend;
  }

  private get shown(): Float64Array {
    return this.isAside ? this.aside : this.instance.w.point;
  }

  get state(): State {
    return (this.copy ??= unpack<State>(this.instance.variables, this.shown));
  }

  private showGrid(): void {
    this.isAside = false;
    this.copy = undefined;
  }

  step(count = 1): void {
    if (readCount("count", count) === 0) return;
    this.showGrid();
    this.course.step(count);
  }

  advanceTo(t: number, onStep?: () => void): void {
    if (readNumber("t", t) === this.t) return;
    this.showGrid();
    try {
      this.course.reach(t, this.aside, onStep && (() => (this.showGrid(), onStep())));
    } finally {
      this.showGrid();
    }
    this.asideTime[0] = t;
    this.isAside = true;
  }

  sample(times: SampleTimes): Path {
    const t = readTimes(this.t, times);
    const columns = this.instance.variables.map((slot) => ({
      ...slot,
      values: new Float64Array(t.length * (slot.end - slot.start)),
    }));
    t.forEach((time, row) => {
      this.advanceTo(time);
      const { shown } = this;
      for (const { start, end, values } of columns) {
        for (let i = start; i < end; i++) values[row * (end - start) + i - start] = shown[i]!;
      }
    });
    const state = Object.fromEntries(
      columns.map(({ field, values }) => [field.name, values]),
    ) as unknown as Path["state"];
    return { t, state, events: [] };
  }

  /** Runs a kernel on the state that the caller sees. */
  private observe<Observed>(kernel: (w: Workspace) => Observed): Observed {
    const { w } = this.instance;
    w.clock[0] = this.t;
    if (!this.isAside) return kernel(w);
    this.held.set(w.point);
    w.point.set(this.aside);
    const observed = kernel(w);
    w.point.set(this.held);
    return observed;
  }

  energy(): number {
    if (!this.model.energy) throw new TypeError("This problem has no Hamiltonian. Name its energy under invariants.");
    this.observe(this.model.energy);
    return this.instance.w.value[0]!;
  }

  invariants(): Invariants {
    const { fields = [], compute } = this.model.invariants ?? {};
    return unpack(layOut(fields, this.instance.sizes), compute ? this.observe(compute) : this.held);
  }

  set(changes: Changes): void {
    readObject("The argument of set", changes, ["state", "parameters", "t", "h"]);
    const t = changes.t === undefined ? this.t : readNumber("t", changes.t);
    const h = changes.h === undefined ? this.h : readStepSize(changes.h);
    this.held.set(this.shown);
    this.instance.readVariables("state", changes.state, this.held);
    if (changes.parameters !== undefined) this.instance.setParameters(changes.parameters);
    this.instance.w.point.set(this.held);
    this.h = h;
    this.showGrid();
    this.course.restart(t, h);
  }

  snapshot(): Snapshot {
    const { w, sizes, given, parameters, variables } = this.instance;
    return {
      format: SNAPSHOT_FORMAT,
      method: this.signature,
      sizes: Object.fromEntries(this.model.sizes.map((name, place) => [name, sizes[place]!])),
      given: [...given],
      parameters: encodeSlots(parameters, w.parameters),
      state: encodeSlots(variables, this.shown),
      t: this.t + 0,
      steps: this.steps,
      h: this.h ?? null,
      tolerance: this.tolerance ?? null,
      memory: encodeArrays(this.memory),
    };
  }
}
