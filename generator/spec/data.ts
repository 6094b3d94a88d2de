// Data files: JSON arrays, and tables of numbers separated by commas, tabs or spaces.
import { readFileSync, statSync } from "node:fs";
import { parse, type Info } from "csv-parse/sync";
import type { Entry } from "./document.js";
import { fileFault, SpecError } from "./errors.js";

const DATA_LIMIT = 500 * 1024 * 1024;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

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

/** The first row may be a header: one in which no cell is empty or starts like a number. */
function readTable(text: string, path: string): Float64Array[] {
  const separator = [",", "\t"].find((candidate) => text.includes(candidate));
  const options = { delimiter: separator ?? " ", trim: true, skip_empty_lines: true, relax_column_count: true };
  const lines = separator ? text : text.replace(/^ +| +(?= |\r?$)/gm, "");
  const records = parse(lines, { ...options, record_delimiter: ["\r\n", "\n", "\r"], info: true }) as unknown as {
    record: string[];
    info: Info;
  }[];
  const hasHeader = records[0]?.record.every((cell) => !/^[+-]?($|\.?\d|nan$|inf(inity)?$)/i.test(cell)) === true;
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
    return Float64Array.from(record, (cell) => {
      if (NUMBER.test(cell) && Number.isFinite(Number(cell))) return Number(cell);
      const reason = cell === "" ? "A cell of this row is empty." : `"${cell}" is not a finite number.`;
      throw refuse(reason, "Write numbers such as -1.5e3, with commas, tabs or spaces between them.", cell);
    });
  });
}

/** The file's numbers, nested as a value with `rank` axes takes them where the file allows that. */
export function readDataFile(path: string, rank: number, entry: Entry): unknown {
  const text = readText(path, entry);
  let rows: Float64Array[];
  try {
    if (/\.json$/i.test(path)) return JSON.parse(text);
    rows = readTable(text, path);
  } catch (error) {
    if (error instanceof SpecError) throw error;
    throw entry.error(`${path} cannot be parsed: ${fileFault(error)}.`, "Give a JSON array, or a table of numbers.");
  }
  if (rows.length === 0) throw entry.error(`${path} holds no numbers.`, "Give a JSON array, or a table of numbers.");
  if (rank === 2 || (rank < 2 && rows.length > 1 && rows[0]!.length > 1)) return rows;
  const flat = rows.flatMap((row) => [...row]);
  return rank === 0 && flat.length === 1 ? flat[0] : flat;
}
