// The arrays of a module's workspace.
import { add } from "../graph/arithmetic.js";
import { elementCount, normalize } from "../graph/indices.js";
import { Depends, input, ZERO, type Node } from "../graph/node.js";

/** A flat array that holds its parts one after another. Drivers see the whole, and kernels the parts. */
export interface Block {
  readonly whole: Node;
  readonly parts: Node[];
  length: Node;
}

export interface Place {
  readonly block: Block;
  readonly offset: Node;
}

export class Storage {
  readonly blocks: Block[] = [];
  readonly arrays: Node[] = [];
  readonly places = new Map<Node, Place>();
  /** The highest order of a Taylor series, chosen when a workspace is made. */
  readonly order = input("highestOrder", Depends.size, { type: "integer", value: 20 });

  block(name: string, parts: readonly Node[] = []): Block {
    const block: Block = { whole: input(name, Depends.other, { shape: [ZERO] }), parts: [], length: ZERO };
    this.blocks.push(block);
    parts.forEach((part) => this.append(block, part));
    return block;
  }

  /** A block with a part of the same shape for each of the nodes. */
  blockLike(name: string, nodes: readonly Node[], label = (node: Node): string => `${name}_${node.name}`): Block {
    return this.block(
      name,
      nodes.map((node) => input(label(node), Depends.other, { shape: node.shape })),
    );
  }

  append(block: Block, part: Node): Node {
    this.places.set(part, { block, offset: block.length });
    block.parts.push(part);
    block.length = normalize(add(block.length, elementCount(part.shape)));
    return part;
  }

  /** An array of its own. If just one kernel uses it, it takes room only where that kernel runs. */
  array(name: string, shape: readonly Node[], type: Node["type"] = "real"): Node {
    const node = input(name, Depends.other, { shape, type });
    this.arrays.push(node);
    return node;
  }
}
