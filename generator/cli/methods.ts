import { IDS, INTEGRATORS, objectionTo, OPTIMIZERS } from "../methods/catalogue.js";
import { chooseMethod } from "../methods/choose.js";
import { STEP_OPTIONS } from "../methods/integrators/integrator.js";
import { MANIFOLDS } from "../methods/manifolds/catalogue.js";
import { withProblem } from "../pipeline.js";
import { table } from "../report/text.js";
import { isGeometry, type Problem } from "../spec/problem.js";
import { readSpecFile } from "./files.js";
import type { Terminal } from "./terminal.js";

type Listed = (typeof INTEGRATORS | typeof OPTIMIZERS | typeof MANIFOLDS)[number];

function describe(methods: readonly Listed[]): string {
  return table(
    methods.flatMap(({ id, summary, options }) => [
      [id, summary],
      ...(options && Object.keys(options.shape).length > 0
        ? [["", `Options: ${Object.keys(options.shape).join(", ")}`]]
        : []),
    ]),
  );
}

function catalogue(): string {
  const manifolds = describe(MANIFOLDS);
  return `Integrators\n${describe(INTEGRATORS)}  Options of all: ${Object.keys(STEP_OPTIONS.shape).join(", ")}\n\nOptimizers\n${describe(OPTIMIZERS)}\nManifolds\n${manifolds}`;
}

function fit(problem: Problem): string {
  if (isGeometry(problem))
    return "The spec has no cost, so no method fits. Its module exports the geometry of its variables.\n";
  const reasons = new Map(IDS.map((id) => [id, objectionTo(problem, id)]));
  const fitting = [...INTEGRATORS, ...OPTIMIZERS].filter(({ id }) => reasons.get(id) === undefined);
  const others = table([...reasons].flatMap(([id, reason]) => (reason === undefined ? [] : [[id, reason]])));
  return `These fit\n${describe(fitting)}\nThese do not\n${others}\nWith no "methods" key\n  ${chooseMethod(problem).explanation}\n`;
}

export function methodsCommand(path: string | undefined, terminal: Terminal): void {
  terminal.out(path === undefined ? catalogue() : withProblem(readSpecFile(path, terminal), path, fit));
}
