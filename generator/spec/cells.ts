// A text file as rows of cells: its delimiter, quotes, comments and blank rows.
import { CsvError, parse } from "csv-parse/sync";
import { errorInText } from "./encoding.js";
import type { SpecError } from "./errors.js";

export interface Row {
  readonly cells: readonly string[];
  /** From 1. */
  readonly line: number;
  readonly isComment: boolean;
}

/** The layout of a file is judged from its opening, so that a large one is never held as cells. */
const [SAMPLED_ROWS, SAMPLED_LETTERS] = [200, 4_000_000];
/** "#N/A" and "#DIV/0!" are a spreadsheet's faults, and "#####" is a cell too narrow to show. */
const COMMENT = /^[ \t]*(?:#(?!N\/A|[A-Z/0]+[!?]|#{2,}[ \t]*(?:$|[,;]))|%|\/\/)+/;
const DECIMAL_COMMAS = /^\s*(?:\S*\d(?:\s+|$))+$/;

/** The first that most lines with a digit hold. A space stands for any run of blanks. */
function findDelimiter(text: string): string {
  const sample = text
    .slice(0, SAMPLED_LETTERS)
    .split("\n", 50 * SAMPLED_ROWS)
    .filter((line) => /\d/.test(line) && !COMMENT.test(line))
    .slice(-SAMPLED_ROWS)
    .map((line) => line.replace(/"[^"]*"/g, "0").trim());
  // A title with a digit in it must not outvote a table of one row.
  const plain = sample.filter((line) => !/\p{L}{3}/u.test(line));
  const voters = plain.length > 0 ? plain : sample.length > 0 ? sample : text.split("\n", 1);
  const holds = (test: (line: string) => boolean): boolean =>
    2 * voters.filter(test).length >= Math.max(voters.length, 1);
  const found = [";", "|", "\t", ","].find((mark) =>
    holds((line) => line.includes(mark) && !(mark === "\t" && /,\s*\t|\t\s*,/.test(line))),
  );
  // In "1,5 2,5" the commas are decimal.
  const isSpaced = (line: string): boolean =>
    /\d +[-+]?\d/.test(line) && !/\d:\d|,\S*,|, /.test(line) && DECIMAL_COMMAS.test(line);
  return found === undefined || (found === "," && voters.every(isSpaced)) ? " " : found;
}

export class Sheet {
  readonly delimiter: string;
  readonly file: string;
  private readonly text: string;
  private readonly hasDeclaration: boolean;

  /** A first line such as "sep=;" names the delimiter. */
  constructor(text: string, file: string, known?: string) {
    [this.text, this.file] = [text, file];
    const declared = /^"?sep=(.)"?[ ,;\t]*\n/i.exec(text)?.[1];
    this.hasDeclaration = declared !== undefined;
    this.delimiter = declared ?? known ?? findDelimiter(text);
  }

  /** Those that are not blank. */
  *rows(): Generator<Row> {
    const { text, delimiter } = this;
    let [offset, count] = [0, 0];
    const nextLine = (): string => {
      const [start, end] = [offset, text.indexOf("\n", offset)];
      [offset, count] = [end < 0 ? Infinity : end + 1, count + 1];
      return text.slice(start, offset - 1);
    };
    if (this.hasDeclaration) nextLine();
    while (offset < text.length) {
      let own = nextLine();
      const [line, mark] = [count, COMMENT.exec(own)?.[0]];
      if (mark) own = own.slice(mark.length);
      // A quoted cell may hold line ends.
      for (let open = !mark && this.isOpen(own); open && offset < text.length;) {
        const more = nextLine();
        [own, open] = [`${own}\n${more}`, more.split('"').length % 2 === 1];
      }
      const isComment = mark !== undefined;
      const cells = this.split(delimiter === " " ? own.trim().replace(/\s+/g, " ") : own, line, isComment);
      // pandas writes a missing value in a single column as "".
      if (cells.some((cell) => cell !== "") || own.trim() === '""') yield { cells, line, isComment };
    }
  }

  /** The first rows, with the comments among them. */
  opening(): Row[] {
    const rows: Row[] = [];
    let [count, cells] = [0, 0];
    for (const row of this.rows()) {
      if (!row.isComment || rows.length < 50 * SAMPLED_ROWS) rows.push(row);
      [count, cells] = [count + Number(!row.isComment), cells + row.cells.length];
      if (count === SAMPLED_ROWS || (count > 9 && cells > SAMPLED_LETTERS / 10)) break;
    }
    return rows;
  }

  private isOpen(line: string): boolean {
    if (!line.includes('"') || line.split('"').length % 2 === 1) return false;
    return line.split(this.delimiter).some((cell) => cell.trimStart().startsWith('"'));
  }

  /** A line with no quotes needs no parser, which is many times slower. */
  private split(text: string, line: number, isComment: boolean): string[] {
    const { delimiter } = this;
    if (isComment || !text.includes('"')) return text.split(delimiter).map((cell) => cell.trim());
    try {
      const options = {
        delimiter,
        relax_quotes: true,
        ltrim: delimiter !== "\t" && delimiter !== " ",
        record_delimiter: "\0",
      };
      return parse(text, options)[0]!.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      throw errorInText(
        { file: this.file, text: this.text, line, part: '"' },
        "A quote is not closed.",
        "Close it, or remove it.",
      );
    }
  }

  /** An error at a row, or at one of its cells. */
  error({ cells, line }: Row, column: number | undefined, reason: string, remedy: string): SpecError {
    const before = cells.slice(0, column ?? 0);
    const from = before.reduce((length, cell) => length + cell.length + 1, 0);
    const part = column === undefined ? "" : (cells[column] ?? "");
    return errorInText({ file: this.file, text: this.text, line, part, from }, reason, remedy);
  }
}
