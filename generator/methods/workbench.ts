import { Depends, input, type Node } from "../graph/node.js";
import type { Problem } from "../spec/problem.js";
import { Storage, type Block } from "./storage.js";

/** What the methods of one module share: the problem, the blocks that every driver knows, and common kernels. */
export class Workbench<Kind extends Problem = Problem> {
  readonly problem: Kind;
  readonly storage = new Storage();
  readonly result: Block;
  readonly value = input("value", Depends.other);
  readonly h = input("h", Depends.other);
  /** The time of grid point 0, and the number of the current grid point. */
  readonly origin = input("origin", Depends.other);
  readonly gridPoint = input("gridPoint", Depends.other);
  /** The arrays that the runtime knows by name. */
  readonly standard: readonly Node[];
  private readonly made = new Map<unknown, unknown>();

  constructor(problem: Kind) {
    const { storage } = this;
    const time = problem.kind === "dynamics" ? problem.time : input("t", Depends.time);
    const parameters = problem.parameters.map(({ node }) => node);
    this.problem = problem;
    storage.block("parameters", parameters);
    storage.block("point", problem.variables);
    this.result = storage.blockLike("result", problem.variables);
    storage.block("value", [this.value]);
    storage.block("clock", [time, this.h, this.origin, this.gridPoint]);
    this.standard = storage.blocks.map(({ whole }) => whole);
  }

  /** Builds a part of the module the first time that it is asked for. */
  shared<Part>(build: (bench: Workbench<Kind>) => Part): Part {
    if (!this.made.has(build)) this.made.set(build, build(this));
    return this.made.get(build) as Part;
  }
}
