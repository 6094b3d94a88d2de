import { multiply, multiplyAll } from "./arithmetic.js";
import { array, contraction, entrywise, isSmall, read, tabulate, termsOf, total } from "./arrays.js";
import { chooseIndex, typicalExtent } from "./indices.js";
import { constant, ONE, ZERO, type Node } from "./node.js";

/** Swaps the axes of a matrix. A vector stays as it is. */
export function transpose(a: Node): Node {
  return a.shape.length < 2 ? a : tabulate(a.shape.toReversed(), [a], (at) => read(a, at.toReversed()));
}

export function outerProduct(a: Node, b: Node): Node {
  const rank = a.shape.length;
  return tabulate([...a.shape, ...b.shape], [a, b], (at) =>
    multiply(read(a, at.slice(0, rank)), read(b, at.slice(rank))),
  );
}

export function diagonalMatrix(diagonal: Node): Node {
  const extent = diagonal.shape[0]!;
  if (isSmall(extent))
    return tabulate([extent, extent], [diagonal], ([i, j]) => (i === j ? read(diagonal, [i!]) : ZERO));
  const index = chooseIndex(ZERO, extent, diagonal.free);
  return array([extent, extent], [{ loops: [index], position: [index, index], value: read(diagonal, [index]) }]);
}

export function diagonalOf(a: Node): Node {
  return tabulate(a.shape.slice(1), [a], ([i]) => read(a, [i!, i!]));
}

function isDiagonal(a: Node): boolean {
  if (a.op !== "array" || a.shape.length !== 2 || a.shape[0] !== a.shape[1]) return false;
  return termsOf(a).every(({ position }) => position[0] === position[1]);
}

/** The factors of a product, as those that do not use the index and those that do. */
function splitFactors(value: Node, index: Node): [Node, Node] {
  if (value === ZERO) return [ONE, ZERO];
  const outside: Node[] = [];
  const inside: Node[] = [];
  const pending = [value];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const canSplit = outside.length + inside.length + pending.length < 8;
    if (!node.free.includes(index)) outside.push(node);
    else if (canSplit && node.op === "multiply") pending.push(...node.args);
    else if (canSplit && node.op === "negate") pending.push(constant(-1), ...node.args);
    else inside.push(node);
  }
  return [multiplyAll(outside), multiplyAll(inside)];
}

/** a = diag(scale)*core. Taking scales out lets A*(X*D) share its product with A*X. */
function splitRowScale(a: Node): { scale: Node; core: Node } {
  const rows = a.shape.slice(0, -1);
  if (a.op !== "array") return { scale: tabulate(rows, [], () => ONE), core: a };
  const scale = tabulate(rows, [a], (row) => {
    const index = chooseIndex(ZERO, a.shape.at(-1)!, [...a.free, ...row]);
    return splitFactors(read(a, [...row, index]), index)[0];
  });
  return { scale, core: tabulate(a.shape, [a], (at) => splitFactors(read(a, at), at.at(-1)!)[1]) };
}

/** Sums over the last axis of two vectors or matrices: a*b' for matrices. */
export function contract(a: Node, b: Node): Node {
  const rank = a.shape.length - 1;
  const shape = [...a.shape.slice(0, -1), ...b.shape.slice(0, -1)];
  const build = (entry: (row: Node[], column: Node[]) => Node): Node =>
    tabulate(shape, [a, b], (at) => entry(at.slice(0, rank), at.slice(rank)));

  if (shape.length === 0 || isSmall(a.shape[rank]!)) return contractBySums(a, b);
  if (isDiagonal(a)) return build((row, column) => multiply(read(diagonalOf(a), row), read(b, [...column, ...row])));
  if (isDiagonal(b)) return build((row, column) => multiply(read(a, [...row, ...column]), read(diagonalOf(b), column)));

  const [left, right] = [splitRowScale(a), splitRowScale(b)];
  // One order for a*b' and b*a', with the larger operand first: the kernel passes over it once.
  const rowCount = (node: Node): number => (node.shape.length === 2 ? typicalExtent(node.shape[0]!) : 0);
  const swapped = (rowCount(b) - rowCount(a) || left.core.id - right.core.id) > 0;
  const product = swapped ? contraction(right.core, left.core) : contraction(left.core, right.core);
  return build((row, column) => {
    const scale = multiply(read(left.scale, row), read(right.scale, column));
    return multiply(scale, read(product, swapped ? [...column, ...row] : [...row, ...column]));
  });
}

/** a*b, where a vector is a row on the left and a column on the right. */
export function matrixProduct(a: Node, b: Node): Node {
  if (a.shape.length === 0 || b.shape.length === 0) return entrywise([a, b], multiply);
  return contract(a, transpose(b));
}

/** The product of matrices, perhaps with a vector at either end, in the order that costs least. */
export function chainProduct(factors: readonly Node[]): Node {
  return inBestOrder(factors, factors, matrixProduct);
}

/** The product of the items, in the order that costs least for the matching factors. */
export function inBestOrder<Item>(
  factors: readonly Node[],
  items: readonly Item[],
  times: (a: Item, b: Item) => Item,
): Item {
  const count = factors.length;
  if (count > 50) return items.reduce((product, item) => times(product, item));
  const last = factors[count - 1]!;
  const extents = [
    factors[0]!.shape.length === 2 ? factors[0]!.shape[0]! : ONE,
    ...factors.slice(1).map((factor) => factor.shape[0]!),
    last.shape[1] ?? ONE,
  ].map(typicalExtent);
  const plans = new Map<number, { cost: number; split: number }>();
  const plan = (from: number, to: number): { cost: number; split: number } => {
    let best = plans.get(from * 64 + to);
    if (best) return best;
    best = { cost: to - from === 1 ? 0 : Infinity, split: from };
    for (let split = from + 1; split < to; split++) {
      const scales =
        (split === from + 1 && isDiagonal(factors[from]!)) || (split === to - 1 && isDiagonal(factors[split]!));
      const own = extents[from]! * (scales ? 1 : extents[split]!) * extents[to]!;
      const cost = plan(from, split).cost + plan(split, to).cost + own;
      if (cost < best.cost) best = { cost, split };
    }
    plans.set(from * 64 + to, best);
    return best;
  };
  const build = (from: number, to: number): Item => {
    const { split } = plan(from, to);
    return to - from === 1 ? items[from]! : times(build(from, split), build(split, to));
  };
  return build(0, count);
}

/** `contract` with no product node, for small sizes and for passes that work on scalars. */
export function contractBySums(a: Node, b: Node): Node {
  const rank = a.shape.length - 1;
  return tabulate([...a.shape.slice(0, -1), ...b.shape.slice(0, -1)], [a, b], (at) =>
    total(a.shape.slice(-1), [a, b, ...at], (k) =>
      multiply(read(a, [...at.slice(0, rank), ...k]), read(b, [...at.slice(rank), ...k])),
    ),
  );
}
