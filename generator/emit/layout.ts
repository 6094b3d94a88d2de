// Line breaks and comments.

export const WIDTH = 120;

export function indent(text: string): string {
  return text.replace(/^(?=.)/gm, "  ");
}

/** Fills lines with words. A word is never broken. */
export function fill(words: readonly string[], width: number, hanging = ""): string[] {
  const lines: string[] = [];
  for (const word of words) {
    if (lines.length > 0 && lines.at(-1)!.length + 1 + word.length <= width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(lines.length > 0 ? hanging + word : word);
  }
  return lines;
}

/** Items between brackets: on one line if they fit, else on a line each, or as many to a line as fit if `packed`. */
export function bracket(open: string, items: readonly string[], close: string, packed = false): string {
  const [line, gap] = [items.join(", "), open === "{" && items.length > 0 ? " " : ""];
  if (line.length <= 80 && !line.includes("\n")) return `${open}${gap}${line}${gap}${close}`;
  const listed = items.map((item) => `${item},`);
  return `${open}\n${indent((packed ? fill(listed, WIDTH - 16) : listed).join("\n"))}\n${close}`;
}

/** A comment from which no text can escape, into the code or into a page that holds it. */
export function comment(text: string): string {
  const safe = text.replace(/(?<=[*<])\//g, "\\/").replace(/<!--/g, "<\\!--");
  const lines = safe.split(/\r\n|[\n\r\u2028\u2029]/).flatMap((line) => {
    const margin = /^ */.exec(line)![0];
    const words = line
      .replace(/[\p{Cc}\p{Bidi_Control}]/gu, " ")
      .trim()
      .split(/\s+/);
    return fill(words, WIDTH - 3 - margin.length, margin && "  ").map((part) => (margin + part).trimEnd());
  });
  if (lines.length === 1 && lines[0]!.length <= WIDTH - 7) return `/** ${lines[0]} */`;
  return ["/**", ...lines.map((line) => ` *${line && " "}${line}`), " */"].join("\n");
}
