import { Depends, input, type Node } from "../graph/node.js";
import type { Problem } from "../spec/problem.js";
import { Storage, type Block } from "./storage.js";

/** What the methods of one module share: the problem, the blocks that every driver knows, and common kernels. */
export class Workbench<Kind extends Problem = Problem> {
  readonly problem: Kind;
  /** Set for a system that is derived from the spec's. It has its own point and result, and shares all else. */
  readonly parent: Workbench | undefined;
  /** Whether it is its parent with the variational equations. */
  isTangent = false;
  readonly storage: Storage;
  readonly point: Block;
  readonly result: Block;
  readonly value: Node;
  readonly time: Node;
  readonly h: Node;
  /** The time of grid point 0, and the number of the current grid point. */
  readonly origin: Node;
  readonly gridPoint: Node;
  /** The arrays that the runtime knows by name. */
  readonly standard: readonly Node[];
  private readonly made = new Map<unknown, unknown>();

  constructor(problem: Kind, { parent, name }: { readonly parent?: Workbench; readonly name?: string } = {}) {
    const storage = parent?.storage ?? new Storage();
    const scalar = (key: "value" | "h" | "origin" | "gridPoint"): Node => parent?.[key] ?? input(key, Depends.other);
    [this.problem, this.parent, this.storage] = [problem, parent, storage];
    [this.value, this.h, this.origin, this.gridPoint] = [
      scalar("value"),
      scalar("h"),
      scalar("origin"),
      scalar("gridPoint"),
    ];
    this.point = storage.block(name ?? "point", problem.variables);
    this.result = storage.blockLike(
      name ? `${name}Result` : "result",
      problem.variables,
      (node) => `result_${node.name}`,
    );
    this.time = parent?.time ?? (problem.kind === "dynamics" ? problem.time : input("t", Depends.time));
    if (!parent) {
      storage.block(
        "parameters",
        problem.parameters.map(({ node }) => node),
      );
      storage.block("value", [this.value]);
      storage.block("clock", [this.time, this.h, this.origin, this.gridPoint]);
    }
    this.standard = parent?.standard ?? storage.blocks.map(({ whole }) => whole);
  }

  /** Another problem in the same variables, on the same blocks, with kernels of its own. */
  restated(problem: Kind): Workbench<Kind> {
    return Object.assign(Object.create(this) as Workbench<Kind>, { problem, made: new Map() });
  }

  /** Builds a part of the module the first time that it is asked for. */
  shared<Part>(build: (bench: Workbench<Kind>) => Part, key: unknown = build): Part {
    if (!this.made.has(key)) this.made.set(key, build(this));
    return this.made.get(key) as Part;
  }
}
