// The code that joins kernels to the runtime, now that everything has a name.
import { isArray, type Node } from "../graph/node.js";
import { isKernel, type Piece } from "../methods/code.js";
import { printExpression } from "./expressions.js";
import { bracket, quote } from "./layout.js";
import type { Symbols } from "./typescript.js";

export function printCode(piece: Piece, symbols: Symbols, sizes: readonly Node[]): string {
  if (typeof piece !== "object") return typeof piece === "string" ? quote(piece) : String(piece);
  if (!("form" in piece)) {
    if (isKernel(piece)) return symbols.kernels.get(piece)!;
    return isArray(piece)
      ? symbols.members.get(piece)!
      : printExpression(piece, (size) => `sizes[${sizes.indexOf(size)}]!`);
  }
  const parts = piece.pieces.map((part) => printCode(part, symbols, sizes));
  if (piece.form === "text") return piece.texts.map((text, place) => text + (parts[place] ?? "")).join("");
  if (piece.form === "list")
    return bracket(
      "[",
      parts,
      "]",
      piece.pieces.every((part) => typeof part === "number"),
    );
  return bracket(
    "{",
    piece.keys.map((key, place) => (key === parts[place] ? key : `${key}: ${parts[place]}`)),
    "}",
  );
}
