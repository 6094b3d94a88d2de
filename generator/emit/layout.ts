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

/** A string literal that cannot end a line or a script element, or turn the text around it. */
export function quote(text: string): string {
  const escaped = (sign: string): string => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/<(?=[/!])|[\u2028\u2029\p{Bidi_Control}]/gu, escaped);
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

/** The places of each pair of brackets in a line, with those of the commas directly between them. */
function bracketsOf(line: string): number[][] {
  const [open, closed]: [number[][], number[][]] = [[], []];
  for (const { 0: token, index } of line.matchAll(/"(?:\\.|[^"\\])*"|[()[\]{},]/g)) {
    if ("([{".includes(token)) open.push([index]);
    else if (token === ",") open.at(-1)?.push(index);
    else if (token.length === 1 && open.length > 0) closed.push([...open.pop()!, index]);
  }
  return closed;
}

function wrapLine(line: string): string[] {
  if (line.length <= WIDTH || /^\s*(\*|\/[*/])/.test(line)) return [line];
  const margin = /^ */.exec(line)![0];
  const span = (places: readonly number[]): number => places.at(-1)! - places[0]!;
  const [widest] = bracketsOf(line)
    .filter((places) => places.length > 2)
    .sort((a, b) => span(b) - span(a));
  if (!widest) {
    const terms = line.includes('"') ? [line.trim()] : line.trim().split(/(?<= [-+?:]) (?![^[]*\])/);
    return fill(terms, WIDTH - margin.length, "  ").map((part) => margin + part);
  }
  const items = widest.slice(1).map((end, place) => `${margin}  ${line.slice(widest[place]! + 1, end).trim()},`);
  return [line.slice(0, widest[0]! + 1), ...items, margin + line.slice(widest.at(-1))].flatMap(wrapLine);
}

/** Breaks long lines of code: at the commas of the widest brackets, or else between terms. */
export function wrap(code: string): string {
  return code.split("\n").flatMap(wrapLine).join("\n");
}
