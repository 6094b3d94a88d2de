// Data files: tables of text, JSON and NumPy's .npy, as the nested arrays that a value takes.
import { readFileSync, statSync } from "node:fs";
import { nestByShape } from "../../templates/runtime/model.js";
import { Sheet } from "./cells.js";
import type { Entry } from "./document.js";
import { decodeText, errorInText } from "./encoding.js";
import { chooseFrom, fileFault, SpecError } from "./errors.js";
import { isNumpy, readNumpy } from "./npy.js";
import { readTable, type Table } from "./table.js";

const DATA_LIMIT = 500 * 1024 * 1024;
const FORMATS = "Give a table of numbers, a JSON array or a .npy file.";

export interface Selection {
  /** The length of each axis, where it is fixed. */
  readonly lengths?: readonly (number | undefined)[];
  /** The headers of the columns to take. */
  readonly columns?: readonly Entry[] | undefined;
}

interface Wanted extends Selection {
  /** For complex entries it has a last axis of 2. */
  readonly shape: readonly (number | undefined)[];
  readonly isComplex: boolean;
}

function readBytes(path: string, entry: Entry): Buffer {
  try {
    if (statSync(path).size <= DATA_LIMIT) return readFileSync(path);
  } catch (error) {
    throw entry.error(`${path} cannot be read: ${fileFault(error)}.`, "Check the file's name and place.");
  }
  throw entry.error(
    `${path} is larger than the limit of 500 MB.`,
    "Load it in your program, and pass it to the module.",
  );
}

/** A table of complex cells, as [re, im] pairs. For a vector or a scalar, two real columns are the two parts. */
function nestPairs(rows: readonly number[][], rank: number): unknown {
  const pairs = rows.map((row) => Array.from({ length: row.length / 2 }, (_, j) => row.slice(2 * j, 2 * j + 2)));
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

function checkShape(sheet: Sheet, { height, width, rowAt }: Table, shape: Wanted["shape"]): void {
  const refuse = (place: number, needed: string, remedy: string): never => {
    const reason = `The table is ${height} by ${width}, but ${needed} is needed.`;
    throw sheet.error(rowAt(Math.min(place, height - 1)), undefined, reason, remedy);
  };
  const correct = "Correct the file, or the shape that the spec declares.";
  if (shape.length === 2) {
    if (width !== (shape[1] ?? width)) refuse(0, `one of ${shape[1]} columns`, correct);
    if (height !== (shape[0] ?? height)) refuse(shape[0]!, `one of ${shape[0]} rows`, correct);
  }
  if (shape.length > 1) return;
  const hint = sheet.delimiter === "," && width === 2 ? ' If its commas are decimal, add the first line "sep=;".' : "";
  const length = shape.length === 0 ? 1 : shape[0];
  if (height > 1 && width > 1) refuse(0, "one row or one column", `Choose a column by its header.${hint}`);
  if (height * width !== (length ?? height * width))
    refuse(length!, length === 1 ? "one number" : `a list of ${length}`, correct + hint);
}

/** Nested by shape, with views for the innermost lists, which saves copying them. */
function nested(entries: Float64Array, [length, ...inner]: readonly number[]): unknown {
  if (length === undefined) return entries[0];
  if (inner.length === 0) return entries;
  const stride = entries.length / length;
  // A view takes more memory than a few numbers do.
  if (stride <= 8) return nestByShape(entries, [length, ...inner]);
  return Array.from({ length }, (_, row) => nested(entries.subarray(row * stride, (row + 1) * stride), inner));
}

function fromTable(sheet: Sheet, entry: Entry, { shape, isComplex, columns }: Wanted): unknown {
  const table = readTable(sheet, columns, isComplex);
  if (!table) throw entry.error(`${sheet.file} holds no numbers.`, FORMATS);
  const { numbers, height, width } = table;
  if (isComplex) return nestPairs(nested(numbers, [height, 2 * width]) as number[][], shape.length - 1);
  checkShape(sheet, table, shape);
  return nested(numbers, shape.length === 2 ? [height, width] : shape.length === 0 ? [] : [numbers.length]);
}

function fromNumpy(bytes: Buffer, path: string, entry: Entry, wanted: Wanted): unknown {
  if (wanted.columns) throw wanted.columns[0]!.error(`${path} has no headers.`, "Save just the columns that you need.");
  const { shape, entries, isComplex } = readNumpy(bytes);
  if (isComplex && !wanted.isComplex)
    throw entry.error(
      `${path} holds complex numbers.`,
      'Declare the value with "type: complex", or save the real part.',
    );
  if (wanted.isComplex && !isComplex && shape.length < wanted.shape.length)
    return nestByShape(
      [...entries].flatMap((real) => [real, 0]),
      [...shape, 2],
    );
  const isLine = wanted.shape.length < 2 && shape.filter((length) => length !== 1).length <= wanted.shape.length;
  return nested(entries, !isLine ? shape : wanted.shape.length === 0 ? [] : [entries.length]);
}

export function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const excerpt = /\.\.\."(.*)"(\.\.\.)? is not/s.exec(message)?.[1];
    const offset = Number(
      /at position (\d+)/.exec(message)?.[1] ??
        (excerpt ? text.indexOf(excerpt) + 10 : /end of/.test(message) ? text.trimEnd().length : 0),
    );
    const before = text.slice(0, offset).split("\n");
    const place = { file, text, line: before.length, from: before.at(-1)!.length };
    throw errorInText(
      place,
      `This is not valid JSON: ${message.replace(/(, \S*".*| in JSON at .*)/s, "")}.`,
      "Write nested arrays of numbers, such as [[1, 2], [3, 4]].",
    );
  }
}

/** A column is a key of an object, or of each object in an array. */
function fromJson(data: unknown, path: string, { shape, columns }: Wanted): unknown {
  if (!columns) return data;
  const pick = (record: unknown, name: Entry, where: string): unknown => {
    const keys = typeof record === "object" && record && !Array.isArray(record) ? Object.keys(record) : [];
    if (keys.includes(name.text())) return (record as Record<string, unknown>)[name.text()];
    throw name.error(
      `${where} has no key "${name.text()}".`,
      keys.length > 0 ? chooseFrom(name.text(), keys) : "Give it objects, or name no column.",
    );
  };
  const lists = columns.map((name) =>
    Array.isArray(data)
      ? data.map((record, place) => pick(record, name, `Entry ${place} of ${path}`))
      : pick(data, name, path),
  ) as unknown[][];
  if (lists.length === 1 && (shape.length !== 2 || Array.isArray(lists[0]?.[0]))) return lists[0];
  const odd = lists.findIndex((list) => !Array.isArray(list) || list.length !== lists[0]!.length);
  if (odd >= 0)
    throw columns[odd]!.error(
      `The columns of ${path} are not lists of one length.`,
      "Give each as many numbers as the first.",
    );
  return lists[0]!.map((_, place) => lists.map((list) => list[place]));
}

/** The file's numbers, nested as a value with `rank` axes takes them where the file allows that. */
export function readDataFile(
  path: string,
  rank: number,
  entry: Entry,
  isComplex = false,
  { lengths, columns }: Selection = {},
): unknown {
  const wanted = { shape: Array.from({ length: rank }, (_, axis) => lengths?.[axis]), isComplex, columns };
  const bytes = readBytes(path, entry);
  if (wanted.columns?.length === 0) throw entry.error("The list of columns is empty.", "Name one, or remove the list.");
  try {
    if (isNumpy(bytes)) return fromNumpy(bytes, path, entry, wanted);
    if (/\.npy$/i.test(path)) throw new Error("it does not begin as a NumPy file does");
    const { text } = decodeText(bytes, path);
    if (/\.json$/i.test(path)) return fromJson(parseJson(text, path), path, wanted);
    return fromTable(new Sheet(text, path), entry, wanted);
  } catch (error) {
    if (error instanceof SpecError) throw error;
    throw entry.error(`${path} cannot be parsed: ${fileFault(error)}.`, FORMATS);
  }
}
