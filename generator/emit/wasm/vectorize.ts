// Finds the innermost loops that can take two rounds at once and still give the same bits: the arithmetic runs in lanes,
// and sums and scatters take their terms in the order of the plain loop.
import { add, subtract, isRoot } from "../../graph/arithmetic.js";
import { affine, fromAffine, type Affine } from "../../graph/indices.js";
import { constant, make, reachable, type Node } from "../../graph/node.js";
import { rewriteExactly } from "../../graph/rewrite.js";
import type { Of } from "../../lower/statements.js";
import { hasVectorForm, linearForm } from "./values.js";

export type Plain = Of<"declare" | "assign" | "store">;

/** Scatters to entries i and i + 1. What goes to the second can wait in a register for the next two rounds. */
export interface Stencil {
  readonly array: Node;
  /** Of the first entry. */
  readonly position: Node;
  readonly here: readonly Plain[];
  readonly ahead: readonly Plain[];
}

export interface Vectorized {
  /** The rounds for which `body` holds. */
  readonly from: Node;
  readonly to: Node;
  readonly body: readonly Plain[];
  /** The statements whose second lane must wait until the first has done all of them. */
  readonly ordered: ReadonlySet<Plain>;
  readonly stencils: readonly Stencil[];
}

/** A division or a root takes about as long as this many other instructions. */
const SLOW_OPERATION = 8;
const SHORTEST_LOOP = 8;

const whole = (op: string, a: Node, b: Node): Node => make(op, [a, b], { type: "integer" });

/** (i + c) % n is i + c in all rounds but a few at the ends. */
function withoutWrapping(
  { counter, from, to }: Of<"loop">,
  body: readonly Plain[],
): Pick<Vectorized, "from" | "to" | "body"> {
  const forms = new Map<Node, Affine>();
  const own = new Set([counter, ...body.flatMap((statement) => ("local" in statement ? statement.local : []))]);
  let [low, high] = [from, to];
  const unwrap = (node: Node): Node => {
    if ((node.op !== "modulo" && node.op !== "remainder") || node.type !== "integer") return node;
    const [position, period] = node.args as [Node, Node];
    const { offset, atoms } = linearForm(position, (atom) => forms.get(atom));
    if (atoms.get(counter) !== 1) return node;
    atoms.delete(counter);
    const shift = fromAffine({ offset, atoms });
    if (reachable([shift, period]).some((part) => own.has(part) || part.op === "read")) return node;
    low = whole("min", whole("max", low, subtract(constant(0), shift)), to);
    high = whole("max", whole("min", high, subtract(period, shift)), from);
    return add(counter, shift);
  };
  const plain = body.map((statement): Plain => {
    const [value, position] = rewriteExactly(
      statement.kind === "store" ? [statement.value, statement.position] : [statement.value],
      unwrap,
    ) as [Node, Node];
    if (statement.kind === "declare" && statement.local.type === "integer")
      forms.set(
        statement.local,
        linearForm(value, (atom) => forms.get(atom)),
      );
    return statement.kind === "store" ? { ...statement, value, position } : { ...statement, value };
  });
  return { from: low, to: high, body: plain };
}

/** The loop in its form for two rounds at once, if it has one and that is faster. */
export function vectorize(loop: Of<"loop">): Vectorized | undefined {
  const { counter } = loop;
  const length = affine(subtract(loop.to, loop.from));
  if (length.atoms.size === 0 && length.offset < SHORTEST_LOOP) return undefined;
  const isPlain = loop.body.every(
    (each) =>
      each.kind === "store" || (each.kind === "declare" && !each.mutable) || (each.kind === "assign" && each.adds),
  );
  if (!isPlain) return undefined;
  const { from, to, body } = withoutWrapping(loop, loop.body as Plain[]);

  const [forms, moving] = [new Map<Node, Affine>(), new Set([counter])];
  const formOf = (node: Node): Affine => linearForm(node, (atom) => forms.get(atom));
  const nodes = reachable(body.flatMap((each) => (each.kind === "store" ? [each.value, each.position] : each.value)));
  const moves = (node: Node): boolean => moving.has(node) || node.args.some(moves);
  for (const statement of body) {
    if (statement.kind !== "declare") continue;
    if (moves(statement.value)) moving.add(statement.local);
    if (statement.local.type === "integer") forms.set(statement.local, formOf(statement.value));
  }
  const isContiguous = (position: Node): boolean => {
    const { atoms } = formOf(position);
    return atoms.get(counter) === 1 && [...atoms.keys()].every((atom) => atom === counter || !moves(atom));
  };

  const [stores, reads] = [body.filter((each) => each.kind === "store"), nodes.filter(({ op }) => op === "read")];
  const ordered = new Set<Plain>(body.filter((each) => each.kind === "assign"));
  if (body.some((each) => each.kind === "assign" && nodes.includes(each.local))) return undefined;
  const stencils: Stencil[] = [];
  for (const array of new Set(stores.map((store) => store.array))) {
    const [own, read] = [stores.filter((each) => each.array === array), reads.filter(({ args }) => args[0] === array)];
    const positions = [...own.map(({ position }) => position), ...read.map(({ args }) => args[1]!)];
    if (new Set(positions.map((at) => fromAffine(formOf(at)))).size === 1 && isContiguous(positions[0]!)) continue;
    // One round might read what another writes.
    if (read.length > 0) return undefined;
    const { atoms } = formOf(positions[0]!);
    const offset = Math.min(...positions.map((at) => formOf(at).offset));
    const [position, next] = [0, 1].map((step) => fromAffine({ atoms, offset: offset + step })) as [Node, Node];
    const [here, ahead] = [position, next].map((at) =>
      own.filter((store) => store.adds && fromAffine(formOf(store.position)) === at),
    ) as [Plain[], Plain[]];
    if (isContiguous(position) && here.length + ahead.length === own.length)
      stencils.push({ array, position, here, ahead });
    else own.forEach((store) => ordered.add(store));
  }

  // The instructions that two rounds save, less those that move single lanes.
  const savings = nodes.filter(moves).map((node): number => {
    if (node.op === "read") return isContiguous(node.args[1]!) ? 1 : 0;
    if (node.args.length === 0 || node.type !== "real") return 0;
    return node.op === "divide" || isRoot(node) ? SLOW_OPERATION : hasVectorForm(node) ? 1 : -4;
  });
  const effects = body.filter((each) => each.kind !== "declare").map((each) => (ordered.has(each) ? -1 : 1));
  return [...savings, ...effects].reduce((total, each) => total + each, 0) > 0
    ? { from, to, body, ordered, stencils }
    : undefined;
}
