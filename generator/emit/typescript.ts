// A routine as a TypeScript function.
import { isConstant, reachable, isArray, type Node } from "../graph/node.js";
import { flatten, type Routine, type Statement } from "../lower/statements.js";
import type { Kernel } from "../methods/kernel.js";
import { HELPERS, printExpression } from "./expressions.js";
import { describeKernel } from "./formulas.js";
import { bracket, comment, indent } from "./layout.js";
import { Namer } from "./namer.js";
import { inputsOf } from "./usage.js";

export interface Symbols {
  readonly kernels: ReadonlyMap<Kernel, string>;
  /** The members of the workspace. */
  readonly members: ReadonlyMap<Node, string>;
  /** The kernels that hand over to WebAssembly. */
  readonly twins: ReadonlySet<Kernel>;
  /** Those that do so in a workspace for two members of a batch. */
  readonly paired: ReadonlySet<Kernel>;
}

export function printNumbers(values: Iterable<number>): string {
  return bracket("[", Array.from(values, String), "]", true);
}

class FunctionPrinter {
  usesWorkspace = false;
  private readonly symbols: Symbols;
  private readonly namer: Namer;
  /** The arrays in which the outermost open loop writes fixed entries. */
  private rewritten: ReadonlySet<Node> | undefined;
  private readonly locals = new Map<Node, string>();

  constructor(symbols: Symbols, members: readonly string[]) {
    this.symbols = symbols;
    this.namer = new Namer([...members, ...symbols.kernels.values(), ...HELPERS]);
  }

  declare(node: Node): string {
    this.locals.set(node, this.namer.claim(node.name!));
    return this.locals.get(node)!;
  }

  expression(node: Node): string {
    return printExpression(node, (input) => this.locals.get(input) ?? this.symbols.members.get(input)!);
  }

  block(statements: readonly Statement[]): string {
    return statements.length === 0 ? "{}" : `{\n${indent(this.lines(statements).join("\n"))}\n}`;
  }

  lines(statements: readonly Statement[]): string[] {
    return statements.map((statement) => this.statement(statement));
  }

  /** TypeScript follows an entry at a fixed place from one round of a loop to the next, and finds its type circular. */
  private readsRewritten(value: Node): boolean {
    const isRewritten = ({ op, args }: Node): boolean =>
      op === "read" && isConstant(args[1]!) && this.rewritten!.has(args[0]!);
    return this.rewritten !== undefined && this.rewritten.size > 0 && reachable([value]).some(isRewritten);
  }

  private statement(statement: Statement): string {
    switch (statement.kind) {
      case "declare": {
        const { local, value, mutable } = statement;
        // TypeScript would infer literal types for some, and can find the types of subscripts in loops circular.
        const isStated = local.type === "integer" || value.op === "where" || (value.op === "constant" && !mutable);
        const type = isStated || this.readsRewritten(value) ? ": number" : "";
        return `${mutable ? "let" : "const"} ${this.declare(local)}${type} = ${this.expression(value)};`;
      }
      case "assign":
        return `${this.expression(statement.local)} ${statement.adds ? "+=" : "="} ${this.expression(statement.value)};`;
      case "store": {
        const entry = `${this.expression(statement.array)}[${this.expression(statement.position)}]`;
        return `${entry}${statement.adds ? "! +=" : " ="} ${this.expression(statement.value)};`;
      }
      case "loop": {
        const [counter, outer] = [this.declare(statement.counter), this.rewritten];
        this.rewritten ??= new Set(
          flatten(statement.body).flatMap((each) =>
            each.kind === "store" && isConstant(each.position) ? each.array : [],
          ),
        );
        const end = printExpression(statement.to, (input) => this.expression(input), 4);
        const loop = `for (let ${counter} = ${this.expression(statement.from)}; ${counter} < ${end}; ${counter}++) ${this.block(statement.body)}`;
        this.namer.release(counter);
        this.rewritten = outer;
        return loop;
      }
      case "branch": {
        const { test, taken, otherwise } = statement;
        if (taken.length === 0) return `if (!(${this.expression(test)})) ${this.block(otherwise)}`;
        return `if (${this.expression(test)}) ${this.block(taken)}${otherwise.length > 0 ? ` else ${this.block(otherwise)}` : ""}`;
      }
      case "clear":
        return `${this.expression(statement.array)}.fill(0);`;
      case "fill":
        return `${this.expression(statement.array)}.set(${printNumbers(statement.values)});`;
      case "host": {
        const args = statement.args.map((arg) => ("op" in arg ? this.expression(arg) : this.symbols.kernels.get(arg)));
        this.usesWorkspace = true;
        return `${statement.name}(${["w", ...args].join(", ")});`;
      }
      case "call":
        this.usesWorkspace = true;
        return `${this.symbols.kernels.get(statement.kernel)}(${["w", ...statement.args.map((arg) => this.expression(arg))].join(", ")});`;
    }
  }
}

export function printRoutine(routine: Routine, symbols: Symbols): string {
  const { kernel, body } = routine;
  const [name, args] = [symbols.kernels.get(kernel)!, kernel.args ?? []];
  const members = inputsOf(routine).flatMap((node) => symbols.members.get(node) ?? []);
  const printer = new FunctionPrinter(symbols, members);
  const formals = args.map((arg) => `${printer.declare(arg)}: ${isArray(arg) ? "Float64Array" : "number"}`);
  const passed = args.map((arg) => printer.expression(arg) + (isArray(arg) ? ".byteOffset" : ""));
  const opening = [
    ...(symbols.twins.has(kernel) ? [`if (w.simd) return w.simd.${name}(${passed.join(", ")});`] : []),
    ...(symbols.paired.has(kernel) ? [`if (w.pair) return w.pair.${name}(${passed.join(", ")});`] : []),
    ...(members.length > 0 ? [`const ${bracket("{", members, "}", true)} = w;`] : []),
  ];
  const lines = [...opening, ...printer.lines(body)];
  const workspace = `${opening.length > 0 || printer.usesWorkspace ? "w" : "_w"}: Workspace`;
  const block = lines.length === 0 ? "{}" : `{\n${indent(lines.join("\n"))}\n}`;
  return `${comment(describeKernel(kernel))}\nfunction ${name}(${[workspace, ...formals].join(", ")}): void ${block}`;
}
