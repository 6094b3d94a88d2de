// Kernels to routines: the order of the passes.
import { isImplicit } from "../graph/implicit.js";
import { Depends, isStatic, reachable, STATIC, type Node } from "../graph/node.js";
import { assignments, type Assignment, type Kernel, type Step } from "../methods/kernel.js";
import type { Storage } from "../methods/storage.js";
import { fuseLoops } from "./fuse.js";
import { Cache, tabulateRepeats } from "./hoist.js";
import { implicitCalls } from "./implicit.js";
import { interchangeLoops } from "./interchange.js";
import { heldInLocals, Memory } from "./memory.js";
import { productKernel, type ProductKind } from "./product.js";
import { schedule, type Setting } from "./schedule.js";
import { sink } from "./sink.js";
import { dropDiagonalMatrices } from "./spectra.js";
import { split } from "./split.js";
import type { Routine, Statement } from "./statements.js";
import { rootsOf, transformStores } from "./stores.js";
import { reduceStrength } from "./strength.js";
import { unroll } from "./unroll.js";

export interface Lowered {
  readonly routines: readonly Routine[];
  /** Computes what depends only on sizes and parameters. */
  readonly prepare: Kernel | undefined;
}

function mapAssignments(steps: readonly Step[], pass: (step: Assignment) => Assignment["stores"]): Step[] {
  return steps.map((step) =>
    step.kind === "assign" ? { ...step, stores: pass(step) } : { ...step, steps: mapAssignments(step.steps, pass) },
  );
}

function mapGraph(steps: readonly Step[], pass: (roots: Node[]) => Node[]): Step[] {
  return mapAssignments(steps, ({ stores }) => transformStores(stores, pass));
}

function scheduleSteps(steps: readonly Step[], setting: Setting): Statement[] {
  return steps.flatMap((step): Statement[] => {
    if (step.kind === "assign") return schedule(step, setting);
    const { counter, from, to } = step;
    return [{ kind: "loop", counter, from, to, lanes: false, body: scheduleSteps(step.steps, setting) }];
  });
}

export function lower(kernels: readonly Kernel[], storage: Storage): Lowered {
  const work = new Map<Kernel, readonly Step[]>(
    kernels.map((kernel) => {
      const steps = mapGraph(kernel.steps, dropDiagonalMatrices);
      return [kernel, kernel.cold || kernel.rolled ? steps : mapAssignments(steps, ({ stores }) => unroll(stores))];
    }),
  );

  const atPoint = (node: Node): boolean => !isStatic(node) && (node.depends & ~(STATIC | Depends.coordinate)) === 0;
  for (const kernel of kernels.filter(({ after }) => after)) {
    const cache = new Cache(storage, "atPoint", atPoint);
    work.set(
      kernel,
      mapGraph(work.get(kernel)!, (roots) => cache.extract(roots)),
    );
    work.set(kernel.after!, [...work.get(kernel.after!)!, cache.filling()]);
  }

  for (const kernel of kernels.filter(({ follows }) => follows)) {
    const [{ stores }] = work.get(kernel.follows!) as [Assignment];
    const found = new Set(reachable(rootsOf(stores)).filter((node) => isImplicit(node) && atPoint(node)));
    const cache = new Cache(storage, "found", (node) => found.has(node));
    work.set(
      kernel,
      mapGraph(work.get(kernel)!, (roots) => cache.extract(roots)),
    );
    work.set(kernel.follows!, [{ kind: "assign", stores: [...stores, ...cache.filling().stores] }]);
  }

  const derived = new Cache(storage, "derived", isStatic);
  for (const kernel of kernels.filter(({ cold }) => !cold)) {
    work.set(
      kernel,
      mapGraph(work.get(kernel)!, (roots) => derived.extract(roots)),
    );
  }
  const summary = "What depends only on sizes and parameters, computed when they change.";
  const prepare =
    derived.filling().stores.length > 0 ? { name: "prepare", summary, steps: [derived.filling()] } : undefined;
  if (prepare) work.set(prepare, prepare.steps);

  const products = new Map<ProductKind, Kernel>();
  const product = (kind: ProductKind): Kernel => {
    const kernel = products.get(kind) ?? productKernel(kind);
    products.set(kind, kernel);
    work.set(kernel, kernel.steps);
    return kernel;
  };
  const implicit = implicitCalls(storage, (kernel) =>
    work.set(
      kernel,
      mapAssignments(kernel.steps, ({ stores }) => unroll(stores)),
    ),
  );
  const routines: Routine[] = [];
  for (const [kernel, given] of work) {
    const steps = mapGraph(given, (roots) => reduceStrength(tabulateRepeats(interchangeLoops(roots))));
    const repeats = steps.some((step) => step.kind === "repeat");
    const memory = new Memory(storage, repeats ? heldInLocals(assignments(steps)) : new Set());
    const body = memory.surround(scheduleSteps(steps, { memory, product, implicit }));
    routines.push(...split(kernel, kernel.cold ? body : sink(fuseLoops(body)), storage));
  }
  return { routines, prepare };
}
