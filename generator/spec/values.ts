// The operators of the formula language, with their rules for shapes.
import { add, divide, multiply, power, subtract } from "../graph/arithmetic.js";
import { array, entrywise, read, tabulateTerms } from "../graph/arrays.js";
import { bilinear, complexPower, complexProduct, complexQuotient, conjugateOf } from "../graph/complex.js";
import { entrywiseComplex, type Complex } from "../graph/complex.js";
import { and, compare, indicator, isNonZero, not, or } from "../graph/conditions.js";
import { sameNodes } from "../graph/indices.js";
import { AXIS_LIMIT, NODE_LIMIT, requireRoom } from "../graph/limits.js";
import { inBestOrder, matrixProduct, outerProduct, transpose } from "../graph/matrices.js";
import { constant, data, isArray, isConstant, ZERO, type Node } from "../graph/node.js";
import { apply } from "../graph/operations.js";
import { printNode, printShape } from "../graph/print.js";
import { repeatedProduct } from "../graph/rewrite.js";
import { FormulaError, type Token } from "../syntax/tokens.js";
import { areReal, asReal, eachPart, fromParts, toParts, type Value } from "./value.js";

export function describeShape(shape: readonly Node[], row = false): string {
  if (shape.length === 0) return "a scalar";
  if (shape.length === 1) return `a ${row ? "row" : "vector"} of length ${printNode(shape[0]!)}`;
  return `${shape.length === 2 ? "a matrix" : "an array"} of shape ${printShape(shape)}`;
}

export function describe({ node, row }: Value): string {
  return describeShape(node.shape, row);
}

export function asShape(extents: Node[]): Node[] {
  if (extents.length <= AXIS_LIMIT) return extents;
  throw new FormulaError(`This array is past the limit of ${AXIS_LIMIT} axes.`, "Join some of its axes into one.");
}

/** Whether the values, which must have one shape or be scalars, are rows. */
function commonRow(what: string, values: readonly Value[]): boolean {
  const [first, ...others] = values.filter((value) => isArray(value.node));
  const odd = others.find((other) => !sameNodes(other.node.shape, first!.node.shape) || !other.row !== !first!.row);
  if (!odd) return first?.row ?? false;
  const reason = `${what} needs equal shapes, but has ${describe(first!)} and ${describe(odd)}.`;
  throw new FormulaError(reason, "Give both the same shape, or make one a scalar.");
}

/** Applies a scalar function to values of one shape, and to scalars beside them. Without `complex` they must be real. */
export function broadcast(
  what: string,
  values: readonly Value[],
  combine: (...entries: Node[]) => Node,
  complex?: (...entries: Complex[]) => Complex,
): Value {
  const row = commonRow(what, values);
  if (complex && !areReal(values)) return fromParts(entrywiseComplex(values.map(toParts), complex), row);
  return {
    node: entrywise(
      values.map((value) => asReal(value, `What ${what} takes`)),
      combine,
    ),
    row,
  };
}

/** `broadcast` for a function that treats real and imaginary parts alike. */
export function broadcastLinear(what: string, values: readonly Value[], combine: (...entries: Node[]) => Node): Value {
  return eachPart(values, (...parts) => broadcast(what, parts, combine));
}

/** Extends a product of real arrays to values. */
export function multiplyValues(product: Binary, a: Value, b: Value): Value {
  return areReal([a, b]) ? { node: product(a.node, b.node) } : fromParts(bilinear(product, toParts(a), toParts(b)));
}

export function conjugate(value: Value): Value {
  return value.imaginary ? fromParts(conjugateOf(toParts(value)), value.row) : { node: value.node, row: value.row };
}

/** The conjugate transpose. A vector becomes a row, and a row a vector. */
export function adjoint(value: Value): Value {
  const { length } = value.node.shape;
  if (length > 2) throw new FormulaError("Only a vector or a matrix has a transpose.", "Index it first.");
  return eachPart([conjugate(value)], ({ node, row }) => ({ node: transpose(node), row: length === 1 && !row }));
}

/** The array whose entries along a new first axis are the items. */
export function stack(items: readonly Value[]): Value {
  if (!areReal(items)) {
    const [real, imaginary] = ([0, 1] as const).map((side) =>
      stack(items.map((item) => ({ node: toParts(item)[side] }))),
    );
    return fromParts([real!.node, imaginary!.node]);
  }
  const [first] = items;
  if (!first) throw new FormulaError("This list is empty.", "Give it at least one entry.");
  const odd = items.find((item) => !sameNodes(item.node.shape, first.node.shape));
  if (odd)
    throw new FormulaError(`This list mixes ${describe(first)} and ${describe(odd)}.`, "Give its entries one shape.");
  const nodes = items.map((item) => item.node);
  const shape = asShape([constant(items.length), ...first.node.shape]);
  if (nodes.every((node) => isConstant(node) || node.data)) {
    const length = first.node.data?.length ?? 1;
    requireRoom("This table", items.length * length, NODE_LIMIT);
    const values = new Float64Array(items.length * length);
    nodes.forEach((node, place) => values.set(node.data ?? [node.value], place * length));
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

const areEqual = (z: Complex, w: Complex): Node => and(compare("equal", z[0], w[0]), compare("equal", z[1], w[1]));

const COMPLEX_ENTRYWISE = new Map<string, (z: Complex, w: Complex) => Complex>([
  ["+", (z, w) => [add(z[0], w[0]), add(z[1], w[1])]],
  ["-", (z, w) => [subtract(z[0], w[0]), subtract(z[1], w[1])]],
  [".*", complexProduct],
  ["./", complexQuotient],
  [".^", complexPower],
  ["==", (z, w) => [indicator(areEqual(z, w)), ZERO]],
  ["!=", (z, w) => [indicator(not(areEqual(z, w))), ZERO]],
]);

/** An operator that works entry by entry. */
export function operate(symbol: string, a: Value, b: Value): Value {
  return broadcast(`"${symbol}"`, [a, b], ENTRYWISE.get(symbol)!, COMPLEX_ENTRYWISE.get(symbol));
}

export function matrixTimes(a: Value, b: Value): Value {
  return multiplyValues(matrixProduct, a, b);
}

function raise(base: Value, exponent: Value): Value {
  const { shape } = base.node;
  const isWhole = isConstant(exponent.node) && exponent.node.type === "integer" && !exponent.imaginary;
  const times = isWhole ? exponent.node.value : 0;
  if (shape.length === 0 && !isArray(exponent.node)) {
    if (!areReal([base, exponent])) return operate(".^", base, exponent);
    // A small power of a whole number stays whole, so that it can be a length or an index.
    const staysWhole = base.node.type === "integer" && times > 0 && times <= 4;
    return { node: staysWhole ? repeatedProduct(base.node, times, multiply) : power(base.node, exponent.node) };
  }
  if (shape.length === 2 && shape[0] === shape[1] && times > 0) {
    return repeatedProduct(base, times, matrixTimes);
  }
  throw new FormulaError(
    `"^" cannot raise ${describe(base)} to this power.`,
    'Use ".^" to work entry by entry. A square matrix takes a whole power from 1 up.',
  );
}

/** A chain of operators, read from the left. Matrix factors wait, so that they can be multiplied in the best order. */
export class Chain {
  private factors: Value[];
  private scales: [symbol: string, scalar: Value][] = [];

  constructor(first: Value) {
    this.factors = [first];
  }

  result(): Value {
    const [first] = this.factors as [Value];
    let value =
      this.factors.length === 1
        ? first
        : inBestOrder(
            this.factors.map((factor) => factor.node),
            this.factors,
            matrixTimes,
          );
    for (const [symbol, scalar] of this.scales) value = operate(symbol, value, scalar);
    return { node: value.node, imaginary: value.imaginary, row: first.row === true && isArray(value.node) };
  }

  private restart(value: Value): void {
    this.factors = [value];
    this.scales = [];
  }

  append({ text }: Token, right: Value): void {
    if (ENTRYWISE.has(text)) return this.restart(operate(text, this.result(), right));
    if (text === "^" || text === "**") return this.restart(raise(this.result(), right));
    if (!isArray(right.node)) return void this.scales.push([text === "/" ? "./" : ".*", right]);
    if (text === "/")
      throw new FormulaError(`"/" cannot divide by ${describe(right)}.`, 'Use "./" to work entry by entry.');
    if (isArray(this.factors[0]!.node)) return this.multiplyArrays(right);
    const scalar = this.result();
    this.restart(right);
    this.scales.push([".*", scalar]);
  }

  private multiplyArrays(right: Value): void {
    const last = this.factors.at(-1)!;
    const endsInColumn = last.node.shape.length === 1 && !last.row;
    if (endsInColumn && right.row) return this.restart(multiplyValues(outerProduct, this.result(), right));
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
        ? "Write dot(a, b) for the inner product, cross(a, b), or a .* b to work entry by entry."
        : "The columns on the left must match the rows on the right. Transpose with ', or use .* to work entry by entry.";
      throw new FormulaError(`"*" cannot multiply ${describe(left)} by ${describe(right)}.`, remedy);
    }
    this.factors.push(right);
    if (this.factors[0]!.row && right.node.shape.length === 1) this.restart(this.result());
  }
}
