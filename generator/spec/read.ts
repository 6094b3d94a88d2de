// A spec's text to a checked Problem.
import { basename } from "node:path";
import type { Node } from "../graph/node.js";
import { Bounds } from "./bounds.js";
import { readConstraints } from "./constraints.js";
import { byNode, declareConstants, declareParameters, declareSizes, entriesOf } from "./declarations.js";
import { readDocument, type Entry } from "./document.js";
import { declareEquations } from "./equations.js";
import { asExtent } from "./functions.js";
import { withTime } from "./objective.js";
import type { Parameter, Problem, RunSettings, Supplied } from "./problem.js";
import { Reader } from "./reader.js";
import { readMethod, readMethods } from "./requests.js";
import { DATA_FILE, RUN, SPEC, type Sections } from "./schema.js";
import { located } from "./scope.js";

function readInitial(
  reader: Reader,
  section: Entry | undefined,
  variables: readonly Node[],
  velocities: readonly Node[],
): Map<Node, Node> {
  const entries = byNode(section, [...variables, ...velocities], "a variable");
  const momentum = [...entries].find(([node]) => variables.indexOf(node) >= velocities.length)?.[1];
  if (momentum && velocities.some((node) => entries.has(node))) {
    throw momentum.key!.error("The start has both velocities and momenta.", "Give just one of the two kinds.");
  }
  return new Map([...entries].map(([node, entry]) => [node, reader.valueFor(entry, node)]));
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
    if (entry.isMap) {
      const { file, column } = entry.check(DATA_FILE);
      return [node, { entry: file, formula: undefined, column }];
    }
    const bounds = new Bounds();
    // Sizes that are chosen at run time may follow from the value.
    const isExact = node.shape.every(({ depends }) => depends === 0);
    return [node, { entry, formula: reader.valueFor(entry, node, isExact, bounds), bounds }];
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

function statementOf(sections: Sections): string[] {
  const { hamiltonian, lagrangian, minimize, maximize, field, structure, constraints, let: definitions } = sections;
  return [
    ...(hamiltonian ? [`H = ${hamiltonian.spelling()}`] : []),
    ...(lagrangian ? [`L = ${lagrangian.spelling()}`] : []),
    ...[minimize, maximize].flatMap((cost) => (cost ? `${cost.key!.text()} ${cost.spelling()}` : [])),
    ...entriesOf(field).map((entry) => `d${entry.key!.text()}/dt = ${entry.spelling()}`),
    ...(structure ? [`B = ${structure.spelling()}`] : []),
    ...(constraints ? [`subject to ${constraints.spelling()}`] : []),
    ...entriesOf(definitions).map((entry) => `${entry.key!.text()} = ${entry.spelling()}`),
  ];
}

export function readSpec(text: string, file: string): Problem {
  const root = readDocument(text, file);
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
  // An unused definition is checked too.
  for (const { key } of definitions) {
    if (reader.scope.declares(key!.text())) reader.scope.formula(key!, new Bounds());
  }
  const equations = later.equations();
  const velocities = (equations.kind === "dynamics" && equations.mechanics?.velocities) || [];
  const problem: Problem = {
    ...equations,
    name: readName(root, sections, file),
    description: sections.description?.trim(),
    root,
    statement: statementOf(sections),
    sizes,
    parameters,
    constraints: readConstraints(reader, sections.constraints),
    initial: readInitial(reader, sections.initial, equations.variables, velocities),
    run: readRun(reader, sections.run, sizes, parameters),
    indexChecks: () => reader.indexChecks(),
    methods: sections.methods && readMethods(reader, sections.methods),
    derivatives: sections.derivatives?.list(),
    simd: sections.simd,
    requestFor: (entry) => readMethod(reader, entry),
    readFormula(entry, target) {
      const bounds = new Bounds();
      const formula = reader.valueFor(entry, target ?? { shape: [] }, false, bounds);
      // The subscripts in a parameter or a start are checked when its value is found.
      if (!target || sizes.includes(target)) reader.indexChecks(bounds);
      return { entry, formula, bounds };
    },
  };
  return problem.kind === "cost" ? withTime(reader, problem) : problem;
}
