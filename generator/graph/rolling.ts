// A long sum that is written out, as loops over tables of its numbers. Then derivatives and code do not grow with it.
import { add, addAll, multiply } from "./arithmetic.js";
import { read, rebuild, sum } from "./arrays.js";
import { chooseIndex } from "./indices.js";
import { constant, data, freeOf, isConstant, reachable, ZERO, type Node } from "./node.js";
import { OPERATIONS } from "./operations.js";

/** A shorter sum runs faster as it is written. */
export const LONG_SUM = 500;
const [FEWEST_ALIKE, LARGEST_TERM, LARGEST_REPEATED] = [16, 400, 24];

/** Whether the numbers under an argument may differ between terms. An exponent decides a power's domain, so it may not. */
function isOpen({ op }: Node, place: number): boolean {
  return op === "read" ? place > 0 : OPERATIONS.has(op) && (op !== "power" || place === 0);
}

/** The large parts that several terms use, which stay outside the loops. */
function commonParts(terms: readonly Node[]): Set<Node> {
  const [sizes, uses] = [new Map<Node, number>(), new Map<Node, number>()];
  for (const node of reachable(terms)) {
    sizes.set(
      node,
      node.args.reduce((total, arg) => total + sizes.get(arg)!, 1),
    );
    for (const arg of node.args) uses.set(arg, (uses.get(arg) ?? 0) + 1);
  }
  const isCommon = ([node, count]: [Node, number]): boolean =>
    count >= FEWEST_ALIKE && sizes.get(node)! > LARGEST_REPEATED;
  return new Set([...uses].filter(isCommon).map(([node]) => node));
}

/** `taken` are the indices of the loops around the sum. */
export function rolledSum(terms: readonly Node[], taken: readonly Node[]): Node {
  const common = commonParts(terms);
  const isWhole = (node: Node): boolean => common.has(node) || !node.args.some((_, place) => isOpen(node, place));

  /** The term without its numbers, which go to `numbers` in order. */
  const outline = (term: Node, numbers: number[]): string => {
    let budget = LARGEST_TERM;
    const visit = (node: Node): string => {
      if (isConstant(node)) return (numbers.push(node.value), "#");
      if (budget-- < 0 || isWhole(node)) return String(node.id);
      return `${node.op}(${node.args.map((arg, place) => (isOpen(node, place) ? visit(arg) : arg.id)).join()})`;
    };
    const text = visit(term);
    return budget < 0 || term.type !== "real" || isConstant(term) ? String(term.id) : text;
  };

  const groups = new Map<string, { terms: Node[]; rows: number[][] }>();
  for (const term of terms) {
    const row: number[] = [];
    const key = outline(term, row);
    const group = groups.get(key) ?? groups.set(key, { terms: [], rows: [] }).get(key)!;
    group.terms.push(term);
    group.rows.push(row);
  }

  const parts = [...groups].flatMap(([key, { terms: alike, rows }]) => {
    if (alike.length < FEWEST_ALIKE) return alike;
    if (!key.includes("#")) return multiply(constant(alike.length), alike[0]!);
    const index = chooseIndex(ZERO, constant(rows.length), [...taken, ...freeOf(alike)]);
    const [columns, known] = [rows[0]!.map((_, place) => rows.map((row) => row[place]!)), new Map<string, Node>()];
    const visit = (node: Node): Node => {
      if (!isConstant(node))
        return isWhole(node)
          ? node
          : rebuild(
              node,
              node.args.map((arg, place) => (isOpen(node, place) ? visit(arg) : arg)),
            );
      const column = columns.shift()!;
      if (!known.has(column.join())) known.set(column.join(), columnAt(column, index));
      return known.get(column.join())!;
    };
    return sum(index, visit(alike[0]!));
  });
  return addAll(parts);
}

/** Whole numbers in even steps need no table. */
function columnAt(column: readonly number[], index: Node): Node {
  const [first, step] = [constant(column[0]!), constant(column[1]! - column[0]!)];
  const isWhole = [first, step, constant(column.at(-1)!)].every(({ type }) => type === "integer");
  const isEven =
    (step === ZERO || isWhole) && column.every((value, place) => value === first.value + place * step.value);
  return isEven ? add(multiply(step, index), first) : read(data(Float64Array.from(column), [column.length]), [index]);
}
