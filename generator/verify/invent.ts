// Seeded stand-ins for the sizes and values that a spec leaves to its callers.
import { entryCount } from "../../templates/runtime/model.js";
import { uniformNumbers } from "../../templates/runtime/random.js";
import type { Node } from "../graph/node.js";
import type { Problem } from "../spec/problem.js";
import type { Fallback } from "../spec/valuation.js";

/** Each is smaller than the one before, as k is than n in an n by k matrix. */
const SIZES = [6, 4, 3, 2];

export function withAllSizes(problem: Problem, given: ReadonlyMap<Node, number>): Map<Node, number> {
  return new Map(problem.sizes.map((size, place) => [size, given.get(size) ?? SIZES[place] ?? 2]));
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
    if (!node.symmetric) return entries;
    // With its diagonal this large, it is positive definite.
    const n = shape[0]!;
    return entries.map(
      (entry, place) =>
        (entry + entries[(place % n) * n + Math.floor(place / n)]!) / 2 + (place % (n + 1) === 0 ? 2 * n : 0),
    );
  };
}
