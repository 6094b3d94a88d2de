// Constraints as a reader meets them: each is c = 0 or c <= 0, and has a multiplier.
import { Depends, input, type Node } from "../graph/node.js";
import { dot } from "../graph/tuples.js";
import type { Problem } from "../spec/problem.js";
import { about, type Formula, type Writer } from "./equations.js";

export interface Multiplied {
  /** Those of the multipliers, as a list. */
  readonly names: string;
  /** λ.c */
  readonly product: Node;
  readonly formulas: readonly Formula[];
}

export function multiplied({ constraints }: Problem, writer: Writer): Multiplied {
  const nameOf = (stem: string, place: number): string =>
    writer.unused(stem + (constraints.length > 1 ? place + 1 : ""));
  const values = constraints.map(({ value }) => value);
  const multipliers = values.map(({ shape }, place) => input(nameOf("λ", place), Depends.other, { shape }));
  return {
    names: multipliers.map(({ name }) => name).join(", "),
    product: dot(multipliers, values),
    formulas: values.map((value, place) => [about(nameOf("c", place)), value]),
  };
}
