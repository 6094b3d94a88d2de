// What a formula stands for: a scalar or an array, real or complex.
import { isZero, zeros } from "../graph/arrays.js";
import { partsOf, type Complex } from "../graph/complex.js";
import type { Node } from "../graph/node.js";
import { FormulaError } from "../syntax/tokens.js";

/** What `dist` needs to know of a variable's manifold. */
export interface Habitat {
  readonly manifold: string;
  /** The text of one of the variable's keys. */
  option(key: string): string | undefined;
  /** For a matrix that is held as factors: one entry, with no need of the others. */
  readonly entryAt?: (at: readonly Node[]) => Node;
}

/** A comparison is 1 or 0. A row is a vector that has been transposed. */
export interface Value {
  /** Of a complex value, the real part. */
  readonly node: Node;
  readonly imaginary?: Node | undefined;
  readonly row?: boolean | undefined;
  /** Set for a variable itself, and for nothing that is computed from it. */
  readonly habitat?: Habitat | undefined;
}

/** An imaginary part of zero is dropped, but for a constant's: -1 + 0*im has a square root, and is a complex default. */
export function fromParts([node, imaginary]: Complex, row?: boolean): Value {
  return { node, imaginary: isZero(imaginary) && node.depends !== 0 ? undefined : imaginary, row };
}

export function toParts({ node, imaginary }: Value): Complex {
  return [node, imaginary ?? zeros(node.shape)];
}

export function valueOfInput(node: Node): Value {
  return node.complex ? fromParts(partsOf(node)) : { node };
}

export function areReal(values: readonly Value[]): boolean {
  return values.every(({ imaginary }) => !imaginary);
}

/** The node of a value that is certain to be real. `subject` opens the message. */
export function asReal({ node, imaginary }: Value, subject: string): Node {
  if (!imaginary || isZero(imaginary)) return node;
  throw new FormulaError(
    `${subject} must be real, but may be complex.`,
    "Take real(...) of it, or imag(...), abs(...) or norm(...).",
  );
}

/** Extends to complex values what is linear in all the real ones together. */
export function eachPart(values: readonly Value[], linear: (...parts: Value[]) => Value): Value {
  if (areReal(values)) return linear(...values);
  const part = (side: 0 | 1): Value =>
    linear(...values.map((value) => ({ node: toParts(value)[side], row: value.row })));
  const real = part(0);
  return fromParts([real.node, part(1).node], real.row);
}
