// A document as Markdown, with its formulas between $$ marks.
import type { Block, Document } from "./document.js";
import { alignedRows } from "./latex.js";

function escaped(text: string): string {
  return text
    .replace(/[\s\p{Cc}]+/gu, " ")
    .replace(/[\\`*_[\]$|~#]|^[-+=]|(?<=^\d+)[.)]/g, "\\$&")
    .replace(/[<>&]/g, (letter) => ({ "<": "&lt;", ">": "&gt;" })[letter] ?? "&amp;");
}

function blockMarkdown(block: Block): string {
  if ("paragraph" in block) return escaped(block.paragraph);
  if ("list" in block) return block.list.map((item) => `- ${escaped(item)}`).join("\n");
  if ("equations" in block) return `$$\n\\begin{aligned}\n${alignedRows(block.equations)}\n\\end{aligned}\n$$`;
  const code =
    "code" in block
      ? block.code.trimEnd()
      : "table" in block
        ? block.table.map((row) => row.join("  ")).join("\n")
        : "";
  const fence = (code.match(/`+/g) ?? []).reduce(
    (longest, run) => (run.length < longest.length ? longest : `${run}\``),
    "```",
  );
  return `${fence}\n${code}\n${fence}`;
}

export function asMarkdown({ title, summary, sections }: Document): string {
  const parts = [
    `# ${escaped(title)}`,
    ...(summary ? [escaped(summary)] : []),
    ...sections.flatMap((section) => [`## ${escaped(section.title)}`, ...section.blocks.map(blockMarkdown)]),
  ];
  return `${parts.join("\n\n")}\n`;
}
