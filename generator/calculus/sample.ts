// Questions that a graph's form cannot settle, asked at seeded values of all its inputs.
import { factorLu } from "../../templates/runtime/lu.js";
import { entryCount } from "../../templates/runtime/model.js";
import { uniformNumbers } from "../../templates/runtime/random.js";
import { allFinite } from "../../templates/runtime/vectors.js";
import { EvaluationTooLong, Evaluator, type Value } from "../graph/evaluate.js";
import { inputsUsedBy } from "../graph/implicit.js";
import { Depends, isStatic, type Node } from "../graph/node.js";

const [SIZE, ATTEMPTS, BUDGET] = [5, 6, 2_000_000];

/** Moves the sample of an input to where the input can lie. */
export type Placer = (node: Node, shape: readonly number[], entries: Float64Array) => Float64Array;

interface Spread {
  /** The least value of a variable, and the width of its range. Parameters are near 1. */
  readonly range: readonly [number, number];
  readonly sizeAt?: (place: number, count: number) => number;
  readonly placed?: Placer | undefined;
}

/** A value for each input. A symmetric one is positive definite too. */
export function seededPoint(
  inputs: readonly Node[],
  seed: number,
  { range, sizeAt, placed }: Spread,
): Map<Node, Value> {
  const uniform = uniformNumbers(seed);
  const sizes = inputs.filter(({ depends }) => depends === Depends.size);
  const values = new Map<Node, Value>(sizes.map((size, place) => [size, sizeAt?.(place, sizes.length) ?? SIZE]));
  for (const node of inputs.filter((each) => !sizes.includes(each))) {
    const shape = new Evaluator(values).shape(node);
    const [least, width] = isStatic(node) ? [0.5, 1] : range;
    const drawn = Float64Array.from({ length: entryCount(shape) }, (_, place) =>
      node.type === "integer" ? place % 2 : least + width * uniform(),
    );
    values.set(node, node.symmetric ? asDefinite(node, shape, drawn) : (placed?.(node, shape, drawn) ?? drawn));
  }
  return values;
}

/** Each matrix of a stack with a large diagonal, and symmetric or Hermitian if the node is. */
export function asDefinite(node: Node, shape: readonly number[], entries: Float64Array): Float64Array {
  const width = node.complex ? 2 : 1;
  const n = shape.at(-width)!;
  return entries.map((entry, place) => {
    const [i, j, part] = [Math.floor(place / width / n) % n, Math.floor(place / width) % n, place % width];
    const mirror = node.symmetric ? (1 - 2 * part) * entries[place + (j - i) * (n - 1) * width]! : entry;
    return (entry + mirror) / 2 + (i === j && part === 0 ? 2 * n : 0);
  });
}

/** The values of a formula at a few points, with ever smaller variables. Those that take too long are left out. */
export function samplesOf(formula: Node): Float64Array[] {
  const inputs = inputsUsedBy([formula]);
  try {
    return Array.from({ length: ATTEMPTS }, (_, attempt) => {
      const point = seededPoint(inputs, attempt, { range: [0.5 * 3 ** -attempt, 3 ** -attempt] });
      return new Evaluator(point, BUDGET).entries(formula);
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
