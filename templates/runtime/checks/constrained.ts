// What a method for constraints claims, measured through the module's `cost` and `constraints`.
import { largestMagnitude } from "../vectors.js";
import { checkOnManifolds } from "./defects.js";
import { shifted, Space } from "./space.js";
import { CostProbe, type Outcome } from "./stationarity.js";
import { brief, exportOf, judged, restOf, unmeasurable } from "./subject.js";
import type { Check, ClaimedMethod, Finding, Subject, Values } from "./subject.js";

type ByConstraint = readonly (number | ArrayLike<number>)[];

export interface ConstrainedOutcome extends Outcome {
  readonly violation: number;
  readonly multipliers: ByConstraint;
}

/** A problem with more unknowns than this is not solved to the end just to be checked. */
const MOST_SOLVED_UNKNOWNS = 500;

function joinedEntries(parts: ByConstraint): Float64Array {
  return Float64Array.from(parts.flatMap((part) => (typeof part === "number" ? part : Array.from(part))));
}

/** The entries of the constraints at a point, which of them are equations, and how much each changes with the point. */
export function conditionsNear(
  module: object,
  subject: Subject,
  x: Float64Array,
): [Float64Array, boolean[], Float64Array] {
  const space = new Space(subject.variables);
  const evaluate = exportOf<(point: Values, ...rest: unknown[]) => ByConstraint>(module, "constraints");
  const at = (point: Float64Array): ByConstraint => evaluate(space.named(point), ...restOf(subject));
  const parts = at(x);
  const values = joinedEntries(parts);
  const scales = values.map(Math.abs);
  for (let round = 0; round < 4; round++) {
    const moved = joinedEntries(
      at(shifted(x, 0.01, space.direction(space.sizes(x, Float64Array.from(subject.start))))),
    );
    moved.forEach((value, i) => (scales[i] = Math.max(scales[i]!, 100 * Math.abs(value - values[i]!) || 0)));
  }
  const kinds = parts.flatMap((part, k) =>
    Array.from(joinedEntries([part]), () => subject.conditions!.areEquations[k]!),
  );
  return [values, kinds, scales];
}

export function conditionChecks(module: object, subject: Subject): Check[] {
  const measure = (): Finding => {
    const expected = subject.conditions!.values;
    if (!expected) return unmeasurable("the interpreter has no finite values in reach");
    const [values, , scales] = conditionsNear(module, subject, Float64Array.from(subject.start));
    const gap = largestMagnitude(
      values.map((value, i) => (value === expected[i] ? 0 : (value - expected[i]!) / scales[i]!)),
    );
    return judged(gap <= 1e-10, `off by ${brief(gap)}`);
  };
  return subject.conditions ? [{ subject: "constraints", claim: "match an interpreter", measure }] : [];
}

export function checkViolation(probe: CostProbe, { point, cost, violation }: ConstrainedOutcome): Finding {
  const x = probe.space.flatten(point);
  const [values, areEquations, scales] = conditionsNear(probe.module, probe.subject, x);
  const worst = largestMagnitude(values.map((value, i) => (areEquations[i] ? value : Math.max(value, 0))));
  const gap = Math.max(
    worst === violation ? 0 : Math.abs(worst - violation) / largestMagnitude(scales),
    probe.costGap(x, cost),
  );
  return judged(gap <= 1e-9, `off by ${brief(gap)}`);
}

export function checkLagrangian(probe: CostProbe, outcome: ConstrainedOutcome): Finding {
  const { module, subject, space } = probe;
  const [x, multipliers] = [space.flatten(outcome.point), joinedEntries(outcome.multipliers)];
  const evaluate = exportOf<(point: Values, ...rest: unknown[]) => ByConstraint>(module, "constraints");
  const sign = subject.kind === "maximize" ? -1 : 1;
  const termsAt = (at: Float64Array): Float64Array => {
    const found = joinedEntries(evaluate(space.named(at), ...restOf(subject)));
    return Float64Array.from([
      sign * probe.cost(at),
      ...found.map((value, i) => multipliers[i]! && multipliers[i]! * value),
    ]);
  };
  return probe.checkLevel(x, outcome.gradientNorm, termsAt);
}

/** Karush, Kuhn and Tucker's: feasible, with multipliers that push only where they may, and a level Lagrangian. */
function checkOptimality(probe: CostProbe, outcome: ConstrainedOutcome, isLoose: boolean): Finding {
  if (outcome.status !== "converged") return unmeasurable(`the run ends as ${outcome.status}`);
  const { module, subject, space } = probe;
  const [x, multipliers] = [space.flatten(outcome.point), joinedEntries(outcome.multipliers)];
  const [values, areEquations, scales] = conditionsNear(module, subject, x);
  const breach = largestMagnitude(
    values.map((value, i) => (areEquations[i] ? value : Math.max(value, 0)) / scales[i]! || 0),
  );
  if (!isLoose && breach > 1e-5) return judged(false, `a constraint is broken by ${brief(breach)} of its scale`);
  if (multipliers.some((each, i) => !areEquations[i] && each < 0))
    return judged(false, "an inequality's multiplier is negative");
  const level = checkLagrangian(probe, outcome);
  const idle = largestMagnitude(values.map((value, i) => value * multipliers[i]!));
  const work = Math.max(largestMagnitude(scales.map((scale, i) => scale * multipliers[i]!)), probe.costSpread(x));
  return isLoose || idle <= 1e-4 * work ? level : judged(false, "a constraint that is not active has a multiplier");
}

export function constrainedChecks(module: object, subject: Subject, { name, claims }: ClaimedMethod): Check[] {
  const probe = new CostProbe(module, subject);
  const limit = probe.space.length > MOST_SOLVED_UNKNOWNS ? { maxIterations: 2 } : {};
  let outcome: ConstrainedOutcome | undefined;
  const check = (claim: string, measure: (last: ConstrainedOutcome) => Finding): Check => ({
    subject: name,
    claim,
    measure() {
      outcome ??= probe.run<ConstrainedOutcome>(name, limit);
      return outcome.status === "not-finite" ? unmeasurable("the run ends as not-finite") : measure(outcome);
    },
  });
  const onManifolds = check("stays on the manifold", ({ point }) =>
    checkOnManifolds(probe.space, [probe.space.flatten(point)]),
  );
  return [
    check("reports the cost and violation of its point", (last) => checkViolation(probe, last)),
    check("meets the conditions for an optimum", (last) =>
      checkOptimality(probe, last, claims.optimizer!.isLoose === true),
    ),
    ...(probe.isCurved ? [onManifolds] : []),
  ];
}
