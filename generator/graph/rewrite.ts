import { rebuild } from "./arrays.js";
import { sameNodes } from "./indices.js";
import { make, named, reachable, type Node } from "./node.js";

type Visit = (rebuilt: Node, original: Node) => Node;

function transform(
  roots: readonly Node[],
  build: typeof rebuild,
  visit: Visit,
  enter?: (node: Node) => boolean,
): Node[] {
  const images = new Map<Node, Node>();
  const image = (node: Node): Node => images.get(node)!;
  for (const node of reachable(roots, enter)) {
    images.set(node, visit(enter?.(node) === false ? node : build(node, node.args.map(image)), node));
  }
  return roots.map(image);
}

/** Rebuilds the graph from its leaves, passing each node through `visit`. What `visit` adds must use no new index. */
export function rewrite(roots: readonly Node[], visit: Visit): Node[] {
  return transform(roots, rebuild, visit);
}

/** `rewrite` with no simplification, for the last passes, whose work the constructors would undo. */
export function rewriteExactly(roots: readonly Node[], visit: Visit): Node[] {
  return transform(roots, rebuildExactly, visit);
}

export function rebuildExactly(node: Node, args: readonly Node[]): Node {
  if (sameNodes(args, node.args)) return node;
  const rebuilt = make(node.op, args, node);
  return node.name === undefined ? rebuilt : named(rebuilt, node.name);
}

/** Puts other values in the place of whole nodes. */
export function replace(roots: readonly Node[], replacements: ReadonlyMap<Node, Node>): Node[] {
  const visit: Visit = (rebuilt, original) => replacements.get(original) ?? rebuilt;
  return transform(roots, rebuild, visit, (node) => !replacements.has(node));
}

export function pairUp<Value>(keys: readonly Node[], values: readonly Value[]): Map<Node, Value> {
  return new Map(keys.map((key, place) => [key, values[place]!]));
}

/** base^exponent for a whole exponent from 1 up, by squaring, in nodes that `times` makes. */
export function repeatedProduct<Item>(base: Item, exponent: number, times: (a: Item, b: Item) => Item): Item {
  if (exponent === 1) return base;
  if (exponent % 2 === 1) return times(repeatedProduct(base, exponent - 1, times), base);
  const half = repeatedProduct(base, exponent / 2, times);
  return times(half, half);
}
