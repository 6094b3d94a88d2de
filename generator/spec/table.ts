// The numbers in a sheet. What could be read in two ways is refused, with its line.
import type { Row, Sheet } from "./cells.js";
import type { Entry } from "./document.js";
import { chosenColumns, wholeTable, type Layout } from "./layout.js";

const DIGITS = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const NUMBER = new RegExp(`^[+-]?${DIGITS}$`, "i");
/** 1.5-2i as MATLAB writes it, (1.5-2j) as NumPy does, or 1.5 - 2im as Julia does. */
const COMPLEX = new RegExp(String.raw`^\(?(?:([+-]?${DIGITS}) *(?=[+-]))?([+-]?) *(${DIGITS})(?:[ij]|im)\)?$`, "i");
const THOUSANDS = /^[+\-−–]?[1-9]\d{0,2}[.,]\d{3}$/;
/** The labels of a spreadsheet's closing rows, in some languages. */
const SUMMARY =
  /^(?:(?:grand |sub-?)?total[es]?|sum(?:me|a)?|somm[ae]|gesamt|mean|average|avg|median|mittelwert|moyenne|Σ|итого|合[計计]) ?:?$/i;

export interface Table {
  /** Row after row. For complex values, each cell gives two numbers. */
  readonly numbers: Float64Array;
  readonly height: number;
  readonly width: number;
  rowAt(place: number): Row;
}

/** Refuses a table in which a point or a comma may be one between thousands. */
class DecimalMarks {
  private readonly sheet: Sheet;
  /** The mark that files with this delimiter would set between thousands. */
  private readonly suspect: string;
  private first: { readonly mark: string; readonly row: Row; readonly column: number } | undefined;
  private isDecimal = false;

  constructor(sheet: Sheet) {
    this.sheet = sheet;
    this.suspect = sheet.delimiter === ";" ? "." : ",";
  }

  see(row: Row, column: number): void {
    const cell = row.cells[column]!;
    const mark = cell.includes(",") ? "," : cell.includes(".") ? "." : undefined;
    if (!mark) return;
    this.first ??= { mark, row, column };
    if (mark !== this.first.mark || (mark === "," && cell.includes("."))) {
      const reason = `The table has both points and commas in its numbers, as in "${cell}".`;
      throw this.sheet.error(row, column, reason, "Use one decimal mark, and none between thousands.");
    }
    this.isDecimal ||= mark !== this.suspect || !THOUSANDS.test(cell);
  }

  check(): void {
    if (!this.first || this.isDecimal) return;
    const { mark, row, column } = this.first;
    const cell = row.cells[column]!;
    const reason = `In "${cell}" the "${mark}" may be a decimal mark, or stand between thousands.`;
    throw this.sheet.error(
      row,
      column,
      reason,
      `Write ${cell}0 for the one, or ${cell.replace(mark, "")} for the other.`,
    );
  }
}

/** With full-width digits, a typeset minus sign, a decimal comma, and Fortran's 1.0D-3. */
function plainDigits(cell: string): string {
  return cell
    .replace(/[０-９＋－．]/g, (letter) => letter.normalize("NFKC"))
    .replace(/[−–]/g, "-")
    .replace(/(?<=[\d.,])d(?=[+-]?\d)/gi, "e")
    .replace(/,(?=\d)/g, ".");
}

function readReal(cell: string): number {
  return NUMBER.test(cell) || NUMBER.test((cell = plainDigits(cell))) ? Number(cell) : NaN;
}

function readComplex(cell: string): [number, number] {
  const [, real = "0", sign = "", imaginary] = COMPLEX.exec(plainDigits(cell)) ?? [];
  return imaginary ? [Number(real), Number(sign + imaginary)] : [readReal(cell), 0];
}

function* rowsOf(sheet: Sheet, { line, start, end, model }: Layout): Generator<Row> {
  for (const row of sheet.rows()) {
    if (row.line < line || row.isComment) continue;
    const { cells } = row;
    if (cells.length < end || cells.some((cell, column) => cell !== "" && (column < start || column >= end))) {
      const reason =
        cells.length === model.length
          ? "This row has a cell in a column that the rows above leave empty."
          : `This row has ${cells.length} cells, but the ${model.name} has ${model.length}.`;
      throw sheet.error(row, undefined, reason, 'Give all rows one length. Begin a line of text with "#".');
    }
    yield row;
  }
}

/** All of the table, or the columns with these headers. The others may then hold anything. Undefined if it is empty. */
export function readTable(sheet: Sheet, names: readonly Entry[] | undefined, isComplex: boolean): Table | undefined {
  const layout = names ? chosenColumns(sheet, names) : wholeTable(sheet);
  if (!layout) return undefined;
  const marks = new DecimalMarks(sheet);
  let [numbers, count, height] = [new Float64Array(256), 0, 0];
  const take = (value: number, row: Row, column: number): void => {
    if (count === numbers.length) {
      const held = numbers;
      (numbers = new Float64Array(2 * count)).set(held);
    }
    if (Number.isFinite((numbers[count++] = value))) return;
    const cell = row.cells[column];
    if (cell === "")
      throw sheet.error(
        row,
        column,
        "A cell of this row is empty.",
        `Fill in column ${column + 1}, or remove the row.`,
      );
    const remedy =
      'Write numbers such as -1.5e3. Choose columns by their headers to leave text out, and begin a line of text with "#".';
    throw sheet.error(row, column, `"${cell!.slice(0, 60)}" is not a finite number.`, remedy);
  };
  for (const row of rowsOf(sheet, layout)) {
    for (const column of layout.columns) {
      if (isComplex) for (const part of readComplex(row.cells[column]!)) take(part, row, column);
      else take(readReal(row.cells[column]!), row, column);
      marks.see(row, column);
    }
    const label = names ? row.cells.findIndex((cell) => SUMMARY.test(cell)) : -1;
    if (label >= 0) {
      const remedy = 'If so, remove it or begin it with "#". If it is data, give it another label.';
      throw sheet.error(row, label, `The row "${row.cells[label]}" may sum up the others.`, remedy);
    }
    height++;
  }
  marks.check();
  const rowAt = (place: number): Row => {
    for (const row of rowsOf(sheet, layout)) if (place-- === 0) return row;
    throw new RangeError("The table has no such row.");
  };
  return height > 0 ? { numbers: numbers.slice(0, count), height, width: layout.columns.length, rowAt } : undefined;
}
