// The arguments of --sweep: ranges, lists, and files of members.
import { readFileSync } from "node:fs";
import { isConstant } from "../graph/node.js";
import { checkMemberCount, type Axis } from "../run/members.js";
import { Sheet } from "../spec/cells.js";
import { parseJson } from "../spec/data.js";
import { looseEntry } from "../spec/document.js";
import { decodeText } from "../spec/encoding.js";
import { SpecError } from "../spec/errors.js";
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

/** Its cells are formulas, so only the first row tells its delimiter. */
function membersInTable(path: string, text: string): object[] {
  const first = /^.*\S.*$/m.exec(text)?.[0] ?? "";
  const sheet = new Sheet(text, path, ["\t", ";"].find((mark) => first.includes(mark)) ?? ",");
  const [header, ...rows] = [...sheet.rows()].filter(({ isComment }) => !isComment);
  const names = header?.cells ?? [];
  const twice = names.findIndex((name, place) => names.indexOf(name) !== place);
  if (twice >= 0) throw sheet.error(header!, twice, `The header has "${names[twice]}" twice.`, "Remove one of them.");
  return rows.map((row) => {
    if (row.cells.length !== names.length)
      throw sheet.error(
        row,
        undefined,
        `This row has ${row.cells.length} cells, but the header has ${names.length}.`,
        "Give all rows one length.",
      );
    const cells = row.cells.map((cell) =>
      sheet.delimiter === ";" && /^[+-]?\d+,\d+(e[+-]?\d+)?$/i.test(cell) ? cell.replace(",", ".") : cell,
    );
    return Object.fromEntries(names.map((name, column) => [name, cells[column]]));
  });
}

function readMembers(path: string): Axis {
  const { text } = decodeText(
    onFile(path, "read", () => readFileSync(path)),
    path,
  );
  const rows = /\.json$/i.test(path) ? parseJson(text, path) : membersInTable(path, text);
  if (Array.isArray(rows)) return { origin: path, rows };
  throw new SpecError(
    `${path} holds no list of members.`,
    "Give a table with names in its first row, or a JSON array of objects.",
  );
}

export function readAxis(problem: Problem, argument: string): Axis {
  if (!argument.includes("=")) {
    if (!/\.\w+$/.test(argument)) throw new SpecError(`--sweep ${argument} gives no values.`, USAGE);
    return readMembers(argument);
  }
  const [, name, text] = /^\s*([^=]*?)\s*=\s*(.*)$/s.exec(argument)!;
  const origin = `--sweep ${name}`;
  const values = splitOutside(text!, ",").flatMap((item): (number | string)[] => {
    const parts = /^[a-z]:[\\/]|\.[a-z]{3,4}:/i.test(item) ? [item] : splitOutside(item, ":");
    if (!name || parts.includes("")) throw new SpecError(`--sweep ${argument} leaves out a name or a value.`, USAGE);
    return parts.length > 1 ? readRange(problem, origin, parts) : parts;
  });
  return { origin, rows: values.map((value) => ({ [name!]: value })) };
}
