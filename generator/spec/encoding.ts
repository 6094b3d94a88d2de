// A file's bytes as text, however an editor or a spreadsheet saved it.
import { isUtf8 } from "node:buffer";
import { SpecError } from "./errors.js";

export interface Decoded {
  readonly text: string;
  /** Set if the bytes name no encoding and are not UTF-8. They are then read as Windows-1252. */
  readonly isGuessed: boolean;
}

/** The characters of Windows-1252 from 0x80 on. Some versions of Node decode it as Latin-1, which lacks them. */
const WINDOWS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

/** By the byte-order mark, or by the zero bytes that ASCII characters have. */
function wideEncoding(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const zero = bytes.subarray(0, 64).indexOf(0);
  return zero < 0 ? undefined : zero % 2 === 1 ? "utf-16le" : "utf-16be";
}

function decodeWide(bytes: Buffer, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

export function decodeText(bytes: Buffer, path: string): Decoded {
  const wide = wideEncoding(bytes);
  const isGuessed = !wide && !isUtf8(bytes);
  const text = wide
    ? decodeWide(bytes, wide)
    : isGuessed
      ? bytes.toString("latin1").replace(/[\x80-\x9F]/g, (letter) => WINDOWS[letter.charCodeAt(0) - 0x80]!)
      : bytes.toString("utf8");
  if (text === undefined || text.includes("\0"))
    throw new SpecError(
      `${path} is not text in UTF-8, UTF-16 or a Windows code page.`,
      "Save it as UTF-8; from a spreadsheet, as CSV.",
    );
  // Old Macs end a line with a carriage return alone, and DOS ends a file with Ctrl-Z.
  const lines = text.replace(/^(\uFEFF|ï»¿)+/, "").replace(/\r\n?/g, "\n");
  return { text: lines.endsWith("\x1A") ? lines.slice(0, -1) : lines, isGuessed };
}

/** An error that marks a stretch of one line of a text. */
export function errorInText(
  { file, text, line, part = "", from = 0 }: { file: string; text: string; line: number; part?: string; from?: number },
  reason: string,
  remedy: string,
): SpecError {
  const lineText = text.split("\n", line).at(-1)!;
  const column = Math.max(lineText.indexOf(part, from), 0) + 1;
  return new SpecError(reason, remedy, { file, line, column, length: part.length, lineText });
}

/** A Greek or Cyrillic name, read as Western text, is accented letters with no plain one beside them. */
const FOREIGN = /(?<![\p{L}])(?!µ(?!\p{L}))(?:(?![a-z])\p{L})+(?!\p{L})|(?:(?![a-z])\p{L}){3}/iu;

/** Where the code page is a guess that can change the module, `warn` is told, or the spec is refused. */
export function decodeSpec(bytes: Buffer, file: string, warn: (message: string) => void): string {
  const { text, isGuessed } = decodeText(bytes, file);
  if (!isGuessed) return text;
  const lines = text.split("\n").map((line) => line.replace(/(^|\s)#.*/, ""));
  const odd = lines.findIndex((line) => FOREIGN.test(line));
  if (odd >= 0)
    throw errorInText(
      { file, text, line: odd + 1, part: FOREIGN.exec(lines[odd]!)![0] },
      "The file is in a legacy code page, which does not say what these letters are.",
      "Save it as UTF-8.",
    );
  const first = lines.findIndex((line) => /\P{ASCII}/u.test(line));
  if (first >= 0)
    warn(`${file}:${first + 1}: The file is not UTF-8, so it is read as Windows-1252. Save it as UTF-8.\n`);
  return text;
}
