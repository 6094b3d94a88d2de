// Writes out the loops of a step that is small and of fixed size, so that its values can stay in registers.
import { addAll } from "../graph/arithmetic.js";
import { array, read, substitute, sumOver, termsOf, type Term } from "../graph/arrays.js";
import { evaluateWithin } from "../graph/evaluate.js";
import { elementCount, positionsIn } from "../graph/indices.js";
import { contractBySums } from "../graph/matrices.js";
import { constant, isArray, isConstant, named, ONE, reachable, type Node } from "../graph/node.js";
import { apply } from "../graph/operations.js";
import { rewrite } from "../graph/rewrite.js";
import type { Store } from "../methods/kernel.js";
import { rootsOf, transformStores } from "./stores.js";

const [MOST_POINTS, MOST_OPERATIONS] = [64, 1500];

function isSmall(stores: readonly Store[]): boolean {
  const counts = new Map<Node, number>();
  const count = (points: Node): number => {
    if (!counts.has(points))
      counts.set(points, (points.depends === 0 ? evaluateWithin(points, new Map(), 2000) : undefined) ?? Infinity);
    return counts.get(points)! > MOST_POINTS ? Infinity : counts.get(points)!;
  };
  let operations = 0;
  for (const { target, position, loops } of stores) {
    operations += count(position.length === 0 ? elementCount(target.shape) : sumOver(loops, ONE));
  }
  for (const node of reachable(rootsOf(stores))) {
    if (node.args.length === 0 || node.op === "term") continue;
    const points = count(sumOver(node.free, elementCount(node.shape)));
    const each = node.op === "product" ? 2 * count(node.args[0]!.shape.at(-1)!) : node.type === "integer" ? 0.01 : 1;
    if ((operations += points * each) > MOST_OPERATIONS) return false;
  }
  return operations <= MOST_OPERATIONS;
}

function valuesOf({ args: [from, to] }: Node): Node[] {
  return Array.from({ length: Math.max(to!.value - from!.value, 0) }, (_, step) => constant(from!.value + step));
}

const isFixed = (index: Node): boolean => index.args.every(isConstant);

function expandTerm<Item extends Term>(term: Item): Item[] {
  const [index, ...inner] = term.loops;
  if (!index || !isFixed(index)) return [term];
  return valuesOf(index).flatMap((at) => {
    const [value, ...rest] = substitute([term.value, ...term.position, ...inner], new Map([[index, at]]));
    return expandTerm({
      ...term,
      value: value!,
      position: rest.slice(0, term.position.length),
      loops: rest.slice(term.position.length),
    });
  });
}

/** Writes out the loops whose ends are known. Those inside them may then become known. */
function expandNode(node: Node): Node {
  const [body, index] = node.args as [Node, Node];
  if (node.op === "product") return contractBySums(body, index);
  if (node.op === "array") return array(node.shape, termsOf(node).flatMap(expandTerm));
  if ((node.op !== "sum" && node.op !== "largest") || !isFixed(index)) return node;
  const terms = valuesOf(index).map((at) => substitute([body], new Map([[index, at]]))[0]!);
  const result = node.op === "sum" ? addAll(terms) : terms.reduce((a, b) => apply("max", a, b));
  return node.name === undefined ? result : named(result, node.name);
}

export function unroll(stores: readonly Store[]): readonly Store[] {
  if (!isSmall(stores)) return stores;
  const single = stores.flatMap((store) => {
    if (!isArray(store.value)) return expandTerm(store);
    return positionsIn(store.target.shape).map((position) => ({
      ...store,
      position,
      value: read(store.value, position),
    }));
  });
  return transformStores(single, (roots) => {
    for (let rounds = 0; rounds < 20; rounds++) {
      const next = rewrite(roots, expandNode);
      if (next.every((node, place) => node === roots[place])) break;
      roots = next;
    }
    return roots;
  });
}
