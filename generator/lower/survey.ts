// Decides what one scope of a kernel computes, and in which order.
import { termsOf } from "../graph/arrays.js";
import { isImplicit } from "../graph/implicit.js";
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
  return node.op === "sum" || node.op === "largest" || node.op === "array" || node.op === "product" || isImplicit(node);
}

/** The parts of some values that the scope can compute, when indices of its own are hidden by inner loops. */
function visibleParts(needs: readonly Node[], scope: Surroundings, hidden: readonly Node[]): Node[] {
  const [pending, parts] = [new Set(needs), new Set<Node>()];
  for (const node of pending) {
    if (node.free.every((index) => scope.binds(index) && !hidden.includes(index))) parts.add(node);
    else if (takesLoops(node)) dependencies(node, scope, hidden).forEach((part) => parts.add(part));
    else if (node.op !== "index")
      node.args.slice(0, node.op === "where" ? 1 : undefined).forEach((arg) => pending.add(arg));
  }
  return [...parts];
}

/** What a demand uses. */
export function inputsOf({ loops, needs }: Demand, scope: Surroundings, outer: readonly Node[] = []): readonly Node[] {
  const [hidden, all] = [
    [...outer, ...loops.filter((index) => scope.binds(index))],
    [...loops.flatMap((index) => index.args), ...needs],
  ];
  if (hidden.length === 0) return all;
  return [...(outer.length === 0 ? (loops[0]?.args ?? []) : []), ...visibleParts(all, scope, hidden)];
}

function dependencies(node: Node, scope: Surroundings, hidden: readonly Node[] = []): readonly Node[] {
  if (node.op === "index") return [];
  if (node.op === "array")
    return termsOf(node).flatMap(({ loops, position, value }) =>
      inputsOf({ loops, needs: [value, ...position] }, scope, hidden),
    );
  const loops = boundIndices(node);
  return inputsOf({ loops, needs: loops.length > 0 ? [node.args[0]!] : node.args }, scope, hidden);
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
