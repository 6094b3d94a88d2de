import type { Node } from "../graph/node.js";
import type { Store } from "../methods/kernel.js";

export function rootsOf(stores: readonly Store[]): Node[] {
  return stores.flatMap(({ value, position, loops }) => [value, ...position, ...loops]);
}

/** The stores after a pass over their graph. */
export function transformStores(stores: readonly Store[], pass: (roots: Node[]) => Node[]): Store[] {
  const images = pass(rootsOf(stores));
  let place = 0;
  const next = (): Node => images[place++]!;
  return stores.map(({ target, position, loops }) => ({
    target,
    value: next(),
    position: position.map(next),
    loops: loops.map(next),
  }));
}
