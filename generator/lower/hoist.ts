// Moves values that change rarely out of the kernels that use them, and stores values that loops would repeat.
import { freeOf, input, isArray, reachable, type Node } from "../graph/node.js";
import { rebuildExactly } from "../graph/rewrite.js";
import { assign, type Assignment } from "../methods/kernel.js";
import type { Block, Storage } from "../methods/storage.js";
import { fitsTable, lookUp, tableOf } from "./tables.js";

/** The roots, with each node that `isKept` taken from its place. If it has a loop index, that place is a table. */
export function readingTables(
  roots: readonly Node[],
  isKept: (node: Node) => boolean,
  placeOf: (node: Node) => Node,
): Node[] {
  const [images, kept] = [new Map<Node, Node>(), new Set<Node>()];
  const imageOf = (node: Node): Node => {
    const [source, args] = [node.args[0]!, node.args.map((arg) => images.get(arg)!)];
    if (kept.has(node)) return node.free.length > 0 ? lookUp(placeOf(node), node) : placeOf(node);
    const readsTable = node.op === "read" && kept.has(source) && source.free.length > 0;
    return readsTable ? lookUp(placeOf(source), source, args.slice(1)) : rebuildExactly(node, args);
  };
  for (const node of reachable(roots, (each) => !(isKept(each) && kept.add(each)))) images.set(node, imageOf(node));
  return roots.map((root) => images.get(root)!);
}

/** In a loop over pairs (i, j), a costly value that depends only on j is computed once for each j. */
export function tabulateRepeats(roots: readonly Node[]): Node[] {
  const images = new Map<Node, Node>();
  for (const node of reachable(roots)) {
    const [outermost] = freeOf(node.args);
    const args = node.args.map((arg) => {
      const image = images.get(arg)!;
      return !isArray(image) && fitsTable(image) && arg.free[0] !== outermost ? lookUp(tableOf(image), image) : image;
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
    if (node.free.length > 0) return this.keep(tableOf(node));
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
    return readingTables(
      roots,
      (node) => this.isWorthKeeping(node),
      (node) => this.keep(node),
    );
  }

  /** The step that fills it. */
  filling(): Assignment {
    return assign([...this.kept.values()], [...this.kept.keys()]);
  }
}
