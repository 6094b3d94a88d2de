// The built-in functions of the formula language, but for `sum` of a comprehension and `where`, which see syntax.
import { add, addAll, divide, negate, square, squareRoot, subtract } from "../graph/arithmetic.js";
import { innerProduct, largest, read, tabulate, total, zeros } from "../graph/arrays.js";
import { COMPLEX_FUNCTIONS } from "../graph/complex.js";
import { chooseIndex, normalize, sameNodes } from "../graph/indices.js";
import { EXTENT_LIMIT } from "../graph/limits.js";
import { diagonalMatrix, diagonalOf, outerProduct } from "../graph/matrices.js";
import { constant, Depends, isArray, isConstant, ONE, reachable, TWO, ZERO, type Node } from "../graph/node.js";
import { apply, OPERATIONS } from "../graph/operations.js";
import { FormulaError } from "../syntax/tokens.js";
import { distance } from "./distances.js";
import { determinant, functionOf, inverse, logDeterminant, solve } from "./square-matrices.js";
import { asReal, eachPart, toParts, type Value } from "./value.js";
import { adjoint, broadcast, broadcastLinear, conjugate, describe, multiplyValues, stack } from "./values.js";
import { crossProduct } from "../graph/space.js";

export interface BuiltIn {
  /** The least and the most arguments. */
  readonly arity: readonly [number, number];
  call(args: readonly Value[], name: string): Value;
}

/** A length: a whole number that follows from the sizes alone. */
export function asExtent(value: Value): Node {
  const node = asReal(value, "A length");
  const isWhole = !isArray(node) && node.type === "integer" && (node.depends & ~Depends.size) === 0;
  const isPlain = reachable([node]).every((part) => part.free.length === 0 && !isArray(part));
  if (!isWhole || !isPlain || (isConstant(node) && (node.value < 1 || node.value > EXTENT_LIMIT))) {
    throw new FormulaError(
      `A length must be a whole number from 1 to ${EXTENT_LIMIT} that depends only on sizes.`,
      'Use a number, a name under "sizes", or a formula of them. Divide whole numbers with "//".',
    );
  }
  return normalize(node);
}

const KINDS = {
  "a vector": (shape) => shape.length === 1,
  "a vector of length 3": (shape) => shape.length === 1 && shape[0] === constant(3),
  "a square matrix": (shape) => shape.length === 2 && shape[0] === shape[1],
  "a 3 by 3 matrix": (shape) => sameNodes(shape, [constant(3), constant(3)]),
  "a vector or a square matrix": (shape) => shape.length === 1 || (shape.length === 2 && shape[0] === shape[1]),
  anything: () => true,
} satisfies Record<string, (shape: readonly Node[]) => boolean>;

type Build = (a: Value, b: Value, name: string) => Value;

function takes(kinds: readonly (keyof typeof KINDS)[], build: Build): BuiltIn {
  return {
    arity: [kinds.length, kinds.length],
    call(args, name) {
      kinds.forEach((kind, place) => {
        if (KINDS[kind](args[place]!.node.shape)) return;
        throw new FormulaError(`${name} takes ${kind}, but has ${describe(args[place]!)}.`, `Pass it ${kind}.`);
      });
      return build(args[0]!, args[1] ?? args[0]!, name);
    },
  };
}

const ofReal =
  (build: (a: Node) => Node): Build =>
  (a, _, name) => ({ node: build(asReal(a, `What ${name} takes`)) });
const linear =
  (build: (a: Node) => Node): Build =>
  (a) =>
    eachPart([a], ({ node }) => ({ node: build(node) }));

function scalarFunction(least: number, most: number, build: (...entries: Node[]) => Node): BuiltIn {
  return { arity: [least, most], call: (args, name) => broadcast(name, args, build, COMPLEX_FUNCTIONS[name]) };
}

function filled(build: (shape: Node[]) => Node): BuiltIn {
  const extents = (arg: Value): Value[] => {
    const [length] = asReal(arg, "A length").shape;
    if (arg.node.shape.length !== 1 || !isConstant(length!) || length!.value > 8) return [arg];
    return Array.from({ length: length!.value }, (_, axis) => ({ node: read(arg.node, [constant(axis)]) }));
  };
  return { arity: [1, 8], call: (args) => ({ node: build(args.flatMap(extents).map(asExtent)) }) };
}

const sumOf = (a: Node, entry: (value: Node) => Node = (value) => value): Node =>
  total(a.shape, [a], (at) => entry(read(a, at)));
const at = (a: Node, ...position: number[]): Node => read(a, position.map(constant));
const list = (...nodes: Node[]): Node => stack(nodes.map((node) => ({ node }))).node;

function dot(a: Node, b: Node): Node {
  if (sameNodes(a.shape, b.shape)) return innerProduct(a, b);
  const reason = `dot needs equal shapes, but has ${describe({ node: a })} and ${describe({ node: b })}.`;
  throw new FormulaError(reason, "Give both the same shape.");
}

function hat(a: Node): Node {
  const [x, y, z] = [at(a, 0), at(a, 1), at(a, 2)];
  return list(list(ZERO, negate(z), y), list(z, ZERO, negate(x)), list(negate(y), x, ZERO));
}

/** Shifted by the largest entry, so that nothing overflows. */
function logSumExp(a: Node): Node {
  const loops = a.shape.reduce<Node[]>(
    (outer, extent) => [...outer, chooseIndex(ZERO, extent, [...a.free, ...outer])],
    [],
  );
  const shift = loops.reduceRight((inner, index) => largest(index, inner), read(a, loops));
  return add(
    shift,
    apply(
      "log",
      sumOf(a, (entry) => apply("exp", subtract(entry, shift))),
    ),
  );
}

const half =
  (combine: typeof add): Build =>
  (a, _, name) =>
    broadcastLinear(name, [a, adjoint(a)], (x, y) => divide(combine(x, y), TWO));
const extreme = (op: string): BuiltIn => scalarFunction(2, Infinity, (...all) => all.reduce((a, b) => apply(op, a, b)));

export const BUILT_INS: ReadonlyMap<string, BuiltIn> = new Map([
  ...[...OPERATIONS]
    .filter(([, { callable }]) => callable)
    .map(([op, { arity }]): [string, BuiltIn] => [op, scalarFunction(arity, arity, (...args) => apply(op, ...args))]),
  ...Object.entries({
    min: extreme("min"),
    max: extreme("max"),
    sqrt: scalarFunction(1, 1, squareRoot),
    ln: scalarFunction(1, 1, (a) => apply("log", a)),
    real: takes(["anything"], ({ node, row }) => ({ node, row })),
    imag: takes(["anything"], (a) => ({ node: toParts(a)[1], row: a.row })),
    conj: takes(["anything"], conjugate),
    sum: takes(["anything"], linear(sumOf)),
    dot: takes(["anything", "anything"], (a, b) => multiplyValues(dot, conjugate(a), b)),
    norm: takes(["anything"], (a) => ({ node: squareRoot(addAll(toParts(a).map((part) => sumOf(part, square)))) })),
    logsumexp: takes(["anything"], ofReal(logSumExp)),
    cross: takes(["a vector of length 3", "a vector of length 3"], (a, b) => multiplyValues(crossProduct, a, b)),
    outer: takes(["a vector", "a vector"], (a, b) => multiplyValues(outerProduct, a, conjugate(b))),
    trace: takes(
      ["a square matrix"],
      linear((a) => total(a.shape.slice(1), [a], ([i]) => read(a, [i!, i!]))),
    ),
    diag: takes(
      ["a vector or a square matrix"],
      linear((a) => (a.shape.length === 1 ? diagonalMatrix(a) : diagonalOf(a))),
    ),
    det: takes(["a square matrix"], determinant),
    logdet: takes(["a square matrix"], logDeterminant),
    inv: takes(["a square matrix"], inverse),
    solve: takes(["a square matrix", "anything"], solve),
    expm: takes(["a square matrix"], functionOf("expm")),
    logm: takes(["a square matrix"], functionOf("logm")),
    sqrtm: takes(["a square matrix"], functionOf("sqrtm")),
    dist: takes(["anything", "anything"], distance),
    sym: takes(["a square matrix"], half(add)),
    skew: takes(["a square matrix"], half(subtract)),
    hat: takes(["a vector of length 3"], linear(hat)),
    vee: takes(
      ["a 3 by 3 matrix"],
      linear((a) => list(at(a, 2, 1), at(a, 0, 2), at(a, 1, 0))),
    ),
    eye: takes(["anything"], (n) => ({ node: diagonalMatrix(tabulate([asExtent(n)], [], () => ONE)) })),
    zeros: filled(zeros),
    ones: filled((shape) => tabulate(shape, [], () => ONE)),
  }),
]);
