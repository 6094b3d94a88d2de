// What can be read off a graph's form. Each answer errs on the safe side: a property is reported only when it is certain.
import { Depends, isConstant, isStatic, reachable, STATE, type Node } from "../graph/node.js";
import { choice, OPERATIONS } from "../graph/operations.js";

/** A bound on the degree of a polynomial in the inputs that `mask` selects; Infinity if it is none. */
export function degree(root: Node, mask: number): number {
  const degrees = new Map<Node, number>();
  const of = (node: Node): number => degrees.get(node) ?? 0;
  const derive = (node: Node): number => {
    const [a, b] = node.args as [Node, Node];
    if (node.op === "input") return 1;
    if (node.op === "multiply" || node.op === "product") return of(a) + of(b);
    if (node.op === "divide") return of(b) === 0 ? of(a) : Infinity;
    if (node.op === "power")
      return isConstant(b) && Number.isInteger(b.value) && b.value > 0 ? of(a) * b.value : Infinity;
    const isLinear = ["add", "subtract", "negate", "where", "read", "sum", "array", "term"].includes(node.op);
    return isLinear ? node.args.reduce((highest, arg) => Math.max(highest, of(arg)), 0) : Infinity;
  };
  for (const node of reachable([root])) if (node.depends & mask) degrees.set(node, derive(node));
  return of(root);
}

/** An operation with a corner or a jump that the motion can cross, if there is one. */
export function findKink(roots: readonly Node[]): Node | undefined {
  const nodes = reachable(roots, (node) => !isStatic(node) && node.op !== "largest");
  return nodes.find((node) => !isStatic(node) && OPERATIONS.get(node.op)?.kinked);
}

/** The first operation that ties coordinates to momenta in a way other than adding them. */
function findCoupling(hamiltonian: Node): Node {
  const mixes = (node: Node): boolean => (node.depends & STATE) === STATE;
  const isLinear = (node: Node): boolean =>
    ["add", "subtract", "negate", "sum"].includes(node.op) ||
    (node.op === "multiply" && node.args.some(isStatic)) ||
    (node.op === "divide" && isStatic(node.args[1]!)) ||
    (choice(node) !== undefined && isStatic(choice(node)![0]));
  return reachable([hamiltonian], isLinear).find((node) => mixes(node) && !isLinear(node)) ?? hamiltonian;
}

export interface HamiltonianStructure {
  /** Undefined if H = T(p, t) + U(q, t); otherwise a term that prevents it. */
  readonly coupling: Node | undefined;
  /** Whether the velocities are affine in the momenta, with factors that depend only on parameters. */
  readonly constantMass: boolean;
  readonly timeDependent: boolean;
}

export function hamiltonianStructure(
  hamiltonian: Node,
  velocities: readonly Node[],
  forces: readonly Node[],
): HamiltonianStructure {
  const uses = (nodes: readonly Node[], mask: number): boolean => nodes.some((node) => (node.depends & mask) !== 0);
  const separable = !uses(velocities, Depends.coordinate) && !uses(forces, Depends.momentum);
  return {
    coupling: separable ? undefined : findCoupling(hamiltonian),
    constantMass:
      !uses(velocities, Depends.coordinate | Depends.time) && velocities.every((rate) => degree(rate, STATE) <= 1),
    timeDependent: uses([hamiltonian], Depends.time),
  };
}

/** The forms of invariant that whole families of methods keep to rounding. */
export type InvariantForm = "linear" | "bilinear" | "quadratic";

/** "bilinear" is affine in the coordinates and in the momenta, as angular momentum is. */
export function invariantForm(invariant: Node): InvariantForm | undefined {
  const total = degree(invariant, STATE);
  if (invariant.depends & Depends.time || total > 2) return undefined;
  if (total <= 1) return "linear";
  return degree(invariant, Depends.coordinate) <= 1 && degree(invariant, Depends.momentum) <= 1
    ? "bilinear"
    : "quadratic";
}
