import { brief, judged, unmeasurable, type Finding } from "./subject.js";

export interface Estimate {
  /** How far the estimate by differences lies from the claim, relative and with its sign. */
  readonly error: number;
  /** How much of that rounding could explain. */
  readonly noise: number;
}

/**
 * No one step suits every problem, so a claim passes if some step confirms it. It fails only if two steps agree with
 * each other on a different value.
 */
export function judgeByDifferences(estimate: (step: number) => Estimate, allowed: number): Finding {
  let [best, settled, before] = [Infinity, NaN, NaN];
  for (let step = 1e-3; step > 1e-11 && !(best <= allowed / 100); step /= 8) {
    const { error, noise } = estimate(step);
    if (Math.abs(error) < best && noise <= allowed) best = Math.abs(error);
    if (Math.abs(error - before) + noise < 0.02 * Math.abs(error) && !(Math.abs(error) > settled))
      settled = Math.abs(error);
    before = error;
  }
  if (best <= allowed) return judged(true, `off by ${brief(best)}`);
  return settled > allowed ? judged(false, `off by ${brief(settled)}`) : unmeasurable("differences do not settle here");
}

/** The entry of `estimate - exact` that is largest against its size. */
export function worstEntry(estimate: Float64Array, exact: Float64Array, sizes: Float64Array): number {
  let worst = 0;
  for (let i = 0; i < exact.length; i++) {
    const error = estimate[i] === exact[i] ? 0 : (estimate[i]! - exact[i]!) / sizes[i]!;
    if (Number.isNaN(error)) return NaN;
    if (Math.abs(error) > Math.abs(worst)) worst = error;
  }
  return worst;
}

/** A failure if there is one; else the last pass; else why nothing could be measured. */
export function combined(findings: readonly Finding[]): Finding {
  const having = (outcome: Finding["outcome"]): Finding | undefined =>
    findings.filter((finding) => finding.outcome === outcome).pop();
  return having("failed") ?? having("passed") ?? findings[0]!;
}
