// A spec's text to a checked Problem.
import { basename } from "node:path";
import { z } from "zod";
import { STATIC, type Node } from "../graph/node.js";
import { Bounds } from "./bounds.js";
import { declareConstants, declareParameters, declareSizes, entriesOf } from "./declarations.js";
import { readDocument, type Entry } from "./document.js";
import { byNode, declareEquations } from "./equations.js";
import { asExtent } from "./functions.js";
import type { MethodRequest, Parameter, Problem, RunSettings, Supplied } from "./problem.js";
import { Reader } from "./reader.js";
import { DATA_FILE, RESERVED_KEYS, RUN, SPEC, type Sections } from "./schema.js";
import { located } from "./scope.js";

/** Ids ignore case, and take _ for -. */
export function normalizeId(id: string): string {
  return id.toLowerCase().replaceAll("_", "-");
}

export function exportNameOf(id: string): string {
  return id.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

function readMethod(reader: Reader, entry: Entry, exportName?: string): MethodRequest {
  const idEntry = entry.isMap ? entry.get("method") : entry;
  // In `gauss: { order: 6 }` the export name is the id too.
  const written = idEntry && idEntry.content !== "" ? idEntry.text() : exportName;
  if (written === undefined) throw entry.error("This names no method.", "Write it as { method: id, option: value }.");
  const id = normalizeId(written);
  return {
    id,
    exportName: exportName ?? exportNameOf(id),
    entry,
    options: (schema) =>
      entry.isMap
        ? (reader.options(entry, schema.extend({ method: z.string().optional() })) as never)
        : schema.parse({}),
  };
}

function readMethods(reader: Reader, section: Entry): MethodRequest[] {
  const requests = section.isMap
    ? entriesOf(section).map((entry) => readMethod(reader, entry, entry.key!.text()))
    : (section.isList ? section.list() : [section]).map((entry) => readMethod(reader, entry));
  if (requests.length === 0)
    throw section.error("No method is named.", 'Name one, or remove "methods" to have one picked.');
  return requests;
}

function readRun(
  reader: Reader,
  section: Entry | undefined,
  sizes: readonly Node[],
  parameters: readonly Parameter[],
): RunSettings {
  const run = section ? reader.options(section, RUN) : RUN.parse({});
  const chosen = [...byNode(run.sizes, sizes, "a size that is chosen at run time")].map(
    ([size, entry]): [Node, number] => {
      return [size, located(entry, () => asExtent({ node: reader.formula(entry, 0) })).value];
    },
  );
  const nodes = parameters.map(({ node }) => node);
  const values = [...byNode(run.parameters, nodes, "a parameter")].map(([node, entry]): [Node, Supplied] => {
    if (entry.isMap) return [node, { entry: entry.check(DATA_FILE).file, formula: undefined }];
    const bounds = new Bounds();
    return [node, { entry, formula: reader.shaped(entry, node.shape, STATIC, true, bounds), bounds }];
  });
  const { from, to, h, tolerance, maxIterations } = run;
  return { from, to, h, tolerance, maxIterations, sizes: new Map(chosen), parameters: new Map(values) };
}

function readName(root: Entry, { name }: Sections, file: string): string {
  if (name === undefined) return basename(file).replace(/\.(ya?ml|json)$/i, "");
  if (/^[\p{L}\p{N}_][\p{L}\p{N}_. -]{0,99}$/u.test(name)) return name;
  throw root
    .get("name")!
    .error("The name becomes a file's name, and this cannot be one.", "Use letters, digits, - and _.");
}

function written(entry: Entry): string {
  return entry.isList ? `[${entry.list().map(written).join(", ")}]` : entry.text().trim().replace(/\s+/g, " ");
}

function statementOf({ hamiltonian, minimize, maximize, field, let: definitions }: Sections): string[] {
  return [
    ...(hamiltonian ? [`H = ${written(hamiltonian)}`] : []),
    ...[minimize, maximize].flatMap((cost) => (cost ? `${cost.key!.text()} ${written(cost)}` : [])),
    ...entriesOf(field).map((entry) => `d${entry.key!.text()}/dt = ${written(entry)}`),
    ...entriesOf(definitions).map((entry) => `${entry.key!.text()} = ${written(entry)}`),
  ];
}

export function readSpec(text: string, file: string): Problem {
  const root = readDocument(text, file);
  for (const [key, remedy] of RESERVED_KEYS) {
    const entry = root.get(key);
    if (entry) throw entry.key!.error(`This version of Cotangent does not have "${key}".`, remedy);
  }
  const sections = root.check(SPEC);
  const reader = new Reader();
  const later = {
    sizes: declareSizes(reader, sections.sizes),
    constants: declareConstants(reader, sections.constants),
    parameters: declareParameters(reader, sections.parameters),
    equations: declareEquations(reader, root, sections),
  };
  const definitions = entriesOf(sections.let);
  definitions.forEach((entry) => reader.scope.declareFormula(entry));

  const sizes = later.sizes();
  later.constants();
  const parameters = later.parameters();
  // In the file's order, so that a long chain of definitions needs no deep recursion, and an unused one is checked too.
  for (const { key } of definitions) {
    if (reader.scope.declares(key!.text())) reader.scope.formula(key!, new Bounds());
  }
  const equations = later.equations();
  const initial = [...byNode(sections.initial, equations.variables, "a variable")].map(
    ([node, entry]) => [node, reader.shaped(entry, node.shape, STATIC, true)] as const,
  );
  return {
    ...equations,
    name: readName(root, sections, file),
    description: sections.description?.trim(),
    root,
    statement: statementOf(sections),
    sizes,
    parameters,
    initial: new Map(initial),
    run: readRun(reader, sections.run, sizes, parameters),
    indexChecks: reader.indexChecks(),
    methods: sections.methods && readMethods(reader, sections.methods),
    derivatives: sections.derivatives?.list(),
    simd: sections.simd,
    readFormula(entry) {
      const bounds = new Bounds();
      return { entry, formula: reader.formula(entry, STATIC, bounds), bounds };
    },
  };
}
