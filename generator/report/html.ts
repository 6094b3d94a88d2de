// A document as one page that needs no network and runs no script.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import Handlebars from "handlebars";
import katex from "katex";
import { readTemplate } from "../emit/templates.js";
import type { Block, Document, Equation } from "./document.js";

/** Typeset formulas take a hundred times the bytes of their text. Past these, alone or with the plots, they stay text. */
const [TYPESET_BYTES, DRAWN_BYTES] = [400_000, 1_600_000];
const FONTS = /Main-(Regular|Italic)|Math-Italic|Size\d/;

/** KaTeX's rules, with the fonts that our formulas use inside them. */
function mathStyle(): string {
  const read = (path: string): Buffer => readFileSync(createRequire(import.meta.url).resolve(`katex/dist/${path}`));
  return read("katex.min.css")
    .toString()
    .replace(/(@font-face\{[^}]*?src:)url\((fonts\/[\w-]+\.woff2)\)[^}]*\}/g, (_, opening: string, font: string) =>
      FONTS.test(font) ? `${opening}url(data:font/woff2;base64,${read(font).toString("base64")}) format("woff2")}` : "",
    );
}

export function asHtml({ title, summary, sections }: Document): string {
  const figures = sections.flatMap(({ blocks }) =>
    blocks.flatMap((block) => ("figures" in block ? block.figures : [])),
  );
  const room = Math.min(TYPESET_BYTES, DRAWN_BYTES - figures.reduce((sum, { svg }) => sum + svg.length, 0));
  let bytes = 0;
  const typeset = ({ text, latex }: Equation): object => {
    if (bytes > room) return { text };
    // In line with the text, a formula may break at its signs.
    const markup = katex.renderToString(`\\displaystyle ${latex.join(" ")}`, { output: "html", strict: "ignore" });
    bytes += markup.length;
    return bytes > room ? { text } : { text, markup };
  };
  const prepare = (block: Block): object => {
    if ("equations" in block) return { equations: block.equations.map(typeset) };
    if (!("table" in block)) return block;
    const rows = block.table.slice(Number(block.hasHeader ?? false));
    const cell = (text: string): object => ({ text, tone: /^(passed|FAILED)$/.test(text) && text.toLowerCase() });
    return { table: { header: block.hasHeader && block.table[0], rows: rows.map((row) => row.map(cell)) } };
  };
  const prepared = sections.map((section, place) => ({ ...section, place, blocks: section.blocks.map(prepare) }));
  const style = readTemplate("page.css") + (bytes > 0 ? mathStyle() : "");
  return Handlebars.compile(readTemplate("page.hbs"), { preventIndent: true })({
    title,
    summary,
    sections: prepared,
    style,
  });
}
