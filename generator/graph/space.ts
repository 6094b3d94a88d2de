// Vectors and rotations in three dimensions.
import { multiply, subtract } from "./arithmetic.js";
import { read, tabulate } from "./arrays.js";
import { constant, type Node } from "./node.js";
import { rowAt } from "./tuples.js";

export function isTriple(shape: readonly Node[]): boolean {
  return shape.length === 1 && shape[0] === constant(3);
}

export function crossProduct(a: Node, b: Node): Node {
  return tabulate(a.shape, [a, b], ([i]) => {
    const [j, k] = [1, 2].map((ahead) => [constant((i!.value + ahead) % 3)]) as [Node[], Node[]];
    return subtract(multiply(read(a, j), read(b, k)), multiply(read(a, k), read(b, j)));
  });
}

export function rowsOf(matrix: Node): Node[] {
  return [0, 1, 2].map((row) => rowAt(matrix, constant(row)));
}

/** matrix*hat(axis) */
export function timesHat(matrix: Node, axis: Node): Node {
  const rows = rowsOf(matrix).map((row) => crossProduct(row, axis));
  return tabulate(matrix.shape, [matrix, axis], ([i, j]) => read(rows[i!.value]!, [j!]));
}
