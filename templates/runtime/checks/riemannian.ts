// The Riemannian gradient and Hessian, as the first two Taylor coefficients of the cost along a geodesic.
import { judgeSlope } from "./slopes.js";
import { Space } from "./space.js";
import { brief, judged, restOf, unmeasurable, type Check, type Finding, type Subject, type Values } from "./subject.js";

interface SizeOptions {
  readonly sizes: Subject["sizes"];
}

interface CurvedCost {
  cost(point: Values, ...rest: unknown[]): number;
  riemannianGradient(point: Values, ...rest: unknown[]): Values;
  riemannianHessianVector(point: Values, direction: Values, ...rest: unknown[]): Values;
}

type OfTwo<Output> = (point: Values, other: Values, options: SizeOptions) => Output;

export interface GeometryExports {
  readonly exp: OfTwo<Values>;
  readonly project: OfTwo<Values>;
  inner(point: Values, first: Values, second: Values, options: SizeOptions): number;
}

/** A point on the manifolds near the start, but off any symmetry that the start may have, and vectors there. */
export class TangentProbe {
  readonly space: Space;
  readonly options: SizeOptions;
  readonly point: Values;
  private readonly geometry: GeometryExports;

  constructor(geometry: GeometryExports, { variables, sizes, start }: Subject) {
    this.geometry = geometry;
    this.space = new Space(variables);
    this.options = { sizes };
    this.point = this.space.named(Float64Array.from(start));
    this.point = this.along(this.point, 0);
    this.point = this.along(this.tangent(), 0.1);
  }

  /** Each curved variable moves by 1/2 at most in its metric, and by no more than half of its size. */
  tangent(): Values {
    const { space, geometry, point, options } = this;
    const flat = space.flatten(
      geometry.project(point, space.named(space.direction(space.sizes(space.flatten(point)))), options),
    );
    for (const { start, end, manifold } of space.ranges.filter(({ manifold }) => manifold !== "euclidean")) {
      const own = space.named(flat.map((entry, i) => (i >= start && i < end ? entry : 0)));
      const length = Math.max(Math.sqrt(this.inner(own, own)), manifold === "fixed-rank" ? Math.sqrt(end - start) : 0);
      for (let i = start; i < end; i++) flat[i]! /= 2 * (length || 1);
    }
    return space.named(flat);
  }

  inner(first: Values, second: Values, point = this.point): number {
    return this.geometry.inner(point, first, second, this.options);
  }

  scaled(vector: Values, factor: number): Values {
    return this.space.named(this.space.flatten(vector).map((entry) => factor * entry));
  }

  /** The step is halved while its geodesic leaves the manifold, if `shortens`. */
  along(tangent: Values, step: number, shortens = true): Values {
    try {
      return this.geometry.exp(this.point, this.scaled(tangent, step), this.options);
    } catch (error) {
      if (!shortens || step < 1e-9) throw error;
      return this.along(tangent, step / 2);
    }
  }
}

function checkExpansion(module: CurvedCost & GeometryExports, subject: Subject, order: 1 | 2): Finding {
  const [probe, rest] = [new TangentProbe(module, subject), restOf(subject)];
  const [{ point }, v] = [probe, probe.tangent()];
  const [cost, gradient] = [module.cost(point, ...rest), module.riemannianGradient(point, ...rest)];
  if (![cost, ...probe.space.flatten(gradient)].every(Number.isFinite))
    return unmeasurable("the cost or its gradient is not finite near the start");
  const slope = probe.inner(gradient, v);
  let curvature = 0;
  if (order === 2) {
    const u = probe.tangent();
    const [bentU, bentV] = [u, v].map((each) => module.riemannianHessianVector(point, each, ...rest)) as [
      Values,
      Values,
    ];
    const size =
      Math.sqrt(probe.inner(bentU, bentU) * probe.inner(v, v)) +
      Math.sqrt(probe.inner(bentV, bentV) * probe.inner(u, u));
    const gap = Math.abs(probe.inner(bentU, v) - probe.inner(u, bentV));
    if (gap > 1e-8 * (size + Math.abs(cost))) return judged(false, `it is not symmetric, by ${brief(gap / size)}`);
    curvature = probe.inner(bentV, v);
  }
  const errorAt = (step: number): number => {
    try {
      return module.cost(probe.along(v, step, false), ...rest) - cost - step * (slope + (step * curvature) / 2);
    } catch {
      return NaN;
    }
  };
  return judgeSlope(errorAt, order + 1, Number.EPSILON * (Math.abs(cost) + Math.abs(slope)));
}

export function riemannianChecks(module: object, subject: Subject): Check[] {
  const checks = ["riemannianGradient", "riemannianHessianVector"].map((name, below) => ({
    subject: name,
    claim: "predicts the cost along a geodesic",
    measure: () => checkExpansion(module as CurvedCost & GeometryExports, subject, below ? 2 : 1),
  }));
  const isExported = (name: string): boolean => name in module && !subject.methods.some((each) => each.name === name);
  return isExported("exp") ? checks.filter((check) => isExported(check.subject)) : [];
}
