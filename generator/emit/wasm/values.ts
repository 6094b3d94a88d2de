// Lowered expressions as WebAssembly text. Each computes exactly what its TypeScript does: whole numbers are doubles
// too, and take 32 bits only on their way to an address, where wrapping around cannot change the result.
import { affine, type Affine } from "../../graph/indices.js";
import { type Node } from "../../graph/node.js";
import { OPERATIONS } from "../../graph/operations.js";
import { isRoot } from "../../graph/arithmetic.js";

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
const HELPERS: Readonly<Record<string, string>> = { modulo: "modulo", remainder: "modulo", sign: "sign" };
/** An array starts past this many entries from address 0, so its address less a smaller offset is never negative. */
const LARGEST_OFFSET = 8192;

export type Lane = 0 | 1;

/** The WebAssembly locals that hold one value. */
export interface Holder {
  readonly integer?: string;
  /** The integer of the second lane, where that differs. */
  readonly second?: string;
  readonly real?: string;
  readonly vector?: string;
  /** A whole number in terms of others. */
  readonly form?: Affine | undefined;
  /** Set for a counter that is one higher in the second lane. */
  readonly counts?: boolean;
  /** How many loops lie around its declaration. */
  readonly depth?: number;
}

/** Whether one instruction does the operation on both lanes. */
export function hasVectorForm(node: Node): boolean {
  return node.op in INSTRUCTIONS || isRoot(node);
}

/** Whether WebAssembly must call the host for it. */
export function isImported(node: Node): boolean {
  const { op, type } = node;
  const isOwn = hasVectorForm(node) || op in HELPERS || ["where", "halve", "floorDivide"].includes(op);
  return OPERATIONS.has(op) && type !== "boolean" && !isOwn;
}

/** A whole number as a sum of multiples, with each local that is one itself written out. */
export function linearForm(node: Node, formOf: (atom: Node) => Affine | undefined): Affine {
  const { offset, atoms } = affine(node);
  const form: Affine = { offset, atoms: new Map() };
  for (const [atom, factor] of atoms) {
    const inner = formOf(atom) ?? { offset: 0, atoms: new Map([[atom, 1]]) };
    form.offset += factor * inner.offset;
    for (const [part, own] of inner.atoms) form.atoms.set(part, (form.atoms.get(part) ?? 0) + factor * own);
  }
  return form;
}

export class Values {
  readonly holders = new Map<Node, Holder>();
  /** The host's functions that are called, with their code and their number of arguments. */
  private readonly imports: Map<string, { code: string; arity: number }>;
  /** Whether an array holds the entries of two problems in turn, one for each lane. */
  readonly isPaired: (array: Node) => boolean;

  constructor(imports: Values["imports"], isPaired: Values["isPaired"]) {
    this.imports = imports;
    this.isPaired = isPaired;
  }

  /** Whether it differs between the two lanes. */
  varies(node: Node): boolean {
    const holder = this.holders.get(node);
    if (holder) return holder.second !== undefined || holder.vector !== undefined;
    return (node.op === "read" && this.isPaired(node.args[0]!)) || node.args.some((arg) => this.varies(arg));
  }

  formOf(node: Node): Affine {
    return linearForm(node, (atom) => this.holders.get(atom)?.form);
  }

  depthOf(node: Node): number {
    const depth = node.op === "read" ? Infinity : (this.holders.get(node)?.depth ?? 0);
    return Math.max(depth, ...node.args.map((arg) => this.depthOf(arg)));
  }

  /** Whether the entry of the second lane comes right after that of the first. */
  isWhole(array: Node, position: Node): boolean {
    const moving = [...this.formOf(position).atoms].filter(([atom]) => this.varies(atom));
    if (this.isPaired(array)) return moving.length === 0;
    return moving.length === 1 && this.holders.get(moving[0]![0])?.counts === true && moving[0]![1] === 1;
  }

  /** An i32: a position, a count or a condition. */
  integer(node: Node, lane: Lane): string {
    const { op, args } = node;
    const [integers, reals] = [this.integer, this.real].map(
      (print) => () => args.map((arg) => print.call(this, arg, lane)).join(" "),
    ) as [() => string, () => string];
    const { integer, second = integer } = this.holders.get(node) ?? {};
    if (integer) return `(local.get ${lane ? second : integer})`;
    if (op === "constant") return `(i32.const ${node.value})`;
    if (op in COMPARISONS) return `(f64.${COMPARISONS[op]} ${reals()})`;
    if (op === "not") return `(i32.eqz ${integers()})`;
    if (op === "and" || op === "or") return this.shortCircuit(node, lane);
    if (op === "halve") return `(i32.shr_s ${integers()} (i32.const 1))`;
    if (op === "negate" && node.type === "integer") return `(i32.sub (i32.const 0) ${integers()})`;
    if (op in ARITHMETIC && node.type === "integer") return `(i32.${ARITHMETIC[op]} ${integers()})`;
    return `(i32.wrap_i64 (i64.trunc_sat_f64_s ${this.real(node, lane)}))`;
  }

  /** The right side may read what only the left side makes valid. */
  private shortCircuit({ op, args }: Node, lane: Lane): string {
    const [left, right] = args.map((arg) => this.integer(arg, lane));
    const [taken, otherwise] = op === "and" ? [right, "(i32.const 0)"] : ["(i32.const 1)", right];
    return `(if (result i32) ${left} (then ${taken}) (else ${otherwise}))`;
  }

  /** The operands of a load or a store. The outer loops' terms come first, so that V8 moves them out of the inner. */
  address(array: Node, position: Node, lane: Lane): string {
    const [{ offset, atoms }, bytes] = [this.formOf(position), this.isPaired(array) ? 16 : 8];
    const terms = [...atoms].sort(([a], [b]) => Math.sign(this.depthOf(a) - this.depthOf(b)) || a.id - b.id);
    const isCounter = (atom: Node): boolean => this.holders.get(atom)?.counts === true;
    const entries = terms.reduce((total, [atom, factor]) => total + (isCounter(atom) ? lane * factor : 0), offset);
    const folded = entries >= 0 && (entries < LARGEST_OFFSET || atoms.size === 0) ? entries : 0;
    const sum = [
      ...(entries === folded ? [] : [`(i32.const ${(bytes * entries) | 0})`]),
      ...terms.map(
        ([atom, factor]) =>
          `(i32.mul ${this.integer(atom, isCounter(atom) ? 0 : lane)} (i32.const ${(bytes * factor) | 0}))`,
      ),
    ].reduce((total, term) => `(i32.add ${total} ${term})`, this.integer(array, 0));
    return `offset=${bytes * folded + (bytes - 8) * lane} ${sum}`;
  }

  real(node: Node, lane: Lane): string {
    const { op, args } = node;
    const holder = this.holders.get(node);
    if (holder?.vector) return `(f64x2.extract_lane ${lane} (local.get ${holder.vector}))`;
    if (holder?.real) return `(local.get ${holder.real})`;
    if (holder || op === "halve") return `(f64.convert_i32_s ${this.integer(node, lane)})`;
    if (op === "constant") return `(f64.const ${String(node.value).replace("Infinity", "inf").replace("NaN", "nan")})`;
    if (op === "read") return `(f64.load ${this.address(args[0]!, args[1]!, lane)})`;
    if (op === "where") return this.choice(node, "f64", lane, (side) => this.real(side, lane));
    const [a, b = ""] = args.map((arg) => this.real(arg, lane));
    if (op in INSTRUCTIONS) return `(f64.${INSTRUCTIONS[op]} ${a} ${b})`;
    if (isRoot(node)) return `(f64.sqrt ${a})`;
    if (op === "floorDivide") return `(f64.floor (f64.div ${a} ${b}))`;
    if (op in HELPERS) return `(call $${HELPERS[op]} ${a} ${b})`;
    this.imports.set(op, OPERATIONS.get(op)!);
    return `(call $${op} ${a} ${b})`;
  }

  private choice({ args: [test, a, b] }: Node, type: string, lane: Lane, print: (side: Node) => string): string {
    return `(if (result ${type}) ${this.integer(test!, lane)} (then ${print(a!)}) (else ${print(b!)}))`;
  }

  /** What has no instruction for both lanes is computed for each in turn. */
  vector(node: Node): string {
    const { op, args } = node;
    const [a, b] = args as [Node, Node];
    const held = this.holders.get(node)?.vector;
    if (held) return `(local.get ${held})`;
    if (!this.varies(node))
      return op === "read" ? `(v128.load64_splat ${this.address(a, b, 0)})` : `(f64x2.splat ${this.real(node, 0)})`;
    if (op === "read") {
      if (this.isWhole(a, b)) return `(v128.load ${this.address(a, b, 0)})`;
      const [, offset, address] = /^(\S+) (.*)$/s.exec(this.address(a, b, 1))!;
      return `(v128.load64_lane ${offset} 1 ${address} (v128.load64_zero ${this.address(a, b, 0)}))`;
    }
    if (isRoot(node)) return `(f64x2.sqrt ${this.vector(a)})`;
    if (op in INSTRUCTIONS) return `(f64x2.${INSTRUCTIONS[op]} ${args.map((arg) => this.vector(arg)).join(" ")})`;
    if (op === "where" && !this.varies(a)) return this.choice(node, "v128", 0, (side) => this.vector(side));
    return `(f64x2.replace_lane 1 (f64x2.splat ${this.real(node, 0)}) ${this.real(node, 1)})`;
  }
}
