// Questions that a graph's form cannot settle, asked at seeded values of all its inputs.
import { factorLu } from "../../templates/runtime/lu.js";
import { entryCount } from "../../templates/runtime/model.js";
import { uniformNumbers } from "../../templates/runtime/random.js";
import { allFinite } from "../../templates/runtime/vectors.js";
import { EvaluationTooLong, Evaluator, type Value } from "../graph/evaluate.js";
import { inputsUsedBy } from "../graph/implicit.js";
import { Depends, isStatic, type Node } from "../graph/node.js";

const [SIZE, ATTEMPTS, BUDGET] = [5, 6, 2_000_000];

/** The values of a formula at a few points, with ever smaller variables. Those that take too long are left out. */
export function samplesOf(formula: Node): Float64Array[] {
  const inputs = inputsUsedBy([formula]);
  const sizes = new Map<Node, Value>(
    inputs.filter(({ depends }) => depends === Depends.size).map((size) => [size, SIZE]),
  );
  try {
    return Array.from({ length: ATTEMPTS }, (_, attempt) => {
      const [uniform, values] = [uniformNumbers(attempt), new Map(sizes)];
      for (const node of inputs.filter((each) => !sizes.has(each))) {
        const shape = new Evaluator(sizes).shape(node);
        const draw = (_: unknown, place: number): number => {
          if (node.type === "integer") return place % 2;
          return (
            (0.5 + uniform()) * (isStatic(node) ? 1 : 3 ** -attempt) +
            (node.symmetric && place % (shape[0]! + 1) === 0 ? 2 * shape[0]! : 0)
          );
        };
        values.set(node, Float64Array.from({ length: entryCount(shape) }, draw));
      }
      return new Evaluator(values, BUDGET).entries(formula);
    });
  } catch (error) {
    if (error instanceof EvaluationTooLong) return [];
    throw error;
  }
}

/** Whether something holds at every sample that is finite, and there is one. */
export function holdsAtSamples(formula: Node, holds: (entries: Float64Array) => boolean): boolean {
  const samples = samplesOf(formula).filter(allFinite);
  return samples.length > 0 && samples.every(holds);
}

/** With rows and then columns scaled to a largest entry of 1, so that units do not matter. */
export function isSingularMatrix(entries: Float64Array): boolean {
  const [n, matrix] = [Math.sqrt(entries.length), entries.slice()];
  for (const [across, along] of [
    [n, 1],
    [1, n],
  ] as const) {
    for (let line = 0; line < n; line++) {
      const places = Array.from({ length: n }, (_, k) => line * across + k * along);
      const largest = Math.max(...places.map((place) => Math.abs(matrix[place]!)));
      for (const place of places) matrix[place]! /= largest;
    }
  }
  return (
    !factorLu(matrix, new Float64Array(n)) ||
    matrix.some((entry, place) => place % (n + 1) === 0 && Math.abs(entry) < 1e-13)
  );
}
