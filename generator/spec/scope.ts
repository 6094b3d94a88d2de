// The names that a spec declares. Each is worked out when first used, so their order in the file does not matter.
import { PastLimit } from "../graph/limits.js";
import { constant, named, ONE, ZERO } from "../graph/node.js";
import { habitOf } from "../syntax/habits.js";
import { parseFormula, type Syntax } from "../syntax/parse.js";
import { FormulaError, isName } from "../syntax/tokens.js";
import type { Bounds, Site } from "./bounds.js";
import type { Entry } from "./document.js";
import { suggestion } from "./errors.js";
import { Expansion, type Define } from "./expansion.js";
import { build, type Context, type Names } from "./formula.js";
import { BUILT_INS } from "./functions.js";
import type { Value } from "./value.js";
import { stack } from "./values.js";

interface Definition {
  /** Undefined for a value. */
  readonly arity: number | undefined;
  readonly define: Define;
}

const HEAD = /^([^(]*?)\s*\((.*)\)$/s;

/** Gives a fault that has no place yet the place of the entry. */
export function located<Result>(entry: Entry, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof FormulaError) throw entry.error(error.message, error.remedy, error.span);
    throw error instanceof PastLimit ? entry.error(error.message, error.remedy) : error;
  }
}

export function countArguments(name: string, [least, most]: readonly [number, number], given: number): void {
  if (given >= least && given <= most) return;
  const wanted = `${least === most ? "" : "at least "}${least} argument${least === 1 ? "" : "s"}`;
  throw new FormulaError(`${name} takes ${wanted}, but has ${given}.`, `Pass it ${wanted}.`);
}

export class Scope implements Names {
  private readonly definitions = new Map<string, Definition>();
  private readonly expansion = new Expansion();
  private readonly parsed = new Map<Entry, Syntax>();
  private readonly sites = new Map<Syntax, Site>();
  /** What stands for a name that the spec does not declare. */
  readonly fallbacks = new Map<string, Value>([
    ["pi", { node: constant(Math.PI) }],
    ["π", { node: constant(Math.PI) }],
    ["im", { node: ZERO, imaginary: ONE }],
  ]);

  declare(key: Entry, define: Define, name = key.text(), arity?: number): void {
    if (!isName(name)) {
      throw key.error(`"${name}" cannot be a name.`, "Use letters, digits and _, and start with a letter or _.");
    }
    if (this.definitions.has(name)) throw key.error(`The name "${name}" is declared twice.`, "Rename one of the two.");
    this.definitions.set(name, { arity, define });
  }

  /** Declares `name: formula` or `name(a, b): formula`. */
  declareFormula(entry: Entry): void {
    const key = entry.key!;
    const [, name = key.text(), list] = HEAD.exec(key.text()) ?? [];
    const formals = list?.trim() === "" ? [] : list?.split(",").map((formal) => formal.trim());
    if (formals && (!formals.every(isName) || new Set(formals).size < formals.length)) {
      throw key.error("The arguments of a function must be different names.", 'Write it as "f(x, y): formula".');
    }
    const define: Define = (bounds, args) => {
      const value = this.formula(entry, bounds, new Map(formals?.map((formal, place) => [formal, args[place]!])));
      named(value.node, value.imaginary ? `${name}_real` : name);
      if (value.imaginary) named(value.imaginary, `${name}_imaginary`);
      return value;
    };
    this.declare(key, define, name, formals?.length);
    if (typeof entry.content === "string") this.parse(entry);
  }

  parse(entry: Entry): Syntax {
    try {
      if (!this.parsed.has(entry)) this.parsed.set(entry, parseFormula(entry.text()));
    } catch (error) {
      throw error instanceof FormulaError ? entry.syntaxError(error.message, error.remedy, error.span) : error;
    }
    return this.parsed.get(entry)!;
  }

  /** The value of a formula, or of a list of them. */
  formula(entry: Entry, bounds: Bounds, locals: ReadonlyMap<string, Value> = new Map(), names: Names = this): Value {
    if (entry.isList)
      return located(entry, () => stack(entry.list().map((item) => this.formula(item, bounds, locals, names))));
    return this.part(entry, this.parse(entry), bounds, locals, names);
  }

  /** The value of a part of an entry's formula. */
  part(entry: Entry, part: Syntax, bounds: Bounds, locals: Context["locals"] = new Map(), names: Names = this): Value {
    const site = (syntax: Syntax): Site => {
      const text = entry.spelling(syntax);
      const remedy =
        "Indices start at 0, and the last of n entries has the index n - 1. To wrap around, use (i + 1) % n.";
      const error = (): ReturnType<Site["error"]> => entry.error(`${text} reads outside the array.`, remedy, syntax);
      if (!this.sites.has(syntax)) this.sites.set(syntax, { text, error });
      return this.sites.get(syntax)!;
    };
    return located(entry, () => build(part, { names, locals, bounds, site }));
  }

  declares(name: string): boolean {
    return this.definitions.has(name);
  }

  /** The value of a declared name, or of a declared function at some arguments. */
  resolve(name: string, bounds: Bounds, args: readonly Value[] = []): Value {
    return this.expansion.resolve(name, this.definitions.get(name)!.define, args, bounds);
  }

  private unknown(name: string, context: Context, kind: "name" | "function"): FormulaError {
    if (name === "range") return new FormulaError("range belongs in a loop.", "Write [i for i in range(n)].");
    const builtIn = kind === "name" ? this.fallbacks.keys() : [...BUILT_INS.keys(), "where"];
    const hint = habitOf(name) || suggestion(name, [...context.locals.keys(), ...this.definitions.keys(), ...builtIn]);
    const sections = kind === "name" ? '"parameters", "constants" or "let"' : `"let", as "${name}(x): formula"`;
    return new FormulaError(`The ${kind} "${name}" is not declared.`, `${hint}Declare it under ${sections}.`);
  }

  value(name: string, context: Context): Value {
    const definition = this.definitions.get(name);
    if (definition ? definition.arity !== undefined : BUILT_INS.has(name)) {
      throw new FormulaError(`"${name}" is a function.`, `Give it arguments: ${name}(...).`);
    }
    const value = definition ? this.resolve(name, context.bounds) : this.fallbacks.get(name);
    if (!value) throw this.unknown(name, context, "name");
    return value;
  }

  call(name: string, args: readonly Value[], context: Context): Value {
    const definition = this.definitions.get(name);
    if (definition ? definition.arity === undefined : this.fallbacks.has(name)) {
      const remedy = `To multiply, write ${name}*(...). To pick an entry, write ${name}[...], counting from 0.`;
      throw new FormulaError(`"${name}" is not a function.`, remedy);
    }
    if (definition) {
      countArguments(name, [definition.arity!, definition.arity!], args.length);
      return this.resolve(name, context.bounds, args);
    }
    const builtIn = BUILT_INS.get(name);
    if (!builtIn) throw this.unknown(name, context, "function");
    countArguments(name, builtIn.arity, args.length);
    return builtIn.call(args, name);
  }
}
