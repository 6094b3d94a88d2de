// A plain interpreter. It shares no pass with the back ends, so it serves as their reference.
import { findDeterminant, invertMatrix, solveEquation } from "../../templates/runtime/equations.js";
import { termsOf, type Term } from "./arrays.js";
import { equationOf } from "./implicit.js";
import { requireRoom } from "./limits.js";
import { isArray, type Node } from "./node.js";
import { choice, OPERATIONS } from "./operations.js";
import { isRoutine, ROUTINES } from "./routines.js";

export type Value = number | Float64Array;

export class EvaluationTooLong extends Error {}

interface Cached {
  readonly value: Value;
  /** The value holds while none of the node's indices has moved since this tick. */
  readonly tick: number;
}

export class Evaluator {
  private readonly inputs: ReadonlyMap<Node, Value>;
  private readonly cache = new Map<Node, Cached>();
  private readonly indices = new Map<Node, Cached>();
  private tick = 0;
  private budget: number;

  /** Past `budget` operations it throws `EvaluationTooLong`. */
  constructor(inputs: ReadonlyMap<Node, Value> = new Map(), budget = Infinity) {
    this.inputs = inputs;
    this.budget = budget;
  }

  number(node: Node): number {
    return this.value(node) as number;
  }

  /** A scalar or an array, as a flat array. */
  entries(node: Node): Float64Array {
    const value = this.value(node);
    return typeof value === "number" ? Float64Array.of(value) : value;
  }

  shape(node: Node): number[] {
    return node.shape.map((extent) => Math.max(this.number(extent), 0));
  }

  value(root: Node): Value {
    const pending = [root];
    while (pending.length > 0) {
      const node = pending.at(-1)!;
      if (this.known(node) === undefined) {
        const missing = this.needs(node).find((arg) => this.known(arg) === undefined);
        if (missing) {
          pending.push(missing);
          continue;
        }
        this.spend(1);
        const value = this.compute(node);
        this.cache.set(node, { value, tick: this.tick });
      }
      pending.pop();
    }
    return this.known(root)!;
  }

  private spend(operations: number): void {
    if ((this.budget -= operations) < 0) throw new EvaluationTooLong();
  }

  private known(node: Node): Value | undefined {
    if (node.op === "constant") return node.value;
    if (node.op === "index") return this.indices.get(node)!.value;
    const cached = this.cache.get(node);
    if (!cached) return undefined;
    for (const index of node.free) if (this.indices.get(index)!.tick > cached.tick) return undefined;
    return cached.value;
  }

  private needs(node: Node): readonly Node[] {
    if (node.op === "sum" || node.op === "largest" || node.op === "array") return [];
    if (node.op !== "where") return node.args;
    const [test, a, b] = choice(node)!;
    const holds = this.known(test);
    return [holds === undefined ? test : holds ? a : b];
  }

  private compute(node: Node): Value {
    const { op, args } = node;
    if (op === "input") {
      const value = this.inputs.get(node);
      if (value === undefined) throw new Error(`No value was given for ${node.name}.`);
      return typeof value === "number" || isArray(node) ? value : value[0]!;
    }
    if (node.data) return node.data;
    if (op === "read") return this.entries(args[0]!)[this.place(args[0]!, args.slice(1))] ?? NaN;
    if (op === "array") return this.scatter(node, termsOf(node));
    if (op === "product") return this.product(node);
    if (op === "inverse" || op === "determinant") return this.factor(node);
    if (isRoutine(node)) return this.routine(node);
    if (op === "root") return this.root(node);
    if (op === "sum" || op === "largest") {
      let result = op === "sum" ? 0 : -Infinity;
      this.loop([args[1]!], () => {
        result = op === "sum" ? result + this.number(args[0]!) : Math.max(result, this.number(args[0]!));
      });
      return result;
    }
    const [a, b, c] = args.map((arg) => this.known(arg) as number);
    return OPERATIONS.get(op)!.evaluate(a!, b!, c!);
  }

  private place(source: Node, at: readonly Node[]): number {
    return at.reduce((flat, index, axis) => flat * this.number(source.shape[axis]!) + this.number(index), 0);
  }

  private loop(loops: readonly Node[], body: () => void): void {
    const [index, ...inner] = loops;
    if (!index) return body();
    const [from, to] = index.args.map((bound) => this.number(bound)) as [number, number];
    this.spend(Math.max(to - from, 0));
    const outer = this.indices.get(index);
    for (let value = from; value < to; value++) {
      this.indices.set(index, { value, tick: ++this.tick });
      this.loop(inner, body);
    }
    if (outer) this.indices.set(index, { value: outer.value, tick: ++this.tick });
  }

  private allocate(node: Node): Float64Array {
    const length = this.shape(node).reduce((count, extent) => count * extent, 1);
    this.spend(length / 16);
    requireRoom(node.name ?? "An array", length);
    return new Float64Array(length);
  }

  private scatter(node: Node, terms: readonly Term[]): Float64Array {
    const result = this.allocate(node);
    for (const { loops, position, value } of terms) {
      this.loop(loops, () => {
        const entry = this.number(value);
        result[this.place(node, position)]! += entry;
      });
    }
    return result;
  }

  private factor(node: Node): Float64Array {
    const [result, matrix, n] = [this.allocate(node), this.entries(node.args[0]!), this.shape(node.args[0]!)[0]!];
    this.spend(n ** 3 / 64);
    if (node.op === "inverse")
      invertMatrix(this, matrix, matrix.slice(), new Float64Array(n), new Float64Array(n), result);
    else findDeterminant(this, matrix, matrix.slice(), new Float64Array(n), result);
    return result;
  }

  private routine(node: Node): Float64Array {
    const [result, operands] = [this.allocate(node), node.args.map((arg) => this.value(arg))];
    this.spend((result.length ** 1.5 * 2 ** operands.length) / 64);
    (ROUTINES[node.op as keyof typeof ROUTINES] as (...args: unknown[]) => void)(this, result, ...operands);
    return result;
  }

  private root(node: Node): Float64Array {
    const [equation, given, result] = [equationOf(node), this.entries(node.args[0]!), this.allocate(node)];
    const [known, unknown, residual, correction] = [given.slice(), result.slice(), result.slice(), result.slice()];
    const evaluate = (): void => {
      const inner = new Evaluator(
        new Map([...this.inputs, [equation.known, known], [equation.unknown, unknown]]),
        this.budget,
      );
      residual.set(inner.entries(equation.residual));
      correction.set(inner.entries(equation.correction));
      this.budget = inner.budget;
    };
    solveEquation(this, given, evaluate, known, unknown, residual, correction, result.slice(), result);
    return result;
  }

  private product(node: Node): Float64Array {
    const [a, b] = node.args.map((arg) => this.entries(arg)) as [Float64Array, Float64Array];
    const inner = this.shape(node.args[0]!).at(-1)!;
    const result = this.allocate(node);
    this.spend((result.length * inner) / 64);
    const columns = b.length / inner;
    return result.map((_, place) => {
      const [row, column] = [Math.floor(place / columns) * inner, (place % columns) * inner];
      let entry = 0;
      for (let k = 0; k < inner; k++) entry += a[row + k]! * b[column + k]!;
      return entry;
    });
  }
}

/** The value of a scalar, or undefined if finding it takes more than `budget` operations. */
export function evaluateWithin(node: Node, inputs: ReadonlyMap<Node, Value>, budget: number): number | undefined {
  try {
    return new Evaluator(inputs, budget).number(node);
  } catch (error) {
    if (error instanceof EvaluationTooLong) return undefined;
    throw error;
  }
}
