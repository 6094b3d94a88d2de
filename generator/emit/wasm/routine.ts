// A routine as a WebAssembly function. A loop over lanes runs once, on vectors.
import { elementCount } from "../../graph/indices.js";
import { isArray, reachable, type Node } from "../../graph/node.js";
import type { Routine, Statement } from "../../lower/statements.js";
import type { Kernel } from "../../methods/kernel.js";
import { inputsOf } from "../usage.js";
import { Values, type Holder } from "./values.js";

export interface Linkage {
  readonly functions: ReadonlyMap<Kernel, string>;
  readonly members: ReadonlyMap<Node, string>;
  /** The arrays and sizes whose addresses and values stand at the start of the memory. */
  readonly header: Node[];
  readonly imports: ConstructorParameters<typeof Values>[0];
}

interface Line {
  readonly text: string;
  /** The local that it sets, if it can be left out when nothing reads that. */
  readonly sets?: string;
}

type Of<Kind> = Statement & { readonly kind: Kind };

const TYPES = { integer: "i32", real: "f64", vector: "v128" };

class FunctionWriter {
  readonly lines: Line[] = [];
  readonly locals = new Map<string, string>();
  readonly values: Values;
  private readonly linkage: Linkage;
  private isInLanes = false;

  constructor(linkage: Linkage) {
    this.linkage = linkage;
    this.values = new Values(linkage.imports);
  }

  private write(text: string): void {
    this.lines.push({ text });
  }

  private newLocal(form: keyof typeof TYPES): string {
    const name = `$v${this.locals.size}`;
    this.locals.set(name, TYPES[form]);
    return name;
  }

  define(form: keyof typeof TYPES, value: string, isOptional = true): string {
    const name = this.newLocal(form);
    this.lines.push({ text: `(local.set ${name} ${value})`, ...(isOptional ? { sets: name } : {}) });
    return name;
  }

  private declare({ local, value, mutable }: Of<"declare">): Holder {
    const { values } = this;
    const define = (form: keyof typeof TYPES): string => this.define(form, values[form](value), !mutable);
    if (local.type === "boolean") return { integer: define("integer") };
    if (local.type === "integer" && !mutable) {
      return values.varies(value)
        ? { integer: define("integer"), perLane: true }
        : { integer: define("integer"), real: define("real") };
    }
    return this.isInLanes && (mutable || values.varies(value))
      ? { vector: define("vector") }
      : { real: define("real") };
  }

  private assign({ local, value, adds }: Of<"assign">): void {
    const { values } = this;
    const { real, vector } = values.holders.get(local)!;
    const set = (name: string, type: string, text: string): void =>
      this.write(`(local.set ${name} ${adds ? `(${type}.add (local.get ${name}) ${text})` : text})`);
    if (vector) return set(vector, "f64x2", values.vector(value));
    if (!this.isInLanes) return set(real!, "f64", values.real(value));
    // A sum over the lanes, in the order of the TypeScript loop.
    const both = this.define("vector", values.vector(value));
    for (const lane of [0, 1]) set(real!, "f64", `(f64x2.extract_lane ${lane} (local.get ${both}))`);
  }

  private store({ array, position, value, adds }: Of<"store">): void {
    const { values } = this;
    const address = values.address(array, position);
    const [memory, type, text] = this.isInLanes
      ? ["v128", "f64x2", values.vector(value)]
      : ["f64", "f64", values.real(value)];
    this.write(`(${memory}.store ${address} ${adds ? `(${type}.add (${memory}.load ${address}) ${text})` : text})`);
  }

  private loop({ counter, from, to, lanes, body }: Of<"loop">): void {
    const { values } = this;
    const integer = this.define("integer", values.integer(from), false);
    values.holders.set(counter, { integer, perLane: lanes });
    if (lanes) {
      this.isInLanes = true;
      this.block(body);
      this.isInLanes = false;
      return;
    }
    const goesOn = `(i32.lt_s (local.get ${integer}) (local.get ${this.define("integer", values.integer(to))}))`;
    this.write(`(if ${goesOn} (then (loop`);
    this.block(body);
    this.write(`(local.set ${integer} (i32.add (local.get ${integer}) (i32.const 1))) (br_if 0 ${goesOn}))))`);
  }

  private statement(statement: Statement): void {
    const { values } = this;
    switch (statement.kind) {
      case "declare":
        return void values.holders.set(statement.local, this.declare(statement));
      case "assign":
        return this.assign(statement);
      case "store":
        return this.store(statement);
      case "loop":
        return this.loop(statement);
      case "branch":
        this.write(`(if ${values.integer(statement.test)} (then`);
        this.block(statement.taken);
        this.write(") (else");
        this.block(statement.otherwise);
        return this.write("))");
      case "clear":
        return this.write(
          `(call $clear ${values.integer(statement.array)} ${values.integer(elementCount(statement.array.shape))})`,
        );
      case "fill":
      case "host":
        throw new Error("A kernel that fills a table or calls the runtime has no WebAssembly twin.");
      case "call":
        return this.write(
          `(call ${this.linkage.functions.get(statement.kernel)} ${statement.args.map((arg) => values.integer(arg)).join(" ")})`,
        );
    }
  }

  block(statements: readonly Statement[]): void {
    for (const statement of statements) this.statement(statement);
  }
}

/** A whole number is computed both ways. This drops the way that is not used. */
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
  const { header, members, functions } = linkage;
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
  writer.block(routine.body);
  const { text, used } = withoutUnread(writer.lines);
  const locals = [...writer.locals].filter(([name]) => used.has(name)).map(([name, type]) => `(local ${name} ${type})`);
  const formals = args.map((_, place) => `(param $argument${place} i32)`);
  return `(func ${functions.get(routine.kernel)} ${[...formals, ...locals].join(" ")}\n${text})`;
}
