// The sizes of a constrained problem near a point, from random moves. They free weights and tests from the user's units.
import type { Landscape, Site } from "../optimizers/landscape.js";
import { centredNumbers, drawTangent } from "../optimizers/tangents.js";
import { addScaled, vectorNorm } from "../vectors.js";
import type { Conditions } from "./conditions.js";

const GAUGE_PROBES = 4;
const GAUGE_SHARE = 0.01;

export class ProblemScales {
  /** Of a move that changes each variable by its own size. */
  length = NaN;
  /** The norm of the cost's gradient, or its change over such a move if that is more. */
  force = NaN;
  /** For each entry of the constraints, its change over such a move, or its value if that is more. */
  readonly scales: Float64Array;
  private readonly landscape: Landscape;
  private readonly conditions: Conditions;
  private readonly probe: Site;
  private readonly direction: Float64Array;
  private readonly moved: Float64Array;
  /** For each variable, the largest size that it has had. */
  private readonly largest: Float64Array;
  /** The same for each entry. */
  private readonly reached: Float64Array;

  constructor(landscape: Landscape, conditions: Conditions) {
    this.landscape = landscape;
    this.conditions = conditions;
    this.scales = conditions.newVector();
    this.moved = conditions.newVector();
    this.probe = landscape.newSite();
    this.direction = landscape.newVector();
    this.reached = landscape.newVector();
    this.largest = new Float64Array(landscape.instance.variables.length);
  }

  /** About the norm of an entry's gradient: a random move sees 1/sqrt(dimension) of it. */
  slope(i: number): number {
    return (this.scales[i]! * Math.sqrt(this.landscape.geometry.dimension || 1)) / this.length;
  }

  /** A site at a share of each variable's size from x. A variable near 0 keeps a little of the size that it has had. */
  shaken(x: Float64Array, share: number, random: () => number): Site {
    const { landscape, direction, largest, reached } = this;
    const { geometry, instance } = landscape;
    drawTangent(geometry, x, direction, random);
    instance.variables.forEach(({ start, end }, variable) => {
      if (geometry.curved.some((factor) => factor.variable === variable && factor.manifold.metric?.stretch)) return;
      const own = vectorNorm(x.subarray(start, end)) / Math.sqrt(end - start);
      largest[variable] = Math.max(largest[variable]!, own);
      const size = Math.max(own, 1e-3 * largest[variable]) || 1;
      const isFree = !geometry.factors.some((factor) => factor.variable === variable);
      for (let i = start; i < end; i++) {
        // A free entry that has always been far smaller than the others has units of its own, unless it began at 0.
        reached[i] = Math.max(reached[i] || (Math.abs(x[i]!) > 1e-13 * size ? 0 : size), Math.abs(x[i]!));
        direction[i]! *= isFree ? Math.min(size, 30 * reached[i]!) : size;
      }
    });
    landscape.move(this.probe, x, share, direction, false);
    return this.probe;
  }

  /** `values` are those of the constraints at the site. */
  measure(site: Site, values: Float64Array): void {
    const { landscape, conditions, direction, scales, moved } = this;
    const { geometry } = landscape;
    const random = centredNumbers(5);
    let [squares, force] = [0, site.gradientNorm || 0];
    const addChanges = (x: Float64Array, weight: number): void => {
      conditions.evaluate(x, moved);
      for (let i = 0; i < scales.length; i++) {
        const change = Math.abs(moved[i]! - values[i]!) / GAUGE_SHARE;
        if (change < Infinity) scales[i] = Math.hypot(scales[i]!, weight * change);
      }
    };
    scales.fill(0);
    for (let round = 0; round < GAUGE_PROBES; round++) {
      const probe = this.shaken(site.x, GAUGE_SHARE, random);
      squares += geometry.inner(site.x, direction, direction);
      addScaled(direction, probe.gradient, -1, site.gradient);
      geometry.project(site.x, direction);
      if (probe.isFinite && site.isFinite) force = Math.max(force, geometry.norm(site.x, direction) / GAUGE_SHARE);
      addChanges(probe.x, 1 / Math.sqrt(GAUGE_PROBES));
    }
    // A constraint that the manifold implies changes only by rounding along it, so a move off it counts a little.
    addChanges(
      site.x.map((entry) => entry * (1 + GAUGE_SHARE * random())),
      1e-3,
    );
    this.length = Math.sqrt(squares / GAUGE_PROBES) || 1;
    this.force = force > 0 && force < Infinity ? force : 1 / this.length;
    // A few probes are noisy, so the entries of one constraint share a scale, but for those that are far smaller.
    for (const { start, end } of conditions.slots) {
      const common = vectorNorm(scales.subarray(start, end)) / Math.sqrt(end - start);
      for (let i = start; i < end; i++) {
        const own = scales[i]! > common / 100 || scales[i] === 0 ? common : scales[i]!;
        scales[i] = (Number.isFinite(values[i]) ? Math.max(own, Math.abs(values[i]!)) : own) || 1;
      }
    }
  }
}
