// What geometric integrators keep beside the symplectic form: constraints, brackets, volume, energy and spectra.
import { factorLu } from "../lu.js";
import { allFinite, innerProduct, largestMagnitude, vectorNorm } from "../vectors.js";
import { checkOnManifolds } from "./defects.js";
import { judgeByDifferences } from "./differences.js";
import { relativeGap, shifted } from "./space.js";
import { brief, judged, restOf, unmeasurable, type Finding, type Values } from "./subject.js";
import { TRIAL_STEPS, type Running, type Trial } from "./trial.js";

export type Structure = (point: Values, ...rest: unknown[]) => Float64Array;

const MOST_COLUMNS = 100;

/** A state that is given to a run is projected, so one on the constraints stays where it is. */
export function checkConfined(trial: Trial): Finding {
  const { subject, space, ends, span, sizes } = trial;
  if (subject.variables.some(({ manifold }) => manifold)) return checkOnManifolds(space, [ends[1]!]);
  const gap = relativeGap(trial.settled(ends[1]!, subject.t + span), ends[1]!, sizes);
  return judged(gap <= 1e-12, `off by ${brief(gap)}`);
}

export function checkKept(trial: Trial, read: (run: Running) => number | ArrayLike<number>): Finding {
  const { run, space, ends } = trial;
  const at = (state: Float64Array): Float64Array => {
    run.set({ state: space.named(state) });
    const value = read(run);
    return typeof value === "number" ? Float64Array.of(value) : Float64Array.from(value);
  };
  const change = (a: Float64Array, b: Float64Array): number => largestMagnitude(shifted(at(a), -1, at(b)));
  // Its terms may cancel, so the yardstick includes what a change of the state does.
  const nudge = trial.subject.isConfined ? 1e-6 : 1e-3;
  const slopes = [...ends, ...ends].map((end) => {
    // Constraints refuse a motion from rest that is not tangent.
    const near = trial.settled(shifted(end, nudge, space.direction(trial.sizes)));
    return allFinite(near) ? change(near, end) / nudge : 0;
  });
  const size = Math.max(largestMagnitude(at(ends[0]!)), ...slopes);
  // A quantity that constraints fix does not change with the state that is given.
  const drift = change(ends[1]!, ends[0]!) / (trial.subject.isConfined && size < 1e-8 ? 1 : size || 1);
  return judged(drift <= 1e-12, `drifts by ${brief(drift)}`);
}

/** The traces of the first powers of a square matrix, which its eigenvalues fix. */
export function checkSpectrum(trial: Trial, name: string): Finding {
  const [before, after] = trial.ends.map((end) => trial.space.named(end)[name] as Float64Array);
  const [n, size] = [Math.sqrt(before!.length), vectorNorm(before!) || 1];
  const traces = (matrix: Float64Array): Float64Array => {
    let power = matrix.map((_, at) => Number(at % (n + 1) === 0));
    return Float64Array.from({ length: Math.min(n, 6) }, () => {
      const last = power;
      power = last.map((_, at) => {
        let entry = 0;
        for (let k = 0; k < n; k++) entry += last[at - (at % n) + k]! * matrix[k * n + (at % n)]!;
        return entry / size;
      });
      return power.reduce((trace, entry, at) => trace + (at % (n + 1) === 0 ? entry : 0), 0);
    });
  };
  const drift = largestMagnitude(shifted(traces(after!), -1, traces(before!)));
  return judged(drift <= 1e-12, `drifts by ${brief(drift)}`);
}

/** Judges the Jacobian of half a trial's steps. It is given by columns, with each variable in units of its size. */
function judgeJacobian(trial: Trial, error: (columns: Float64Array[], units: Float64Array) => number): Finding {
  const { start, span, sizes, subject } = trial;
  if (start.length > MOST_COLUMNS) return unmeasurable(`its Jacobian would have ${start.length} rows`);
  const units = sizes.map((size) => size || 1);
  const finding = judgeByDifferences((step) => {
    const columns = Array.from(units, (unit, j) => {
      const [ahead, behind] = [step, -step].map((length) =>
        trial.flow(
          start.map((entry, i) => (i === j ? entry + length * unit : entry)),
          span / 2,
          TRIAL_STEPS / 2,
        ),
      );
      return ahead!.map((entry, i) => (entry - behind![i]!) / (2 * step * units[i]!));
    });
    return { error: error(columns, units), noise: Number.EPSILON / step };
  }, 1e-8);
  return finding.outcome === "failed" && !subject.smooth ? unmeasurable("the formulas are not smooth") : finding;
}

export function checkVolume(trial: Trial): Finding {
  return judgeJacobian(trial, (columns) => {
    const [matrix, pivots] = [Float64Array.from(columns.flatMap((column) => [...column])), columns[0]!.slice()];
    if (!factorLu(matrix, pivots)) return NaN;
    return pivots.reduce((total, _, k) => total + Math.log(Math.abs(matrix[k * (pivots.length + 1)]!)), 0);
  });
}

/** M*B(start)*M' = B(end), between two random covectors. */
export function checkBracket(trial: Trial, structure: Structure): Finding {
  const { start, space, subject, span } = trial;
  const [n, end] = [start.length, trial.flow(start, span / 2, TRIAL_STEPS / 2)];
  const covectors = [0, 1].map(() => space.direction(start.map(() => 1)));
  return judgeJacobian(trial, (columns, units) => {
    const termsAt = (point: Float64Array, [a, b]: readonly Float64Array[]): Float64Array =>
      structure(space.named(point), ...restOf(subject)).map((entry, at) => {
        const [i, j] = [Math.floor(at / n), at % n];
        return (entry * a![i]! * b![j]!) / units[i]! / units[j]!;
      });
    const pulled = covectors.map((covector) => Float64Array.from(columns, (column) => innerProduct(column, covector)));
    const terms = [...termsAt(start, pulled), ...termsAt(end, covectors).map((term) => -term)];
    const size = terms.reduce((total, term) => total + Math.abs(term), 0);
    return terms.reduce((total, term) => total + term, 0) / (size || 1);
  });
}
