// A YAML document as a tree of entries that know their place in the file.
import { isAlias, isMap, isScalar, isSeq, LineCounter, type Document, type ParsedNode } from "yaml";
import type { z } from "zod";
import { plainSpelling } from "../syntax/spelling.js";
import type { Span } from "../syntax/tokens.js";
import { chooseFrom, SpecError } from "./errors.js";
import { DEPTH_LIMIT, locate, mendedLine, parseYaml, QUOTE, tooDeep, type Source } from "./yaml.js";

export const SIZE_LIMIT = 2 * 1024 * 1024;
/** Aliases may repeat this many entries in all, and as much text as a spec may hold. */
const ALIAS_LIMIT = 50_000;

/** A scalar, a list or a map. A scalar keeps its text as written, so that a name such as `null` stays a name. */
export class Entry {
  readonly content: string | readonly Entry[] | ReadonlyMap<string, Entry>;
  /** The key that it stands under. */
  readonly key: Entry | undefined;
  private readonly source: Source;
  private readonly span: Span;

  constructor(source: Source, span: Span, content: Entry["content"], key?: Entry) {
    this.source = source;
    this.span = span;
    this.content = content;
    this.key = key;
  }

  get isList(): boolean {
    return Array.isArray(this.content);
  }

  get isMap(): boolean {
    return this.content instanceof Map;
  }

  /** Quotes and folded lines shift a scalar's characters in the file, but keep their order. */
  private offsetOf(position: number): number {
    const [written, text] = [this.source.text, this.text()];
    let offset = /^[|>]/.test(written[this.span.start] ?? "")
      ? written.indexOf("\n", this.span.start)
      : this.span.start;
    if (/["']/.test(written[offset] ?? "")) offset++;
    for (let place = 0; place <= position && place < text.length; place++) {
      if (/\s/.test(text[place]!)) continue;
      const found = written.indexOf(text[place]!, offset);
      if (found < 0 || found >= this.span.end) break;
      offset = found + Number(place < position);
    }
    return offset;
  }

  /** An error at this entry, or at a stretch of its text. */
  error(reason: string, remedy: string, part?: Span): SpecError {
    const start = part ? this.offsetOf(part.start) : this.span.start;
    const end = part ? start + part.end - part.start : this.span.end;
    return new SpecError(reason, remedy, locate(this.source, start, end));
  }

  private expected(wanted: string, example: string): SpecError {
    const found = this.isMap ? "a map" : this.isList ? "a list" : this.content === "" ? "nothing" : "a single value";
    const under = this.key ? ` under "${this.key.text()}"` : "";
    return this.syntaxError(`Expected ${wanted}${under}, but found ${found}.`, example);
  }

  text(): string {
    if (typeof this.content !== "string") throw this.expected("a single value", QUOTE);
    return this.content;
  }

  /** A formula, a stretch of one or a list of them, as it would be typed. */
  spelling(part?: Span): string {
    if (!this.isList) return plainSpelling(this.text().slice(part?.start, part?.end));
    const items = this.list().map((item) => item.spelling());
    return `[${items.join(", ")}]`;
  }

  /** A fault in a formula. Quotes are the remedy if YAML has cut the formula short. */
  syntaxError(reason: string, remedy: string, part?: Span): SpecError {
    const mended = mendedLine(this.source, this.span.start);
    return this.error(reason, mended ? `YAML takes part of the formula for its own. ${mended}` : remedy, part);
  }

  list(): readonly Entry[] {
    if (!this.isList) throw this.expected("a list", "Write it as [first, second].");
    return this.content as readonly Entry[];
  }

  /** A key with nothing under it counts as an empty map. */
  map(): ReadonlyMap<string, Entry> {
    if (this.content === "") return new Map();
    if (!this.isMap) throw this.expected("a map", 'Write it as "name: value" lines, or as { name: value }.');
    return this.content as ReadonlyMap<string, Entry>;
  }

  get(key: string): Entry | undefined {
    return this.map().get(key);
  }

  /** Checks a map against a schema. `convert` gives the value that the schema sees for each entry. */
  check<Schema extends z.ZodObject>(
    schema: Schema,
    convert: (entry: Entry, schema: z.ZodType) => unknown = plainValue,
    leftAlone: readonly string[] = [],
  ): z.output<Schema> {
    const own = [...this.map()].filter(([key]) => !leftAlone.includes(key));
    const values = own.map(([key, entry]): [string, unknown] => {
      if (!Object.hasOwn(schema.shape, key)) {
        throw entry.key!.error(
          `The key "${key}" is not known here.`,
          chooseFrom(key, [...Object.keys(schema.shape), ...leftAlone]),
        );
      }
      return [key, convert(entry, schema.shape[key] as z.ZodType)];
    });
    const result = schema.safeParse(Object.fromEntries(values));
    if (result.success) return result.data;
    const issue = result.error.issues[0]!;
    const key = String(issue.path[0]);
    const entry = this.get(key);
    if (!entry) throw this.error(`The key "${key}" is missing.`, "Add it.");
    const text = typeof entry.content === "string" ? entry.content : "";
    const remedy = issue.code === "invalid_value" ? chooseFrom(text, issue.values.map(String)) : `${issue.message}.`;
    throw entry.error(`"${key}" cannot be ${text === "" ? "this" : `"${text}"`}.`, remedy);
  }
}

/** The entry itself where the schema takes that; otherwise a flag or a word. */
export function plainValue(entry: Entry, schema: z.ZodType): unknown {
  if (schema.safeParse(entry).success) return entry;
  const flag = /^(true|false)$/i.test(entry.text()) ? entry.text().toLowerCase() === "true" : undefined;
  return flag !== undefined && schema.safeParse(flag).success ? flag : entry.text();
}

function toEntry(source: Source, document: Document.Parsed): Entry {
  let [repeated, repeatedText] = [0, 0];
  // The library's own search for an anchor walks the whole document.
  const [anchors, targets] = [new Map<string, ParsedNode>(), new Map<ParsedNode, ParsedNode | undefined>()];
  const convert = (node: ParsedNode | null, depth: number, alias?: Span, key?: Entry, fallback = 0): Entry => {
    const span = { start: node?.range[0] ?? fallback, end: node?.range[1] ?? fallback };
    const place = new Entry(source, alias ?? span, "");
    if (depth > DEPTH_LIMIT) throw tooDeep(source, (alias ?? span).start);
    if (!alias && node && !isAlias(node) && node.anchor) anchors.set(node.anchor, node);
    if (alias && isScalar(node)) repeatedText += span.end - span.start;
    if (alias && (++repeated > ALIAS_LIMIT || repeatedText > SIZE_LIMIT)) {
      throw place.error(
        `Aliases repeat more than the limit of ${ALIAS_LIMIT} values or 2 MB.`,
        'Name the value under "constants".',
      );
    }
    if (isAlias(node)) {
      if (!alias) targets.set(node, anchors.get(node.source));
      const target = targets.get(node);
      if (!target)
        throw place.syntaxError(`The alias *${node.source} has no anchor.`, "Define the anchor first, or add quotes.");
      return convert(target, depth + 1, alias ?? span, key);
    }
    if (isSeq(node))
      return new Entry(
        source,
        span,
        node.items.map((item) => convert(item, depth + 1, alias)),
        key,
      );
    if (!isMap(node)) return new Entry(source, span, isScalar(node) ? String(node.value ?? "") : "", key);
    const entries = new Map<string, Entry>();
    for (const pair of node.items) {
      const name = convert(pair.key, depth + 1, alias, undefined, span.start);
      const first = entries.get(name.text())?.key?.error("", "").location;
      if (first) {
        const remedy = `Remove or rename this one, or the one on line ${first.line}.`;
        throw name.error(`The key "${name.text()}" is repeated.`, remedy);
      }
      if (!pair.value) {
        const remedy = `Write "name: value", with a space after the colon, and decimals with a point. ${QUOTE}`;
        throw name.syntaxError(`"${name.text()}" has no value.`, remedy);
      }
      entries.set(name.text(), convert(pair.value, depth + 1, alias, name));
    }
    return new Entry(source, span, entries, key);
  };
  return convert(document.contents, 0);
}

export function tooLarge(file: string): SpecError {
  return new SpecError(`${file} is larger than the limit of 2 MB.`, "Pass large arrays as parameters at run time.");
}

export function readDocument(written: string, file: string): Entry {
  if (Buffer.byteLength(written) > SIZE_LIMIT) throw tooLarge(file);
  const { source, document } = parseYaml(written, file);
  return toEntry(source, document);
}

/** Text from outside any file, such as an argument, as an entry whose errors name `origin` as their file. */
export function looseEntry(text: string, origin: string): Entry {
  const lines = new LineCounter();
  lines.addNewLine(0);
  return new Entry({ file: origin, text, lines }, { start: 0, end: text.length }, text);
}
