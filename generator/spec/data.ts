// Data files: JSON arrays, and tables of numbers separated by commas, tabs or spaces.
import { readFileSync, statSync } from "node:fs";
import { parse, type Info } from "csv-parse/sync";
import type { Entry } from "./document.js";
import { fileFault, SpecError } from "./errors.js";

const DATA_LIMIT = 500 * 1024 * 1024;
const DIGITS = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const NUMBER = new RegExp(`^[+-]?${DIGITS}$`, "i");
/** 1.5-2i as MATLAB writes it, (1.5-2j) as NumPy does, or 1.5 - 2im as Julia does. */
const COMPLEX = new RegExp(String.raw`^\(?(?:([+-]?${DIGITS}) *(?=[+-]))?([+-]?) *(${DIGITS})(?:[ij]|im)\)?$`, "i");

function readComplexCell(cell: string): number[] {
  const [, real = "0", sign = "", imaginary] = COMPLEX.exec(cell) ?? [];
  return imaginary ? [Number(real), Number(sign + imaginary)] : [NUMBER.test(cell) ? Number(cell) : NaN, 0];
}

function readText(path: string, entry: Entry): string {
  try {
    if (statSync(path).size <= DATA_LIMIT) return readFileSync(path, "utf8").replace(/^\uFEFF/, "");
  } catch (error) {
    throw entry.error(`${path} cannot be read: ${fileFault(error)}.`, "Check the file's name and place.");
  }
  throw entry.error(
    `${path} is larger than the limit of 500 MB.`,
    "Load it in your program, and pass it to the module.",
  );
}

/** The first row may be a header: one in which no cell is empty or starts like a number. Complex cells give two numbers. */
function readTable(text: string, path: string, isComplex: boolean): Float64Array[] {
  const separator = [",", "\t"].find((candidate) => text.includes(candidate));
  const options = { delimiter: separator ?? " ", trim: true, skip_empty_lines: true, relax_column_count: true };
  const lines = separator ? text : text.replace(/^ +| +(?= |\r?$)/gm, "");
  const records = parse(lines, { ...options, record_delimiter: ["\r\n", "\n", "\r"], info: true }) as unknown as {
    record: string[];
    info: Info;
  }[];
  const hasHeader = records[0]?.record.every((cell) => !/^\(?[+-]?($|\.?\d|nan$|inf(inity)?$)/i.test(cell)) === true;
  return records.slice(Number(hasHeader)).map(({ record, info }, _, [first]) => {
    const refuse = (reason: string, remedy: string, cell = ""): SpecError => {
      const lineText = text.split(/\r\n|[\r\n]/, info.lines).at(-1)!;
      const column = lineText.indexOf(cell) + 1;
      return new SpecError(reason, remedy, { file: path, line: info.lines, column, length: cell.length, lineText });
    };
    if (record.length !== first!.record.length) {
      throw refuse(
        `This row has ${record.length} cells, but the first has ${first!.record.length}.`,
        "Give all rows one length.",
      );
    }
    const cells = isComplex ? record.flatMap((cell) => [cell, cell]) : record;
    return Float64Array.from(cells, (cell, place) => {
      const number = isComplex ? readComplexCell(cell)[place % 2]! : NUMBER.test(cell) ? Number(cell) : NaN;
      if (Number.isFinite(number)) return number;
      const reason = cell === "" ? "A cell of this row is empty." : `"${cell}" is not a finite number.`;
      throw refuse(reason, "Write numbers such as -1.5e3, with commas, tabs or spaces between them.", cell);
    });
  });
}

/** A table of complex cells, as [re, im] pairs. For a vector or a scalar, two real columns are the two parts. */
function nestPairs(rows: readonly Float64Array[], rank: number): unknown {
  const pairs = rows.map((row) => Array.from({ length: row.length / 2 }, (_, j) => row.subarray(2 * j, 2 * j + 2)));
  if (rank > 2) return rows.flatMap((row) => [...row]);
  if (rank === 2) return pairs;
  const hasParts = rows.every((row) => row.length === 4 && row[1] === 0 && row[3] === 0);
  const entries = hasParts
    ? rows.map((row) => [row[0], row[2]])
    : rows.length === 1 || rows[0]!.length === 2
      ? pairs.flat()
      : pairs;
  return rank === 0 && entries.length === 1 ? entries[0] : entries;
}

/** The file's numbers, nested as a value with `rank` axes takes them where the file allows that. */
export function readDataFile(path: string, rank: number, entry: Entry, isComplex = false): unknown {
  const text = readText(path, entry);
  let rows: Float64Array[];
  try {
    if (/\.json$/i.test(path)) return JSON.parse(text);
    rows = readTable(text, path, isComplex);
  } catch (error) {
    if (error instanceof SpecError) throw error;
    throw entry.error(`${path} cannot be parsed: ${fileFault(error)}.`, "Give a JSON array, or a table of numbers.");
  }
  if (rows.length === 0) throw entry.error(`${path} holds no numbers.`, "Give a JSON array, or a table of numbers.");
  if (isComplex) return nestPairs(rows, rank - 1);
  if (rank === 2 || (rank < 2 && rows.length > 1 && rows[0]!.length > 1)) return rows;
  const flat = rows.flatMap((row) => [...row]);
  return rank === 0 && flat.length === 1 ? flat[0] : flat;
}
