// A document as plain text.
import type { Block, Document } from "./document.js";

const WIDTH = 110;

/** Rows with their columns aligned. */
export function table(rows: readonly (readonly string[])[], margin = "  "): string {
  const width = (column: number): number => rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0);
  const widths = (rows[0] ?? []).map((_, column) => width(column));
  const line = (row: readonly string[]): string =>
    margin + row.map((cell, column) => cell.padEnd(widths[column]!)).join("  ");
  return rows.map((row) => `${joined([line(row).replaceAll("\n", " ")]).trimEnd()}\n`).join("");
}

/** In lines that break between the parts. */
function wrapped(parts: readonly string[], first: string, rest: string): string {
  const lines = [first];
  parts.forEach((part, place) => {
    if (place > 0 && lines.at(-1)!.length + part.length > WIDTH) lines.push(rest + part.trimStart());
    else lines[lines.length - 1] += part;
  });
  return `${lines.join("\n")}\n`;
}

/** Parts that fit a line, cut before the signs and the loops that stand in the fewest brackets. */
function formulaParts(text: string, level = 0): string[] {
  if (text.length <= WIDTH - 8 || level > 8) return [text];
  const parts: string[] = [];
  let depth = 0;
  for (const piece of text.split(/(?= (?:[-+]|for) )/)) {
    if (parts.length === 0 || depth <= level) parts.push(piece);
    else parts[parts.length - 1] += piece;
    depth += piece.split(/[([]/).length - piece.split(/[)\]]/).length;
  }
  return parts.flatMap((part) => formulaParts(part, level + 1));
}

function blockText(block: Block): string {
  if ("paragraph" in block) return wrapped(block.paragraph.split(/(?= )/), "", "");
  if ("list" in block) return block.list.map((item) => wrapped(item.split(/(?= )/), "- ", "  ")).join("");
  if ("code" in block) return `${block.code.trimEnd().replace(/^/gm, "  ")}\n`;
  if ("table" in block) return table(block.table);
  return "equations" in block
    ? block.equations.map(({ text }) => wrapped(formulaParts(text), "  ", "      ")).join("")
    : "";
}

/** A control character in a user's text would command the terminal. */
function joined(parts: readonly string[]): string {
  return parts.join("\n").replace(/(?!\n)\p{Cc}/gu, " ");
}

export function blocksAsText(blocks: readonly Block[]): string {
  return joined(blocks.map(blockText));
}

export function asText({ title, summary, sections }: Document): string {
  const heading = (text: string, rule: string): string => `${text}\n${rule.repeat(text.length)}\n`;
  return joined([
    heading(title, "="),
    ...(summary ? [blockText({ paragraph: summary })] : []),
    ...sections.flatMap((section) => [heading(section.title, "-"), ...section.blocks.map(blockText)]),
  ]);
}
