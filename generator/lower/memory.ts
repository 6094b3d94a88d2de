// Where a kernel's inputs and targets live: in an array of the workspace, or in locals for the length of the kernel.
import { add } from "../graph/arithmetic.js";
import { flatPosition, normalize } from "../graph/indices.js";
import { isArray, isConstant, make, reachable, type Node } from "../graph/node.js";
import type { Assignment, Store } from "../methods/kernel.js";
import type { Storage } from "../methods/storage.js";
import { local, type Statement } from "./statements.js";
import { rootsOf } from "./stores.js";

const [MOST_LOCALS, REGISTERS] = [400, 16];

interface Cell {
  readonly array: Node;
  readonly position: Node;
  readonly local: Node;
  written: boolean;
}

/** The inputs and targets of which the stores touch only fixed entries. */
function fixedInputs(stores: readonly Store[]): Set<Node> {
  const nodes = reachable(rootsOf(stores));
  const fixed = new Set([...nodes.filter((node) => node.op === "input"), ...stores.map((store) => store.target)]);
  for (const { op, args } of nodes) {
    if (op !== "read" || !args.slice(1).every(isConstant)) args.filter(isArray).forEach((arg) => fixed.delete(arg));
  }
  for (const { target, position, value } of stores) {
    if (isArray(value)) fixed.delete(value);
    if (isArray(value) || !position.every(isConstant)) fixed.delete(target);
  }
  return fixed;
}

/**
 * What a kernel holds in locals while it repeats. What a step overwrites stays in its array unless it fits the
 * registers: the stores keep V8 from putting off the work that leads to them, which would spill more.
 */
export function heldInLocals(steps: readonly Assignment[]): Set<Node> {
  const held = fixedInputs(steps.flatMap(({ stores }) => stores));
  const overwritten = steps
    .flatMap(({ stores, reads }) => (reads ? [] : stores))
    .filter(({ target }) => held.has(target));
  if (overwritten.length > REGISTERS) for (const { target } of overwritten) held.delete(target);
  return held;
}

export class Memory {
  readonly storage: Storage;
  private readonly promoted: ReadonlySet<Node>;
  private readonly cells = new Map<Node, Cell>();

  /** The entries of `promoted` are held in locals. */
  constructor(storage: Storage, promoted: ReadonlySet<Node>) {
    this.storage = storage;
    this.promoted = promoted;
  }

  /** Whether an input is a scalar that must be read from a block. */
  holdsScalar(node: Node): boolean {
    return !isArray(node) && this.storage.places.has(node);
  }

  private locate(source: Node, at: readonly Node[]): { entry: Node; cell: Cell | undefined } {
    const place = isArray(source) ? undefined : this.storage.places.get(source)!;
    const flat = flatPosition(source.shape, at);
    const [array, position] = place ? [place.block.whole, add(place.offset, flat)] : [source, normalize(flat)];
    const entry = make("read", [array, position], { type: source.type });
    if (this.promoted.has(source) && !this.cells.has(entry) && this.cells.size < MOST_LOCALS) {
      const name = [source.name, ...at.map((index) => index.value)].join("_");
      this.cells.set(entry, { array, position, local: local(name, source.type), written: false });
    }
    return { entry, cell: this.cells.get(entry) };
  }

  load(source: Node, at: readonly Node[]): Node {
    const { entry, cell } = this.locate(source, at);
    return cell?.local ?? entry;
  }

  store(target: Node, at: readonly Node[], value: Node, adds: boolean): Statement {
    const { entry, cell } = this.locate(target, at);
    if (!cell) return { kind: "store", array: entry.args[0]!, position: entry.args[1]!, value, adds };
    cell.written = true;
    return { kind: "assign", local: cell.local, value, adds };
  }

  /** The body, after the loads of its locals and before the stores of those that it changed. */
  surround(body: readonly Statement[]): Statement[] {
    const cells = [...this.cells];
    return [
      ...cells.map(([value, cell]): Statement => ({
        kind: "declare",
        local: cell.local,
        value,
        mutable: cell.written,
      })),
      ...body,
      ...cells
        .filter(([, cell]) => cell.written)
        .map(([, { array, position, local: value }]): Statement => ({
          kind: "store",
          array,
          position,
          value,
          adds: false,
        })),
    ];
  }
}
