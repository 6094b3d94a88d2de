import { isConstant, type Node } from "../../graph/node.js";
import { chooseFrom } from "../../spec/errors.js";
import type { Optimization } from "../../spec/problem.js";
import { normalizeId } from "../../spec/requests.js";
import { describeShape } from "../../spec/values.js";
import { code, type Code } from "../code.js";

export interface ManifoldKind {
  readonly id: string;
  readonly summary: string;
  /** The runtime's `ManifoldMaker`. */
  readonly maker: Code;
  /** What it needs of a shape, if this one will not do. */
  misfit?(shape: readonly Node[]): string | undefined;
}

function unlessTall([n, k, more]: readonly Node[]): string | undefined {
  return !n || !k || more || (isConstant(n) && isConstant(k) && k.value > n.value)
    ? "the shape [n, k] with k <= n"
    : undefined;
}

function unlessSquare(shape: readonly Node[]): string | undefined {
  return shape.length === 2 && shape[0] === shape[1] ? undefined : "the shape [n, n]";
}

export const MANIFOLDS: readonly ManifoldKind[] = [
  { id: "euclidean", summary: "Any values, of any shape", maker: code`euclidean` },
  {
    id: "sphere",
    summary: "Arrays of norm 1",
    maker: code`sphere`,
    misfit: (shape) => (shape.length === 0 ? "an array, such as shape: 3" : undefined),
  },
  { id: "stiefel", summary: "Matrices with orthonormal columns", maker: code`stiefel`, misfit: unlessTall },
  {
    id: "grassmann",
    summary: "Subspaces, each given by orthonormal columns that span it",
    maker: code`grassmann`,
    misfit: unlessTall,
  },
  { id: "orthogonal", summary: "Square matrices with orthonormal columns", maker: code`stiefel`, misfit: unlessSquare },
  { id: "rotations", summary: "Orthogonal matrices of determinant 1", maker: code`rotations`, misfit: unlessSquare },
];

export function manifoldsOf({ variables, placements }: Optimization): ManifoldKind[] {
  return placements.map(({ manifold, entry }, place) => {
    const kind = MANIFOLDS.find(({ id }) => id === normalizeId(manifold));
    if (!kind)
      throw entry.error(
        `The manifold "${manifold}" is not known.`,
        chooseFrom(
          manifold,
          MANIFOLDS.map(({ id }) => id),
        ),
      );
    const { name, shape } = variables[place]!;
    const wanted = kind.misfit?.(shape);
    if (wanted)
      throw entry.error(`"${name}" is ${describeShape(shape)}, which cannot lie on ${kind.id}.`, `It needs ${wanted}.`);
    return kind;
  });
}
