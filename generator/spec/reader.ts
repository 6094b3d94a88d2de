// Typed values from entries: shapes, numbers, and formulas that may depend only on certain things.
import type { z } from "zod";
import { tabulate } from "../graph/arrays.js";
import { interleave } from "../graph/complex.js";
import { evaluateWithin } from "../graph/evaluate.js";
import { sameNodes } from "../graph/indices.js";
import { Depends, isArray, isConstant, reachable, STATIC, TWO, type Node } from "../graph/node.js";
import { Bounds } from "./bounds.js";
import { plainValue, type Entry } from "./document.js";
import { asExtent } from "./functions.js";
import type { IndexCheck } from "./problem.js";
import { located, Scope } from "./scope.js";
import { asReal, toParts, type Value } from "./value.js";
import { asShape, describeShape } from "./values.js";

const EVALUATION_BUDGET = 3_000_000;
export const ANYTHING = -1;

export class Reader {
  readonly scope = new Scope();
  readonly bounds = new Bounds();

  /** A real formula that may use only the kinds of input in `allowed`. */
  formula(entry: Entry, allowed: number, bounds = this.bounds): Node {
    const value = this.value(entry, allowed, bounds);
    return located(entry, () => asReal(value, entry.key ? `"${entry.key.text()}"` : "This value"));
  }

  /** The same, real or complex. */
  value(entry: Entry, allowed: number, bounds = this.bounds): Value {
    const value = this.scope.formula(entry, bounds);
    for (const part of toParts(value)) this.checkPart(entry, part, allowed);
    return value;
  }

  private checkPart(entry: Entry, node: Node, allowed: number): void {
    const parts = reachable([node]);
    const culprit = parts.find((part) => part.op === "input" && part.depends & ~allowed);
    if (node.depends & ~allowed) {
      const kinds = allowed & Depends.parameter ? "constants, sizes and parameters" : "numbers, constants and sizes";
      const cause = culprit ? `"${culprit.name}"` : "a size that is chosen at run time";
      throw entry.error(
        `This value cannot depend on ${cause}.`,
        `Build it from ${allowed ? kinds : "numbers and constants"}.`,
      );
    }
    if (isConstant(node) ? !Number.isFinite(node.value) : node.data?.some((value) => !Number.isFinite(value))) {
      throw entry.error(
        "This value is not finite.",
        "Look for a division by zero, or a root or logarithm of a negative number.",
      );
    }
  }

  /** A formula of a given shape. A scalar stands for every entry only if `spread` is set. */
  shaped(entry: Entry, shape: readonly Node[], allowed: number, spread = false, bounds = this.bounds): Node {
    return this.fitted(entry, this.formula(entry, allowed, bounds), shape, spread);
  }

  /**
   * A value for a parameter or a variable, as its input holds it. A scalar stands for every entry, and a complex target takes
   * [re, im] pairs too. Unless `isExact`, the shape is left to be checked once the sizes are known.
   */
  valueFor(entry: Entry, target: Pick<Node, "shape" | "complex">, isExact = true, bounds = this.bounds): Node {
    const { shape } = target;
    const fit = (node: Node, wanted: readonly Node[]): Node =>
      isExact || !isArray(node) || (target.complex && node.shape.length !== wanted.length)
        ? this.fitted(entry, node, wanted, true)
        : node;
    if (!target.complex) return fit(this.formula(entry, STATIC, bounds), shape);
    const value = this.value(entry, STATIC, bounds);
    const arePairs = !value.imaginary && value.node.shape.length === shape.length && value.node.shape.at(-1) === TWO;
    if (arePairs) return fit(value.node, shape);
    const [real, imaginary] = toParts(value).map((part) => fit(part, shape.slice(0, -1)));
    return interleave([real!, imaginary!]);
  }

  private fitted(entry: Entry, node: Node, shape: readonly Node[], spread: boolean): Node {
    if (sameNodes(node.shape, shape)) return node;
    if (spread && !isArray(node)) return tabulate(shape, [], () => node);
    const remedy = shape.length === 0 ? "Reduce it with sum, dot, norm or trace." : "Make the two shapes agree.";
    const what = entry.key ? `"${entry.key.text()}"` : "This";
    throw entry.error(`${what} must be ${describeShape(shape)}, but is ${describeShape(node.shape)}.`, remedy);
  }

  number(entry: Entry): number {
    const value = evaluateWithin(this.shaped(entry, [], 0), new Map(), EVALUATION_BUDGET) ?? NaN;
    if (!Number.isFinite(value)) throw entry.error("This has no finite value that is quick to find.", "Give a number.");
    return value;
  }

  /** `3`, `n` or `[n, 3]`; nothing or `[]` for a scalar. */
  shape(entry: Entry): Node[] {
    const extents = entry.isList ? entry.list() : entry.content === "" ? [] : [entry];
    const read = (extent: Entry): Node => located(extent, () => asExtent(this.scope.formula(extent, this.bounds)));
    return located(entry, () => asShape(extents.map(read)));
  }

  /** A map of options, in which a formula may stand for a number. */
  options<Schema extends z.ZodObject>(entry: Entry, schema: Schema, leftAlone?: readonly string[]): z.output<Schema> {
    const convert = (item: Entry, expected: z.ZodType): unknown => {
      const value = plainValue(item, expected);
      const result = expected.safeParse(value);
      const isNumber = result.error?.issues.some(
        (issue) => issue.code === "invalid_type" && issue.expected === "number",
      );
      return isNumber ? this.number(item) : value;
    };
    return entry.check(schema, convert, leftAlone);
  }

  /** Refuses the subscripts that are certain to fall outside their arrays, and returns those that may. */
  indexChecks(bounds = this.bounds): IndexCheck[] {
    return [...bounds.violations].flatMap(([site, violations]) => {
      const count = violations.depends === 0 ? evaluateWithin(violations, new Map(), EVALUATION_BUDGET) : undefined;
      if (count !== undefined && count !== 0) throw site.error();
      return count === undefined ? [{ text: site.text, violations }] : [];
    });
  }
}
