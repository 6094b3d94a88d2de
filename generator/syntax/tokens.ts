import { habitAt } from "./habits.js";
import { SHORTHAND, spellOut, withPlainSigns } from "./spelling.js";

/** A stretch of a formula's text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Token extends Span {
  readonly kind: "number" | "name" | "symbol" | "end";
  readonly text: string;
}

/** A fault in a formula. Whoever knows where the formula stands adds the file and the line. */
export class FormulaError extends Error {
  readonly remedy: string;
  readonly span: Span | undefined;

  constructor(message: string, remedy: string, span?: Span) {
    super(message);
    this.remedy = remedy;
    this.span = span;
  }
}

const NAME = String.raw`[\p{ID_Start}_][\p{ID_Continue}]*`;
// The dot of `2.*x` belongs to the operator.
const NUMBER = String.raw`(?:\d+(?:\.(?![*/^])\d*)?|\.\d+)(?:[eE][+-]?\d+)?`;
const SYMBOL = String.raw`\*\*|//|\.[*/^]|[<>=!]=|[-+*/^@%'()[\],:<>=]`;
const TOKEN = new RegExp(String.raw`[^\S\f\v]+|(${NUMBER})|(${NAME})|(${SYMBOL})|(${SHORTHAND})`, "uy");
const WHOLE_NAME = new RegExp(`^${NAME}$`, "u");

export function isName(text: string): boolean {
  return WHOLE_NAME.test(text) && withPlainSigns(text) === text;
}

/** Signs from print, such as − × ² ≤, give the tokens of their plain spellings. */
export function tokenize(written: string): Token[] {
  const text = withPlainSigns(written);
  const tokens: Token[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    TOKEN.lastIndex = start;
    const match = TOKEN.exec(text);
    if (!match) {
      const character = String.fromCodePoint(text.codePointAt(start)!);
      const code = `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
      throw new FormulaError(
        `The character ${/\p{C}/u.test(character) ? code : `"${character}"`} has no meaning here.`,
        habitAt(text, start) ?? "Use names, numbers, brackets and the operators + - * / ^ .* ./ .^ % '.",
        { start, end: start + 1 },
      );
    }
    end = TOKEN.lastIndex;
    const kind = match[1] ? "number" : match[2] ? "name" : match[3] ? "symbol" : undefined;
    if (kind) tokens.push({ kind, text: match[0], start, end });
    if (match[4]) for (const token of tokenize(spellOut(match[4])).slice(0, -1)) tokens.push({ ...token, start, end });
  }
  const end = text.trimEnd().length;
  tokens.push({ kind: "end", text: "", start: end, end });
  return tokens;
}
