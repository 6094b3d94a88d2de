// Whether a point is critical, from differences of the cost alone.
import { largestMagnitude, vectorNorm } from "../vectors.js";
import type { GeometryExports } from "./riemannian.js";
import { shifted, Space } from "./space.js";
import { brief, exportOf, judged, restOf, unmeasurable, type Finding, type Subject, type Values } from "./subject.js";

export interface Outcome {
  readonly point: Values;
  readonly cost: number;
  readonly gradientNorm: number;
  readonly iterations: number;
  readonly status: string;
}

export class CostProbe {
  readonly module: object;
  readonly subject: Subject;
  readonly space: Space;
  readonly isCurved: boolean;

  constructor(module: object, subject: Subject) {
    [this.module, this.subject, this.space] = [module, subject, new Space(subject.variables)];
    this.isCurved = subject.variables.some(({ manifold }) => manifold !== "euclidean");
  }

  /** Calls a method on the subject's values. */
  run<Found = Outcome>(name: string, more: object = {}): Found {
    const { sizes, parameters, start } = this.subject;
    const initial = this.space.named(Float64Array.from(start));
    return exportOf<(options: object) => Found>(this.module, name)({ sizes, parameters, initial, ...more });
  }

  cost(x: Float64Array): number {
    const evaluate = exportOf<(point: Values, ...rest: unknown[]) => number>(this.module, "cost");
    return evaluate(this.space.named(x), ...restOf(this.subject));
  }

  /** A random direction with entries as large as those of x or of the start. */
  private direction(x: Float64Array): Float64Array {
    return this.space.direction(this.space.sizes(x, Float64Array.from(this.subject.start)));
  }

  /** About how much the cost changes when the variables change by their own sizes. */
  costSpread(x: Float64Array): number {
    const changes = [0, 1, 2].map(() => Math.abs(this.cost(shifted(x, 0.01, this.direction(x))) - this.cost(x)) || 0);
    return 100 * Math.max(...changes);
  }

  /** The relative error of a reported cost. */
  costGap(x: Float64Array, reported: number): number {
    const cost = this.cost(x);
    return cost === reported ? 0 : Math.abs(cost - reported) / (Math.abs(cost) + this.costSpread(x));
  }

  /** A random tangent vector, and its length in the metric. */
  tangent(x: Float64Array): [Float64Array, number] {
    const { space, subject } = this;
    const { project, inner } = this.module as Partial<GeometryExports>;
    let v = this.direction(x);
    for (const { manifold, shape, start, end } of space.ranges) {
      if (manifold !== "symmetric" && manifold !== "skew") continue;
      const [n = 1, , width = 1] = shape;
      const mirrored = (place: number): number => {
        const [entry, part] = [Math.floor(place / width), place % width];
        return (1 - 2 * part) * v[start + ((entry % n) * n + Math.floor(entry / n)) * width + part]!;
      };
      v.set(
        v.slice(start, end).map((entry, place) => entry + (manifold === "skew" ? -1 : 1) * mirrored(place)),
        start,
      );
    }
    if (!project || !inner || !this.isCurved) return [v, vectorNorm(v)];
    const [point, options] = [space.named(x), { sizes: subject.sizes }];
    const tangent = project(point, space.named(v), options);
    v = space.flatten(tangent);
    return [v, Math.sqrt(Math.abs(inner(point, tangent, tangent, options)))];
  }

  /** The sum of some terms has no more slope along the manifolds than a gradient of this norm gives it. */
  checkLevel(
    x: Float64Array,
    gradientNorm: number,
    termsAt = (at: Float64Array): Float64Array => Float64Array.of(this.cost(at)),
  ): Finding {
    const sum = (terms: Float64Array): number => terms.reduce((total, term) => total + term, 0);
    const here = termsAt(x);
    const errors = [0, 1, 2].map(() => {
      const [v, length] = this.tangent(x);
      const byStep = [1e-3, 1e-4, 1e-5, 1e-6].map((step) => {
        const [ahead, behind] = [termsAt(shifted(x, step, v)), termsAt(shifted(x, -step, v))];
        const slopes = ahead.map((term, i) => (term - behind[i]!) / (2 * step));
        // Near a minimum with no other terms, the curvature is the yardstick.
        const bend = Math.abs(sum(ahead) - 2 * sum(here) + sum(behind)) / step ** 2;
        const noise = (16 * Number.EPSILON * sum(here.map(Math.abs))) / step;
        const excess = Math.abs(sum(slopes)) - 2 * gradientNorm * length - noise;
        return excess <= 0 ? 0 : excess / (largestMagnitude(slopes) + bend);
      });
      return Math.min(...byStep.filter((error) => !Number.isNaN(error)));
    });
    const worst = Math.max(...errors);
    return worst === Infinity
      ? unmeasurable("there are no finite values around the point")
      : judged(worst <= 1e-5, `off by ${brief(worst)}`);
  }
}
