// Sizes, constants, parameters and variables.
import { Evaluator, EvaluationTooLong } from "../graph/evaluate.js";
import { constant, Depends, input, isArray, isConstant, named, STATIC, TWO, type Node } from "../graph/node.js";
import { Bounds } from "./bounds.js";
import { plainValue, type Entry } from "./document.js";
import { chooseFrom } from "./errors.js";
import { declareFactors, isFactored } from "./factors.js";
import { asExtent } from "./functions.js";
import type { Parameter } from "./problem.js";
import type { Reader } from "./reader.js";
import { normalizeId } from "./requests.js";
import { GEOMETRY_KEYS, PARAMETER, VARIABLE } from "./schema.js";
import { located } from "./scope.js";
import { noteDefault } from "./turning.js";
import { valueOfInput, type Habitat, type Value } from "./value.js";

/** Gives the declared thing once every name is known. */
export type Later<Item> = () => Item;

export function entriesOf(section: Entry | undefined): Entry[] {
  return [...(section?.map().values() ?? [])];
}

/** Declares a name that stands for one node, and for what formulas see of it. */
function declareSeen(reader: Reader, key: Entry, define: () => [Node, Value], name = key.text()): Later<Node> {
  let node: Node;
  reader.scope.declare(key, () => ([node] = define())[1], name);
  return () => (located(key, () => reader.scope.resolve(name, reader.bounds)), node);
}

/** Formulas see the node itself, or the two parts of a complex input. */
function declare(reader: Reader, key: Entry, define: () => Node, name = key.text(), habitat?: Habitat): Later<Node> {
  const seen = (node: Node): [Node, Value] => [node, { ...valueOfInput(node), habitat }];
  return declareSeen(reader, key, () => seen(define()), name);
}

/** Returns the sizes that are chosen at run time. */
export function declareSizes(reader: Reader, section: Entry | undefined): Later<Node[]> {
  const sizes = entriesOf(section).map((entry, place) =>
    declare(reader, entry.key!, () => {
      // Products are ordered as if each size were smaller than the one before, as k is than n in an n by k matrix.
      const typical = Math.max(1000 / 10 ** place, 10);
      if (entry.content === "runtime")
        return input(entry.key!.text(), Depends.size, { type: "integer", value: typical });
      return located(entry, () => asExtent({ node: reader.formula(entry, Depends.size) }));
    }),
  );
  return () => [...new Set(sizes.map((size) => size()))].filter((size) => size.op === "input");
}

/** A scalar that takes a loop to find is found now, so that it can serve as an exponent or a length. */
function folded(node: Node): Node {
  if (node.depends !== 0 || isConstant(node) || isArray(node)) return node;
  try {
    return constant(new Evaluator(new Map(), 100_000).number(node));
  } catch (error) {
    if (error instanceof EvaluationTooLong) return node;
    throw error;
  }
}

export function declareConstants(reader: Reader, section: Entry | undefined): Later<void> {
  const entries = entriesOf(section);
  for (const entry of entries) {
    const name = entry.key!.text();
    reader.scope.declare(entry.key!, () => {
      const { node, imaginary } = reader.value(entry, Depends.size);
      return { node: named(folded(node), name), imaginary: imaginary && named(folded(imaginary), `${name}_imaginary`) };
    });
  }
  return () => entries.forEach(({ key }) => located(key!, () => reader.scope.resolve(key!.text(), reader.bounds)));
}

function readParameter(reader: Reader, entry: Entry): Parameter {
  const bare = { default: entry.content === "" ? undefined : entry, symmetric: false, positiveDefinite: false };
  const form = entry.isMap ? entry.check(PARAMETER) : { ...bare, shape: undefined, type: undefined };
  const given = form.default && reader.value(form.default, STATIC, new Bounds());
  const complex = form.type ? form.type === "complex" : given?.imaginary !== undefined;
  const own = (form.shape && reader.shape(form.shape)) ?? given?.node.shape ?? [];
  const symmetric = form.symmetric || form.positiveDefinite;
  if (symmetric && (own.length < 2 || own.at(-1) !== own.at(-2))) {
    throw entry.error(
      "Only a square matrix can be symmetric or positive definite.",
      "Give it a shape such as [n, n], or [m, n, n] for a stack of m matrices.",
    );
  }
  const [shape, type] = [complex ? [...own, TWO] : own, form.type === "index" ? "integer" : "real"] as const;
  const value = form.default && reader.valueFor(form.default, { shape, complex });
  const node = input(entry.key!.text(), Depends.parameter, { shape, symmetric, type, complex });
  noteDefault(node, value);
  return { node, default: value, positiveDefinite: form.positiveDefinite };
}

export function declareParameters(reader: Reader, section: Entry | undefined): Later<Parameter[]> {
  // A default may use other parameters. This list has each after those that it uses.
  const parameters: Parameter[] = [];
  const nodes = entriesOf(section).map((entry) =>
    declare(reader, entry.key!, () => {
      const parameter = readParameter(reader, entry);
      parameters.push(parameter);
      return parameter.node;
    }),
  );
  return () => {
    nodes.forEach((node) => node());
    return parameters;
  };
}

export interface Declared {
  readonly node: Later<Node>;
  readonly key: Entry;
  readonly entry: Entry;
  readonly manifold: Entry | undefined;
  /** If so, the last axis of the node holds the real and imaginary parts. */
  readonly isComplex: boolean;
}

/** A list of names or a map of name to shape. In a list, each takes the shape of its partner, or is a scalar. */
export function declareVariables(
  reader: Reader,
  section: Entry,
  depends: number,
  partners?: readonly Declared[],
): Declared[] {
  const entries = section.isMap ? entriesOf(section) : section.isList ? section.list() : [section];
  if (entries.length === 0 || section.content === "")
    throw section.error("No name is declared here.", "Write [x, y] or { x: 3 }.");
  if (partners && partners.length !== entries.length) {
    const reason = `There are ${partners.length} names of coordinates, but ${entries.length} of ${section.key!.text()}.`;
    throw section.error(reason, "Name one for each coordinate, in the same order.");
  }
  return entries.map((entry, place) => {
    const key = section.isMap ? entry.key! : entry;
    const form = section.isMap && entry.isMap ? entry.check(VARIABLE, plainValue, GEOMETRY_KEYS) : undefined;
    const given = form ? form.shape : section.isMap ? entry : undefined;
    const habitat: Habitat = {
      manifold: normalizeId(form?.manifold?.text() ?? "euclidean"),
      option: (name) => (form && entry.get(name))?.text(),
    };
    if (habitat.manifold === "unitary" && form?.type === "real")
      throw entry.get("type")!.error("A unitary matrix is complex.", 'Remove "type", or use the manifold orthogonal.');
    const isComplex = form?.type === "complex" || habitat.manifold === "unitary";
    const shape = (): readonly Node[] => (given ? reader.shape(given) : (partners?.[place]!.node().shape ?? []));
    const define = (): Node =>
      input(key.text(), depends, { shape: isComplex ? [...shape(), TWO] : shape(), complex: isComplex });
    const node = isFactored(habitat)
      ? declareSeen(reader, key, () => declareFactors(reader, entry, shape(), habitat))
      : declare(reader, key, define, key.text(), habitat);
    return { node, key, entry, manifold: form?.manifold, isComplex };
  });
}

/** The momenta of a Lagrangian that does not name them. */
export function declareDefaultMomenta(
  reader: Reader,
  coordinates: readonly Declared[],
  velocities: readonly Declared[],
): Declared[] {
  return coordinates.map(({ key }, place) => {
    const [name, velocity] = [`p_${key.text()}`, velocities[place]!];
    const define = (): Node => input(name, Depends.momentum, { shape: velocity.node().shape });
    return { ...velocity, key, node: declare(reader, key, define, name) };
  });
}

/** The entries of a map whose keys must name some of the nodes. */
export function byNode(section: Entry | undefined, nodes: readonly Node[], what: string): Map<Node, Entry> {
  const known = new Map(nodes.map((node) => [node.name!, node]));
  return new Map(
    entriesOf(section).map((entry) => {
      const name = entry.key!.text();
      if (known.has(name)) return [known.get(name)!, entry];
      throw entry.key!.error(
        `"${name}" is not ${what}.`,
        known.size > 0 ? chooseFrom(name, [...known.keys()]) : "Remove it.",
      );
    }),
  );
}
