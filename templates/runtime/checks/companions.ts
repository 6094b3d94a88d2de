// What comes with an integrator: its Jacobian, its generating function and its modified Hamiltonian.
import { innerProduct } from "../vectors.js";
import { judgeByDifferences, worstEntry } from "./differences.js";
import { checkOrder } from "./order.js";
import { shifted } from "./space.js";
import { restOf, unmeasurable, type Finding, type Values } from "./subject.js";
import { TRIAL_STEPS, type Trial } from "./trial.js";

export type GeneratingFunction = (from: Values, to: Values, h: number, ...rest: unknown[]) => number;
export type ModifiedHamiltonian = (point: Values, h: number, ...rest: unknown[]) => number;

export function checkJacobian(trial: Trial): Finding {
  const { start, span, space, run } = trial;
  const direction = space.direction(trial.sizes);
  trial.flow(start, span);
  const matrix = run.jacobian();
  const exact = direction.map((_, row) =>
    innerProduct(matrix.subarray(row * start.length, (row + 1) * start.length), direction),
  );
  const finding = judgeByDifferences(
    (step) => {
      const [ahead, behind] = [step, -step].map((length) => trial.flow(shifted(start, length, direction), span));
      const estimate = ahead!.map((entry, i) => (entry - behind![i]!) / (2 * step));
      return { error: worstEntry(estimate, exact, space.sizes(exact, trial.sizes)), noise: trial.noise / step };
    },
    1e-7 + 100 * (trial.method.claims.tolerance ?? 0),
  );
  return finding.outcome === "failed" && !trial.subject.smooth ? unmeasurable("the formulas are not smooth") : finding;
}

/** The right discrete Hamiltonian of a step has the derivatives p0 and q1. */
export function checkGeneratingFunction(trial: Trial, generating: GeneratingFunction): Finding {
  const { start, space, subject } = trial;
  const [half, h] = [start.length / 2, trial.span / TRIAL_STEPS];
  const end = trial.flow(start, h, 1);
  const [ends, direction] = [start.map((entry, i) => (i < half ? entry : end[i]!)), space.direction(trial.sizes)];
  const terms = direction.map((entry, i) => entry * (i < half ? start[i + half]! : end[i - half]!));
  const size = direction.reduce(
    (total, entry, i) => total + Math.abs(entry) * trial.sizes[(i + half) % start.length]!,
    0,
  );
  const valueAt = (length: number): number => {
    const entries = Object.entries(space.named(shifted(ends, length, direction)));
    const side = (first: number): Values =>
      Object.fromEntries(
        space.ranges.slice(first, first + entries.length / 2).map(({ name }) => entries.find(([key]) => key === name)!),
      );
    try {
      return generating(side(0), side(entries.length / 2), h, ...restOf(subject));
    } catch {
      return NaN;
    }
  };
  return judgeByDifferences((step) => {
    const [ahead, behind] = [valueAt(step), valueAt(-step)];
    const error = terms.reduce((total, term) => total - term, (ahead - behind) / (2 * step)) / size;
    return { error, noise: (4 * Number.EPSILON * (1 + Math.abs(ahead) / size)) / step };
  }, 1e-7);
}

/** What is left out of it is of the next order in h, and so is its change along a run. */
export function checkModifiedHamiltonian(trial: Trial, modified: ModifiedHamiltonian, degree: number): Finding {
  if (trial.subject.timeDependent) return unmeasurable("the exact motion does not keep the energy");
  return checkOrder(trial, degree + 1, (own) => {
    const { start, span, space, subject, sizes, ends } = own;
    const at = (state: Float64Array, h: number): number => modified(space.named(state), h, ...restOf(subject));
    const changes = ends.map((end) => 1e3 * Math.abs(at(shifted(end, 1e-3, space.direction(sizes)), 0) - at(end, 0)));
    const size = Math.max(Math.abs(at(start, 0)), ...changes);
    return (steps) => Math.abs(at(own.flow(start, span, steps), span / steps) - at(start, span / steps)) / size;
  });
}
