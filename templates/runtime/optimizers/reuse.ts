// Keeps each optimizer's workspace for its next call.
import type { OptimizerOptions } from "../api/optimizer.js";
import { Instance, sizesFor, type Needs } from "../instance.js";
import type { Moves } from "../manifolds/geometry.js";
import { Descent, type Solver } from "./descend.js";
import { Landscape, type Objective } from "./landscape.js";

export interface OptimizationMethod extends Needs {
  /** Of its export. */
  readonly name: string;
  readonly tolerance?: number;
  readonly maxIterations: number;
  readonly h?: number | undefined;
  readonly moves: Moves;
  /** Set if a random start would lead it to any critical point at all. */
  readonly needsStart?: boolean;
  /** Called once for each workspace, before the start is known. */
  begin(landscape: Landscape): Solver;
}

export interface Lease {
  readonly descent: Descent;
  readonly backend: unknown;
  /** Set while a call uses it, and for good if that call throws. */
  isBusy: boolean;
}

/** Held weakly, so the collector may take them whenever the program waits. */
const leases = /* @__PURE__ */ new WeakMap<Objective, WeakRef<Map<string, Lease>>>();

/** Only the newest workspace with more variables and parameters than this is kept. */
const LARGE_WORKSPACE = 100_000;

/** A workspace with the options' sizes and parameters. The caller clears `isBusy` when it is done. */
export function leaseWorkspace(objective: Objective, options: OptimizerOptions, method: OptimizationMethod): Lease {
  let shelf = leases.get(objective)?.deref();
  if (!shelf) leases.set(objective, new WeakRef((shelf = new Map())));
  const sizes = sizesFor(objective, options);
  const kept = shelf.get(method.name);
  if (kept && !kept.isBusy && kept.backend === options.backend) {
    const { instance } = kept.descent.landscape;
    if (sizes.every((size, place) => size === instance.sizes[place])) {
      kept.isBusy = true;
      instance.resetParameters(options.parameters);
      return kept;
    }
  }
  for (const [name, { descent }] of shelf) {
    const { point, parameters } = descent.landscape.instance.w;
    if (point.length + parameters.length > LARGE_WORKSPACE) shelf.delete(name);
  }
  const landscape = new Landscape(objective, new Instance(objective, method, options), method.moves);
  const lease = { descent: new Descent(landscape, method.begin(landscape)), backend: options.backend, isBusy: true };
  shelf.set(method.name, lease);
  return lease;
}
