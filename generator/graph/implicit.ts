// Arrays that an algorithm finds: the inverse and the determinant of a matrix, and the root of an equation.
import { attachments, make, reachable, TWO, type Node } from "./node.js";
import { isRoutine } from "./routines.js";

/** residual(unknown, known) = 0, for flat vectors. Its formulas use no other inputs but sizes and parameters. */
export interface Equation {
  readonly known: Node;
  readonly unknown: Node;
  readonly residual: Node;
  /** What Newton's method subtracts from the unknown. */
  readonly correction: Node;
  /** How the root changes when the known values change by `knownChange`. */
  readonly change: Node;
  readonly knownChange: Node;
}

export function inverseOf(matrix: Node): Node {
  return make("inverse", [matrix], { shape: matrix.shape });
}

/** The determinant, and its logarithm. */
export function determinantOf(matrix: Node): Node {
  return make("determinant", [matrix], { shape: [TWO] });
}

export function rootOf(equation: Equation, known: Node): Node {
  attachments().set(equation.unknown.id, equation);
  return make("root", [known], { shape: equation.unknown.shape, value: equation.unknown.id });
}

export function equationOf(root: Node): Equation {
  return attachments().get(root.value) as Equation;
}

export function isImplicit(node: Node): boolean {
  return node.op === "inverse" || node.op === "determinant" || node.op === "root" || isRoutine(node);
}

/** The inputs that some formulas use: in their shapes and their equations too. */
export function inputsUsedBy(roots: readonly Node[]): Node[] {
  const nodes = reachable(roots);
  const inner = nodes
    .filter(({ op }) => op === "root")
    .map(equationOf)
    .flatMap(({ correction, known, unknown }) =>
      inputsUsedBy([correction]).filter((node) => node !== known && node !== unknown),
    );
  return reachable([...nodes, ...inner, ...nodes.flatMap(({ shape }) => shape)]).filter(({ op }) => op === "input");
}
