// The vectors that L-BFGS remembers, and the one pass over them that takes most of its time.
import { add, addAll, multiply } from "../../graph/arithmetic.js";
import { rawRead, sumOver } from "../../graph/arrays.js";
import { chooseIndex } from "../../graph/indices.js";
import { constant, Depends, input, isConstant, ZERO, type Node } from "../../graph/node.js";
import { apply } from "../../graph/operations.js";
import { lengthOf } from "../../graph/tuples.js";
import { code, object, type Code } from "../code.js";
import { assign, laneIndex, type Kernel, type Store } from "../kernel.js";
import type { Workbench } from "../workbench.js";

/** Up to this length the pass is written out, in TypeScript. */
const SHORT = 16;

/** The runtime's `History`, with room for so many pairs. */
export function historyOf({ problem, storage }: Workbench, pairs: number): Code {
  const given = lengthOf(problem.variables);
  const isShort = isConstant(given) && given.value <= SHORT;
  // A long vector is padded with zeros, and goes four entries at a time: two sums of two lanes.
  const rounds = apply("floorDivide", add(given, constant(3)), constant(4));
  const length = isShort ? given : multiply(constant(4), rounds);
  const vectors = storage.array("history", [multiply(constant(2 * pairs + 2), length)]);
  const [factor, product] = [input("factor", Depends.other), input("product", Depends.other)];
  const args = ["target", "source", "added", "other"].map((name) => input(name, Depends.other, { type: "integer" }));
  const [target, source, added, other] = args as [Node, Node, Node, Node];

  const [lane, round] = [laneIndex(), chooseIndex(ZERO, isShort ? given : rounds, [])];
  const loops = isShort ? [round] : [lane, round];
  const first = add(multiply(constant(4), round), lane);
  const places = isShort ? [round] : [first, add(first, constant(2))];
  const entry = (start: Node, at: Node): Node => rawRead(vectors, [add(start, at)]);
  const sum = (at: Node): Node => add(entry(source, at), multiply(factor, entry(added, at)));
  const stores = places.map((at): Store => ({ target: vectors, loops, position: [add(target, at)], value: sum(at) }));
  const total = addAll(places.map((at) => sumOver(loops, multiply(sum(at), entry(other, at)))));
  const pass: Kernel = {
    name: "addAndMultiply",
    summary: "target = source + factor*added, and product = target.other, for the vectors that start at these places.",
    args,
    steps: [{ kind: "assign", stores: [...stores, ...assign([product], [total]).stores] }],
    twin: isShort ? undefined : "default",
  };
  const numbers = storage.block("passNumbers", [factor, product]).whole;
  return object({ pairs, pass, vectors: code`(w) => w.${vectors}`, numbers: code`(w) => w.${numbers}` });
}
