import { FormulaError, tokenize, type Token } from "./tokens.js";

export const BRACKET_LIMIT = 200;

/** `for name in range(...)`, with an optional `if`. */
export interface Clause {
  readonly name: Token;
  readonly range: Syntax;
  readonly filter: Syntax | undefined;
}

export interface Link {
  readonly operator: Token;
  readonly operand: Syntax;
}

/** A parsed formula. Operators of one precedence form a flat chain, so a long sum is not a deep tree. */
export type Syntax = { readonly start: number; readonly end: number } & (
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "negate"; readonly operand: Syntax }
  | { readonly kind: "transpose"; readonly operand: Syntax; readonly isTypeset: boolean }
  | { readonly kind: "chain"; readonly first: Syntax; readonly links: readonly Link[] }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Syntax[] }
  | { readonly kind: "subscript"; readonly operand: Syntax; readonly subscripts: readonly Syntax[] }
  | { readonly kind: "slice"; readonly from: Syntax | undefined; readonly to: Syntax | undefined }
  | { readonly kind: "list"; readonly items: readonly Syntax[] }
  | { readonly kind: "comprehension"; readonly body: Syntax; readonly clauses: readonly Clause[] }
);

export const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];
const PRECEDENCE = new Map(
  [["or"], ["and"], COMPARISONS, ["+", "-"], ["*", "@", "/", "//", "%", ".*", "./"]].flatMap((operators, level) =>
    operators.map((operator): [string, number] => [operator, level]),
  ),
);
/** These are keywords only where an operator is due, so they remain free as names. */
const KEYWORDS = ["for", "in", "if"];
const MISPLACED = new Map([
  ["=", 'Compare with "==". A formula is just the right side of its equation.'],
  [",", "Write decimals with a point and no separators, as 1234.5, and a list in square brackets."],
  ["if", "Write a choice as where(condition, a, b)."],
  ["for", "A loop belongs in sum(...) or in [...]. YAML takes those brackets for its own, unless they are in quotes."],
]);

/** Spellings from print that a reader and the parser would group differently. */
const AMBIGUOUS: readonly (readonly [RegExp, string, string])[] = [
  [/[⁰¹²³⁴-⁹]\s*(?:['′’†[^]|\*\*|\.\^)/, "It is unclear what follows this power.", "Use brackets, as in (A^2)'."],
  [
    /[/÷]\s*[\d.]+\s*[×·⋅]\s*10[\^⁺⁻⁰¹²³⁴-⁹]/,
    "It is unclear whether the power of ten divides or multiplies.",
    "Write the number as 1.5e-3, or use brackets.",
  ],
];

class Parser {
  private readonly text: string;
  private readonly tokens: readonly Token[];
  private position = 0;
  private depth = 0;

  constructor(text: string) {
    this.text = text;
    this.tokens = tokenize(text);
  }

  parse(): Syntax {
    for (const [pattern, message, remedy] of AMBIGUOUS) {
      const match = pattern.exec(this.text);
      if (match) throw new FormulaError(message, remedy, { start: match.index, end: match.index + match[0].length });
    }
    const formula = this.expression();
    if (this.next.kind !== "end") this.unexpected("an operator or the end of the formula");
    return formula;
  }

  private get next(): Token {
    return this.tokens[this.position]!;
  }

  private get end(): number {
    return this.tokens[this.position - 1]!.end;
  }

  private take(): Token {
    return this.tokens[this.position++]!;
  }

  private accept(text: string): boolean {
    if (this.next.text !== text) return false;
    this.position++;
    return true;
  }

  private unexpected(wanted: string): never {
    const found = this.next.kind === "end" ? "the end of the formula" : `"${this.next.text}"`;
    const remedy = MISPLACED.get(this.next.text) ?? `Write ${wanted} here.`;
    throw new FormulaError(`Expected ${wanted}, but found ${found}.`, remedy, this.next);
  }

  private close(opening: Token, closing: string): void {
    if (this.accept(closing)) return;
    if (this.next.kind !== "end") this.unexpected(`"${closing}"`);
    throw new FormulaError(`This "${opening.text}" is never closed.`, `Add the matching "${closing}".`, opening);
  }

  private expression(lowest = 0): Syntax {
    let first = this.signed();
    for (;;) {
      const level = PRECEDENCE.get(this.next.text);
      if (level === undefined || level < lowest) return first;
      const links: Link[] = [];
      while (PRECEDENCE.get(this.next.text) === level) {
        links.push({ operator: this.take(), operand: this.expression(level + 1) });
      }
      first = { kind: "chain", first, links, start: first.start, end: this.end };
    }
  }

  /** Powers group to the right and bind tighter than a minus sign. */
  private signed(): Syntax {
    if (this.depth++ > BRACKET_LIMIT) {
      const message = `The formula nests deeper than the limit of ${BRACKET_LIMIT}.`;
      throw new FormulaError(message, 'Name its inner parts under "let".', this.next);
    }
    const { start } = this.next;
    let negative = false;
    while (this.next.text === "-" || this.next.text === "+") negative = negative !== (this.take().text === "-");
    let operand = this.postfix();
    if (["^", "**", ".^"].includes(this.next.text)) {
      const links = [{ operator: this.take(), operand: this.signed() }];
      operand = { kind: "chain", first: operand, links, start: operand.start, end: this.end };
    }
    this.depth--;
    return negative ? { kind: "negate", operand, start, end: this.end } : operand;
  }

  private postfix(): Syntax {
    let operand = this.primary();
    const { start } = operand;
    for (let count = 0; count <= BRACKET_LIMIT; count++) {
      const opening = this.next;
      if (this.accept("'")) {
        operand = { kind: "transpose", operand, isTypeset: this.text[opening.start] !== "'", start, end: this.end };
      } else if (this.accept("[")) {
        const subscripts = [this.subscript()];
        while (this.accept(",")) subscripts.push(this.subscript());
        this.close(opening, "]");
        operand = { kind: "subscript", operand, subscripts, start, end: this.end };
      } else break;
    }
    this.refuseJuxtaposition();
    return operand;
  }

  private refuseJuxtaposition(): void {
    const { kind, text } = this.next;
    if (kind !== "number" && text !== "(" && (kind !== "name" || KEYWORDS.includes(text) || PRECEDENCE.has(text)))
      return;
    const before = this.tokens[this.position - 1]!.text;
    const isPower = text === "(" && this.tokens[this.position - 2]?.text === "^";
    const isExponent = /^[dD]\d*$/.test(text) && /^[\d.]+$/.test(before);
    const other = isPower ? " Write a function's power as sin(x)^2." : isExponent ? " Write an exponent with e." : "";
    throw new FormulaError(
      `An operator is missing between "${before}" and "${text}".`,
      `To multiply, write ${before}*${text}.${other}`,
      this.next,
    );
  }

  private subscript(): Syntax {
    const { start } = this.next;
    const from = this.next.text === ":" ? undefined : this.expression();
    if (from && this.next.text !== ":") return from;
    this.take();
    const to = this.next.text === "," || this.next.text === "]" ? undefined : this.expression();
    return { kind: "slice", from, to, start, end: this.end };
  }

  private primary(): Syntax {
    const token = this.next;
    const { start, end } = token;
    if (token.kind === "number") return { kind: "number", value: Number(this.take().text), start, end };
    if (token.kind === "name") {
      this.take();
      const opening = this.next;
      if (!this.accept("(")) return { kind: "name", name: token.text, start, end };
      return { kind: "call", name: token.text, args: this.items(opening, ")"), start, end: this.end };
    }
    if (this.accept("(")) {
      const inner = this.expression();
      this.close(token, ")");
      return { ...inner, start, end: this.end };
    }
    if (!this.accept("[")) this.unexpected("a number, a name or a bracket");
    const items = this.items(token, "]");
    const only = items.length === 1 ? items[0]! : undefined;
    // `[e for ...]` is the comprehension itself; `[[e for ...]]` is a list that holds one.
    if (only?.kind === "comprehension" && only.start === only.body.start) return { ...only, start, end: this.end };
    return { kind: "list", items, start, end: this.end };
  }

  private items(opening: Token, closing: string): Syntax[] {
    const items: Syntax[] = [];
    while (this.next.text !== closing && this.next.kind !== "end") {
      items.push(this.comprehension());
      if (!this.accept(",")) break;
    }
    this.close(opening, closing);
    return items;
  }

  private comprehension(): Syntax {
    const body = this.expression();
    const clauses: Clause[] = [];
    while (clauses.length < BRACKET_LIMIT && this.accept("for")) {
      if (this.next.kind !== "name") this.unexpected("the name of a loop variable");
      const name = this.take();
      if (!this.accept("in")) this.unexpected('"in"');
      const range = this.expression();
      clauses.push({ name, range, filter: this.accept("if") ? this.expression() : undefined });
    }
    return clauses.length === 0 ? body : { kind: "comprehension", body, clauses, start: body.start, end: this.end };
  }
}

export function parseFormula(text: string): Syntax {
  return new Parser(text).parse();
}
