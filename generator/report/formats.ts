import type { Document } from "./document.js";

export const FORMATS = ["text", "markdown", "latex", "html"] as const;
export type Format = (typeof FORMATS)[number];

/** Each format is loaded when it is asked for. */
export async function render(document: Document, format: Format): Promise<string> {
  if (format === "html") return (await import("./html.js")).asHtml(document);
  if (format === "latex") return (await import("./latex.js")).asLatex(document);
  if (format === "markdown") return (await import("./markdown.js")).asMarkdown(document);
  return (await import("./text.js")).asText(document);
}
