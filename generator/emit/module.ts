// A design to the text of its module.
import { isArray } from "../graph/node.js";
import { lower } from "../lower/lower.js";
import { code, isKernel, list, object, references, type Entries } from "../methods/code.js";
import type { Design } from "../methods/design.js";
import { assignments } from "../methods/kernel.js";
import type { Export } from "../methods/plan.js";
import { HELPERS } from "./expressions.js";
import { GENERATED_MARK, openingComment, problemTypes } from "./interface.js";
import { comment, indent, wrap } from "./layout.js";
import { Namer } from "./namer.js";
import { collectRuntime, runtimeNames } from "./runtime.js";
import { renderOutline } from "./templates.js";
import { callsHostDirectly, canTwin, hasTwin, useOf } from "./twins.js";
import { printRoutine, type Symbols } from "./typescript.js";
import { calledFrom, hostCalls, kernelsIn, nodesOf } from "./usage.js";
import { Section } from "./wasm/module.js";
import { printCode } from "./wiring.js";
import { WorkspaceLayout } from "./workspace.js";

/** Names that the outline declares, and names of arguments that the wiring uses beside a kernel's. */
const OUTLINE_NAMES = ["model", "allocate", "simdKernels", "pairKernels", "Workspace", "Simd", "SimdPair"];
const ARGUMENT_NAMES = [
  "options",
  "frame",
  "from",
  "to",
  "h",
  "instance",
  "landscape",
  "_elimination",
  "tolerance",
  "point",
  "parameters",
  "direction",
  "order",
  "t",
  "sizes",
  "tangent",
  "vector",
  "first",
  "second",
  "share",
  "points",
  "seed",
];

export interface Emitted {
  readonly source: string;
  /** The exports that have WebAssembly kernels. */
  readonly withSimd: ReadonlySet<Export>;
}

export function emitModule(design: Design): Emitted {
  const { bench, model } = design;
  const { problem } = bench;
  const exported = [
    ...design.plans.flatMap((plan) => [plan, plan.batch ?? [], plan.companions ?? []].flat()),
    ...design.functions,
  ];
  const wiring = [object(model), ...exported.map((each) => each.body({}))];
  const { routines, prepare } = lower(kernelsIn(wiring), bench.storage);
  const everywhere = [...kernelsIn([object(model)]), ...(prepare ? [prepare] : [])];

  const namer = new Namer([...runtimeNames().keys(), ...OUTLINE_NAMES, ...ARGUMENT_NAMES]);
  const exportNames = new Map(exported.map((each) => [each, namer.claim(each.name)]));
  const kernels = new Map(routines.map(({ kernel }) => [kernel, namer.claim(kernel.name)]));
  const arrays = wiring.flatMap(references).flatMap((each) => (!isKernel(each) && isArray(each) ? [each] : []));
  const workspace = new WorkspaceLayout(bench, routines, arrays, everywhere, kernels, [
    ...kernels.values(),
    ...HELPERS,
  ]);
  const clock = bench.storage.places.get(bench.h)!.block.whole;
  const [single, paired] = [new Section(routines, workspace.names), new Section(routines, workspace.names, clock)];
  single.add([...kernels.keys()].filter((kernel) => problem.simd && hasTwin(kernel, routines)));
  const inLanes = exported.filter((each) => {
    const own = problem.simd && each.pairs ? kernelsIn([each.body({})]) : [];
    return own.length > 0 && canTwin(own, routines) && callsHostDirectly(own, routines) && paired.add(own);
  });
  const symbols: Symbols = { kernels, members: workspace.names, twins: single.exported, paired: paired.exported };
  const { owners } = workspace;

  const needsOf = (each: Export): Entries => {
    const own = calledFrom([...kernelsIn([each.body({})]), ...everywhere], routines).map(({ kernel }) => kernel);
    const twins = own.filter((kernel) => single.exported.has(kernel));
    return {
      kernels: list(own.filter((kernel) => owners.has(kernel)).map((kernel) => kernels.get(kernel)!)),
      simd: useOf(twins, routines),
      pairs: inLanes.includes(each) || undefined,
    };
  };
  const functions = [...exportNames].map(([each, name]) => {
    const body = indent(`return ${printCode(each.body(needsOf(each)), symbols, problem.sizes)};`);
    const declaration = `function ${name}${each.signature} {\n${body}\n}`;
    return `${comment(each.comment)}\n${name === each.name ? `export ${declaration}` : `${declaration}\nexport { ${name} as ${each.name} };`}`;
  });

  const [simd, pair] = [single.print("Simd", "simdKernels", kernels), paired.print("SimdPair", "pairKernels", kernels)];
  const targets = assignments(prepare?.steps ?? []).flatMap(({ stores }) => stores.map(({ target }) => target));
  const prepared = new Set(targets.map((target) => bench.storage.places.get(target)?.block.whole ?? target));
  const hasBatch = design.plans.some(({ batch }) => batch);
  const entries = object({
    ...model,
    allocate: code`allocate`,
    prepare,
    prepared: prepare && hasBatch ? code`(w) => ${list([...prepared].map((array) => code`w.${array}`))}` : undefined,
    simd: simd && code`simdKernels()`,
    pair: pair && code`pairKernels()`,
  });
  const modelType = problem.kind === "dynamics" ? "Motion" : problem.isGeometry ? "Placed" : "Objective";
  const own = {
    types: problemTypes(problem),
    functions: wrap(functions.join("\n\n")),
    kernels: wrap(routines.map((routine) => printRoutine(routine, symbols)).join("\n\n")),
    members: indent(workspace.members().join("\n")),
    allocate: workspace.allocator(),
    model: `const model: ${modelType} = ${printCode(entries, symbols, problem.sizes)};`,
    simd: simd ?? false,
    pair: pair ?? false,
  };
  const operations = new Set([...routines.flatMap(nodesOf).map(({ op }) => op), ...routines.flatMap(hostCalls)]);
  const helpers = HELPERS.filter((name) => operations.has(name));
  const runtime = collectRuntime(
    [own.types, own.functions, own.allocate, own.model, simd ?? "", pair ?? "", ...helpers].join(";\n"),
  );
  return {
    source: renderOutline("module", { ...own, mark: GENERATED_MARK, opening: openingComment(design), runtime }),
    withSimd: new Set(exported.filter((each) => needsOf(each).simd)),
  };
}
