// A spec's text to YAML's tree, with the fix for each of YAML's traps.
import { Composer, Lexer, LineCounter, Parser, visit, YAMLParseError, type CST, type Document } from "yaml";
import { SpecError, type Location } from "./errors.js";

export interface Source {
  readonly file: string;
  readonly text: string;
  readonly lines: LineCounter;
}

export const DEPTH_LIMIT = 200;

export const QUOTE =
  'Put a formula in double quotes if it starts with "[", holds ": ", or has a comma inside { } or [ ].';
/** Longer lines and files are not worth a second parse for the sake of a hint. */
const [LONGEST_LINE, LONGEST_FILE] = [400, 100_000];

const ODD_SPACE = /[\u00a0\u2000-\u200a\u202f\u205f\u3000]/g;
const BULLET = /^( *)[–•](?= )/gm;
const CURLY_QUOTED = /(?<=(?:^|[:,[{-]) {0,80})(?:[“„]([^“”"\\\n]*)[”“]|‘([^‘"\\\n]*?)’)(?= *(?:[,\]}:#]|$))/gm;

export function locate({ file, text, lines }: Source, start: number, end: number): Location {
  const { line, col: column } = lines.linePos(start);
  const lineText = text.slice(lines.lineStarts[line - 1], lines.lineStarts[line]).replace(/\n$/, "");
  return { file, line, column, length: end - start, lineText };
}

export function tooDeep(source: Source, place: number): SpecError {
  const reason = `The spec nests deeper than the limit of ${DEPTH_LIMIT}.`;
  return new SpecError(reason, "Flatten it.", locate(source, place, place + 1));
}

/** It stops at the first stray token, and past the limit of depth: each costs the library memory. */
function* tokensOf(source: Source): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(source.text)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === "error") return;
    }
    if (parser.stack.length > DEPTH_LIMIT + 3) throw tooDeep(source, parser.offset - 1);
  }
  yield* parser.end();
}

function parse(file: string, text: string): { source: Source; document: Document.Parsed } {
  const source = { file, text, lines: new LineCounter() };
  for (let start = 0; start > 0 || source.lines.lineStarts.length === 0; start = text.indexOf("\n", start) + 1)
    source.lines.addNewLine(start);
  const composer = new Composer({ schema: "failsafe", uniqueKeys: false });
  // The composer would keep every fault, each with a stack trace.
  const faults = composer as unknown as { onError(...args: unknown[]): void; errors: unknown[]; warnings: unknown[] };
  const { onError } = faults;
  faults.onError = (...args) => void ((args[3] ? faults.warnings : faults.errors).length < 100 && onError(...args));
  const [document, second] = composer.compose(tokensOf(source), true, text.length);
  if (second) {
    const [start, end] = second.range;
    document!.errors.push(new YAMLParseError([start, end], "MULTIPLE_DOCS", "The file holds several documents"));
  }
  return { source, document: document as Document.Parsed };
}

/** The items between commas that stand outside all brackets and quotes. */
function splitItems(text: string): string[] {
  const items = [""];
  let depth = 0;
  for (const [piece] of text.matchAll(/"[^"]*"|[^]/g)) {
    depth += Number("([{".includes(piece)) - Number(")]}".includes(piece));
    if (piece === "," && depth === 0) items.push("");
    else items[items.length - 1] += piece;
  }
  return items.map((item) => item.trim());
}

/** Whether the first bracket closes at the very end. */
function isCollection(text: string): boolean {
  return (
    /^(\[.*\]|\{.*\})$/.test(text) && !/\sfor\s/.test(text[0] === "[" ? text : "") && isBalanced(text.slice(1, -1))
  );
}

function isBalanced(text: string): boolean {
  let depth = 0;
  return [...text].every((sign) => (depth += Number("([{".includes(sign)) - Number(")]}".includes(sign))) >= 0);
}

/** A value or a `key: value`, with quotes wherever YAML would take a formula's signs for its own. */
function quoted(text: string, isNested: boolean, isPair: boolean): string {
  const [, key, value] = (isPair && /^("[^"]*"|[^:[{"]+):\s*(.*)$/.exec(text)) || [];
  if (key) return `${quoted(key, isNested, false)}: ${quoted(value!, isNested, false)}`;
  if (/^".*"$/.test(text)) return text;
  if (isCollection(text)) {
    const items = splitItems(text.slice(1, -1)).map((item) => quoted(item, true, text[0] === "{"));
    return text[0] === "{" ? `{ ${items.join(", ")} }` : `[${items.join(", ")}]`;
  }
  const isTrap = /^[[*&!%@'|>]|^- |: |:$/.test(text) || (isNested && /[,[\]]/.test(text));
  return isTrap ? JSON.stringify(text) : text;
}

/** The line at `place` as it should be written, if quotes or spaces make the file valid. */
export function mendedLine(source: Source, place: number): string | undefined {
  const { line, lineText } = locate(source, place, place);
  if (lineText.length > LONGEST_LINE || source.text.length > LONGEST_FILE) return undefined;
  const [, indent, body] = /^(\s*(?:- )?)(.*?)\s*(?:\s#.*)?$/s.exec(lineText)!;
  const mended = indent!.replaceAll("\t", "  ") + quoted(body!, false, true);
  const bare = (text: string): string => text.replace(/(?<=\S) +/g, "");
  if (bare(mended) === bare(indent! + body!)) return undefined;
  const { source: retried, document } = parse(
    "",
    source.text
      .split("\n")
      .with(line - 1, mended)
      .join("\n"),
  );
  const isMended = document.errors.every(({ pos }) => retried.lines.linePos(pos[0]).line > line);
  return isMended ? `Write the line as:\n${mended}` : undefined;
}

const REMEDIES: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: "Indent with spaces.",
  MULTIPLE_DOCS: "Keep one spec in each file.",
  BAD_DQ_ESCAPE: "Inside double quotes, write \\ as \\\\. LaTeX is not read: write \\frac{a}{b} as (a)/(b).",
  TAG_RESOLVE_FAILED: 'A spec has no tags. Remove the word that starts with "!".',
};

/** A bullet that opens a later line of a formula is a product, and no item of a list. */
function withBulletsInScalars(typed: string, text: string, document: Document.Parsed): string {
  let [restored, end] = ["", 0];
  visit(document, {
    Scalar(_, { range }) {
      const [from, to] = range!;
      const own = typed.slice(from, to).replace(/-/g, (sign, at: number) => (text[from + at] === "•" ? "•" : sign));
      [restored, end] = [restored + typed.slice(end, from) + own, to];
    },
  });
  return restored + typed.slice(end);
}

/** What an editor or a word processor adds is undone first. That moves no line and no column. */
export function parseYaml(written: string, file: string): { source: Source; document: Document.Parsed } {
  const text = written
    .replace(/^\uFEFF/, "")
    .replace(/\r\n?/g, "\n")
    .replace(ODD_SPACE, " ");
  const typed = text.replace(BULLET, "$1-").replace(CURLY_QUOTED, '"$1$2"');
  let { source, document } = parse(file, typed);
  if (typed !== text) {
    // The curly quotes may have been a text's own.
    const meant = document.errors.length > 0 ? text : withBulletsInScalars(typed, text, document);
    if (meant !== typed) ({ source, document } = parse(file, meant));
  }
  const fault = document.errors[0] ?? document.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  if (!fault) return { source, document };
  const [advice, mended] = [REMEDIES[fault.code], mendedLine(source, fault.pos[0])];
  const remedy = mended ? `${advice ?? "YAML needs quotes here."} ${mended}` : advice;
  throw new SpecError(
    `This is not valid YAML: ${fault.message.slice(0, 200)}.`,
    remedy ?? `Check the brackets, and indent the later lines of a long formula. ${QUOTE}`,
    locate(source, ...fault.pos),
  );
}
