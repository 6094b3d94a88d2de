// The slope of an error against the step.
import { relativeGap } from "./space.js";
import { judged, unmeasurable, type Finding } from "./subject.js";
import type { Trial } from "./trial.js";

const MOST_STEPS = 1024;

/** For a trial, the relative error that some steps over its span leave. */
export type Gauge = (trial: Trial) => (steps: number) => number;

/** The difference from the run with half as many steps. */
export function differenceOfRuns(trial: Trial): (steps: number) => number {
  let end = trial.flow(trial.start, trial.span, 4);
  return (steps) => relativeGap(end, (end = trial.flow(trial.start, trial.span, steps)), trial.sizes);
}

/** Each halving of the step divides the error by 2^order. */
function measureOrder(trial: Trial, order: number, gauge: Gauge): Finding {
  const [floor, errorAt] = [Math.max(200 * trial.noise, 1e-13), gauge(trial)];
  const slopes: number[] = [];
  let gap = NaN;
  for (let steps = 8; steps <= MOST_STEPS; steps *= 2) {
    const next = errorAt(steps);
    if (!(next > floor)) break;
    if (gap < 0.1) slopes.unshift(Math.log2(gap / next));
    gap = next;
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
export function checkOrder(trial: Trial, order: number, gauge: Gauge): Finding {
  let [finding, failures] = [measureOrder(trial, order, gauge), 0];
  for (let own = trial; finding.outcome === "failed" && failures < 6; failures++) {
    const next = measureOrder((own = own.shortened()), order, gauge);
    if (next.outcome === "not measurable" && failures > 0) break;
    finding = next;
  }
  return finding;
}
