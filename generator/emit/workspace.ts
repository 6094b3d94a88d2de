// The arrays and sizes that kernels work on: their names, their type, and the function that allocates them.
import { add } from "../graph/arithmetic.js";
import { elementCount, normalize } from "../graph/indices.js";
import { requireRoom } from "../graph/limits.js";
import { isArray, isConstant, reachable, type Node } from "../graph/node.js";
import { printShape } from "../graph/print.js";
import type { Routine } from "../lower/statements.js";
import type { Kernel } from "../methods/kernel.js";
import type { Block } from "../methods/storage.js";
import type { Workbench } from "../methods/workbench.js";
import { printExpression } from "./expressions.js";
import { bracket } from "./layout.js";
import { Namer, propertyKey } from "./namer.js";
import { inputsOf } from "./usage.js";

export class WorkspaceLayout {
  /** The name of each array and size that is in use. */
  readonly names = new Map<Node, string>();
  private readonly bench: Workbench;
  /** For each allocation, the kernels that use it. */
  private readonly users = new Map<Node, Set<Kernel>>();
  private readonly kernelNames: ReadonlyMap<Kernel, string>;
  private readonly everywhere: ReadonlySet<Kernel>;

  /** `wired` are the arrays that drivers use, and `everywhere` the kernels that any driver may run. */
  constructor(
    bench: Workbench,
    routines: readonly Routine[],
    wired: readonly Node[],
    everywhere: readonly Kernel[],
    kernelNames: ReadonlyMap<Kernel, string>,
    taken: readonly string[],
  ) {
    const { storage, problem, standard } = bench;
    this.bench = bench;
    this.kernelNames = kernelNames;
    this.everywhere = new Set(everywhere);
    const used = new Set([...standard, ...wired, ...problem.sizes]);
    for (const routine of routines) {
      for (const node of inputsOf(routine)) {
        const allocation = storage.places.get(node)?.block.whole ?? node;
        used.add(node).add(allocation);
        this.users.set(allocation, (this.users.get(allocation) ?? new Set<Kernel>()).add(routine.owner));
      }
    }
    const arrays = [
      ...storage.blocks.flatMap(({ whole, parts }) => [whole, ...parts.filter(isArray)]),
      ...storage.arrays,
    ];
    const namer = new Namer([...taken, "simd", "pair", "sizes", "take", "highestOrder"]);
    for (const node of new Set([...standard, ...problem.sizes, ...arrays])) {
      if (used.has(node)) this.names.set(node, namer.claim(node.name!));
    }
    for (const { name, shape } of [...problem.variables, ...this.names.keys()]) {
      if (shape.every(isConstant))
        requireRoom(`The array ${name} of shape ${printShape(shape)}`, elementCount(shape).value);
    }
  }

  /** The one kernel for whose sake an array is allocated, if there is just one. */
  private ownerOf(allocation: Node): Kernel | undefined {
    const [owner, other] = this.users.get(allocation) ?? [];
    return other || this.bench.standard.includes(allocation) || this.everywhere.has(owner!) ? undefined : owner;
  }

  /** The kernels that have arrays of their own. */
  get owners(): Set<Kernel> {
    return new Set([...this.names.keys()].filter(isArray).flatMap((node) => this.ownerOf(node) ?? []));
  }

  private blockOf(whole: Node): Block | undefined {
    return this.bench.storage.blocks.find((block) => block.whole === whole);
  }

  private describe(node: Node): string {
    if (!isArray(node)) return "";
    const [block, place] = [this.blockOf(node), this.bench.storage.places.get(node)];
    if (!block) return place ? `${printShape(node.shape)}, a part of ${this.names.get(place.block.whole)}` : "";
    const parts = block.parts.map((part) => propertyKey(part.name!));
    return parts.length > 8 || new Set(parts).size < parts.length ? `${parts.length} values` : parts.join(", ");
  }

  /** The members of the `Workspace` interface. */
  members(): string[] {
    return [...this.names].map(([node, name]) => {
      const note = this.describe(node);
      return `readonly ${name}: ${isArray(node) ? "Float64Array" : "number"};${note && note !== name ? ` // ${note}` : ""}`;
    });
  }

  allocator(): string {
    const { storage, problem } = this.bench;
    const lengths: Node[] = [];
    const print = (length: Node): string => {
      lengths.push(length);
      return printExpression(length, (size) => this.names.get(size) ?? size.name!);
    };
    const lines = [...this.names].map(([node, name]) => {
      if (!isArray(node)) return `const ${name} = sizes[${problem.sizes.indexOf(node)}]!;`;
      const place = storage.places.get(node);
      if (place) {
        const end = normalize(add(place.offset, elementCount(node.shape)));
        return `const ${name} = ${this.names.get(place.block.whole)}.subarray(${print(place.offset)}, ${print(end)});`;
      }
      const owner = this.ownerOf(node);
      const length = print(this.blockOf(node)?.length ?? elementCount(node.shape));
      return `const ${name} = take(${length}${owner ? `, "${this.kernelNames.get(owner)}"` : ""});`;
    });
    const [sizes, arrays] = [true, false].map((isSize) => lines.filter((line) => line.includes("= sizes[") === isSize));
    const order = reachable(lengths).includes(storage.order) ? ", highestOrder: number" : "";
    const body = [
      ...sizes!,
      ...arrays!,
      `return ${bracket("{", ["simd: undefined", "pair: undefined", ...this.names.values()], "}", true)};`,
    ];
    const head = `function allocate(${sizes!.length > 0 ? "" : "_"}sizes: readonly number[], take: Allocator${order}): Workspace {`;
    return [head, ...body.map((line) => line.replace(/^/gm, "  ")), "}"].join("\n");
  }
}
