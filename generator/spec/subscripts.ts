import { add, subtract } from "../graph/arithmetic.js";
import { read, tabulate } from "../graph/arrays.js";
import { normalize } from "../graph/indices.js";
import { isArray, isConstant, isStatic, ONE, ZERO, type Node } from "../graph/node.js";
import { FormulaError } from "../syntax/tokens.js";
import { asExtent } from "./functions.js";
import { asReal, eachPart, type Value } from "./value.js";
import { describe } from "./values.js";

export type Subscript = Node | { readonly from: Node | undefined; readonly to: Node | undefined };

export function asIndex(value: Value): Node {
  const node = asReal(value, "An index");
  if (isArray(node))
    throw new FormulaError(`An index must be a scalar, but is ${describe(value)}.`, "Pick one entry of it.");
  if (isConstant(node) && Number.isInteger(node.value) && node.type !== "integer")
    throw new FormulaError(`An index or a range is past the limit of ${2 ** 31 - 1}.`, "Use a smaller number.");
  if (node.type !== "integer" || !isStatic(node)) {
    throw new FormulaError(
      "An index must be a whole number that does not depend on the variables.",
      'Build it from loop variables, sizes and parameters of "type: index". Divide whole numbers with "//".',
    );
  }
  return normalize(node);
}

/** source[subscripts]. `require` is told of each index that must lie below an extent. */
export function select(
  source: Value,
  subscripts: readonly Subscript[],
  require: (index: Node, extent: Node) => void,
): Value {
  const { shape } = source.node;
  if (subscripts.length > shape.length) {
    const remedy = shape.length === 0 ? "Remove the brackets." : `Use at most ${shape.length}.`;
    throw new FormulaError(`There are too many indices for ${describe(source)}.`, remedy);
  }
  const axes = shape.map((extent, axis) => {
    const subscript = subscripts[axis] ?? { from: undefined, to: undefined };
    if ("op" in subscript) {
      require(subscript, extent);
      return { start: subscript, length: undefined };
    }
    const { from = ZERO, to = extent } = subscript;
    if (from !== ZERO) require(from, add(extent, ONE));
    if (to !== extent) require(to, add(extent, ONE));
    return { start: from, length: asExtent({ node: normalize(subtract(to, from)) }) };
  });
  const lengths = axes.flatMap(({ length }) => length ?? []);
  return eachPart([source], (part) => {
    const entryAt = part.habitat?.entryAt ?? ((at: readonly Node[]): Node => read(part.node, at));
    const node = tabulate(lengths, [part.node, ...axes.map(({ start }) => start)], (free) =>
      entryAt(axes.map(({ start, length }) => (length ? normalize(add(start, free.shift()!)) : start))),
    );
    return { node, row: source.row === true && isArray(node) };
  });
}
