// Batches. A member is a few arrays, which one run takes up in turn. On an even grid, two members at once go into a
// workspace whose arrays hold their entries alternately: kernels then work in lanes, and steppers as on one long state.
import type { Batch, BatchMember, BatchOptions } from "../api/batch.js";
import type { Backend, ProblemOptions } from "../api/common.js";
import type { Crossing, Snapshot } from "../api/integrator.js";
import { readCount, readNumber, readObject } from "../arguments.js";
import type { Invariants, State, Workspace } from "../declared.js";
import { namesOf, type Instance } from "../instance.js";
import { openSimdWorkspace } from "../simd.js";
import { copyInto } from "../vectors.js";
import type { Course } from "./course.js";
import { Frame } from "./frame.js";
import { Run, type IntegrationMethod, type Motion } from "./run.js";

export interface BatchMethod extends IntegrationMethod {
  /** Whether all its kernels are among the model's `pair`. */
  readonly pairs?: boolean;
}

/** The arrays of a workspace into which members are copied. One as long as a member's own serves both lanes. */
class Seats {
  /** The parameters, and what follows from them. */
  readonly constants: readonly Float64Array[];
  readonly arrays: readonly Float64Array[];
  private readonly loaded: (Float64Array | undefined)[] = [];

  constructor(
    { parameters, w: { parameters: single } }: Instance,
    model: Motion,
    w: Workspace,
    arrays: Float64Array[],
  ) {
    const lanes = w.parameters.length / single.length;
    const own = parameters.map(({ start, end }) => w.parameters.subarray(lanes * start, lanes * end));
    this.constants = [...own, ...(model.prepared?.(w) ?? [])];
    this.arrays = arrays;
  }

  private fill(seat: Float64Array, values: Float64Array, lane: number): void {
    if (seat.length === values.length) copyInto(seat, values);
    else for (let i = 0; i < values.length; i++) seat[2 * i + lane] = values[i]!;
  }

  load({ constants, arrays }: Member, lane: number): void {
    for (let k = 0; k < constants.length; k++) {
      if (this.loaded[2 * k + lane] !== constants[k]) this.fill(this.constants[k]!, constants[k]!, lane);
      this.loaded[2 * k + lane] = constants[k];
    }
    for (let k = 0; k < arrays.length; k++) this.fill(this.arrays[k]!, arrays[k]!, lane);
  }

  save({ arrays }: Member, lane: number): void {
    for (let k = 0; k < arrays.length; k++) {
      const seat = this.arrays[k]!;
      const values = arrays[k]!;
      if (seat.length === values.length) copyInto(values, seat);
      else for (let i = 0; i < values.length; i++) values[i] = seat[2 * i + lane]!;
    }
  }
}

class Member implements BatchMember {
  error: Error | undefined;
  t = NaN;
  steps = 0;
  events: Crossing[] = [];
  stoppedBy: string | undefined;
  isAside = false;
  copy: State | undefined;
  readonly given: ReadonlySet<string>;
  readonly constants: readonly Float64Array[];
  readonly arrays: readonly Float64Array[];
  private readonly engine: Engine;

  /** Begins as the engine stands. It shares the constants that the member before it has too. */
  constructor(engine: Engine, given: ReadonlySet<string>, before: Member | undefined) {
    this.engine = engine;
    this.given = given;
    this.t = engine.t;
    this.constants = engine.seats.constants.map((own, k) => {
      const other = before?.constants[k];
      return other?.every((entry, i) => Object.is(entry, own[i])) ? other : own.slice();
    });
    this.arrays = engine.seats.arrays.map((array) => array.slice());
  }

  get state(): State {
    return (this.copy ??= this.engine.load(this).state);
  }

  energy(): number {
    return this.engine.load(this).energy();
  }

  invariants(): Invariants {
    return this.engine.load(this).invariants();
  }

  jacobian(): Float64Array {
    return this.engine.load(this).jacobian();
  }

  lyapunovExponents(): Float64Array {
    return this.engine.load(this).lyapunovExponents();
  }

  snapshot(): Snapshot {
    return this.engine.load(this).snapshot();
  }
}

/** Two members on one grid. */
interface Pair {
  readonly seats: Seats;
  readonly course: Course;
  readonly aside: Float64Array;
}

/** The run that stands in for each member. */
class Engine extends Run {
  readonly seats = new Seats(this.instance, this.model, this.instance.w, [
    ...this.memory.map(([, array]) => array),
    ...(this.watcher ? [this.watcher.span] : []),
  ]);

  admit({ initial, parameters }: ProblemOptions, before: Member | undefined, keepsParameters: boolean): Member {
    const { instance, t } = this;
    if (!keepsParameters) {
      instance.given = new Set();
      instance.setParameters(parameters);
    }
    instance.setPoint("initial", initial, t, "defaults");
    this.begin("initial", t, this.h);
    return new Member(this, instance.given, before);
  }

  load(member: Member): this {
    this.seats.load(member, 0);
    this.course.forget?.(false);
    this.course.steps = member.steps;
    this.instance.given = member.given;
    this.showGrid();
    this.isAside = member.isAside;
    this.asideTime[0] = member.t;
    return this;
  }

  /** By `count` steps, or to the target if that is a number. */
  move(member: Member, count: number, target: number): void {
    this.load(member);
    try {
      if (Number.isNaN(target)) this.step(count);
      else this.advanceTo(target);
    } catch (error) {
      // The time that was asked for is at fault, and not the member.
      if (error instanceof RangeError) throw error;
      member.error = error as Error;
    }
    this.seats.save(member, 0);
    member.t = this.t;
    member.steps = this.steps;
    member.isAside = this.isAside;
    if (member.events.length + this.events.length > 0) member.events = this.events.slice();
    member.stoppedBy = this.stoppedBy;
    member.copy = undefined;
  }

  /** Returns false, and leaves both members as they were, if a step fails. */
  moveBoth({ seats, course, aside }: Pair, first: Member, second: Member, count: number, target: number): boolean {
    seats.load(first, 0);
    seats.load(second, 1);
    course.steps = first.steps;
    try {
      if (Number.isNaN(target)) course.step(count, Math.sign(this.h!));
      else course.reach(target, aside, undefined);
    } catch {
      return false;
    }
    for (let lane = 0; lane < 2; lane++) {
      const member = lane === 0 ? first : second;
      seats.save(member, lane);
      member.isAside = !Number.isNaN(target);
      member.t = member.isAside ? target : course.time();
      member.steps = course.steps;
      member.copy = undefined;
    }
    return true;
  }

  /** Throws where WebAssembly cannot be compiled. */
  openPair(method: BatchMethod): Pair {
    const { instance, model } = this;
    const w = openSimdWorkspace(
      model.pair!,
      (take) => model.allocate(instance.sizes, take, method.highestOrder ?? 0),
      (owner) => owner === undefined || method.kernels.includes(owner),
      2,
    );
    const [course, aside] = [method.begin(new Frame({ ...instance, w }), 0), w.point.slice()];
    return { course, aside, seats: new Seats(instance, model, w, [w.point, aside, ...Object.values(course.memory)]) };
  }
}

/** An error in a member's values names the member. */
function forMember<Made>(place: number, work: () => Made): Made {
  try {
    return work();
  } catch (error) {
    if (error instanceof Error) error.message = `For members[${place}]: ${error.message}`;
    throw error;
  }
}

export class Ensemble implements Batch {
  readonly members: Member[] = [];
  private readonly engine: Engine;
  private readonly pair: Pair | undefined;

  constructor(model: Motion, options: BatchOptions, method: BatchMethod) {
    const keys = ["members", "initial", "parameters", "sizes", "backend", "t", "h", "tolerance", "events", "onWarning"];
    const given = readObject("options", options, keys).get("members");
    if (!Array.isArray(given) || given.length === 0)
      throw new TypeError("members must be an array of one or more { initial, parameters }.");
    const { members, backend, ...shared } = options;
    const names = {
      initial: namesOf([...model.variables, ...(model.derived?.fields ?? [])]),
      parameters: namesOf(model.parameters),
    };
    const merged = (place: number, key: keyof typeof names): object =>
      Object.fromEntries([
        ...readObject(key, shared[key], names[key]),
        ...readObject(key, readObject("A member", members[place], Object.keys(names)).get(key), names[key]),
      ]);
    const own = (place: number): ProblemOptions =>
      ({ initial: merged(place, "initial"), parameters: merged(place, "parameters") }) as ProblemOptions;

    // While events are watched, each member goes its own way.
    const pairs = method.pairs && backend !== "js" && !(model.watch && shared.events !== false);
    const single = pairs && backend === "simd" ? undefined : backend;
    this.engine = forMember(0, () => new Engine(model, { ...shared, ...own(0), backend: single }, method));
    for (let place = 0; place < members.length; place++) {
      const keepsParameters = place === 0 || members[place]?.parameters === members[place - 1]?.parameters;
      this.members.push(forMember(place, () => this.engine.admit(own(place), this.members.at(-1), keepsParameters)));
    }
    try {
      this.pair = pairs ? this.engine.openPair(method) : undefined;
    } catch (cause) {
      if (backend) throw new Error(`backend "simd" is not available. Leave the option out, or pass "js".`, { cause });
    }
  }

  get backend(): Backend {
    return this.pair ? "simd" : this.engine.backend;
  }

  private move(count: number, target: number): void {
    const { engine, pair, members } = this;
    let waiting: Member | undefined;
    for (let place = 0; place < members.length; place++) {
      const member = members[place]!;
      if (member.error || (pair && member.t === target)) continue;
      if (!pair) engine.move(member, count, target);
      else if (!waiting) waiting = member;
      else {
        if (!engine.moveBoth(pair, waiting, member, count, target)) {
          engine.move(waiting, count, target);
          engine.move(member, count, target);
        }
        waiting = undefined;
      }
    }
    if (waiting) engine.move(waiting, count, target);
  }

  step(count = 1): void {
    if (readCount("count", count) > 0) this.move(count, NaN);
  }

  advanceTo(t: number): void {
    this.move(0, readNumber("t", t));
  }
}
