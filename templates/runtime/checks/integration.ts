// What an integrator claims, measured on the user's problem.
import { largestMagnitude } from "../vectors.js";
import { combined, judgeByDifferences, worstEntry } from "./differences.js";
import { relativeGap, shifted, Space } from "./space.js";
import { brief, judged, unmeasurable, type Check, type ClaimedMethod, type Finding, type Subject } from "./subject.js";
import { Trial, TRIAL_STEPS, type Starter } from "./trial.js";

const MOST_STEPS = 1024;

/** The change over a short time, against the field that the interpreter gives. */
function checkField(trial: Trial): Finding {
  const { subject, start, span } = trial;
  if (!subject.rates) return unmeasurable("the interpreter has no finite value in reach");
  const exact = Float64Array.from(subject.rates, (rate) => rate * span);
  const sizes = trial.space.sizes(trial.sizes, exact);
  return judgeByDifferences((step) => {
    const time = subject.t + step * span - subject.t;
    const [ahead, behind] = [trial.flow(start, time, 1), trial.flow(start, -time, 1)];
    const estimate = ahead.map((entry, i) => ((entry - behind[i]!) * span) / (2 * time));
    return { error: worstEntry(estimate, exact, sizes), noise: (4 * Number.EPSILON) / step };
  }, 1e-5);
}

/** Each halving of the step divides the difference between two runs by 2^order. */
function measureOrder(trial: Trial, order: number): Finding {
  const floor = Math.max(200 * trial.noise, 1e-13);
  const slopes: number[] = [];
  let [end, gap] = [trial.flow(trial.start, trial.span, 4), NaN];
  for (let steps = 8; steps <= MOST_STEPS; steps *= 2) {
    const finer = trial.flow(trial.start, trial.span, steps);
    const next = relativeGap(end, finer, trial.sizes);
    if (!(next > floor)) break;
    if (gap < 0.1) slopes.unshift(Math.log2(gap / next));
    [end, gap] = [finer, next];
    if (gap < 1e-3 && Math.abs(slopes[0]! - slopes[1]!) < 0.03) break;
  }
  const [last, before = NaN] = slopes;
  if (Number.isNaN(gap)) return unmeasurable("it is exact to rounding on this problem");
  if (last !== undefined && last > order - 0.3) return judged(true, `measured ${last.toFixed(2)}`);
  if (!trial.subject.smooth) return unmeasurable("the formulas are not smooth");
  const isSettled = last !== undefined && Math.abs(last - before) < 0.15 && last < order - 0.6;
  return isSettled
    ? judged(false, `measured ${last.toFixed(2)}`)
    : unmeasurable("the error reaches rounding before its slope settles");
}

/** Steps that miss a fast part of the motion show a low order. So a failure counts only if shorter ones confirm it. */
function checkOrder(trial: Trial, order: number): Finding {
  let [finding, failures] = [measureOrder(trial, order), 0];
  for (let own = trial; finding.outcome === "failed" && failures < 6; failures++) {
    const next = measureOrder((own = own.shortened()), order);
    if (next.outcome === "not measurable" && failures > 0) break;
    finding = next;
  }
  return finding;
}

/** A run against one at a much smaller tolerance, which takes another order and other steps. */
function checkTolerance(trial: Trial, tolerance: number): Finding {
  const reference = trial.open({ tolerance: Math.max(tolerance * 1e-5, 1e-30) });
  const gap = relativeGap(
    trial.ends[1]!,
    trial.flow(trial.start, trial.span, 0, trial.subject.t, reference),
    trial.sizes,
  );
  if (Number.isNaN(gap)) return unmeasurable("the reference run fails");
  return judged(
    gap <= 10 * TRIAL_STEPS * trial.noise * Math.max(tolerance / Number.EPSILON, 4),
    `off by ${brief(gap)} after ${TRIAL_STEPS} steps`,
  );
}

/** The steps keep dq ^ dp of two random displacements. */
function checkSymplectic(trial: Trial): Finding {
  const { start, span, space } = trial;
  const half = start.length / 2;
  const terms = (u: Float64Array, v: Float64Array): Float64Array =>
    u.map((entry, i) => (i < half ? entry * v[i + half]! : -entry * v[i - half]!));
  const directions = [space.direction(...trial.ends), space.direction(...trial.ends)] as const;
  const finding = judgeByDifferences((step) => {
    const [u, v] = directions.map((direction) => {
      const [ahead, behind] = [step, -step].map((length) =>
        trial.flow(shifted(start, length, direction), span / 2, TRIAL_STEPS / 2),
      );
      return ahead!.map((entry, i) => (entry - behind![i]!) / (2 * step));
    });
    const all = [...terms(u!, v!), ...terms(...directions).map((term) => -term)];
    const size = all.reduce((total, term) => total + Math.abs(term), 0);
    return { error: all.reduce((total, term) => total + term, 0) / size, noise: Number.EPSILON / step };
  }, 1e-8);
  return finding.outcome === "failed" && !trial.subject.smooth ? unmeasurable("the formulas are not smooth") : finding;
}

function checkSymmetric(trial: Trial): Finding {
  const { start, span, subject } = trial;
  const back = trial.flow(trial.flow(start, span / 8, 2), -span / 8, 2, subject.t + span / 8);
  const gap = relativeGap(back, start, trial.sizes);
  if (Number.isNaN(gap)) return unmeasurable("the steps back fail");
  const clockNoise = (Number.EPSILON * Math.abs(subject.t)) / span;
  return judged(gap <= 1e-12 + 1000 * (trial.noise + clockNoise), `returns within ${brief(gap)}`);
}

function checkInvariant(trial: Trial, name: string): Finding {
  const { run, space, subject, ends } = trial;
  if (subject.varying.includes(name)) return unmeasurable("the exact motion does not keep it");
  const at = (state: Float64Array): Float64Array => {
    run.set({ state: space.named(state) });
    const value = run.invariants()[name]!;
    return typeof value === "number" ? Float64Array.of(value) : Float64Array.from(value);
  };
  const change = (a: Float64Array, b: Float64Array): number => largestMagnitude(shifted(at(a), -1, at(b)));
  // Its terms may cancel, so the yardstick includes what a change of the state does.
  const slopes = [...ends, ...ends].map((end) => 1e3 * change(shifted(end, 1e-3, space.direction(trial.sizes)), end));
  const drift = change(ends[1]!, ends[0]!) / (Math.max(largestMagnitude(at(ends[0]!)), ...slopes) || 1);
  return judged(drift <= 1e-12, `drifts by ${brief(drift)}`);
}

function checkBackends(trial: Trial): Finding {
  const other = trial.open({ backend: trial.run.backend === "js" ? "simd" : "js" });
  const gap = relativeGap(
    trial.ends[1]!,
    trial.flow(trial.start, trial.span, TRIAL_STEPS, trial.subject.t, other),
    trial.sizes,
  );
  return judged(gap === 0, gap === 0 ? "bit for bit" : `off by ${brief(gap)}`);
}

/** A start at rest, or on a special solution, can hide the error. This one is off it. */
function nearby({ rates: _, ...subject }: Subject): Subject {
  const start = Float64Array.from(subject.start);
  return { ...subject, start: [...shifted(start, 0.1, new Space(subject.variables).direction(start))] };
}

export function integratorChecks(begin: Starter, subject: Subject, method: ClaimedMethod): Check[] {
  const { order, tolerance, symplectic, symmetric, invariants } = method.claims;
  const trials: Trial[] = [];
  const check = (applies: unknown, claim: string, measure: (own: Trial) => Finding): Check[] => {
    const from = (place: number, own: () => Subject): Finding => {
      const trial = (trials[place] ??= new Trial(begin, own(), method));
      return trial.isUsable && trial.span > 0 ? measure(trial) : unmeasurable("no step from the start succeeds");
    };
    const guarded = (): Finding => {
      const finding = from(0, () => subject);
      return finding.outcome === "not measurable" ? combined([finding, from(1, () => nearby(subject))]) : finding;
    };
    return applies ? [{ subject: method.name, claim, measure: guarded }] : [];
  };
  return [
    ...check(true, "follows the field", checkField),
    ...check(order, `has order ${order}`, (own) => checkOrder(own, order!)),
    ...check(tolerance, `meets its tolerance of ${tolerance}`, (own) => checkTolerance(own, tolerance!)),
    ...check(symplectic, "is symplectic", checkSymplectic),
    ...check(symmetric, "is symmetric", checkSymmetric),
    ...invariants.flatMap((name) => check(true, `keeps ${name}`, (own) => checkInvariant(own, name))),
    ...check(method.simd, "is the same on both back ends", checkBackends),
  ];
}
