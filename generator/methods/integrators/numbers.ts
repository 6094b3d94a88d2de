// Coefficients that a spec gives among a method's options.
import { Evaluator } from "../../graph/evaluate.js";
import type { Entry } from "../../spec/document.js";
import type { MethodRequest } from "../../spec/problem.js";

const MOST_NUMBERS = 200;

export function readNumbers(request: MethodRequest, entry: Entry): number[] {
  if (entry.isList && entry.list().length === 0) return [];
  const node = request.formula(entry);
  if (node.depends !== 0 || node.shape.length !== 1 || node.shape[0]!.value > MOST_NUMBERS) {
    throw entry.error(
      `Expected a list of up to ${MOST_NUMBERS} numbers.`,
      "Write it as [1/2, 1/2], from numbers and constants alone.",
    );
  }
  const numbers = [...new Evaluator().entries(node)];
  if (!numbers.every(Number.isFinite)) throw entry.error("A coefficient is not finite.", "Check its formula.");
  return numbers;
}

export function totalOf(numbers: readonly number[]): number {
  return numbers.reduce((total, each) => total + each, 0);
}

/** Published coefficients often have 14 or 15 digits. */
export const COEFFICIENT_ROUNDING = 1e-12;

export function areClose(a: number, b: number): boolean {
  return Math.abs(a - b) <= COEFFICIENT_ROUNDING * Math.max(1, Math.abs(a), Math.abs(b));
}

export function requireUnitSum(entry: Entry, numbers: readonly number[]): void {
  if (!areClose(totalOf(numbers), 1))
    throw entry.error(`These add up to ${totalOf(numbers)}, not 1.`, "Check them, and give all their digits.");
}

/** A short name for some coefficients, by which a snapshot knows its method. */
export function fingerprint(numbers: readonly number[]): string {
  let hash = 0x811c9dc5;
  for (const letter of numbers.map((each) => each.toPrecision(12)).join())
    hash = Math.imul(hash ^ letter.charCodeAt(0), 0x01000193);
  return (hash >>> 0).toString(16);
}
