// The operators of the formula language, with their rules for shapes.
import { add, divide, multiply, power, subtract } from "../graph/arithmetic.js";
import { array, entrywise, read, tabulateTerms } from "../graph/arrays.js";
import { and, compare, indicator, isNonZero, not, or } from "../graph/conditions.js";
import { sameNodes } from "../graph/indices.js";
import { chainProduct, matrixProduct, outerProduct } from "../graph/matrices.js";
import { constant, data, isArray, isConstant, type Node } from "../graph/node.js";
import { apply } from "../graph/operations.js";
import { printNode, printShape } from "../graph/print.js";
import { repeatedProduct } from "../graph/rewrite.js";
import { FormulaError, type Token } from "../syntax/tokens.js";

/** A comparison is 1 or 0. A row is a vector that has been transposed. */
export interface Value {
  readonly node: Node;
  readonly row?: boolean;
}

export function describeShape(shape: readonly Node[], row = false): string {
  if (shape.length === 0) return "a scalar";
  if (shape.length === 1) return `a ${row ? "row" : "vector"} of length ${printNode(shape[0]!)}`;
  return `${shape.length === 2 ? "a matrix" : "an array"} of shape ${printShape(shape)}`;
}

export function describe({ node, row }: Value): string {
  return describeShape(node.shape, row);
}

/** Applies a scalar function to values of one shape, and to scalars beside them. */
export function broadcast(what: string, values: readonly Value[], combine: (...entries: Node[]) => Node): Value {
  const [first, ...others] = values.filter((value) => isArray(value.node));
  const odd = others.find((other) => !sameNodes(other.node.shape, first!.node.shape) || !other.row !== !first!.row);
  if (odd) {
    const reason = `${what} needs equal shapes, but has ${describe(first!)} and ${describe(odd)}.`;
    throw new FormulaError(reason, "Give both the same shape, or make one a scalar.");
  }
  const nodes = values.map((value) => value.node);
  return { node: entrywise(nodes, combine), row: first?.row ?? false };
}

/** The array whose entries along a new first axis are the items. */
export function stack(items: readonly Value[]): Value {
  const [first] = items;
  if (!first) throw new FormulaError("This list is empty.", "Give it at least one entry.");
  const odd = items.find((item) => !sameNodes(item.node.shape, first.node.shape));
  if (odd)
    throw new FormulaError(`This list mixes ${describe(first)} and ${describe(odd)}.`, "Give its entries one shape.");
  const nodes = items.map((item) => item.node);
  const shape = [constant(items.length), ...first.node.shape];
  if (nodes.every((node) => isConstant(node) || node.data)) {
    const values = Float64Array.from(nodes.flatMap((node) => (node.data ? [...node.data] : [node.value])));
    return {
      node: data(
        values,
        shape.map((extent) => extent.value),
      ),
    };
  }
  const terms = nodes.flatMap((node, place) =>
    tabulateTerms(node.shape, nodes, (at) => read(node, at)).map((term) => ({
      ...term,
      position: [constant(place), ...term.position],
    })),
  );
  return { node: array(shape, terms) };
}

type Binary = (a: Node, b: Node) => Node;

const ENTRYWISE: ReadonlyMap<string, Binary> = new Map<string, Binary>([
  ["+", add],
  ["-", subtract],
  [".*", multiply],
  ["./", divide],
  [".^", power],
  ["%", (a, b) => apply("modulo", a, b)],
  ["//", (a, b) => apply("floorDivide", a, b)],
  ["<", (a, b) => indicator(compare("less", a, b))],
  [">", (a, b) => indicator(compare("less", b, a))],
  ["<=", (a, b) => indicator(compare("lessEqual", a, b))],
  [">=", (a, b) => indicator(compare("lessEqual", b, a))],
  ["==", (a, b) => indicator(compare("equal", a, b))],
  ["!=", (a, b) => indicator(not(compare("equal", a, b)))],
  ["and", (a, b) => indicator(and(isNonZero(a), isNonZero(b)))],
  ["or", (a, b) => indicator(or(isNonZero(a), isNonZero(b)))],
]);

function raise(base: Value, exponent: Value): Value {
  const { shape } = base.node;
  const times = isConstant(exponent.node) && exponent.node.type === "integer" ? exponent.node.value : 0;
  if (shape.length === 0 && !isArray(exponent.node)) {
    // A small power of a whole number stays whole, so that it can be a length or an index.
    const staysWhole = base.node.type === "integer" && times > 0 && times <= 4;
    return { node: staysWhole ? repeatedProduct(base.node, times, multiply) : power(base.node, exponent.node) };
  }
  if (shape.length === 2 && shape[0] === shape[1] && times > 0) {
    return { node: repeatedProduct(base.node, times, matrixProduct) };
  }
  throw new FormulaError(
    `"^" cannot raise ${describe(base)} to this power.`,
    'Use ".^" to work entry by entry. A square matrix takes a whole power from 1 up.',
  );
}

/** A chain of operators, read from the left. Matrix factors wait, so that they can be multiplied in the best order. */
export class Chain {
  private factors: Value[];
  private scales: [Binary, Node][] = [];

  constructor(first: Value) {
    this.factors = [first];
  }

  result(): Value {
    const [first] = this.factors as [Value];
    let node = this.factors.length === 1 ? first.node : chainProduct(this.factors.map((factor) => factor.node));
    for (const [combine, scalar] of this.scales) node = entrywise([node, scalar], combine);
    return { node, row: first.row === true && isArray(node) };
  }

  private restart(value: Value): void {
    this.factors = [value];
    this.scales = [];
  }

  append({ text }: Token, right: Value): void {
    const combine = ENTRYWISE.get(text);
    if (combine) return this.restart(broadcast(`"${text}"`, [this.result(), right], combine));
    if (text === "^" || text === "**") return this.restart(raise(this.result(), right));
    if (!isArray(right.node)) return void this.scales.push([text === "/" ? divide : multiply, right.node]);
    if (text === "/")
      throw new FormulaError(`"/" cannot divide by ${describe(right)}.`, 'Use "./" to work entry by entry.');
    if (isArray(this.factors[0]!.node)) return this.multiplyArrays(right);
    const scalar = this.result().node;
    this.restart(right);
    this.scales.push([multiply, scalar]);
  }

  private multiplyArrays(right: Value): void {
    const last = this.factors.at(-1)!;
    const endsInColumn = last.node.shape.length === 1 && !last.row;
    if (endsInColumn && right.row) return this.restart({ node: outerProduct(this.result().node, right.node) });
    const isMatrix = (value: Value): boolean => value.node.shape.length <= 2;
    if (
      endsInColumn ||
      right.row ||
      !isMatrix(last) ||
      !isMatrix(right) ||
      last.node.shape.at(-1) !== right.node.shape[0]
    ) {
      const left = this.result();
      const areVectors = left.node.shape.length === 1 && right.node.shape.length === 1;
      const remedy = areVectors
        ? "Write dot(a, b) for the inner product, or a .* b to work entry by entry."
        : "The columns on the left must match the rows on the right. Transpose with ', or use .* to work entry by entry.";
      throw new FormulaError(`"*" cannot multiply ${describe(left)} by ${describe(right)}.`, remedy);
    }
    this.factors.push(right);
    if (this.factors[0]!.row && right.node.shape.length === 1) this.restart(this.result());
  }
}
