// Subscripts that cannot be proved to lie inside their arrays. Each becomes a count of the reads that would not.
import { add, subtract } from "../graph/arithmetic.js";
import { sumOver } from "../graph/arrays.js";
import { compare, indicator, or, where } from "../graph/conditions.js";
import { isNeverNegative } from "../graph/indices.js";
import { isStatic, ONE, ZERO, type Node } from "../graph/node.js";
import type { SpecError } from "./errors.js";

/** A subscript in the spec's text. */
export interface Site {
  readonly text: string;
  error(): SpecError;
}

export class Bounds {
  readonly violations = new Map<Site, Node>();

  private count(site: Site, count: Node): void {
    if (count !== ZERO) this.violations.set(site, add(this.violations.get(site) ?? ZERO, count));
  }

  /** Asks for 0 <= index < extent. */
  require(site: Site, index: Node, extent: Node): void {
    const below = isNeverNegative(index) ? ZERO : compare("less", index, ZERO);
    const above = isNeverNegative(subtract(subtract(extent, ONE), index)) ? ZERO : compare("lessEqual", extent, index);
    this.count(site, indicator(or(below, above)));
  }

  /** Takes in what a part of the formula asks for, inside some loops and where a condition holds. */
  include(inner: Bounds, loops: readonly Node[] = [], condition: Node = ONE): void {
    // A condition on the state may hold at any time.
    const guard = isStatic(condition) ? condition : ONE;
    for (const [site, count] of inner.violations) this.count(site, sumOver(loops, where(guard, count, ZERO)));
  }
}
