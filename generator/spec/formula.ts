// Syntax to graph, for one formula.
import { add, negate } from "../graph/arithmetic.js";
import { array, read, sum, tabulate, tabulateTerms, zeros } from "../graph/arrays.js";
import { isNonZero, not, where } from "../graph/conditions.js";
import { chooseIndex, normalize, rangeLength } from "../graph/indices.js";
import { constant, Depends, freeOf, isArray, isConstant, ONE, ZERO, type Node } from "../graph/node.js";
import { LONG_SUM, rolledSum } from "../graph/rolling.js";
import { COMPARISONS, type Clause, type Syntax } from "../syntax/parse.js";
import { FormulaError, type Span } from "../syntax/tokens.js";
import { Bounds, type Site } from "./bounds.js";
import { asExtent } from "./functions.js";
import { asIndex, select, type Subscript } from "./subscripts.js";
import { areReal, asReal, eachPart, fromParts, type Value } from "./value.js";
import { adjoint, asShape, broadcast, broadcastLinear, Chain, describe, stack } from "./values.js";

/** Ranges this short are written out, down to this depth. */
const [SHORT_RANGE, UNROLLED_DEPTH] = [3, 4];

/** The names that a formula can use beside its own loop variables. */
export interface Names {
  declares(name: string): boolean;
  value(name: string, context: Context): Value;
  call(name: string, args: readonly Value[], context: Context): Value;
}

export interface Context {
  readonly names: Names;
  readonly locals: ReadonlyMap<string, Value>;
  readonly bounds: Bounds;
  site(syntax: Syntax): Site;
}

type Of<Kind> = Syntax & { readonly kind: Kind };

function at<Result>(span: Span, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof FormulaError && !error.span ? new FormulaError(error.message, error.remedy, span) : error;
  }
}

function isBuiltIn(syntax: Syntax, name: string, context: Context): syntax is Of<"call"> {
  return syntax.kind === "call" && syntax.name === name && !context.locals.has(name) && !context.names.declares(name);
}

/** A part of the formula that counts only inside some loops and where a condition holds. */
function within(context: Context, loops: readonly Node[], condition: Node, work: (inner: Context) => Value): Value {
  const bounds = new Bounds();
  const value = work({ ...context, bounds });
  context.bounds.include(bounds, loops, condition);
  return value;
}

function bind(context: Context, { name }: Clause, node: Node): Context {
  return { ...context, locals: new Map(context.locals).set(name.text, { node }) };
}

function rangeOf({ range }: Clause, context: Context): { from: Node; to: Node; short: Node[] | undefined } {
  const span: Span = range;
  if (!isBuiltIn(range, "range", context) || range.args.length < 1 || range.args.length > 2) {
    throw new FormulaError("A loop runs over a range.", "Write range(n) or range(a, b).", span);
  }
  const ends = range.args.map((arg) => at(arg, () => asIndex(build(arg, context))));
  if (ends.some((end) => end.depends & ~Depends.size)) {
    const remedy = 'Use sizes and loop variables, and leave out terms with "if" or where().';
    throw new FormulaError("A range cannot depend on a parameter.", remedy, range);
  }
  const [from, to] = ends.length === 1 ? [ZERO, ends[0]!] : (ends as [Node, Node]);
  const length = rangeLength(from, to);
  const isShort = isConstant(length) && length.value > 0 && length.value <= SHORT_RANGE;
  const values = (): Node[] => Array.from({ length: length.value }, (_, step) => normalize(add(from, constant(step))));
  return { from, to, short: isShort && context.locals.size <= UNROLLED_DEPTH ? values() : undefined };
}

function indicesIn({ locals }: Context): readonly Node[] {
  return freeOf([...locals.values()].flatMap(({ node, imaginary }) => [node, imaginary ?? node]));
}

function scalarCondition(syntax: Syntax, context: Context): Node {
  const value = build(syntax, context);
  if (!isArray(value.node)) return isNonZero(at(syntax, () => asReal(value, "A condition")));
  throw new FormulaError(
    `This condition must be a scalar, but is ${describe(value)}.`,
    "Compare single entries.",
    syntax,
  );
}

function buildSum(body: Syntax, [clause, ...rest]: readonly Clause[], context: Context): Value {
  if (!clause) return build(body, context);
  const term = (outer: Context, index: Node): Value => {
    const inner = bind(outer, clause, index);
    const test = clause.filter ? scalarCondition(clause.filter, inner) : ONE;
    const value = within(inner, [], test, (guarded) => buildSum(body, rest, guarded));
    return test === ONE ? value : broadcastLinear("if", [value], (entry) => where(test, entry, ZERO));
  };
  const { from, to, short } = rangeOf(clause, context);
  if (short) return short.map((index) => term(context, index)).reduce((a, b) => broadcastLinear("sum", [a, b], add));
  const index = chooseIndex(from, to, indicesIn(context));
  return eachPart([within(context, [index], ONE, (inner) => term(inner, index))], ({ node, row = false }) => {
    if (rangeLength(from, to) === ZERO) return { node: zeros(node.shape), row };
    return { node: tabulate(node.shape, [node, index], (position) => sum(index, read(node, position))), row };
  });
}

function buildList({ body, clauses }: Of<"comprehension">, context: Context): Value {
  const [clause] = clauses as [Clause];
  if (clauses.length > 1 || clause.filter) {
    const remedy = "For a matrix, nest them: [[f(i, j) for j in range(m)] for i in range(n)]. To choose, use where().";
    throw new FormulaError('Outside sum(), a list takes one "for" and no "if".', remedy);
  }
  const { from, to, short } = rangeOf(clause, context);
  if (short) return stack(short.map((index) => build(body, bind(context, clause, index))));
  const length = at(clause.range, () => asExtent({ node: normalize(add(to, negate(from))) }));
  const index = chooseIndex(ZERO, length, indicesIn(context));
  const item = within(context, [index], ONE, (inner) => build(body, bind(inner, clause, add(index, from))));
  return eachPart([item], ({ node }) => {
    const terms = tabulateTerms(node.shape, [node, index], (position) => read(node, position));
    const rows = terms.map((term) => ({ ...term, loops: [index, ...term.loops], position: [index, ...term.position] }));
    return { node: array(asShape([length, ...node.shape]), rows) };
  });
}

function buildWhere({ args }: Of<"call">, context: Context): Value {
  if (args.length !== 3) throw new FormulaError("where takes 3 arguments.", "Write where(condition, a, b).");
  const given = build(args[0]!, context);
  const test = { node: at(args[0]!, () => asReal(given, "A condition")), row: given.row };
  const holds = isArray(test.node) ? undefined : isNonZero(test.node);
  const guards = holds ? [holds, not(holds)] : [ONE, ONE];
  const branches = guards.map((guard, side) => within(context, [], guard, (inner) => build(args[side + 1]!, inner)));
  return eachPart(branches, (...parts) =>
    broadcast("where", [test, ...parts], (condition, a, b) => where(isNonZero(condition), a, b)),
  );
}

function buildCall(syntax: Of<"call">, context: Context): Value {
  const { name, args } = syntax;
  const [first] = args;
  if (context.locals.has(name))
    throw new FormulaError(`"${name}" is not a function.`, `To multiply, write ${name}*(...).`);
  if (name === "where" && !context.names.declares(name)) return buildWhere(syntax, context);
  if (args.length === 1 && first?.kind === "comprehension" && isBuiltIn(syntax, "sum", context)) {
    return buildSum(first.body, first.clauses, context);
  }
  const values = args.map((arg) => build(arg, context));
  return context.names.call(name, values, context);
}

function buildSubscript(syntax: Of<"subscript">, context: Context): Value {
  const index = (part: Syntax): Node => at(part, () => asIndex(build(part, context)));
  const source = build(syntax.operand, context);
  const subscripts = syntax.subscripts.map((part): Subscript => {
    return part.kind === "slice" ? { from: part.from && index(part.from), to: part.to && index(part.to) } : index(part);
  });
  return select(source, subscripts, (place, extent) => context.bounds.require(context.site(syntax), place, extent));
}

/** Undefined unless all its terms are scalars. */
function buildLongSum({ first, links }: Of<"chain">, context: Context): Value | undefined {
  const terms = [build(first, context)];
  for (const { operator, operand } of links) {
    const term = build(operand, context);
    terms.push(operator.text === "-" ? broadcastLinear("-", [term], negate) : term);
  }
  if (terms.some(({ node }) => isArray(node))) return undefined;
  const total = (parts: readonly Node[]): Node => rolledSum(parts, indicesIn(context));
  const node = total(terms.map((term) => term.node));
  return areReal(terms) ? { node } : fromParts([node, total(terms.flatMap((term) => term.imaginary ?? []))]);
}

function buildChain(syntax: Of<"chain">, context: Context): Value {
  const second = syntax.links[1]?.operator;
  if (second && COMPARISONS.includes(second.text))
    throw new FormulaError("Comparisons do not chain.", 'Write "a < b and b < c".', second);
  const rolled = syntax.links.length >= LONG_SUM && /^[+-]$/.test(second!.text) && buildLongSum(syntax, context);
  if (rolled) return rolled;
  const chain = new Chain(build(syntax.first, context));
  for (const { operator, operand } of syntax.links) {
    // The right side of `and` and `or` counts only where the left has not decided.
    const left = /^(and|or)$/.test(operator.text) ? chain.result().node : undefined;
    const open = left && !isArray(left) ? (operator.text === "and" ? isNonZero(left) : not(isNonZero(left))) : ONE;
    const right = open === ONE ? build(operand, context) : within(context, [], open, (inner) => build(operand, inner));
    at(operator, () => chain.append(operator, right));
  }
  return chain.result();
}

function buildPart(syntax: Syntax, context: Context): Value {
  switch (syntax.kind) {
    case "number":
      if (!Number.isFinite(syntax.value)) throw new FormulaError("This number is too large.", "Keep it below 1.8e308.");
      return { node: constant(syntax.value) };
    case "name":
      return context.locals.get(syntax.name) ?? context.names.value(syntax.name, context);
    case "negate":
      return broadcastLinear("-", [build(syntax.operand, context)], negate);
    case "transpose": {
      const value = build(syntax.operand, context);
      if (!syntax.isTypeset || isArray(value.node) || value.imaginary) return adjoint(value);
      const remedy = 'A prime transposes. Give a derivative a name of its own, as under "velocities".';
      throw new FormulaError("A prime on a real scalar would change nothing.", remedy);
    }
    case "chain":
      return buildChain(syntax, context);
    case "call":
      return buildCall(syntax, context);
    case "subscript":
      return buildSubscript(syntax, context);
    case "list":
      return stack(syntax.items.map((item) => build(item, context)));
    case "comprehension":
      return buildList(syntax, context);
    case "slice":
      throw new FormulaError("A slice belongs inside an index.", "Write x[a:b].");
  }
}

export function build(syntax: Syntax, context: Context): Value {
  return at(syntax, () => buildPart(syntax, context));
}
