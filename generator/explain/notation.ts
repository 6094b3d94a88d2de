// Nodes as a mathematician writes them: in the language of specs, and in LaTeX.
import { isArray, isConstant, isStatic, ZERO, type Node } from "../graph/node.js";
import { OPERATIONS } from "../graph/operations.js";
import { transposedArray } from "../graph/print.js";
import { isRoutine } from "../graph/routines.js";
import { fractionOf, symbol, type Written } from "./symbols.js";
import { isSum } from "./tidy.js";
import { isRoot } from "../graph/arithmetic.js";

const [SUM, PRODUCT, POWER, ATOM] = [4, 5, 7, 8];
const RELATIONS: Readonly<Record<string, string>> = {
  less: "<",
  lessEqual: "\\le",
  equal: "=",
  and: "\\wedge",
  or: "\\vee",
  modulo: "\\bmod",
};
const KNOWN_TO_LATEX = "sin cos tan sinh cosh tanh exp log min max det".split(" ");

interface Printed extends Written {
  readonly precedence: number;
}

interface Signed extends Printed {
  readonly isNegative: boolean;
}

function joined(parts: readonly Written[], text: string, latex = text): Written {
  return { text: parts.map((part) => part.text).join(text), latex: parts.map((part) => part.latex).join(latex) };
}

function inBrackets({ text, latex }: Written): Printed {
  return { text: `(${text})`, latex: `\\left(${latex}\\right)`, precedence: ATOM };
}

export class Notation {
  /** The parts that stand under a name. One inside a loop takes its indices. */
  readonly names = new Map<Node, string>();
  private readonly indices = new Map<Node, string>();
  private readonly freeName: (wanted: readonly string[], stem: string) => string;

  constructor(freeName: (wanted: readonly string[], stem: string) => string) {
    this.freeName = freeName;
  }

  print(node: Node, context = 0): Printed {
    const printed = this.names.has(node) ? { ...this.nameOf(node), precedence: ATOM } : this.spell(node);
    return printed.precedence < context ? inBrackets(printed) : printed;
  }

  /** With the indices of its loops, and then those of an entry. */
  nameOf(node: Node, at: readonly Node[] = []): Written {
    const name = this.names.get(node) ?? node.name!;
    const [loops, entry] = [node.free, at].map((nodes) => nodes.map((each) => this.print(each))) as [
      Printed[],
      Printed[],
    ];
    const call = loops.length > 0 ? `${name}(${joined(loops, ", ").text})` : name;
    return { text: symbol(call, entry).text, latex: symbol(name, [...loops, ...entry]).latex };
  }

  /** The terms of a sum, each with its sign. The node itself is spelled out even if it has a name. */
  summands(root: Node): Written[] {
    const terms: Signed[] = [];
    const pending: [Node, boolean][] = [[root, false]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [node, isFlipped] = next;
      const isOpen = node === root || !this.names.has(node);
      if (isOpen && isSum(node))
        pending.push([node.args[1]!, isFlipped !== (node.op === "subtract")], [node.args[0]!, isFlipped]);
      else if (isOpen && node.op === "negate") pending.push([node.args[0]!, !isFlipped]);
      else {
        const term = this.product(node, root);
        terms.push({ ...term, isNegative: term.isNegative !== isFlipped });
      }
    }
    // Terms that differ only in their digits, such as the entries of a vector, go in order.
    if (new Set(terms.map(({ text }) => text.replace(/\d+/g, ""))).size === 1)
      terms.sort((a, b) => (a.text < b.text ? -1 : 1));
    const first = Math.max(
      terms.findIndex(({ isNegative }) => !isNegative),
      0,
    );
    return [...terms.splice(first, 1), ...terms].map((term, place, { length }) => {
      const { text, latex } = term.precedence < SUM && (length > 1 || term.isNegative) ? inBrackets(term) : term;
      const sign = place > 0 ? (term.isNegative ? "- " : "+ ") : term.isNegative ? "-" : "";
      return { text: sign + text, latex: sign + latex };
    });
  }

  /** For some loops: the text " for i in range(n)", and the bounds in LaTeX. */
  ranges(loops: readonly Node[]): Written[] {
    return loops.map((index) => {
      const [own, from, to] = [index, ...index.args].map((node) => this.print(node)) as [Printed, Printed, Printed];
      return {
        text: ` for ${own.text} in range(${index.args[0] === ZERO ? "" : `${from.text}, `}${to.text})`,
        latex: `${index.args[0] === ZERO ? "" : `${from.latex} \\le `}${own.latex} < ${to.latex}`,
      };
    });
  }

  /** All the factors of nested products and quotients, as one fraction. */
  private product(start: Node, root: Node): Signed {
    let coefficient = 1;
    const factors = new Map<Node, number>();
    const take = (node: Node, exponent: number): void => {
      const [a, b] = node.args as [Node, Node];
      const op = node !== root && this.names.has(node) ? "" : node.op;
      if (op === "constant") coefficient *= node.value ** exponent;
      else if (op === "negate") {
        coefficient *= (-1) ** exponent;
        take(a, exponent);
      } else if (op === "multiply" || op === "divide")
        node.args.forEach((arg, place) => take(arg, place && op === "divide" ? -exponent : exponent));
      else if (op === "power" && isConstant(b) && Number.isInteger(b.value)) take(a, exponent * b.value);
      else factors.set(node, (factors.get(node) ?? 0) + exponent);
    };
    take(start, 1);
    if (coefficient === 0) return { text: "0", latex: "0", precedence: ATOM, isNegative: false };
    const isPlain = (node: Node): boolean => this.names.has(node) || node.op === "input" || node.op === "read";
    const rank = (node: Node): number =>
      (isPlain(node) ? 0 : isSum(node) ? 2 : 4) + (isStatic(node) ? 0 : 1) + (isSum(node) && isStatic(node) ? -2.5 : 0);
    const sorted = [...factors].sort(([a], [b]) => rank(a) - rank(b));
    const numbers = fractionOf(Math.abs(coefficient));
    const [above, below] = [1, -1].map((sign, side) => [
      ...numbers[side]!.map((each) => ({ ...each, precedence: /e/.test(each.text) ? PRODUCT : ATOM })),
      ...sorted
        .filter(([, exponent]) => exponent * sign > 0)
        .map(([node, exponent]) => this.raised(node, exponent * sign, root)),
    ]) as [Printed[], Printed[]];
    const isNegative = coefficient < 0;
    if (above.length === 0) above.push({ text: "1", latex: "1", precedence: ATOM });
    if (above.length === 1 && below.length === 0)
      return { ...(above[0]!.precedence === SUM ? inBrackets(above[0]!) : above[0]!), isNegative };
    const [top, bottom] = [above, below].map((side) =>
      joined(
        side.map((each) => (each.precedence < PRODUCT ? inBrackets(each) : each)),
        "*",
        "\\,",
      ),
    ) as [Written, Written];
    if (below.length === 0) return { ...top, precedence: PRODUCT, isNegative };
    const text = `${top.text}/${below.length > 1 || (below[0]!.precedence === PRODUCT && !/^\d/.test(bottom.text)) ? `(${bottom.text})` : bottom.text}`;
    const [over, under] = [above.length === 1 ? above[0]! : top, below.length === 1 ? below[0]! : bottom];
    return { text, latex: `\\frac{${over.latex}}{${under.latex}}`, precedence: PRODUCT, isNegative };
  }

  private raised(node: Node, exponent: number, root: Node): Printed {
    const base = node === root ? this.spell(node) : this.print(node);
    if (exponent === 1) return base;
    const { text, latex } = base.precedence < ATOM ? inBrackets(base) : base;
    const [, name, argument] =
      /^(\\(?:sin|cos|tan)h?)(\\left\(.*)$/s.exec(OPERATIONS.get(node.op)?.callable ? latex : "") ?? [];
    return {
      text: `${text}^${exponent}`,
      latex: name ? `${name}^{${exponent}}${argument}` : `${latex}^{${exponent}}`,
      precedence: POWER,
    };
  }

  private call(name: string, args: readonly Node[]): Printed {
    const { text, latex } = inBrackets(
      joined(
        args.map((arg) => this.print(arg)),
        ", ",
      ),
    );
    return {
      text: name + text,
      latex: (KNOWN_TO_LATEX.includes(name) ? `\\${name}` : `\\operatorname{${name}}`) + latex,
      precedence: ATOM,
    };
  }

  private transposed(node: Node): Printed {
    const source = transposedArray(node);
    if (source) return this.print(source, PRODUCT + 1);
    const { text, latex } = this.print(node, ATOM);
    return node.symmetric || node.shape.length < 2
      ? { text, latex, precedence: ATOM }
      : { text: `${text}'`, latex: `${latex}^{\\top}`, precedence: POWER };
  }

  private spellArray(node: Node): Printed {
    const [a, b] = node.args as [Node, Node];
    if (node.op === "array") return this.transposed(transposedArray(node)!);
    if (node.op === "inverse")
      return { ...this.call("inv", [a]), latex: `${this.print(a, ATOM).latex}^{-1}`, precedence: POWER };
    if (node.op !== "product") return this.call(node.op, isRoutine(node) ? node.args.filter(isArray) : node.args);
    // A vector times a matrix is written as the matrix times the vector.
    const [left, right] = a.shape.length < b.shape.length ? [b, a] : [a, b];
    return { ...joined([this.print(left, PRODUCT), this.transposed(right)], "*", "\\,"), precedence: PRODUCT };
  }

  private spell(node: Node): Printed {
    const { op, args } = node;
    const [a, b, c] = args as [Node, Node, Node];
    const atom = (text: string, latex: string): Printed => ({ text, latex, precedence: ATOM });
    if (op === "index") {
      if (!this.indices.has(node)) this.indices.set(node, this.freeName([..."ijklabcde"], "i"));
      return { ...symbol(this.indices.get(node)!), precedence: ATOM };
    }
    if (op === "input" || op === "data") return { ...symbol(node.name!), precedence: ATOM };
    if (isArray(node)) return this.spellArray(node);
    if (op === "read") {
      if (a.op === "determinant") return this.call(b === ZERO ? "det" : "logdet", a.args);
      if (this.names.has(a) || a.args.length === 0) return { ...this.nameOf(a, args.slice(1)), precedence: ATOM };
      const [source, at] = [
        this.print(a, ATOM),
        joined(
          args.slice(1).map((index) => this.print(index)),
          ", ",
          ",",
        ),
      ];
      return atom(`${source.text}[${at.text}]`, `${source.latex}_{${at.latex}}`);
    }
    if (op === "sum" || op === "largest") {
      const [range] = this.ranges([b]) as [Written];
      const [body, name] = [this.print(a), op === "sum" ? op : "max"];
      const latex = `\\${name}_{${range.latex}} ${(body.precedence < PRODUCT ? inBrackets(body) : body).latex}`;
      return { text: `${name}(${body.text}${range.text})`, latex: `\\left[${latex}\\right]`, precedence: ATOM };
    }
    if (isRoot(node)) return atom(this.call("sqrt", [a]).text, `\\sqrt{${this.print(a).latex}}`);
    if (op === "power" && !(isConstant(b) && Number.isInteger(b.value))) {
      const base = this.print(a, ATOM);
      return {
        text: `${base.text}^${this.print(b, ATOM).text}`,
        latex: `${base.latex}^{${this.print(b).latex}}`,
        precedence: POWER,
      };
    }
    if (["constant", "add", "subtract", "negate", "multiply", "divide", "power"].includes(op)) {
      const parts = this.summands(node);
      const isSimple = parts.length === 1 && !parts[0]!.text.startsWith("-");
      return { ...joined(parts, " "), precedence: !isSimple ? SUM : /^[\d.]+$/.test(parts[0]!.text) ? ATOM : PRODUCT };
    }
    if (op === "abs") return atom(this.call(op, args).text, `\\left|${this.print(a).latex}\\right|`);
    if (op === "not")
      return {
        text: `where(${this.print(a).text}, 0, 1)`,
        latex: `\\neg ${this.print(a, ATOM).latex}`,
        precedence: ATOM,
      };
    if (op === "where") {
      const [test, taken, other] = [a, b, c].map((part) => this.print(part).latex);
      return atom(
        this.call(op, args).text,
        `\\left\\{\\begin{array}{ll} ${taken} & \\text{if } ${test} \\\\ ${other} & \\text{otherwise} \\end{array}\\right\\}`,
      );
    }
    if (op === "floorDivide")
      return atom(
        `(${this.print(a, PRODUCT).text} // ${this.print(b, POWER).text})`,
        `\\left\\lfloor\\frac{${this.print(a).latex}}{${this.print(b).latex}}\\right\\rfloor`,
      );
    if (!Object.hasOwn(RELATIONS, op)) return this.call(op, args);
    const { formula, code, precedence } = OPERATIONS.get(op)!;
    const sides = args.map((arg) => this.print(arg, precedence ? precedence + 1 : POWER));
    return { ...joined(sides, ` ${formula ?? code} `, ` ${RELATIONS[op]} `), precedence: precedence ?? SUM - 0.5 };
  }
}
