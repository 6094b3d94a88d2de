// The laws that tie the functions of a geometry to each other.
import { vectorNorm } from "../vectors.js";
import { checkOnManifolds } from "./defects.js";
import { TangentProbe, type GeometryExports } from "./riemannian.js";
import { judgeSlope } from "./slopes.js";
import { shifted } from "./space.js";
import { brief, judged, type Check, type Finding, type Subject, type Values } from "./subject.js";

interface AllGeometry extends GeometryExports {
  log(from: Values, to: Values, options: object): Values;
  dist(from: Values, to: Values, options: object): number;
  retract(point: Values, tangent: Values, options: object): Values;
  transport(point: Values, tangent: Values, vector: Values, options: object): Values;
  interpolate(from: Values, to: Values, share: number, options: object): Values;
  mean(points: readonly Values[], options: object): Values;
}

export function geometryChecks(module: object, subject: Subject): Check[] {
  const geometry = module as AllGeometry;
  const law = (
    name: string,
    claim: string,
    measure: (probe: TangentProbe, v: Values, end: Values) => Finding,
  ): Check => ({
    subject: name,
    claim,
    measure() {
      const probe = new TangentProbe(geometry, subject);
      const v = probe.scaled(probe.tangent(), 0.1);
      return measure(probe, v, probe.along(v, 1, false));
    },
  });
  const near = (gap: number): Finding => judged(Math.abs(gap) <= 1e-9, `off by ${brief(Math.abs(gap))}`);
  const gapOf = ({ space }: TangentProbe, a: Values, b: Values): number =>
    vectorNorm(shifted(space.flatten(a), -1, space.flatten(b)));
  const sizeOf = ({ space }: TangentProbe, a: Values): number => vectorNorm(space.flatten(a)) || 1;
  /** A derivative that is right at 0 leaves a gap of the second order. */
  const secondOrder = (probe: TangentProbe, gapAt: (step: number) => number): Finding =>
    judgeSlope(gapAt, 2, Number.EPSILON * sizeOf(probe, probe.point));
  return [
    law("exp", "stays on the manifold", ({ space }, _, end) => checkOnManifolds(space, [space.flatten(end)])),
    law("exp", "sets out with the given velocity", (probe, v) => {
      const [x, velocity] = [probe.space.flatten(probe.point), probe.space.flatten(v)];
      return secondOrder(probe, (step) =>
        gapOf(probe, probe.along(v, step), probe.space.named(shifted(x, step, velocity))),
      );
    }),
    law("log", "undoes exp", (probe, v, end) =>
      near(gapOf(probe, geometry.log(probe.point, end, probe.options), v) / sizeOf(probe, v)),
    ),
    law("dist", "is the length of the velocity, from both ends", (probe, v, end) => {
      const gaps = [geometry.dist(probe.point, end, probe.options), geometry.dist(end, probe.point, probe.options)].map(
        (length) => Math.abs(length - Math.sqrt(probe.inner(v, v))) / (length || 1),
      );
      return near(Math.max(...gaps));
    }),
    law("interpolate", "follows one geodesic from both ends", (probe, v, end) => {
      const back = geometry.interpolate(end, probe.point, 0.7, probe.options);
      return near(geometry.dist(back, probe.along(v, 0.3), probe.options) / (Math.sqrt(probe.inner(v, v)) || 1));
    }),
    law("mean", "balances the logarithms", (probe, v, end) => {
      const { space, options } = probe;
      const points = [probe.point, end, probe.along(probe.tangent(), 0.1)];
      const centre = geometry.mean(points, { ...options, weights: [1, 2, 3] });
      const pulls = points.map((point) => space.flatten(geometry.log(centre, point, options)));
      return near(vectorNorm(shifted(shifted(pulls[0]!, 2, pulls[1]!), 3, pulls[2]!)) / (6 * sizeOf(probe, v)));
    }),
    law("retract", "stays on the manifold", ({ space, point, options }, v) =>
      checkOnManifolds(space, [space.flatten(geometry.retract(point, v, options))]),
    ),
    law("retract", "agrees with exp to first order", (probe, v) =>
      secondOrder(probe, (step) =>
        gapOf(probe, geometry.retract(probe.point, probe.scaled(v, step), probe.options), probe.along(v, step)),
      ),
    ),
    law("transport", "changes a vector little over a short step", (probe, v) => {
      const w = probe.tangent();
      const moved = geometry.transport(probe.point, probe.scaled(v, 1e-4), w, probe.options);
      const gap = gapOf(probe, moved, w) / sizeOf(probe, w);
      return judged(gap <= 1e-3, `by ${brief(gap)} over a step of 5e-6`);
    }),
  ];
}
