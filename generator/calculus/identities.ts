// Whether formulas vanish everywhere, judged at seeded points against what rounding can do to them.
import { allFinite } from "../../templates/runtime/vectors.js";
import { entrywise, isZero, zeros } from "../graph/arrays.js";
import { EvaluationTooLong, Evaluator } from "../graph/evaluate.js";
import { inputsUsedBy } from "../graph/implicit.js";
import { contractBySums } from "../graph/matrices.js";
import { reachable, type Node } from "../graph/node.js";
import { apply } from "../graph/operations.js";
import { pairUp, rewrite } from "../graph/rewrite.js";
import type { Tuple } from "../graph/tuples.js";
import { pushForward } from "./forward.js";
import { seededPoint, type Placer } from "./sample.js";

const magnitude = (value: Node): Node => entrywise([value], (entry) => apply("abs", entry));

/**
 * For each entry, the error that rounding causes in it, to first order and in units of the machine's precision. With
 * `areExact`, the inputs have no error of their own, and what is left is the size of the formula's terms.
 */
export function roundingBounds(formulas: Tuple, inputs: Tuple, areExact = false): Node[] {
  const plain = rewrite(formulas, (node) =>
    node.op === "product" ? contractBySums(node.args[0]!, node.args[1]!) : node,
  );
  const seeds = pairUp(
    inputs,
    inputs.map((node) => (areExact ? zeros(node.shape) : magnitude(node))),
  );
  const bound = pushForward(reachable(plain), seeds, { first: magnitude, source: magnitude });
  return plain.map((formula) => magnitude(bound(formula)));
}

/** It is "unknown" if no point gives finite values in reasonable time. */
export type Verdict = "holds" | "fails" | "unknown";

const BUDGET = 2_000_000;
/** The least value of a variable at each point, and the width of its range. */
const RANGES = [
  [0.5, 1],
  [-1, 2],
  [0.02, 0.1],
  [-4, 8],
  [-1.5, 1],
  [1, 6],
] as const;

/** For all values of the variables and of the parameters. */
export function vanishing(given: Tuple, placed?: Placer): Verdict {
  const formulas = given.filter((formula) => !isZero(formula));
  if (formulas.length === 0) return "holds";
  const inputs = inputsUsedBy(formulas);
  const bounds = roundingBounds(
    formulas,
    inputs.filter(({ type }) => type === "real"),
  );
  let verdict: Verdict = "unknown";
  try {
    for (let attempt = 0; attempt < RANGES.length; attempt++) {
      const sizeAt = (place: number, count: number): number =>
        Math.max(5 - (attempt % 2 ? count - 1 - place : place), 2);
      const evaluator = new Evaluator(
        seededPoint(inputs, attempt, { range: RANGES[attempt]!, sizeAt, placed }),
        BUDGET,
      );
      const [values, limits] = [formulas, bounds].map((nodes) =>
        Float64Array.from(nodes.flatMap((node) => [...evaluator.entries(node)])),
      ) as [Float64Array, Float64Array];
      if (!allFinite(values) || !allFinite(limits)) continue;
      if (values.some((value, place) => Math.abs(value) > 1e-13 * limits[place]!)) return "fails";
      verdict = "holds";
    }
  } catch (error) {
    if (!(error instanceof EvaluationTooLong)) throw error;
  }
  return verdict;
}

export function vanishes(formulas: Tuple, placed?: Placer): boolean {
  return vanishing(formulas, placed) === "holds";
}
