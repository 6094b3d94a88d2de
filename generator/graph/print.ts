// Nodes as formulas of the spec language, for comments and messages.
import { termsOf, type Term } from "./arrays.js";
import { isArray, reachable, ZERO, type Node } from "./node.js";
import { OPERATIONS } from "./operations.js";
import { isRoutine } from "./routines.js";

const INDEX_NAMES = ["i", "j", "k", "l"];
const [SIGN, POWER, ATOM] = [5, 7, 8];

class TooLong extends Error {}

export class Printer {
  private readonly indices: Node[] = [];
  private readonly indexNames: readonly string[];
  private budget: number;

  /** It prints parts of `root`, and keeps indices off the names in it. Past `budget` nodes, `attempt` gives up. */
  constructor(root: Node, budget: number) {
    const taken = new Set(reachable([root, ...root.shape]).map((node) => node.name));
    this.budget = budget;
    this.indexNames = INDEX_NAMES.filter((name) => !taken.has(name));
  }

  attempt(print: () => string): string | undefined {
    try {
      return print();
    } catch (error) {
      if (error instanceof TooLong) return undefined;
      throw error;
    }
  }

  /** Bracketed if it binds less tightly than `context`. */
  print(node: Node, context = 0): string {
    if (--this.budget < 0) throw new TooLong();
    const [text, precedence] = this.spell(node);
    return precedence < context ? `(${text})` : text;
  }

  /** The `for` clauses of some loops, with a space before each. */
  clauses(loops: readonly Node[]): string {
    const range = ({ args }: Node): string => this.list(args[0] === ZERO ? args.slice(1) : args);
    return loops.map((index) => ` for ${this.print(index)} in range(${range(index)})`).join("");
  }

  list(nodes: readonly Node[]): string {
    return nodes.map((node) => this.print(node)).join(", ");
  }

  private term({ loops, position, value }: Term): string {
    const clauses = this.clauses(loops);
    return `[${this.list(position)}]: ${this.print(value)}${clauses}`;
  }

  private spell(node: Node): [string, number] {
    const { op, args } = node;
    const [a, b] = args as [Node, Node];
    if (op === "constant") return [node.value === Math.PI ? "pi" : String(node.value), node.value < 0 ? SIGN : ATOM];
    if (op === "index") {
      if (!this.indices.includes(node)) this.indices.push(node);
      const place = this.indices.indexOf(node);
      return [this.indexNames[place] ?? `i${place}`, ATOM];
    }
    if (args.length === 0 && node.name !== undefined) return [node.name, ATOM];
    if (op === "read" && a.op === "determinant")
      return [`${b === ZERO ? "det" : "logdet"}(${this.print(a.args[0]!)})`, ATOM];
    if (op === "read") return [`${this.print(a, ATOM)}[${this.list(args.slice(1))}]`, ATOM];
    if (op === "product") return [`${this.print(a, SIGN)}*${this.printTransposed(b)}`, SIGN];
    if (op === "array") {
      const source = transposedArray(node);
      if (source) return [`${this.print(source, ATOM)}'`, ATOM];
      return [
        node.name ??
          `{${termsOf(node)
            .map((term) => this.term(term))
            .join("; ")}}`,
        ATOM,
      ];
    }
    if (op === "sum" || op === "largest") {
      const clauses = this.clauses([b]);
      return [`${op}(${this.print(a)}${clauses})`, ATOM];
    }
    if (op === "inverse") return [`inv(${this.print(a)})`, ATOM];
    if (isRoutine(node)) return [`${op}(${this.list(args.filter(isArray))})`, ATOM];
    if (op === "root") return ["root", ATOM];
    if (op === "negate") return [`-${this.print(a, SIGN)}`, SIGN];
    if (op === "not") return [`where(${this.print(a)}, 0, 1)`, ATOM];
    if (op === "power") {
      if (b.op === "constant" && b.value === 0.5) return [`sqrt(${this.print(a)})`, ATOM];
      return [`${this.print(a, ATOM)}^${this.print(b, ATOM)}`, POWER];
    }
    const { formula, code, precedence = formula ? SIGN : 0 } = OPERATIONS.get(op)!;
    if (precedence === 0) return [`${op}(${this.list(args)})`, ATOM];
    const operator = precedence === SIGN && !formula ? code : ` ${formula ?? code} `;
    // A sign does not pass through % or //, so they keep their brackets in a product.
    const binding = precedence === SIGN && formula ? SIGN - 0.5 : precedence;
    return [`${this.print(a, precedence)}${operator}${this.print(b, precedence + 1)}`, binding];
  }

  private printTransposed(node: Node): string {
    const source = transposedArray(node);
    return this.print(source ?? node, ATOM) + (source || node.symmetric || node.shape.length < 2 ? "" : "'");
  }
}

export function transposedArray(node: Node): Node | undefined {
  if (node.op !== "array" || node.shape.length !== 2 || node.args.length !== 1) return undefined;
  const [{ value, position, loops }] = termsOf(node) as [Term];
  const swaps = value.op === "read" && value.args[1] === position[1] && value.args[2] === position[0];
  return swaps && loops.length === 2 && value.args.length === 3 ? value.args[0] : undefined;
}

/** The formula, or "..." if it has more than `budget` nodes. */
export function printNode(node: Node, budget = 60): string {
  const printer = new Printer(node, budget);
  return printer.attempt(() => printer.print(node)) ?? "...";
}

export function printShape(shape: readonly Node[]): string {
  return `[${shape.map((extent) => printNode(extent)).join(", ")}]`;
}
