// The values that a method may differentiate by a scalar parameter, such as the time.
import { inputsUsedBy } from "../graph/implicit.js";
import { Depends, isArray, type Node } from "../graph/node.js";

const followers = new WeakSet<Node>();

export function canTurn(value: Node): boolean {
  return inputsUsedBy([value]).some(
    (node) => followers.has(node) || (node.depends === Depends.parameter && node.type === "real" && !isArray(node)),
  );
}

/** A parameter turns with its default. */
export function noteDefault(parameter: Node, value: Node | undefined): void {
  if (value && canTurn(value)) followers.add(parameter);
}
