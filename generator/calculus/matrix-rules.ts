// The derivatives of the arrays that the runtime computes from matrices.
import { add, addAll, multiply, subtract } from "../graph/arithmetic.js";
import { entrywise, innerProduct, opposite, read } from "../graph/arrays.js";
import { fromRealForm, realForm } from "../graph/complex.js";
import { inverseOf } from "../graph/implicit.js";
import { chainProduct, transpose } from "../graph/matrices.js";
import { ONE, ZERO, type Node } from "../graph/node.js";
import { along, applicationOf, SPECTRAL_SUMS } from "../graph/routines.js";
import { flatten } from "../graph/tuples.js";

export interface MatrixRule {
  /** The node's change, from those of its arguments. */
  forward(change: (argument: Node) => Node): Node;
  /** Each argument with what the node's adjoint adds to its own. */
  reverse(adjoint: Node): (readonly [argument: Node, share: () => Node])[];
}

const times = (factor: Node, a: Node): Node => entrywise([factor, a], multiply);

function inverseRule(node: Node): MatrixRule {
  const a = node.args[0]!;
  return {
    forward: (change) => opposite(chainProduct([node, change(a), node])),
    reverse: (adjoint) => [[a, () => opposite(chainProduct([transpose(node), adjoint, transpose(node)]))]],
  };
}

/** d logdet(A) = trace(inv(A)*dA) */
function determinantRule(node: Node): MatrixRule {
  const a = node.args[0]!;
  const [value, slope] = [read(node, [ZERO]), transpose(inverseOf(a))];
  return {
    forward(change) {
      const rate = innerProduct(slope, change(a));
      return flatten([multiply(value, rate), rate]);
    },
    reverse: (adjoint) => [[a, () => times(add(multiply(read(adjoint, [ZERO]), value), read(adjoint, [ONE])), slope)]],
  };
}

/** The same in parts, where u + iv is the transpose of inv(x + iy). */
function complexDeterminantRule(node: Node): MatrixRule {
  const [x, y] = node.args as [Node, Node];
  const [u, v] = fromRealForm(inverseOf(realForm([x, y])), x.shape).map(transpose) as [Node, Node];
  return {
    forward: (change) =>
      flatten([
        subtract(innerProduct(u, change(x)), innerProduct(v, change(y))),
        add(innerProduct(v, change(x)), innerProduct(u, change(y))),
      ]),
    reverse(adjoint) {
      const [real, imaginary] = [read(adjoint, [ZERO]), read(adjoint, [ONE])];
      return [
        [x, () => entrywise([times(real, u), times(imaginary, v)], add)],
        [y, () => entrywise([times(imaginary, u), times(real, v)], subtract)],
      ];
    },
  };
}

/**
 * A change of the matrix is one more direction. And trace(G*Df(A)[E, ...]) is symmetric in G and all the directions, so the
 * transposed adjoint takes the place of the one that it is asked for.
 */
function functionRule(node: Node): MatrixRule {
  const [application, directions] = applicationOf(node);
  const movers = [...directions, application.matrix];
  const withOne = (place: number, other: Node): Node => along(application, directions.toSpliced(place, 1, other));
  return {
    forward: (change) =>
      entrywise(
        movers.map((mover, place) => withOne(place, change(mover))),
        (...terms) => addAll(terms),
      ),
    reverse: (adjoint) => movers.map((mover, place) => [mover, () => transpose(withOne(place, transpose(adjoint)))]),
  };
}

/** d trace(f(A)) = trace(f'(A)*dA) */
function sumRule({ op, args }: Node): MatrixRule {
  const [matrix, spectrum] = args as [Node, Node];
  const slope = transpose(
    along({ name: SPECTRAL_SUMS[op as keyof typeof SPECTRAL_SUMS], width: ONE, matrix, spectrum }, []),
  );
  return {
    forward: (change) => flatten([innerProduct(slope, change(matrix))]),
    reverse: (adjoint) => [[matrix, () => times(read(adjoint, [ZERO]), slope)]],
  };
}

export function matrixRuleOf(node: Node): MatrixRule | undefined {
  if (node.op === "inverse") return inverseRule(node);
  if (node.op === "determinant") return determinantRule(node);
  if (node.op === "complexLogDeterminant") return complexDeterminantRule(node);
  if (node.op.endsWith("Along")) return functionRule(node);
  return node.op in SPECTRAL_SUMS ? sumRule(node) : undefined;
}
