// Moves values that change rarely out of the kernels that use them, and stores values that loops would repeat.
import { rawArray, rawRead } from "../graph/arrays.js";
import { freeOf, HEAVY, input, isArray, reachable, ZERO, type Node } from "../graph/node.js";
import { rebuildExactly } from "../graph/rewrite.js";
import { assign, type Assignment } from "../methods/kernel.js";
import type { Block, Storage } from "../methods/storage.js";

/** Whether a scalar is costly and has one index, which runs over a whole axis. */
function fitsTable(node: Node): boolean {
  const [index, ...others] = node.free;
  const isValue = !isArray(node) && node.op !== "term" && node.type !== "boolean";
  return isValue && node.weight >= HEAVY && index?.args[0] === ZERO && others.length === 0;
}

function tableOf(node: Node): Node {
  return rawArray(node.free[0]!.args.slice(1), [{ loops: node.free, position: node.free, value: node }]);
}

/** In a loop over pairs (i, j), a costly value that depends only on j is computed once for each j. */
export function tabulateRepeats(roots: readonly Node[]): Node[] {
  const images = new Map<Node, Node>();
  for (const node of reachable(roots)) {
    const [outermost] = freeOf(node.args);
    const args = node.args.map((arg) => {
      const image = images.get(arg)!;
      return fitsTable(image) && arg.free[0] !== outermost ? rawRead(tableOf(image), image.free) : image;
    });
    images.set(node, rebuildExactly(node, args));
  }
  return roots.map((root) => images.get(root)!);
}

/** Values that depend only on the inputs in a mask, each with the place where it is kept. */
export class Cache {
  private readonly kept = new Map<Node, Node>();
  private scalars: Block | undefined;
  private readonly storage: Storage;
  private readonly name: string;
  private readonly accepts: (node: Node) => boolean;

  constructor(storage: Storage, name: string, accepts: (node: Node) => boolean) {
    this.storage = storage;
    this.name = name;
    this.accepts = accepts;
  }

  private isWorthKeeping(node: Node): boolean {
    if (node.op === "input" || node.op === "constant" || node.op === "term" || !this.accepts(node)) return false;
    if (node.free.length > 0) return fitsTable(node);
    if (node.op === "read") return node.args[0]!.op !== "input";
    return isArray(node) || node.type === "real" || node.op === "sum";
  }

  private keep(node: Node): Node {
    if (node.free.length > 0) return rawRead(this.keep(tableOf(node)), node.free);
    if (!this.kept.has(node)) {
      const { name = this.name, shape, type } = node;
      const place = isArray(node)
        ? this.storage.array(name, shape, type)
        : this.storage.append((this.scalars ??= this.storage.block(this.name)), input(name, node.depends, { type }));
      this.kept.set(node, place);
    }
    return this.kept.get(node)!;
  }

  /** The roots, reading from the cache wherever they can. */
  extract(roots: readonly Node[]): Node[] {
    const images = new Map<Node, Node>();
    for (const node of reachable(roots, (each) => !this.isWorthKeeping(each))) {
      images.set(
        node,
        this.isWorthKeeping(node)
          ? this.keep(node)
          : rebuildExactly(
              node,
              node.args.map((arg) => images.get(arg)!),
            ),
      );
    }
    return roots.map((root) => images.get(root)!);
  }

  /** The step that fills it. */
  filling(): Assignment {
    return assign([...this.kept.values()], [...this.kept.keys()]);
  }
}
