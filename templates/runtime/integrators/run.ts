import type { Backend } from "../api/common.js";
import type {
  Changes,
  Crossing,
  Integrator,
  IntegratorOptions,
  Path,
  SampleTimes,
  Snapshot,
} from "../api/integrator.js";
import { readCount, readNumber, readObject } from "../arguments.js";
import type { Invariants, State, Workspace } from "../declared.js";
import { Instance, type Needs } from "../instance.js";
import { layOut, unpack, type Computed, type Kernel, type Model, type SimdKernels } from "../model.js";
import { copyInto } from "../vectors.js";
import { Backup, type Course } from "./course.js";
import type { Watcher, WatcherMaker } from "./events.js";
import { Frame, type Confinement, type Extension, type Warn } from "./frame.js";
import { decodeArray, encodeArrays, encodeSlots, resumedOptions, SNAPSHOT_FORMAT } from "./snapshot.js";
import { readTimes } from "./times.js";

export interface Motion extends Model {
  readonly startTime: number;
  readonly energy?: Kernel;
  readonly invariants?: Computed;
  readonly watch?: WatcherMaker;
  confine?(frame: Frame): Confinement;
  /** For batches: the arrays that `prepare` fills, and the kernels for two members at once. */
  prepared?(w: Workspace): readonly Float64Array[];
  readonly pair?: SimdKernels;
}

export interface IntegrationMethod extends Needs {
  /** What a snapshot must have come from. */
  readonly signature: string;
  readonly h?: number;
  /** Present if the method chooses its own steps. */
  readonly tolerance?: number;
  orderFor?(tolerance: number): number;
  readonly extension?: Extension;
  begin(frame: Frame, tolerance: number): Course;
  /** What speaks against this step size at the workspace's point. */
  caution?(w: Workspace, h: number): string | undefined;
}

function warningsTo(listener: IntegratorOptions["onWarning"]): Warn {
  if (listener !== undefined && typeof listener !== "function") throw new TypeError("onWarning must be a function.");
  const [host, given] = [globalThis as { console?: { warn(text: string): void } }, new Set<string>()];
  return (kind, text) => {
    if (given.has(kind)) return;
    given.add(kind);
    if (listener) listener(text);
    else host.console?.warn(`Warning: ${text}`);
  };
}

function readStepSize(h: unknown): number {
  return readNumber("h", h, "a finite number other than 0", (value) => value !== 0);
}

export class Run implements Integrator {
  events: Crossing[] = [];
  stoppedBy: string | undefined;
  protected readonly model: Motion;
  private readonly signature: string;
  protected readonly instance: Instance;
  private readonly frame: Frame;
  protected readonly course: Course;
  protected readonly watcher: Watcher | undefined;
  private readonly tolerance: number | undefined;
  protected h: number | undefined;
  /** After a request for a time, the caller sees `aside` at that time instead of the grid point. */
  protected isAside = false;
  private readonly aside: Float64Array;
  protected readonly asideTime = new Float64Array(1);
  private readonly held: Float64Array;
  private copy: State | undefined;
  private readonly warn: Warn;
  private readonly caution: IntegrationMethod["caution"];

  constructor(model: Motion, given: IntegratorOptions, method: IntegrationMethod) {
    readObject("options", given, [
      "initial",
      "parameters",
      "sizes",
      "backend",
      "t",
      "h",
      "tolerance",
      "events",
      "onWarning",
      "resume",
    ]);
    const options = given.resume === undefined ? given : resumedOptions(model, method.signature, given, given.resume);
    const { h = method.h, tolerance = method.tolerance, t = model.startTime, events = true } = options;
    if (method.tolerance === undefined) {
      if (tolerance !== undefined)
        throw new TypeError("tolerance does not apply: this method takes fixed steps. Pass h.");
      if (h === undefined) throw new TypeError("h is missing. The spec gives no step size, so pass one.");
    } else readNumber("tolerance", tolerance, "between 1e-30 and 1", (value) => value >= 1e-30 && value < 1);
    if (typeof events !== "boolean")
      throw new TypeError("events must be true or false. The spec declares the events themselves.");
    this.warn = warningsTo(given.onWarning);
    this.caution = method.caution;
    this.model = model;
    this.signature = method.signature;
    this.h = h === undefined ? h : readStepSize(h);
    this.tolerance = tolerance;
    this.instance = new Instance(
      model,
      { ...method, highestOrder: method.orderFor?.(tolerance!) ?? method.highestOrder ?? 0 },
      options,
    );
    this.frame = new Frame(this.instance, method.extension);
    this.aside = this.frame.point.slice();
    this.held = this.instance.w.point.slice();
    this.course = method.begin(this.frame, tolerance ?? 0);
    const listener = (name: string, at: number, state: Float64Array): void =>
      void this.events.push({ name, t: at, state: this.stateOf(state, at) });
    this.watcher = events ? model.watch?.(this.frame, this.course, listener) : undefined;
    this.instance.setPoint("initial", options.initial, t, "defaults");
    this.begin("initial", t, this.h);
    if (given.resume) this.resume(given.resume);
  }

  /** Begins a new grid at the workspace's point, which the caller knows as `label`. */
  protected begin(label: string, t: number, h: number | undefined): void {
    this.model.mechanics?.check(this.instance.w);
    this.frame.confinement?.settle(label, this.warn);
    const caution = this.caution?.(this.instance.w, h!);
    if (caution) this.warn(caution, caution);
    this.frame.load();
    this.course.restart(t, h);
    this.watcher?.restart();
    this.h = h;
    this.showGrid();
  }

  protected get memory(): [string, Float64Array][] {
    return Object.entries({
      point: this.frame.point,
      aside: this.aside,
      ...this.course.memory,
      ...this.watcher?.memory,
    });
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
    return this.isAside ? this.aside : this.frame.point;
  }

  /** Runs a kernel on the problem's own part of a frame's state. */
  private observe<Observed>(kernel: (w: Workspace) => Observed, state = this.shown, t = this.t): Observed {
    const { w } = this.instance;
    w.clock[0] = t;
    if (state === w.point) return kernel(w);
    copyInto(this.held, w.point);
    this.frame.show(state, w.point);
    const observed = kernel(w);
    copyInto(w.point, this.held);
    return observed;
  }

  private compute<Values>(computed: Computed | undefined, state = this.shown, t = this.t): Values {
    return unpack(
      layOut(computed?.fields ?? [], this.instance.sizes),
      computed ? this.observe(computed.compute, state, t) : state,
    );
  }

  private stateOf(state: Float64Array, t: number): State {
    return { ...unpack<State>(this.frame.visible, state), ...this.compute<object>(this.model.derived, state, t) };
  }

  get state(): State {
    return (this.copy ??= this.stateOf(this.shown, this.t));
  }

  protected showGrid(): void {
    this.isAside = false;
    this.copy = undefined;
  }

  private forgetEvents(): void {
    if (this.events.length > 0) this.events = [];
    this.stoppedBy = undefined;
  }

  /** Goes to a time, or by `count` steps towards it if it is infinite. */
  private travel(target: number, count: number, onStep?: () => void): void {
    const { course, watcher } = this;
    const report = onStep && ((): void => (this.showGrid(), onStep()));
    this.showGrid();
    try {
      this.stoppedBy = watcher?.advance(target, count, report);
      if (this.stoppedBy === undefined && count < Infinity) return;
      course.reach((target = watcher?.time ?? target), this.aside, report);
    } finally {
      this.showGrid();
    }
    this.asideTime[0] = target;
    this.isAside = true;
  }

  step(count = 1): void {
    const direction = this.h !== undefined && this.h < 0 ? -1 : 1;
    if (readCount("count", count) === 0) return;
    this.forgetEvents();
    if (this.watcher) return this.travel(direction * Infinity, count);
    this.showGrid();
    this.course.step(count, direction);
  }

  advanceTo(t: number, onStep?: () => void): void {
    readNumber("t", t);
    this.forgetEvents();
    if (t !== this.t) this.travel(t, Infinity, onStep);
  }

  sample(times: SampleTimes): Path {
    const [t, { derived }] = [readTimes(this.t, times), this.model];
    const columns = [...this.frame.visible, ...layOut(derived?.fields ?? [], this.instance.sizes)].map((slot) => ({
      ...slot,
      values: new Float64Array(t.length * (slot.end - slot.start)),
    }));
    let rows = 0;
    for (this.forgetEvents(); rows < t.length && this.stoppedBy === undefined; rows++) {
      if (t[rows] !== this.t) this.travel(t[rows]!, Infinity);
      t[rows] = this.t;
      const more = derived && this.observe(derived.compute);
      columns.forEach(({ start, end, values }, column) => {
        const source = column < this.frame.visible.length ? this.shown : more!;
        for (let i = start; i < end; i++) values[rows * (end - start) + i - start] = source[i]!;
      });
    }
    const taken = (values: Float64Array): Float64Array =>
      rows < t.length ? values.slice(0, (values.length / t.length) * rows) : values;
    const state = Object.fromEntries(
      columns.map(({ field, values }) => [field.name, taken(values)]),
    ) as unknown as Path["state"];
    return { t: taken(t), state, events: [...this.events] };
  }

  energy(): number {
    if (!this.model.energy) throw new TypeError("This problem has no Hamiltonian. Name its energy under invariants.");
    this.observe(this.model.energy);
    return this.instance.w.value[0]!;
  }

  invariants(): Invariants {
    return this.compute(this.model.invariants);
  }

  private get tangent(): NonNullable<Course["tangent"]> {
    if (!this.course.tangent)
      throw new TypeError('This method carries no Jacobian. Give it "tangent: true" in the spec.');
    return this.course.tangent;
  }

  jacobian(): Float64Array {
    return this.tangent.jacobian(this.shown);
  }

  lyapunovExponents(): Float64Array {
    return this.tangent.growth(this.shown, this.t);
  }

  set(changes: Changes): void {
    readObject("The argument of set", changes, ["state", "parameters", "t", "h"]);
    const { instance, frame, course } = this;
    const { w, given } = instance;
    const { t = this.t, parameters } = changes;
    const h = changes.h === undefined ? this.h : readStepSize(changes.h);
    const backup = new Backup(frame.point, {
      ...course.memory,
      ...(parameters === undefined ? {} : { parameters: w.parameters }),
    });
    backup.save();
    try {
      if (parameters !== undefined) instance.setParameters(parameters);
      frame.show(this.shown, w.point);
      instance.setPoint("state", changes.state, t, "current");
      this.begin("state", t, h);
    } catch (error) {
      backup.restore();
      instance.given = given;
      this.model.prepare?.(w);
      course.forget?.(false);
      throw error;
    }
  }

  snapshot(): Snapshot {
    const { w, sizes, given, parameters } = this.instance;
    copyInto(this.aside, this.shown);
    return {
      format: SNAPSHOT_FORMAT,
      method: this.signature,
      sizes: Object.fromEntries(this.model.sizes.map((name, place) => [name, sizes[place]!])),
      given: [...given],
      parameters: encodeSlots(parameters, w.parameters),
      state: encodeSlots(this.frame.visible, this.shown),
      t: this.t + 0,
      steps: this.steps,
      h: this.h ?? null,
      tolerance: this.tolerance ?? null,
      events: this.watcher !== undefined,
      memory: encodeArrays(this.memory),
    };
  }
}
