// Where the numbers of a sheet stand: below its titles and its header, and in which columns.
import type { Row, Sheet } from "./cells.js";
import type { Entry } from "./document.js";
import { chooseFrom } from "./errors.js";

export interface Layout {
  /** The line of the first row of numbers. */
  readonly line: number;
  /** The places of the cells to read. */
  readonly columns: readonly number[];
  /** A row fills the places from `start` up to `end` at most, and is at least that long. */
  readonly start: number;
  readonly end: number;
  /** The row that shows this, for messages. */
  readonly model: { readonly name: string; readonly length: number };
}

/** What stands for a missing number. */
const MISSING = /^(?:[+\-−]?(?:nan|inf(?:inity)?|∞)|n\/?a|null|none|missing|[-–—?.*]+|#.*)$/i;
const OPENS_AS_NUMBER = /^[(['$€£<>~]?[+\-−–＋－]?[.,．]?\p{N}/u;

/** A number, a damaged one, or a missing one. "3 masses" and "2nd axis" are words. */
function isNumberLike(cell: string): boolean {
  return MISSING.test(cell) || (OPENS_AS_NUMBER.test(cell) && !/^\S+ +\p{L}{3}|\p{L}{4}/u.test(cell));
}

function filled({ cells }: Row): readonly string[] {
  return cells.filter((cell) => cell !== "");
}

/** A title or a header. A row as wide as the table with no more words than numbers is data, however damaged. */
function isHeading(row: Row, width: number): boolean {
  if (row.isComment) return true;
  const cells = filled(row);
  const numbers = cells.filter(isNumberLike).length;
  if (numbers === 0 && cells.length > 0 && !(width === 1 && /^[-+]?\d/.test(cells[0]!))) return true;
  const isWord = (cell = ""): boolean => /\p{L}{2}/u.test(cell) && !isNumberLike(cell);
  return cells.filter(isWord).length > numbers || (cells.length !== width && isWord(cells[0]));
}

function widthOf(rows: readonly Row[]): number {
  const last = rows.filter(({ isComment }) => !isComment).slice(-3);
  return Math.max(...last.map((row) => filled(row).length));
}

function checkHeader(sheet: Sheet, header: Row, first: Row, columns: readonly number[]): void {
  if (!header.cells[columns[0]!] && header.cells[columns.at(-1)!]) {
    const remedy = "Remove it, name it, or choose columns by their headers.";
    throw sheet.error(header, columns[0], "The first column has no header, so it may hold row numbers.", remedy);
  }
  const { length } = filled(header);
  const isProse = filled(header).some((cell) => /\S \S+ \S/.test(cell));
  if (length > 1 && length !== columns.length && !isProse) {
    const remedy = 'Give both one length. Decimal commas need ";" between the cells, and a title may begin with "#".';
    throw sheet.error(first, undefined, `This row has ${columns.length} cells, but the header has ${length}.`, remedy);
  }
}

/** pandas heads unnamed columns with their numbers. */
function checkFirstRow(sheet: Sheet, [first, ...rest]: readonly Row[]): void {
  const counts = first!.cells.length > 2 && first!.cells.every((cell, column) => cell === String(column));
  if (counts && rest.length > 0 && rest.every(({ cells }) => cells.every((cell) => /[.,e]/i.test(cell)))) {
    const remedy = 'If it is a header, remove it or begin it with "#". If it is data, write its first cell as 0.0.';
    throw sheet.error(first!, undefined, "This row may number the columns, or may be data.", remedy);
  }
}

/** Undefined if it has no row of numbers. */
export function wholeTable(sheet: Sheet): Layout | undefined {
  const opening = sheet.opening();
  const width = widthOf(opening);
  // An empty cell in quotes is a blank row above a header, and a missing number below it.
  const isGap = (row: Row, next: Row | undefined): boolean =>
    filled(row).length === 0 && next !== undefined && !next.isComment && isHeading(next, width);
  const place = opening.findIndex((row, at) => !isHeading(row, width) && !isGap(row, opening[at + 1]));
  if (place < 0) return undefined;
  const rows = opening.slice(place).filter(({ isComment }) => !isComment);
  const [first, above] = [rows[0]!, opening[place - 1]];
  const header = above && !above.isComment && sheet.delimiter !== " " ? above : undefined;
  // A spreadsheet saves the empty columns beside a table too.
  const hasNames = header !== undefined && filled(header).length > 1;
  const isUsed = (_: unknown, column: number): boolean =>
    rows.some(({ cells }) => cells[column]) || (hasNames && Boolean(header.cells[column]));
  const start = Math.max(first.cells.findIndex(isUsed), 0);
  const end = first.cells.findLastIndex(isUsed) + 1 || first.cells.length;
  const columns = Array.from({ length: end - start }, (_, column) => start + column);
  if (header) checkHeader(sheet, header, first, columns);
  if (!hasNames) checkFirstRow(sheet, rows);
  return { line: first.line, columns, start, end, model: { name: "first", length: first.cells.length } };
}

/** The header stands above the first number. It may be a comment, as NumPy writes it. */
function findHeader(opening: readonly Row[], score: (row: Row) => number, count: number): Row | undefined {
  const width = widthOf(opening);
  const isData = (row: Row): boolean =>
    !row.isComment && row.cells.some(isNumberLike) && score(row) < count && filled(row).length >= width;
  const end = opening.findIndex(isData);
  const better = (best: Row | undefined, row: Row): Row =>
    !best || (score(row) - score(best) || filled(row).length - filled(best).length) > 0 ? row : best;
  return opening.slice(0, end < 0 ? undefined : end).reduce<Row | undefined>(better, undefined);
}

export function chosenColumns(sheet: Sheet, names: readonly Entry[]): Layout {
  const exact = (cell: string, name: Entry): boolean => cell.normalize() === name.text().trim().normalize();
  const same = (cell: string, name: Entry): boolean =>
    cell.normalize().toLowerCase() === name.text().trim().normalize().toLowerCase();
  const score = (row: Row): number => names.filter((name) => row.cells.some((cell) => same(cell, name))).length;
  const opening = sheet.opening();
  const header = findHeader(opening, score, names.length);
  if (!header) throw names[0]!.error(`${sheet.file} has no header row.`, "Add one, or name no column.");
  const columns = names.map((name) => {
    const fits = header.cells.some((cell) => exact(cell, name)) ? exact : same;
    const [place, again] = header.cells.flatMap((cell, column) => (fits(cell, name) ? column : []));
    if (again !== undefined)
      throw sheet.error(header, again, `Two columns are named "${name.text()}".`, "Rename one of them.");
    if (place !== undefined) return place;
    throw name.error(`${sheet.file} has no column "${name.text()}".`, chooseFrom(name.text(), filled(header)));
  });
  // Units in brackets, or a rule, may stand below it.
  const next = opening.find(({ line, isComment }) => line > header.line && !isComment);
  const isUnit = (cell: string): boolean => /^([([].*[)\]]|-{3,})$/.test(cell) && !OPENS_AS_NUMBER.test(cell);
  const last = next && filled(next).length > 0 && filled(next).every(isUnit) ? next : header;
  const end = header.cells.findLastIndex((cell) => cell !== "") + 1;
  return { line: last.line + 1, columns, start: 0, end, model: { name: "header", length: header.cells.length } };
}
