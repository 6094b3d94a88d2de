// A design to the text of its module.
import { isArray } from "../graph/node.js";
import { lower } from "../lower/lower.js";
import { code, isKernel, list, object, references, type Entries } from "../methods/code.js";
import type { Design } from "../methods/design.js";
import type { Export } from "../methods/plan.js";
import { HELPERS } from "./expressions.js";
import { GENERATED_MARK, openingComment, problemTypes } from "./interface.js";
import { comment, indent, wrap } from "./layout.js";
import { Namer } from "./namer.js";
import { collectRuntime, runtimeDeclarations } from "./runtime.js";
import { renderOutline } from "./templates.js";
import { printRoutine, type Symbols } from "./typescript.js";
import { calledFrom, hostCalls, kernelsIn, nodesOf } from "./usage.js";
import { printSimd } from "./wasm/module.js";
import { printCode } from "./wiring.js";
import { WorkspaceLayout } from "./workspace.js";

/** Names that the outline declares, and names of arguments that the wiring uses beside a kernel's. */
const OUTLINE_NAMES = ["model", "allocate", "simdKernels", "Workspace", "Simd"];
const ARGUMENT_NAMES = [
  "options",
  "frame",
  "from",
  "to",
  "h",
  "instance",
  "landscape",
  "tolerance",
  "point",
  "parameters",
  "direction",
  "order",
  "t",
];

export interface Emitted {
  readonly source: string;
  /** The exports that have WebAssembly kernels. */
  readonly withSimd: ReadonlySet<Export>;
}

export function emitModule(design: Design): Emitted {
  const { bench, model } = design;
  const { problem } = bench;
  const exported = [...design.plans.flatMap((plan) => [plan, ...(plan.companions ?? [])]), ...design.functions];
  const wiring = [object(model), ...exported.map((each) => each.body({}))];
  const { routines, prepare } = lower(kernelsIn(wiring), bench.storage);
  const everywhere = [...kernelsIn([object(model)]), ...(prepare ? [prepare] : [])];

  const namer = new Namer([...runtimeDeclarations().keys(), ...OUTLINE_NAMES, ...ARGUMENT_NAMES]);
  const exportNames = new Map(exported.map((each) => [each, namer.claim(each.name)]));
  const kernels = new Map(routines.map(({ kernel }) => [kernel, namer.claim(kernel.name)]));
  const arrays = wiring.flatMap(references).flatMap((each) => (!isKernel(each) && isArray(each) ? [each] : []));
  const workspace = new WorkspaceLayout(bench, routines, arrays, everywhere, kernels, [
    ...kernels.values(),
    ...HELPERS,
  ]);
  const twins = new Set(
    [...kernels.keys()].filter(
      (kernel) => problem.simd && kernel.twin && calledFrom([kernel], routines).flatMap(hostCalls).length === 0,
    ),
  );
  const symbols: Symbols = { kernels, members: workspace.names, twins };
  const { owners } = workspace;

  const needsOf = (each: Export): Entries => {
    const own = calledFrom([...kernelsIn([each.body({})]), ...everywhere], routines).map(({ kernel }) => kernel);
    const uses = own.filter((kernel) => twins.has(kernel)).map((kernel) => kernel.twin);
    return {
      kernels: list(own.filter((kernel) => owners.has(kernel)).map((kernel) => kernels.get(kernel)!)),
      simd: uses.includes("default") ? "default" : uses[0],
    };
  };
  const functions = [...exportNames].map(([each, name]) => {
    const body = indent(`return ${printCode(each.body(needsOf(each)), symbols, problem.sizes)};`);
    const declaration = `function ${name}${each.signature} {\n${body}\n}`;
    return `${comment(each.comment)}\n${name === each.name ? `export ${declaration}` : `${declaration}\nexport { ${name} as ${each.name} };`}`;
  });

  const simd = twins.size > 0 ? printSimd(calledFrom([...twins], routines), symbols) : undefined;
  const entries = object({ ...model, allocate: code`allocate`, prepare, simd: simd && code`simdKernels()` });
  const modelType = problem.kind === "dynamics" ? "Motion" : problem.isGeometry ? "Placed" : "Objective";
  const own = {
    types: problemTypes(problem),
    functions: wrap(functions.join("\n\n")),
    kernels: wrap(routines.map((routine) => printRoutine(routine, symbols)).join("\n\n")),
    members: indent(workspace.members().join("\n")),
    allocate: workspace.allocator(),
    model: `const model: ${modelType} = ${printCode(entries, symbols, problem.sizes)};`,
    simd: simd ?? false,
  };
  const operations = new Set([...routines.flatMap(nodesOf).map(({ op }) => op), ...routines.flatMap(hostCalls)]);
  const helpers = HELPERS.filter((name) => operations.has(name));
  const runtime = collectRuntime(
    [own.types, own.functions, own.allocate, own.model, simd ?? "", ...helpers].join(";\n"),
  );
  return {
    source: renderOutline("module", { ...own, mark: GENERATED_MARK, opening: openingComment(design), runtime }),
    withSimd: new Set(exported.filter((each) => needsOf(each).simd)),
  };
}
