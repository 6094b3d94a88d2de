// A routine as a WebAssembly function. Its two lanes hold two rounds of a loop, or two problems throughout.
import { elementCount } from "../../graph/indices.js";
import { isArray, reachable, type Node } from "../../graph/node.js";
import { local, type Of, type Routine, type Statement } from "../../lower/statements.js";
import type { Kernel } from "../../methods/kernel.js";
import { inputsOf } from "../usage.js";
import { Values, type Holder, type Lane } from "./values.js";
import { vectorize, type Plain, type Vectorized } from "./vectorize.js";

export interface Linkage {
  readonly functions: ReadonlyMap<Kernel, string>;
  readonly members: ReadonlyMap<Node, string>;
  /** The arrays and sizes whose addresses and values stand at the start of the memory. */
  readonly header: Node[];
  readonly imports: ConstructorParameters<typeof Values>[0];
  /** Set where the lanes hold two problems: the one array that they share. */
  readonly shared: Node | undefined;
}

/** Two problems would part ways around a call, which works on both. */
export class LanesDiverge extends Error {}

interface Line {
  readonly text: string;
  /** The local that it sets, if it can be left out when nothing reads that. */
  readonly sets?: string;
}

/** The lanes that a statement works on. Outside all vectors, that is the first. */
type Lanes = Lane | "both";

const TYPES = { integer: "i32", real: "f64", vector: "v128" };
/** The bytes of the second lane of one vector, and the first of another. */
const STRADDLE = Array.from({ length: 16 }, (_, byte) => 8 + byte).join(" ");
const LANES = [0, 1] as const;

class FunctionWriter {
  readonly lines: Line[] = [];
  readonly locals = new Map<string, string>();
  readonly values: Values;
  private readonly linkage: Linkage;
  /** Whether the lanes are taken. */
  private isInLanes: boolean;
  private depth = 0;

  constructor(linkage: Linkage) {
    const { imports, shared } = linkage;
    this.linkage = linkage;
    this.values = new Values(imports, (array) => shared !== undefined && array !== shared);
    this.isInLanes = shared !== undefined;
  }

  private write(text: string): void {
    this.lines.push({ text });
  }

  define(form: keyof typeof TYPES, value: string, isOptional = true): string {
    const name = `$v${this.locals.size}`;
    this.locals.set(name, TYPES[form]);
    this.lines.push({ text: `(local.set ${name} ${value})`, ...(isOptional ? { sets: name } : {}) });
    return name;
  }

  private declare({ local: { type }, value, mutable }: Of<"declare">, lanes: Lanes): Holder {
    const { values, depth } = this;
    const isVector = lanes === "both" && (mutable || values.varies(value));
    const lane = lanes === 1 ? 1 : 0;
    const number = (): Holder =>
      isVector
        ? { vector: this.define("vector", values.vector(value), !mutable) }
        : { real: this.define("real", values.real(value, lane), !mutable) };
    if (type === "real" || (type === "integer" && mutable)) return { ...number(), depth };
    const integers = (node: Node): Holder => ({
      integer: this.define("integer", values.integer(node, lane)),
      ...(isVector && values.varies(node) ? { second: this.define("integer", values.integer(node, 1)) } : {}),
    });
    if (type === "boolean") return { ...integers(value), depth };
    // Addresses are built from the terms of its form, so each term gets a local.
    const { offset, atoms } = values.formOf(value);
    const terms = [...atoms].map(([atom, factor]) => {
      if (values.holders.get(atom)?.integer) return [atom, factor] as const;
      const term = local("term", "integer");
      values.holders.set(term, { ...integers(atom), depth: Math.min(values.depthOf(atom), depth) });
      return [term, factor] as const;
    });
    return { ...integers(value), ...number(), depth, form: { offset, atoms: new Map(terms) } };
  }

  /** Gives a value a local, so that it is computed once for both lanes. */
  private held(value: Node): Node {
    const copy = local("held", "real");
    this.statement({ kind: "declare", local: copy, value, mutable: false }, "both");
    return copy;
  }

  private assign(statement: Of<"assign">, lanes: Lanes): void {
    const [{ values }, { local: target, value, adds }] = [this, statement];
    const { real, vector } = values.holders.get(target)!;
    if (lanes === "both") {
      if (!vector) return this.inEachLane({ ...statement, value: this.held(value) });
      const text = values.vector(value);
      return this.write(`(local.set ${vector} ${adds ? `(f64x2.add (local.get ${vector}) ${text})` : text})`);
    }
    const text = adds
      ? `(f64.add ${values.real(target, lanes)} ${values.real(value, lanes)})`
      : values.real(value, lanes);
    this.write(
      vector
        ? `(local.set ${vector} (f64x2.replace_lane ${lanes} (local.get ${vector}) ${text}))`
        : `(local.set ${real} ${text})`,
    );
  }

  private store(statement: Of<"store">, lanes: Lanes): void {
    const [{ values }, { array, position, value, adds }] = [this, statement];
    if (lanes === "both" && !values.isWhole(array, position))
      return this.inEachLane({ ...statement, value: this.held(value) });
    const address = values.address(array, position, lanes === 1 ? 1 : 0);
    const [memory, type, text] =
      lanes === "both" ? ["v128", "f64x2", values.vector(value)] : ["f64", "f64", values.real(value, lanes)];
    this.write(`(${memory}.store ${address} ${adds ? `(${type}.add (${memory}.load ${address}) ${text})` : text})`);
  }

  private inEachLane(statement: Statement): void {
    for (const lane of LANES) this.statement(statement, lane);
  }

  /** While the counter is below `end`. */
  private repeat(counter: string, end: string, stride: number, body: () => void): void {
    const goesOn = `(i32.lt_s (local.get ${counter}) ${end})`;
    this.write(`(if ${goesOn} (then (loop`);
    this.depth++;
    body();
    this.depth--;
    this.write(`(local.set ${counter} (i32.add (local.get ${counter}) (i32.const ${stride}))) (br_if 0 ${goesOn}))))`);
  }

  /** Two rounds at once, from the counter's value on. */
  private inLanes(counter: Node, integer: string, body: () => void): void {
    const second = this.define("integer", `(i32.add (local.get ${integer}) (i32.const 1))`);
    this.values.holders.set(counter, { integer, second, counts: true, depth: this.depth });
    this.isInLanes = true;
    body();
    this.isInLanes = false;
  }

  /** `carried` holds what the two rounds before had for the entry ahead of them, in the second lane. */
  private twoRounds({ body, ordered, stencils }: Vectorized, carried: ReadonlyMap<Plain, string>): void {
    const [{ values }, waiting] = [this, [] as Statement[]];
    const shares = new Map(stencils.flatMap(({ here, ahead }) => [...here, ...ahead].map((store) => [store, ""])));
    for (const statement of body) {
      if (shares.has(statement)) shares.set(statement, values.vector(this.held(statement.value)));
      else if (!ordered.has(statement)) this.statement(statement, "both");
      else {
        waiting.push({ ...statement, value: this.held(statement.value) });
        this.statement(waiting.at(-1)!, 0);
      }
    }
    this.block(waiting, 1);
    for (const { array, position, here, ahead } of stencils) {
      const address = values.address(array, position, 0);
      const total = [
        ...ahead.map((store) => `(i8x16.shuffle ${STRADDLE} (local.get ${carried.get(store)}) ${shares.get(store)})`),
        ...here.map((store) => shares.get(store)),
      ].reduce((sum, share) => `(f64x2.add ${sum} ${share})`, `(v128.load ${address})`);
      this.write(`(v128.store ${address} ${total})`);
      for (const store of ahead) this.write(`(local.set ${carried.get(store)} ${shares.get(store)})`);
    }
  }

  /** Takes rounds in twos while the counter is below `end`. */
  private inTwos(plan: Vectorized, counter: Node, integer: string, end: string): void {
    const { values } = this;
    // Adding -0 changes nothing.
    const nothing = (): string => this.define("vector", "(v128.const f64x2 -0 -0)", false);
    const carried = new Map(plan.stencils.flatMap(({ ahead }) => ahead.map((store) => [store, nothing()])));
    this.write(`(if (i32.lt_s (local.get ${integer}) ${end}) (then`);
    this.repeat(integer, end, 2, () => this.inLanes(counter, integer, () => this.twoRounds(plan, carried)));
    for (const { array, position, ahead } of plan.stencils) {
      for (const store of ahead) {
        const value = local("carried", "real");
        values.holders.set(value, {
          real: this.define("real", `(f64x2.extract_lane 1 (local.get ${carried.get(store)}))`),
        });
        this.store({ kind: "store", array, position, value, adds: true }, 0);
      }
    }
    this.write("))");
  }

  private loop(statement: Of<"loop">, lanes: Lanes): void {
    const [{ values }, { counter, from, to, body }] = [this, statement];
    const bound = (node: Node): string =>
      `(local.get ${this.define("integer", values.integer(node, lanes === 1 ? 1 : 0))})`;
    const integer = this.define("integer", bound(from), false);
    if (statement.lanes && !this.isInLanes) return this.inLanes(counter, integer, () => this.block(body, "both"));
    const [end, plan] = [bound(to), this.isInLanes ? undefined : vectorize(statement)];
    const round = (): void => {
      values.holders.set(counter, { integer, depth: this.depth });
      this.block(body, lanes);
    };
    if (!plan) return this.repeat(integer, end, 1, round);
    // One copy of the plain body takes the rounds that are left at both ends.
    const [first, last] = [bound(plan.from), `(i32.sub ${bound(plan.to)} (i32.const 1))`];
    const pairs = (): void => this.inTwos(plan, counter, integer, last);
    if (plan.from === from && plan.to === to) {
      pairs();
      this.write(`(if (i32.lt_s (local.get ${integer}) ${end}) (then`);
      round();
      return this.write("))");
    }
    this.repeat(integer, end, 1, () => {
      this.write(`(if (i32.ge_s (local.get ${integer}) ${first}) (then`);
      pairs();
      this.write(`)) (if (i32.lt_s (local.get ${integer}) ${end}) (then`);
      round();
      this.write("))");
    });
  }

  private statement(statement: Statement, lanes: Lanes): void {
    const { values, linkage } = this;
    const controls =
      statement.kind === "loop" ? [statement.from, statement.to] : statement.kind === "branch" ? [statement.test] : [];
    if (lanes === "both" && controls.some((node) => values.varies(node))) return this.inEachLane(statement);
    switch (statement.kind) {
      case "declare":
        return void values.holders.set(statement.local, this.declare(statement, lanes));
      case "assign":
        return this.assign(statement, lanes);
      case "store":
        return this.store(statement, lanes);
      case "loop":
        return this.loop(statement, lanes);
      case "branch":
        this.write(`(if ${values.integer(statement.test, lanes === 1 ? 1 : 0)} (then`);
        this.block(statement.taken, lanes);
        this.write(") (else");
        this.block(statement.otherwise, lanes);
        return this.write("))");
      case "clear": {
        // In one lane it may clear the other's too: an array that is built in a branch is read only there.
        const count = values.integer(elementCount(statement.array.shape), 0);
        const bytes = `(i32.mul ${count} (i32.const ${values.isPaired(statement.array) ? 16 : 8}))`;
        return this.write(`(call $clear ${values.integer(statement.array, 0)} ${bytes})`);
      }
      case "fill":
      case "host":
        throw new Error("A kernel that fills a table or calls the runtime has no WebAssembly twin.");
      case "call": {
        const { kernel, args } = statement;
        if (this.isInLanes && (lanes !== "both" || args.some((arg) => values.varies(arg)))) throw new LanesDiverge();
        const passed = args.map((arg) => values.integer(arg, 0));
        return this.write(`(call ${linkage.functions.get(kernel)} ${passed.join(" ")})`);
      }
    }
  }

  block(statements: readonly Statement[], lanes: Lanes): void {
    for (const statement of statements) this.statement(statement, lanes);
  }
}

/** A whole number is computed in several ways. This drops those that are not used. */
function withoutUnread(lines: readonly Line[]): { text: string; used: Set<string> } {
  const used = new Set<string>();
  const kept = lines.toReversed().filter(({ text, sets }) => {
    if (sets !== undefined && !used.has(sets)) return false;
    for (const [name] of text.matchAll(/\$v\d+/g)) used.add(name);
    return true;
  });
  return {
    text: kept
      .reverse()
      .map(({ text }) => text)
      .join("\n"),
    used,
  };
}

export function writeRoutine(routine: Routine, linkage: Linkage): string {
  const { header, members, functions, shared } = linkage;
  const writer = new FunctionWriter(linkage);
  const args = routine.kernel.args ?? [];
  args.forEach((arg, place) => writer.values.holders.set(arg, { integer: `$argument${place}` }));
  const inputs = inputsOf(routine);
  for (const node of new Set([...inputs, ...reachable(inputs.filter(isArray).flatMap(({ shape }) => shape))])) {
    if (!members.has(node)) continue;
    if (!header.includes(node)) header.push(node);
    writer.values.holders.set(node, {
      integer: writer.define("integer", `(i32.load (i32.const ${4 * header.indexOf(node)}))`),
    });
  }
  writer.block(routine.body, shared ? "both" : 0);
  const { text, used } = withoutUnread(writer.lines);
  const locals = [...writer.locals].filter(([name]) => used.has(name)).map(([name, type]) => `(local ${name} ${type})`);
  const formals = args.map((_, place) => `(param $argument${place} i32)`);
  return `(func ${functions.get(routine.kernel)} ${[...formals, ...locals].join(" ")}\n${text})`;
}
