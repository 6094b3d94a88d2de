import { closest, distance } from "fastest-levenshtein";

export interface Location {
  readonly file: string;
  /** From 1, as editors count. */
  readonly line: number;
  readonly column: number;
  readonly length: number;
  readonly lineText: string;
}

const EXCERPT_WIDTH = 100;

function excerpt({ line, column, length, lineText }: Location): string {
  const from = column > EXCERPT_WIDTH ? column - EXCERPT_WIDTH / 2 : 0;
  const text = lineText.slice(from, from + EXCERPT_WIDTH + 20).replace(/\p{Cc}/gu, " ");
  const indent = column - 1 - from;
  const marker = " ".repeat(indent) + "^".repeat(Math.max(Math.min(length, text.length - indent), 1));
  return `  ${line} | ${text}\n  ${" ".repeat(String(line).length)} | ${marker}`;
}

/** A fault in a spec, a file or an argument. The message holds the place, the cause and the remedy. */
export class SpecError extends Error {
  override readonly name = "SpecError";
  readonly reason: string;
  readonly remedy: string;
  readonly location: Location | undefined;

  constructor(reason: string, remedy: string, location?: Location) {
    const place = location && `${location.file}:${location.line}:${location.column}`;
    super(location ? `${place}: ${reason}\n${excerpt(location)}\n${remedy}` : `${reason}\n${remedy}`);
    this.reason = reason;
    this.remedy = remedy;
    this.location = location;
  }
}

/** The cause of a failure of the file system, without its code and its path. */
export function fileFault(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

/** 'Did you mean "x"? ', or nothing if no known word is near. */
export function suggestion(word: string, known: readonly string[]): string {
  if (known.length === 0 || word.length > 100) return "";
  // The micro sign and the italics of a formula in print fold to their plain letters.
  const folded = (text: string): string => text.normalize("NFKC").toLowerCase();
  const nearest = known.find((each) => folded(each) === folded(word)) ?? closest(word, known);
  const isNear = distance(folded(word), folded(nearest)) <= Math.max(word.length, nearest.length) / 2;
  return isNear ? `Did you mean "${nearest}"? ` : "";
}

/** The remedy for a word that is not one of the known ones. */
export function chooseFrom(word: string, known: readonly string[]): string {
  return `${suggestion(word, known)}The choices are: ${known.join(", ")}.`;
}
