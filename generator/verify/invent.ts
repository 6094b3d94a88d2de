// Seeded stand-ins for the sizes and values that a spec leaves to its callers.
import { entryCount } from "../../templates/runtime/model.js";
import { uniformNumbers } from "../../templates/runtime/random.js";
import { asDefinite } from "../calculus/sample.js";
import type { Node } from "../graph/node.js";
import type { Problem } from "../spec/problem.js";
import type { Fallback } from "../spec/valuation.js";

/** Each is smaller than the one before, as k is than n in an n by k matrix. */
const SIZES = [6, 4, 3, 2];

export function withAllSizes(problem: Problem, given: ReadonlyMap<Node, number>): Map<Node, number> {
  return new Map(problem.sizes.map((size, place) => [size, given.get(size) ?? SIZES[place] ?? 2]));
}

/**
 * A large diagonal makes a symmetric matrix positive definite. From attempt 2 on every square matrix gets one, which gives it
 * a logarithm.
 */
function asParameter(node: Node, shape: readonly number[], entries: Float64Array, attempt: number): Float64Array {
  const width = node.complex ? 2 : 1;
  const n = shape.at(-width)!;
  const isSquare = shape.length > width && shape.at(-width - 1) === n && node.type === "real";
  return node.symmetric || (isSquare && attempt >= 2) ? asDefinite(node, shape, entries) : entries;
}

/** Scalars are positive, as masses and lengths are. Arrays have both signs in attempt 0, and are ever smaller after it. */
export function inventor(problem: Problem, attempt: number, invented: Set<Node>): Fallback {
  const uniform = uniformNumbers(attempt);
  return (node, shape) => {
    invented.add(node);
    const isSigned = attempt === 0 && shape.length > 0 && (shape.length > 1 || problem.variables.includes(node));
    const draw = (): number => (isSigned ? 2 * uniform() - 1 : (0.5 + uniform()) / Math.max(attempt, 1));
    const entries = Float64Array.from({ length: entryCount(shape) }, (_, place) =>
      node.type === "integer" ? place % 2 : draw(),
    );
    return problem.variables.includes(node) ? entries : asParameter(node, shape, entries, attempt);
  };
}
