// What a tracker claims: what it reports is true at its own time, and falls with the step as its order says.
import { isTrackError } from "../moving/stepping.js";
import { largestMagnitude, vectorNorm } from "../vectors.js";
import { checkLagrangian, checkViolation, conditionsNear, type ConstrainedOutcome } from "./constrained.js";
import { checkOnManifolds } from "./defects.js";
import { judgeSlope } from "./slopes.js";
import { CostProbe } from "./stationarity.js";
import { brief, judged, unmeasurable, type Check, type ClaimedMethod, type Finding, type Values } from "./subject.js";

interface Following extends ConstrainedOutcome {
  readonly t: number;
  feed(parameters: Values, t: number): void;
}

/** A stream that starts at the values. Equal entries stay equal and zeros stay 0, so a matrix keeps its kind. */
function drifted(value: Values[string], time: number): Values[string] {
  if (typeof value === "number") return value * (1 + time);
  const entries = Float64Array.from(value);
  const size = largestMagnitude(entries) || 1;
  return entries.map((entry) => entry * (1 + Math.sin(time) * Math.cos((7 * entry) / size)));
}

export function trackingChecks(probe: CostProbe, { name, claims, h }: ClaimedMethod): Check[] {
  const { module, subject, space } = probe;
  const { order, parameter, streamed = [], isLoose, isBeside } = claims.optimizer!;
  const given = streamed.filter((key) => Object.hasOwn(subject.parameters, key));
  const open = (): Following => probe.run<Following>(name);
  /** The tracker after three steps, and the problem there. */
  const follow = (share: number): [Following, CostProbe] => {
    const [tracker, parameters] = [open(), { ...subject.parameters }];
    const start = tracker.t;
    for (let steps = 1; steps <= 3; steps++) {
      const time = start + steps * share * (parameter && h ? 8 * h : 1);
      const sample = Object.fromEntries(given.map((key) => [key, drifted(subject.parameters[key]!, time - start)]));
      tracker.feed(sample, time);
      Object.assign(parameters, sample, parameter && { [parameter]: time });
    }
    return [tracker, new CostProbe(module, { ...subject, parameters })];
  };
  const check = (applies: unknown, claim: string, measure: () => Finding): Check[] => {
    const guarded = (): Finding => {
      try {
        return measure();
      } catch (error) {
        if (isTrackError(error)) return unmeasurable(error.message);
        throw error;
      }
    };
    return applies ? [{ subject: name, claim, measure: guarded }] : [];
  };
  let near: [Following, CostProbe] | undefined;
  const nearStart = (measure: (at: CostProbe, x: Float64Array, tracker: Following) => Finding) => (): Finding => {
    const [tracker, at] = (near ??= follow(1e-4));
    return measure(at, space.flatten(tracker.point), tracker);
  };
  const checkReport = nearStart((at, x, tracker) => {
    if (subject.conditions) return checkViolation(at, tracker);
    const gap = at.costGap(x, tracker.cost);
    return judged(gap <= 1e-9, `off by ${brief(gap)}`);
  });
  const checkLevel = nearStart((at, x, tracker) =>
    subject.conditions ? checkLagrangian(at, tracker) : at.checkLevel(x, tracker.gradientNorm),
  );
  const residualOf = ({ gradientNorm, violation }: Following): number => gradientNorm + (isLoose ? 0 : violation);
  const residualAfter = (share: number): number => {
    try {
      return residualOf(follow(share)[0]);
    } catch (error) {
      if (isTrackError(error) || error instanceof RangeError) return NaN;
      throw error;
    }
  };
  const checkOrder = (): Finding => {
    if (!parameter && given.length === 0) return unmeasurable('no parameter has a value under "run" to vary');
    const first = open();
    const x = space.flatten(first.point);
    const constraintScale = subject.conditions ? largestMagnitude(conditionsNear(module, subject, x)[2]) : 0;
    const scale = probe.costSpread(x) / (vectorNorm(x) || 1) + constraintScale;
    return judgeSlope(residualAfter, order!, Math.max(residualOf(first), Number.EPSILON * scale));
  };
  return [
    ...check(true, "reports the values at its point and time", checkReport),
    ...check(true, "follows critical points", checkLevel),
    ...check(
      probe.isCurved && !isBeside,
      "stays on the manifold",
      nearStart((_, x) => checkOnManifolds(space, [x])),
    ),
    ...check(order, `tracks with order ${order}`, checkOrder),
  ];
}
