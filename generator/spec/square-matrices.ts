// Determinants, inverses and functions of square matrices, real or complex.
import { add, negate } from "../graph/arithmetic.js";
import { isSmall, read } from "../graph/arrays.js";
import { COMPLEX_FUNCTIONS, fromRealForm, realForm } from "../graph/complex.js";
import { determinantOf, inverseOf } from "../graph/implicit.js";
import { constant, ONE, ZERO, type Node } from "../graph/node.js";
import { logDeterminantOf, matrixFunction } from "../graph/routines.js";
import { FormulaError } from "../syntax/tokens.js";
import { eachPart, fromParts, toParts, type Value } from "./value.js";
import { broadcastLinear, describe, matrixTimes, operate } from "./values.js";

function throughRealForm(a: Value, apply: (matrix: Node, width: 1 | 2) => Node): Value {
  if (!a.imaginary) return { node: apply(a.node, 1) };
  return fromParts(fromRealForm(apply(realForm(toParts(a)), 2), a.node.shape));
}

export function inverse(a: Value): Value {
  return throughRealForm(a, inverseOf);
}

export function functionOf(name: "expm" | "logm" | "sqrtm"): (a: Value) => Value {
  return (a) => throughRealForm(a, (matrix, width) => matrixFunction(name, matrix, width));
}

export function solve(a: Value, b: Value): Value {
  if (b.node.shape.length <= 2 && b.node.shape[0] === a.node.shape[0]) return matrixTimes(inverse(a), b);
  throw new FormulaError(
    `solve cannot divide ${describe(b)} by ${describe(a)}.`,
    "Pass a vector or a matrix with as many rows.",
  );
}

export function logDeterminant(a: Value): Value {
  return a.imaginary ? fromParts(logDeterminantOf(toParts(a))) : { node: read(determinantOf(a.node), [ONE]) };
}

/** The determinant of the last rows, in some of the columns. */
function minor(a: Value, columns: readonly number[]): Value {
  if (columns.length === 0) return { node: ONE };
  const row = constant(a.node.shape[0]!.value - columns.length);
  const terms = columns.map((column, place) => {
    const entry = eachPart([a], ({ node }) => ({ node: read(node, [row, constant(column)]) }));
    return operate(
      ".*",
      place % 2 ? broadcastLinear("-", [entry], negate) : entry,
      minor(a, columns.toSpliced(place, 1)),
    );
  });
  return terms.reduce((total, term) => broadcastLinear("+", [total, term], add));
}

/** Up to 4 rows it is written out, by cofactors, so that its derivatives hold at singular matrices too. */
export function determinant(a: Value): Value {
  const n = a.node.shape[0]!;
  if (isSmall(n)) return minor(a, [...Array(n.value).keys()]);
  if (!a.imaginary) return { node: read(determinantOf(a.node), [ZERO]) };
  return fromParts(COMPLEX_FUNCTIONS.exp!(logDeterminantOf(toParts(a))));
}
