// Lowered expressions as WebAssembly text. Each computes exactly what its TypeScript does: whole numbers are doubles
// too, and take 32 bits only on their way to an address, where wrapping around cannot change the result.
import { affine } from "../../graph/indices.js";
import { isConstant, type Node } from "../../graph/node.js";
import { OPERATIONS } from "../../graph/operations.js";

const ARITHMETIC: Readonly<Record<string, string>> = { add: "add", subtract: "sub", multiply: "mul" };
const INSTRUCTIONS: Readonly<Record<string, string>> = {
  ...ARITHMETIC,
  divide: "div",
  negate: "neg",
  abs: "abs",
  min: "min",
  max: "max",
};
const COMPARISONS: Readonly<Record<string, string>> = { less: "lt", lessEqual: "le", equal: "eq" };
/** An array starts past this many entries from address 0, so its address less a smaller offset is never negative. */
const LARGEST_OFFSET = 8192;

/** The WebAssembly locals that hold one value. */
export interface Holder {
  readonly integer?: string;
  readonly real?: string;
  readonly vector?: string;
  /** Set for a position that is one higher in the second lane. */
  readonly perLane?: boolean;
}

function isRoot({ op, args }: Node): boolean {
  return op === "power" && isConstant(args[1]!) && args[1]!.value === 0.5;
}

export class Values {
  readonly holders = new Map<Node, Holder>();
  /** The host's functions that are called, with their code and their number of arguments. */
  private readonly imports: Map<string, { code: string; arity: number }>;

  constructor(imports: Values["imports"]) {
    this.imports = imports;
  }

  /** Whether it differs between the two lanes. */
  varies(node: Node): boolean {
    const holder = this.holders.get(node);
    return holder ? holder.perLane === true || holder.vector !== undefined : node.args.some((arg) => this.varies(arg));
  }

  /** An i32: a position, a count or a condition. */
  integer(node: Node): string {
    const { op, args } = node;
    const both = (print: (arg: Node) => string): string => args.map(print).join(" ");
    const held = this.holders.get(node)?.integer;
    if (held) return `(local.get ${held})`;
    if (op === "constant") return `(i32.const ${node.value})`;
    if (op in COMPARISONS) return `(f64.${COMPARISONS[op]} ${both((arg) => this.real(arg))})`;
    if (op === "not") return `(i32.eqz ${this.integer(args[0]!)})`;
    if (op === "and" || op === "or") return this.shortCircuit(node);
    if (op === "halve") return `(i32.shr_s ${this.integer(args[0]!)} (i32.const 1))`;
    if (op === "negate" && node.type === "integer") return `(i32.sub (i32.const 0) ${this.integer(args[0]!)})`;
    if (op in ARITHMETIC && node.type === "integer")
      return `(i32.${ARITHMETIC[op]} ${both((arg) => this.integer(arg))})`;
    return `(i32.wrap_i64 (i64.trunc_sat_f64_s ${this.real(node)}))`;
  }

  /** The right side may read what only the left side makes valid. */
  private shortCircuit({ op, args }: Node): string {
    const [left, right] = args.map((arg) => this.integer(arg));
    const [taken, otherwise] = op === "and" ? [right, "(i32.const 0)"] : ["(i32.const 1)", right];
    return `(if (result i32) ${left} (then ${taken}) (else ${otherwise}))`;
  }

  /** The operands of a load or a store of an entry. */
  address(array: Node, position: Node): string {
    const base = this.integer(array);
    if (isConstant(position) && position.value >= 0) return `offset=${8 * position.value} ${base}`;
    const { offset } = affine(position);
    const isFolded =
      position.op === "add" &&
      position.args[1]!.value === offset &&
      isConstant(position.args[1]!) &&
      offset < LARGEST_OFFSET;
    const entries = this.integer(isFolded ? position.args[0]! : position);
    return `offset=${isFolded ? 8 * offset : 0} (i32.add ${base} (i32.shl ${entries} (i32.const 3)))`;
  }

  real(node: Node): string {
    const { op, args } = node;
    const holder = this.holders.get(node);
    if (holder) return holder.real ? `(local.get ${holder.real})` : `(f64.convert_i32_s (local.get ${holder.integer}))`;
    if (op === "constant") return `(f64.const ${String(node.value).replace("Infinity", "inf").replace("NaN", "nan")})`;
    if (op === "read") return `(f64.load ${this.address(args[0]!, args[1]!)})`;
    if (op === "halve") return `(f64.convert_i32_s ${this.integer(node)})`;
    if (op === "where")
      return `(if (result f64) ${this.integer(args[0]!)} (then ${this.real(args[1]!)}) (else ${this.real(args[2]!)}))`;
    const [a, b = ""] = args.map((arg) => this.real(arg));
    if (op in INSTRUCTIONS) return `(f64.${INSTRUCTIONS[op]} ${a} ${b})`;
    if (isRoot(node)) return `(f64.sqrt ${a})`;
    if (op === "floorDivide") return `(f64.floor (f64.div ${a} ${b}))`;
    if (op === "modulo" || op === "remainder") return `(call $modulo ${a} ${b})`;
    this.imports.set(op, OPERATIONS.get(op)!);
    return `(call $${op} ${a} ${b})`;
  }

  vector(node: Node): string {
    const { op, args } = node;
    if (!this.varies(node)) return `(f64x2.splat ${this.real(node)})`;
    const held = this.holders.get(node)?.vector;
    if (held) return `(local.get ${held})`;
    if (op === "read") return `(v128.load ${this.address(args[0]!, args[1]!)})`;
    if (!(op in INSTRUCTIONS)) throw new Error(`A loop over lanes cannot hold the operation ${op}.`);
    return `(f64x2.${INSTRUCTIONS[op]} ${args.map((arg) => this.vector(arg)).join(" ")})`;
  }
}
