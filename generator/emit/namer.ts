// The one place where a name becomes an identifier.
import { quote } from "./layout.js";

const KEYWORDS = `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof var void while with yield`;
const GLOBALS = `Array ArrayBuffer BigInt Boolean DataView Date Error Float32Array Float64Array Infinity Int8Array Int32Array JSON
  Map Math NaN Number Object RangeError Reflect Set String Symbol TypeError Uint8Array Uint32Array WeakMap WeakRef WeakSet
  WebAssembly __proto__ exports globalThis module require undefined w _w`;
const RESERVED = new Set(`${KEYWORDS} ${GLOBALS}`.split(/\s+/));

/** Hands out identifiers that differ from each other and from those that are taken. */
export class Namer {
  private readonly taken: Set<string>;
  private readonly counts = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken);
  }

  /** A reserved word gets a $, and a name in use a number. */
  claim(hint: string): string {
    const word = hint.replace(/[^\p{ID_Continue}]/gu, "_").replace(/^(?![\p{ID_Start}_])/u, "_");
    const base = RESERVED.has(word) ? `${word}$` : word;
    let name = base;
    while (this.taken.has(name)) {
      this.counts.set(base, (this.counts.get(base) ?? 1) + 1);
      name = `${base}${/\d$/.test(base) ? "_" : ""}${this.counts.get(base)}`;
    }
    this.taken.add(name);
    return name;
  }

  /** Frees a name whose scope has ended. */
  release(name: string): void {
    this.taken.delete(name);
  }
}

/** A key of an object or an interface. */
export function propertyKey(name: string): string {
  return /^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name) && name !== "new" ? name : quote(name);
}
