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
const WHOLE_NAME = new RegExp(`^${NAME}$`, "u");

export function isName(text: string): boolean {
  return WHOLE_NAME.test(text);
}

export function tokenize(text: string): Token[] {
  const pattern = new RegExp(String.raw`\s+|(${NUMBER})|(${NAME})|(${SYMBOL})`, "uy");
  const tokens: Token[] = [];
  for (let start = 0; start < text.length; start = pattern.lastIndex) {
    const match = pattern.exec(text);
    if (!match) {
      const character = String.fromCodePoint(text.codePointAt(start)!);
      throw new FormulaError(
        `The character "${character}" has no meaning in a formula.`,
        "Use names, numbers, brackets and the operators + - * / ^ .* ./ .^ % '.",
        { start, end: start + 1 },
      );
    }
    const kind = match[1] ? "number" : match[2] ? "name" : match[3] ? "symbol" : undefined;
    if (kind) tokens.push({ kind, text: match[0], start, end: pattern.lastIndex });
  }
  const end = text.trimEnd().length;
  tokens.push({ kind: "end", text: "", start: end, end });
  return tokens;
}
