// The TypeScript that wires kernels to the runtime. Kernels and arrays stand in it until `emit/` has named them.
import type { Node } from "../graph/node.js";
import type { Kernel } from "./kernel.js";

/** A string is quoted. A node is an array's name in the workspace, or a formula of `sizes`. */
export type Piece = Code | Kernel | Node | number | string | boolean;
export type Entries = Readonly<Record<string, Piece | undefined>>;

export type Code =
  | { readonly form: "text"; readonly texts: readonly string[]; readonly pieces: readonly Piece[] }
  | { readonly form: "list"; readonly pieces: readonly Piece[] }
  | { readonly form: "object"; readonly keys: readonly string[]; readonly pieces: readonly Piece[] };

export function code(texts: readonly string[], ...pieces: Piece[]): Code {
  return { form: "text", texts, pieces };
}

export function list(pieces: readonly Piece[]): Code {
  return { form: "list", pieces };
}

/** Entries that are undefined are left out. */
export function object(entries: Entries): Code {
  const keys = Object.keys(entries).filter((key) => entries[key] !== undefined);
  return { form: "object", keys, pieces: keys.map((key) => entries[key]!) };
}

/** The kernels and nodes that stand in some code. */
export function references(piece: Piece): (Kernel | Node)[] {
  if (typeof piece !== "object") return [];
  return "form" in piece ? piece.pieces.flatMap(references) : [piece];
}

export function isKernel(reference: Kernel | Node): reference is Kernel {
  return "steps" in reference;
}
