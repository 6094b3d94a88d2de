// The arguments of --sweep: ranges, lists, and files of members.
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { isConstant } from "../graph/node.js";
import { checkMemberCount, type Axis } from "../run/members.js";
import { looseEntry } from "../spec/document.js";
import { fileFault, SpecError } from "../spec/errors.js";
import type { Problem } from "../spec/problem.js";
import { onFile } from "./files.js";

const USAGE = "Write --sweep name=from:to:count, --sweep name=a,b,c or --sweep members.csv.";

/** At each separator that stands outside all brackets. */
function splitOutside(text: string, separator: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const letter of text) {
    depth += Number("([".includes(letter)) - Number(")]".includes(letter));
    if (letter === separator && depth === 0) parts.push("");
    else parts[parts.length - 1] += letter;
  }
  return parts.map((part) => part.trim());
}

function readRange(problem: Problem, origin: string, parts: readonly string[]): number[] {
  const [from, to, count] = parts.map((part) => {
    const { entry, formula } = problem.readFormula(looseEntry(part, origin));
    if (!isConstant(formula!) || !Number.isFinite(formula!.value))
      throw entry.error("A range takes finite numbers.", USAGE);
    return formula!.value;
  }) as [number, number, number];
  if (parts.length !== 3 || !Number.isInteger(count) || count < (from === to ? 1 : 2))
    throw new SpecError(`${origin}: a range ends in the number of its values, a whole number from 2 up.`, USAGE);
  checkMemberCount(count);
  // Fifteen digits of the larger end undo the rounding, so that 0:1:11 holds 0.3.
  const digits = 14 - Math.floor(Math.log10(Math.max(Math.abs(from), Math.abs(to))));
  const canRound = digits >= 0 && digits <= 100 && Math.abs(to - from) / count > 10 ** (6 - digits);
  return Array.from({ length: count }, (_, place) => {
    const value = from + ((to - from) * place) / (count - 1);
    return place === 0 ? from : place === count - 1 ? to : canRound ? Number(value.toFixed(digits)) + 0 : value;
  });
}

function parseMembers(path: string, text: string): unknown {
  if (/\.json$/i.test(path)) return JSON.parse(text);
  const delimiter = /^[^\n]*\t/.test(text) ? "\t" : ",";
  const [header, ...rows] = parse(text, {
    delimiter,
    trim: true,
    skip_empty_lines: true,
    record_delimiter: ["\r\n", "\n", "\r"],
  });
  const twice = header?.find((name, place) => header.indexOf(name) !== place);
  if (twice !== undefined) throw new Error(`its header has "${twice}" twice`);
  return rows.map((row) => Object.fromEntries(header!.map((name, column) => [name, row[column]])));
}

function readMembers(path: string): Axis {
  const remedy = "Give a table with names in its first row, or a JSON array of objects.";
  const text = onFile(path, "read", () => readFileSync(path, "utf8")).replace(/^\uFEFF/, "");
  let rows: unknown;
  try {
    rows = parseMembers(path, text);
  } catch (error) {
    throw new SpecError(`${path} cannot be parsed: ${fileFault(error)}.`, remedy);
  }
  if (!Array.isArray(rows)) throw new SpecError(`${path} holds no list of members.`, remedy);
  return { origin: path, rows };
}

export function readAxis(problem: Problem, argument: string): Axis {
  if (!argument.includes("=")) {
    if (!/\.\w+$/.test(argument)) throw new SpecError(`--sweep ${argument} gives no values.`, USAGE);
    return readMembers(argument);
  }
  const [, name, text] = /^\s*([^=]*?)\s*=\s*(.*)$/s.exec(argument)!;
  const origin = `--sweep ${name}`;
  const values = splitOutside(text!, ",").flatMap((item): (number | string)[] => {
    const parts = /^[a-z]:[\\/]/i.test(item) ? [item] : splitOutside(item, ":");
    if (!name || parts.includes("")) throw new SpecError(`--sweep ${argument} leaves out a name or a value.`, USAGE);
    return parts.length > 1 ? readRange(problem, origin, parts) : parts;
  });
  return { origin, rows: values.map((value) => ({ [name!]: value })) };
}
