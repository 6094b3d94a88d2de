// Sums and arrays. Reading an array substitutes into its terms, and substituting rebuilds arrays, so both live here.
import { add, addAll, commonType, multiply, negate } from "./arithmetic.js";
import { compare, where } from "./conditions.js";
import { chooseIndex, coversAxis, flatPosition, normalize, rangeLength, sameNodes } from "./indices.js";
import { boundIndices, constant, freeOf, HEAVY, isArray, isConstant, isStatic, make, named } from "./node.js";
import { reachable, ZERO, type Node } from "./node.js";
import { apply, OPERATIONS } from "./operations.js";

/** Axes up to this fixed length are written out, so that the entries of a small vector are plain scalars. */
export const SMALL_AXIS = 4;

/** For every point of `loops`, `value` is added to the entry at `position`. An array is a sum of terms. */
export interface Term {
  readonly loops: readonly Node[];
  readonly position: readonly Node[];
  readonly value: Node;
}

export function isSmall(extent: Node): boolean {
  return isConstant(extent) && extent.value <= SMALL_AXIS;
}

export function termsOf(node: Node): Term[] {
  return node.args.map(asTerm);
}

function asTerm({ args, value: rank }: Node): Term {
  return { value: args[0]!, position: args.slice(1, 1 + rank), loops: args.slice(1 + rank) };
}

export function sum(index: Node, body: Node): Node {
  const length = rangeLength(index.args[0]!, index.args[1]!);
  if (length === ZERO || !body.free.includes(index)) return multiply(length, body);
  if (body.op === "negate") return negate(sum(index, body.args[0]!));
  return make("sum", [body, index], { type: body.type });
}

export function sumOver(loops: readonly Node[], body: Node): Node {
  return loops.reduceRight((inner, index) => sum(index, inner), body);
}

/** The largest value of `body`, held constant by derivatives: it serves as a shift that cancels. */
export function largest(index: Node, body: Node): Node {
  return make("largest", [body, index]);
}

/** One term for each combination of small axes, with a loop over each other axis. */
function grid(shape: readonly Node[], taken: readonly Node[]): Omit<Term, "value">[] {
  const loops: Node[] = [];
  let positions: Node[][] = [[]];
  for (const extent of shape) {
    if (!isSmall(extent)) loops.push(chooseIndex(ZERO, extent, [...taken, ...loops]));
    const choices = isSmall(extent) ? Array.from({ length: extent.value }, (_, at) => constant(at)) : loops.slice(-1);
    positions = positions.flatMap((position) => choices.map((index) => [...position, index]));
  }
  return positions.map((position) => ({ loops, position }));
}

/** The terms that list each entry of the shape once. `uses` holds whatever `entry` reads. */
export function tabulateTerms(shape: readonly Node[], uses: readonly Node[], entry: (at: Node[]) => Node): Term[] {
  return grid(shape, freeOf(uses)).map((term) => ({ ...term, value: entry([...term.position]) }));
}

export function tabulate(shape: readonly Node[], uses: readonly Node[], entry: (at: Node[]) => Node): Node {
  return shape.length === 0 ? entry([]) : array(shape, tabulateTerms(shape, uses, entry));
}

/** The sum of `entry` over every position of the shape. */
export function total(shape: readonly Node[], uses: readonly Node[], entry: (at: Node[]) => Node): Node {
  const terms = tabulateTerms(shape, uses, entry);
  return sumOver(terms[0]?.loops ?? [], addAll(terms.map((term) => term.value)));
}

/** Applies a scalar function entry by entry. Scalars among the operands stand for every entry. */
export function entrywise(operands: readonly Node[], combine: (...entries: Node[]) => Node): Node {
  const shape = operands.find(isArray)?.shape ?? [];
  return tabulate(shape, operands, (at) => combine(...operands.map((each) => (isArray(each) ? read(each, at) : each))));
}

/** -a, for a scalar or an array. An array keeps its terms, so it is still built in one pass. */
export function opposite(a: Node): Node {
  if (a.op !== "array") return entrywise([a], negate);
  return array(
    a.shape,
    termsOf(a).map((term) => ({ ...term, value: negate(term.value) })),
  );
}

export function innerProduct(a: Node, b: Node): Node {
  return total(a.shape, [a, b], (at) => multiply(read(a, at), read(b, at)));
}

export function zeros(shape: readonly Node[]): Node {
  return shape.length === 0 ? ZERO : array(shape, []);
}

export function isZero(node: Node): boolean {
  return node === ZERO || (node.op === "array" && node.args.length === 0);
}

/** Renames indices, outermost first, to the lowest that are not taken. */
function rename(loops: readonly Node[], taken: readonly Node[], replacements: Map<Node, Node>): Node[] {
  const renamed: Node[] = [];
  for (const index of loops) {
    const [from, to] = substitute(index.args, replacements).map(normalize);
    renamed.push(chooseIndex(from!, to!, [...taken, ...renamed]));
    if (renamed.at(-1) !== index) replacements.set(index, renamed.at(-1)!);
  }
  return renamed;
}

function renameTerm(term: Term, taken: readonly Node[], outer: ReadonlyMap<Node, Node>): Term {
  const replacements = new Map([...outer].filter(([index]) => !term.loops.includes(index)));
  const loops = rename(term.loops, taken, replacements);
  const [value, ...position] = substitute([term.value, ...term.position], replacements);
  return { loops, position, value: value! };
}

/** Whether each subscript is a constant or a loop over its whole axis: then an entry can be looked up directly. */
function isRegular({ loops, position }: Term, shape: readonly Node[]): boolean {
  return position.every((at, axis) => isConstant(at) || (loops.includes(at) && coversAxis(at, shape[axis]!)));
}

const nestings = new WeakMap<Term, boolean>();

/** Whether each point of the term's loops takes a loop of its own. */
function nestsLoops(term: Term): boolean {
  if (!term.value.loops) return false;
  const moves = (node: Node): boolean => node.loops && node.free.some((index) => term.loops.includes(index));
  const isLoop = (node: Node): boolean => moves(node) && (isArray(node) || boundIndices(node).length > 0);
  if (!nestings.has(term)) nestings.set(term, reachable([term.value], moves).some(isLoop));
  return nestings.get(term)!;
}

function freeOfTerm({ loops, position, value }: Term): Node[] {
  return freeOf([value, ...position, ...loops]).filter((index) => !loops.includes(index));
}

/** The array that the terms merely copy, if they do. */
function copiedArray(shape: readonly Node[], terms: readonly Term[]): Node | undefined {
  const source = terms[0]?.value.args[0];
  if (!source || !sameNodes(source.shape, shape) || !isDense(shape, terms)) return undefined;
  const copies = ({ value, position, loops }: Term): boolean =>
    value.op === "read" &&
    value.args[0] === source &&
    !source.free.some((index) => loops.includes(index)) &&
    (sameNodes(value.args.slice(1), position) ||
      (source.symmetric === true && shape.length === 2 && sameNodes(value.args.slice(1), position.toReversed())));
  return terms.every(copies) ? source : undefined;
}

/** Whether the terms set each entry exactly once. Their positions must differ, as those of an array's terms do. */
export function isDense(shape: readonly Node[], terms: readonly Term[]): boolean {
  const [first] = terms;
  if (!first) return false;
  const listed = shape.filter((_, axis) => isConstant(first.position[axis]!));
  const isAlike = (term: Term): boolean =>
    isRegular(term, shape) &&
    term.loops.length === shape.length - listed.length &&
    term.position.every((at, axis) => isConstant(at) === isConstant(first.position[axis]!));
  const count = listed.reduce((product, extent) => product * (isConstant(extent) ? extent.value : NaN), 1);
  return count === terms.length && terms.every(isAlike);
}

function isOutside(at: Node, extent: Node): boolean {
  return isConstant(at) && (at.value < 0 || (isConstant(extent) && at.value >= extent.value));
}

/** A term that is zero unless two of its loops agree needs only one of them. */
function alongDiagonal(term: Term): Term {
  const [test, taken, otherwise] = term.value.op === "where" ? term.value.args : [];
  if (test?.op !== "equal" || otherwise !== ZERO) return term;
  const [kept, dropped] = term.loops.filter((index) => test.args.includes(index));
  if (!kept || !dropped || !sameNodes(kept.args, dropped.args)) return term;
  const loops = term.loops.filter((index) => index !== dropped);
  if (freeOf(loops).includes(dropped)) return term;
  const [value, ...position] = substitute([taken!, ...term.position], new Map([[dropped, kept]]));
  return { loops, position, value: value! };
}

export function array(shape: readonly Node[], given: readonly Term[]): Node {
  const terms = given.map(alongDiagonal);
  const taken = [...new Set(terms.flatMap(freeOfTerm))];
  const merged = new Map<string, Term>();
  for (const { loops: all, position, value } of terms) {
    // Only a branch that is never taken writes outside the array.
    if (value === ZERO || position.some((at, axis) => isOutside(at, shape[axis]!))) continue;
    const moving = freeOf(position);
    const summed = all.filter((index) => !moving.includes(index));
    let term: Term = { loops: all.filter((index) => moving.includes(index)), position, value: sumOver(summed, value) };
    if (isRegular(term, shape)) term = { ...term, loops: [...new Set(position.filter((at) => !isConstant(at)))] };
    // Equal loops let terms merge, which is not worth a copy of all the loops inside a value.
    if (term.loops.length > 0 && !nestsLoops(term)) term = renameTerm(term, taken, new Map());
    const key = [term.loops, term.position].map((nodes) => nodes.map((node) => node.id).join()).join(";");
    merged.set(key, { ...term, value: add(merged.get(key)?.value ?? ZERO, term.value) });
  }
  const kept = [...merged.values()];
  return copiedArray(shape, kept) ?? rawArray(shape, kept);
}

/** An array of exactly these terms. */
export function rawArray(shape: readonly Node[], terms: readonly Term[]): Node {
  const args = terms.map((term) =>
    make("term", [term.value, ...term.position, ...term.loops], { value: shape.length }),
  );
  return make("array", args, { shape, type: commonType(terms.map((term) => term.value)) });
}

interface Lookup {
  /** Terms whose subscripts are all constant, by position. */
  readonly fixed: ReadonlyMap<string, Term>;
  readonly others: readonly Term[];
  readonly dense: boolean;
}

const lookups = new WeakMap<Node, Lookup>();

function lookupOf(source: Node): Lookup {
  let lookup = lookups.get(source);
  if (!lookup) {
    const terms = termsOf(source);
    const isFixed = (term: Term): boolean => term.position.every(isConstant);
    lookup = {
      fixed: new Map(terms.filter(isFixed).map((term) => [term.position.map((at) => at.value).join(), term])),
      others: terms.filter((term) => !isFixed(term)),
      dense: isDense(source.shape, terms),
    };
    lookups.set(source, lookup);
  }
  return lookup;
}

/** An entry as a formula, unless storing the array is cheaper or there is none. */
function gather(source: Node, at: readonly Node[]): Node | undefined {
  const { fixed, others, dense } = lookupOf(source);
  const isFixed = at.every(isConstant);
  if (!isFixed && fixed.size > 0) return undefined;
  // A shifted or repeated reading would compute each entry several times.
  const readsOnce = at.every((index, axis) => isConstant(index) || coversAxis(index, source.shape[axis]!));
  const limit = isFixed ? Infinity : !readsOnce ? HEAVY / 2 : dense && isStatic(source) ? HEAVY : Infinity;
  const matches: Term[] = [];
  for (const term of others) {
    if (term.position.some((own, axis) => isConstant(own) && isConstant(at[axis]!) && own !== at[axis])) continue;
    if (!isRegular(term, source.shape) || term.value.weight >= limit) return undefined;
    if (term.position.some((own, axis) => isConstant(own) && own !== at[axis])) return undefined;
    // A copy of a loop under other indices would be derived and run a second time.
    if (!isFixed && !sameNodes(term.position, at) && nestsLoops(term)) return undefined;
    matches.push(term);
  }
  const values = matches.map(({ position, value }) => {
    const replacements = new Map<Node, Node>();
    position.forEach((own, axis) => {
      if (position.indexOf(own) === axis && own !== at[axis]) replacements.set(own, at[axis]!);
    });
    // A loop that stands on two axes runs along their diagonal.
    return position.reduce(
      (entry, own, axis) => where(compare("equal", at[position.indexOf(own)]!, at[axis]!), entry, ZERO),
      substitute([value], replacements)[0]!,
    );
  });
  const own = isFixed ? fixed.get(at.map((index) => index.value).join()) : undefined;
  return addAll(own ? [own.value, ...values] : values);
}

export function rawRead(source: Node, at: readonly Node[]): Node {
  return make("read", [source, ...at], { type: source.type });
}

/** One entry of an array. A scalar is its own only entry. */
export function read(source: Node, at: readonly Node[]): Node {
  if (at.length === 0) return source;
  if (at.some((index, axis) => isOutside(index, source.shape[axis]!))) return ZERO;
  if (source.data && at.every(isConstant)) return constant(source.data[flatPosition(source.shape, at).value]!);
  if (source.op === "product" && at[0] === at[1] && !isConstant(at[0]!)) {
    // The diagonal of a product needs no product.
    const [a, b] = source.args as [Node, Node];
    return total(a.shape.slice(1), [source, ...at], ([k]) => multiply(read(a, [at[0]!, k!]), read(b, [at[0]!, k!])));
  }
  return (source.op === "array" ? gather(source, at) : undefined) ?? rawRead(source, at);
}

/** Sums over the last axis of both: a*b' for matrices. `matrixProduct` decides when this node is worth having. */
export function contraction(a: Node, b: Node): Node {
  const shape = [...a.shape.slice(0, -1), ...b.shape.slice(0, -1)];
  return isZero(a) || isZero(b) ? zeros(shape) : make("product", [a, b], { shape });
}

function construct(node: Node, args: readonly Node[]): Node {
  if (OPERATIONS.has(node.op)) return apply(node.op, ...args);
  const [first, second] = args as [Node, Node];
  if (node.op === "read") return read(first, args.slice(1));
  if (node.op === "sum") return sum(second, first);
  if (node.op === "array") return array(node.shape, args.map(asTerm));
  return node.op === "product" ? contraction(first, second) : make(node.op, args, node);
}

/** The same operation on other arguments, simplified. */
export function rebuild(node: Node, args: readonly Node[]): Node {
  if (sameNodes(args, node.args)) return node;
  const rebuilt = construct(node, args);
  return node.name === undefined || rebuilt.op === "data" ? rebuilt : named(rebuilt, node.name);
}

/** Replaces free indices by expressions, renaming any bound index that would capture one. */
export function substitute(roots: readonly Node[], replacements: ReadonlyMap<Node, Node>): Node[] {
  if (replacements.size === 0) return [...roots];
  const isTouched = (node: Node): boolean => !replacements.has(node) && node.free.some((at) => replacements.has(at));
  const binds = (node: Node): boolean => node.op === "sum" || node.op === "largest" || node.op === "array";
  const images = new Map(replacements);
  const image = (node: Node): Node => images.get(node) ?? node;
  for (const node of reachable(roots, (each) => isTouched(each) && !binds(each)).filter(isTouched)) {
    if (!binds(node)) {
      images.set(node, rebuild(node, node.args.map(image)));
      continue;
    }
    const outer = new Map([...replacements].filter(([index]) => node.free.includes(index)));
    const taken = freeOf(substitute(node.free, outer));
    if (node.op === "array") {
      const terms = termsOf(node).map((term) => renameTerm(term, taken, outer));
      images.set(node, array(node.shape, terms));
    } else {
      const { loops, value } = renameTerm({ loops: [node.args[1]!], position: [], value: node.args[0]! }, taken, outer);
      images.set(node, rebuild(node, [value, loops[0]!]));
    }
  }
  return roots.map(image);
}
