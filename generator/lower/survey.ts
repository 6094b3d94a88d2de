// Decides what one scope of a kernel computes, and in which order.
import { termsOf } from "../graph/arrays.js";
import { boundIndices, byId, type Node } from "../graph/node.js";

/** Some values to be used at each point of some loops. */
export interface Demand {
  readonly loops: readonly Node[];
  readonly needs: readonly Node[];
}

export interface Survey {
  /** What the scope computes, with arguments first. */
  readonly own: readonly Node[];
  /** Whether a value is used more than once, or inside a loop or a branch. */
  isShared(node: Node): boolean;
  /** How many loops must run, one after another, before the values are known. */
  stage(nodes: readonly Node[]): number;
}

export interface Surroundings {
  binds(index: Node): boolean;
  knows(node: Node): boolean;
}

export function takesLoops(node: Node): boolean {
  return node.op === "sum" || node.op === "largest" || node.op === "array" || node.op === "product";
}

/** What a demand uses. Nothing leaves a loop whose index hides one of the scope's own. */
export function inputsOf({ loops, needs }: Demand, scope: Surroundings): readonly Node[] {
  if (loops.some((index) => scope.binds(index))) return loops[0]!.args;
  return [...loops.flatMap((index) => index.args), ...needs];
}

function dependencies(node: Node, scope: Surroundings): readonly Node[] {
  if (node.op === "index") return [];
  if (node.op === "array") {
    return termsOf(node).flatMap(({ loops, position, value }) =>
      inputsOf({ loops, needs: [value, ...position] }, scope),
    );
  }
  const loops = boundIndices(node);
  return loops.length > 0 ? inputsOf({ loops, needs: [node.args[0]!] }, scope) : node.args;
}

/**
 * A scope computes every value whose indices it binds, so nothing is repeated in a loop that does not change it. What
 * only one branch of one `where` needs is left to that branch.
 */
export function survey(demands: readonly Demand[], scope: Surroundings): Survey {
  const uses = new Map<Node, number>();
  const branches = new Map<Node, string>();
  const edges = new Map<Node, readonly Node[]>();
  const use = (node: Node, weight: number, branch: string): void => {
    uses.set(node, (uses.get(node) ?? 0) + weight);
    branches.set(node, (branches.get(node) ?? branch) === branch ? branch : "");
  };
  for (const demand of demands)
    for (const node of inputsOf(demand, scope)) use(node, demand.loops.length > 0 ? 2 : 1, "");

  const pending = new Set(uses.keys());
  for (const node of pending) {
    if (scope.knows(node)) continue;
    edges.set(node, dependencies(node, scope));
    for (const arg of edges.get(node)!) pending.add(arg);
  }
  const nodes = [...edges.keys()].sort(byId);
  const own = new Set<Node>();
  for (const node of nodes.toReversed()) {
    const isBound = node.free.every((index) => scope.binds(index));
    if (isBound && branches.get(node) === "") own.add(node);
    edges.get(node)!.forEach((arg, place) => {
      const opensBranch = isBound && node.op === "where" && place > 0;
      use(arg, own.has(node) && !takesLoops(node) ? 1 : 2, opensBranch ? `${node.id} ${place}` : branches.get(node)!);
    });
  }

  const stages = new Map<Node, number>();
  const stage = (args: readonly Node[]): number => args.reduce((last, arg) => Math.max(last, stages.get(arg) ?? 0), 0);
  for (const node of nodes) stages.set(node, stage(edges.get(node)!) + Number(own.has(node) && takesLoops(node)));
  return { own: [...own].reverse(), isShared: (node) => uses.get(node)! > 1, stage };
}
