// Works out each definition once for each set of arguments, however long the chain of definitions that it uses.
import { NODE_LIMIT, PastLimit } from "../graph/limits.js";
import { FormulaError } from "../syntax/tokens.js";
import { Bounds } from "./bounds.js";
import type { Value } from "./value.js";

export type Define = (bounds: Bounds, args: readonly Value[]) => Value;

interface Use {
  readonly name: string;
  readonly define: Define;
  readonly args: readonly Value[];
  readonly key: string;
}

const CALL_LIMIT = 100_000;
/** Past this depth the stack is unwound, the innermost use is worked out first, and the outer ones start again. */
const DEEPEST = 40;

class Postponed {
  readonly use: Use;
  constructor(use: Use) {
    this.use = use;
  }
}

export class Expansion {
  private readonly results = new Map<string, { value: Value; bounds: Bounds }>();
  /** The names that are being worked out, or that wait for a postponed one; the outermost first. */
  private readonly open: string[] = [];
  private readonly isOpen = new Set<string>();
  private depth = 0;
  private calls = 0;

  resolve(name: string, define: Define, args: readonly Value[], bounds: Bounds): Value {
    let key = name;
    for (const { node, imaginary, row, habitat } of args)
      key += ` ${node.id},${imaginary?.id ?? ""},${+!row}${+!habitat}`;
    if (!this.results.has(key)) {
      if (this.isOpen.has(name)) throw this.cycleAt(name);
      const use = { name, define, args, key };
      if (this.depth >= DEEPEST) throw new Postponed(use);
      if (this.depth > 0) this.expand(use);
      else this.settle(use);
    }
    const result = this.results.get(key)!;
    bounds.include(result.bounds);
    return result.value;
  }

  private cycleAt(name: string): FormulaError {
    const names = [...this.open.slice(this.open.indexOf(name)), name];
    const shown = names.length > 9 ? [...names.slice(0, 4), "...", ...names.slice(-4)] : names;
    return new FormulaError(`"${name}" is defined by itself: ${shown.join(" uses ")}.`, "Break the cycle.");
  }

  private closeDownTo(length: number): void {
    while (this.open.length > length) this.isOpen.delete(this.open.pop()!);
  }

  private expand({ name, define, args, key }: Use): void {
    if (args.length > 0 && ++this.calls > CALL_LIMIT) {
      throw new PastLimit(
        `Functions are written out past the limit of ${CALL_LIMIT} calls, which guards the graph's limit of ${NODE_LIMIT} nodes.`,
        "Write repeated terms as a sum over a range.",
      );
    }
    const bounds = new Bounds();
    this.isOpen.add(name);
    const length = this.open.push(name) - 1;
    this.depth++;
    this.results.set(key, { value: define(bounds, args), bounds });
    this.depth--;
    this.closeDownTo(length);
  }

  private settle(first: Use): void {
    const waiting = [{ use: first, length: 0 }];
    try {
      for (let next = waiting.at(-1); next; next = waiting.at(-1)) {
        this.closeDownTo(next.length);
        this.depth = 0;
        try {
          this.expand(next.use);
          waiting.pop();
        } catch (error) {
          if (!(error instanceof Postponed)) throw error;
          waiting.push({ use: error.use, length: this.open.length });
        }
      }
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new FormulaError("The definitions nest too deeply.", "Put each definition after those that it uses.");
    } finally {
      this.closeDownTo((this.depth = 0));
    }
  }
}
