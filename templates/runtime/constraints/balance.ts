// Whether the forces cancel in each entry of the variables. A norm would overlook those whose units make their forces small.
import type { Site } from "../optimizers/landscape.js";
import { centredNumbers } from "../optimizers/tangents.js";
import { addScaled, largestMagnitude, vectorNorm } from "../vectors.js";
import type { Program } from "./program.js";

export class ForceBalance {
  private readonly program: Program;
  private readonly probe: Site;
  /** For each entry, the largest size that it has had. */
  private readonly largest: Float64Array;

  constructor(program: Program) {
    [this.program, this.probe, this.largest] = [program, program.landscape.newSite(), program.site.x.map(Math.abs)];
  }

  private tangentPart(v: Float64Array): Float64Array {
    const { landscape, site } = this.program;
    landscape.geometry.raise(site.x, v);
    return v;
  }

  /** The Lagrangian's gradient at the program's point, or near it. */
  private netForce(at: Site, multipliers: Float64Array): Float64Array {
    const force = at.euclideanGradient.slice();
    addScaled(force, force, 1, this.program.conditions.pullBack(at.x, multipliers));
    return force;
  }

  /** For each entry, the forces that act on it, and how they change when the entries change by their own sizes. */
  private forceSizes(): Float64Array {
    const { program, probe, largest } = this;
    const { landscape, conditions, site, multipliers } = program;
    const [random, sizes, lengths] = [centredNumbers(8), landscape.newVector(), landscape.newVector()];
    const note = (force: Float64Array, factor = 1): void =>
      (landscape.geometry.hasMetric ? this.tangentPart(force.slice()) : force).forEach(
        (entry, j) => (sizes[j] = Math.max(sizes[j]!, factor * Math.abs(entry) || 0)),
      );
    for (const { start, end } of landscape.instance.variables) {
      const typical = vectorNorm(site.x.subarray(start, end)) / Math.sqrt(end - start);
      for (let j = start; j < end; j++) {
        largest[j] = Math.max(largest[j]!, Math.abs(site.x[j]!));
        lengths[j] = Math.max(Math.abs(site.x[j]!), 1e-3 * largest[j]!, 1e-4 * typical);
      }
    }
    note(site.euclideanGradient);
    const net = this.netForce(site, multipliers);
    for (let round = 0; round < 4; round++) {
      note(
        conditions.pullBack(
          site.x,
          multipliers.map((multiplier) => multiplier * random()),
        ),
      );
      const direction = lengths.map((length) => length * random());
      landscape.geometry.project(site.x, direction);
      landscape.move(probe, site.x, 1e-4, direction, false);
      note(
        this.netForce(probe, multipliers).map((entry, j) => entry - net[j]!),
        1e4,
      );
    }
    // On a manifold the entries of a variable mix, so they share a size.
    for (const { start, end } of new Set(landscape.geometry.factors.map(({ slot }) => slot)))
      sizes.fill(largestMagnitude(sizes, start, end), start, end);
    return sizes;
  }

  /** The largest net force as a share of its entry's forces. Only constraints that are within `share` of active may pull. */
  imbalance(share: number): number {
    const { conditions, gauge, site, multipliers, values, feasibility = 0 } = this.program;
    const active = multipliers.map((multiplier, i) =>
      conditions.isEquation[i] || -values[i]! <= Math.max(share * gauge.scales[i]!, feasibility) ? multiplier : 0,
    );
    // A multiplier that tends to 0 may be all that acts on an entry, so the balance is also tried without such.
    const strong = active.map((multiplier, i) =>
      Math.abs(multiplier) * gauge.slope(i) > share * gauge.force ? multiplier : 0,
    );
    const [first, second] = [active, strong].map((each) => this.tangentPart(this.netForce(site, each))) as [
      Float64Array,
      Float64Array,
    ];
    return largestMagnitude(
      this.forceSizes().map((size, j) => Math.min(Math.abs(first[j]!), Math.abs(second[j]!)) / size || 0),
    );
  }
}
