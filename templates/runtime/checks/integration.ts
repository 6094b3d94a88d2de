// What an integrator claims, measured on the user's problem.
import { allFinite } from "../vectors.js";
import { checkBatch } from "./batches.js";
import {
  checkGeneratingFunction,
  checkJacobian,
  checkModifiedHamiltonian,
  type GeneratingFunction,
  type ModifiedHamiltonian,
} from "./companions.js";
import { checkBracket, checkConfined, checkKept, checkSpectrum, checkVolume } from "./conservation.js";
import { combined, judgeByDifferences, worstEntry } from "./differences.js";
import { checkOrder, differenceOfRuns } from "./order.js";
import { relativeGap, shifted, Space } from "./space.js";
import {
  brief,
  exportOf,
  judged,
  unmeasurable,
  type Check,
  type ClaimedMethod,
  type Finding,
  type Subject,
} from "./subject.js";
import { Trial, TRIAL_STEPS, type Starter } from "./trial.js";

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

/** The steps keep dq ^ dp of two random displacements. Under a monitor that holds for those that keep the energy. */
function checkSymplectic(trial: Trial): Finding {
  const { start, span, space } = trial;
  const half = start.length / 2;
  const terms = (u: Float64Array, v: Float64Array): Float64Array =>
    u.map((entry, i) => (i < half ? entry * v[i + half]! : -entry * v[i - half]!));
  const { rates, timeDependent } = trial.subject;
  const { monitored } = trial.method.claims;
  if (monitored && (!rates || timeDependent || half === 1))
    return unmeasurable(
      "under a monitor it shows only on a surface of fixed energy, with two degrees of freedom or more",
    );
  const energyChange = (direction: Float64Array): number =>
    terms(Float64Array.from(rates!), direction).reduce((total, term) => total + term);
  const draw = (): Float64Array => {
    const [first, second] = [space.direction(...trial.ends), space.direction(...trial.ends)];
    if (!monitored) return first;
    const angle = Math.atan(energyChange(first) / energyChange(second));
    return shifted(
      first.map((entry) => entry * Math.cos(angle)),
      -Math.sin(angle),
      second,
    );
  };
  const directions = [draw(), draw()] as const;
  const finding = judgeByDifferences((step) => {
    const termsAfter = (steps: number): Float64Array => {
      const [u, v] = directions.map((direction) => {
        const [ahead, behind] = [step, -step].map((length) =>
          trial.after(shifted(start, length, direction), span / TRIAL_STEPS, (run) => run.step(steps)),
        );
        return ahead!.map((entry, i) => (entry - behind![i]!) / (2 * step));
      });
      return terms(u!, v!);
    };
    // Under constraints, what counts is the displacement that is left once a start is projected.
    const before = trial.subject.isConfined ? termsAfter(0) : terms(...directions);
    const all = [...termsAfter(TRIAL_STEPS / 2), ...before.map((term) => -term)];
    const size = all.reduce((total, term) => total + Math.abs(term), 0);
    return { error: all.reduce((total, term) => total + term, 0) / size, noise: Number.EPSILON / step };
  }, 1e-8);
  return finding.outcome === "failed" && !trial.subject.smooth ? unmeasurable("the formulas are not smooth") : finding;
}

function checkSymmetric(trial: Trial): Finding {
  const { start, span, subject } = trial;
  const back = trial.after(start, span / 16, (run) => (run.step(2), run.advanceTo(subject.t)));
  const gap = relativeGap(back, start, trial.sizes);
  if (Number.isNaN(gap)) return unmeasurable("the steps back fail");
  const clockNoise = (Number.EPSILON * Math.abs(subject.t)) / span;
  return judged(gap <= 1e-12 + 1000 * (trial.noise + clockNoise), `returns within ${brief(gap)}`);
}

function checkInvariant(trial: Trial, name: string): Finding {
  if (trial.subject.varying.includes(name)) return unmeasurable("the exact motion does not keep it");
  return checkKept(trial, (run) => run.invariants()[name]!);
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
function nearby(trial: Trial): Subject {
  const { rates: _, ...subject } = trial.subject;
  const space = new Space(subject.variables);
  if (!subject.isConfined) return { ...subject, start: [...shifted(trial.start, 0.1, space.direction(trial.start))] };
  // In short moves, since a start far off the constraints is refused. So is any move from rest, which the flow then ends.
  const sizes = space.sizes(trial.start);
  const direction = space.direction(trial.start).map((entry, i) => (sizes[i] === 0 ? 0 : entry));
  let start = trial.start;
  for (let move = 0; move < 50; move++) {
    const next = trial.settled(shifted(start, 1e-3, direction));
    if (allFinite(next)) start = next;
  }
  const end = trial.flow(start, trial.span / 4);
  return allFinite(end) ? { ...subject, start: [...end], t: subject.t + trial.span / 4 } : subject;
}

export function integratorChecks(module: object, subject: Subject, method: ClaimedMethod): Check[] {
  const { order, tolerance, symplectic, symmetric, invariants, tangent, modifiedDegree } = method.claims;
  const { poisson, volume, energy, isospectral = [] } = method.claims;
  const begin = exportOf<Starter>(module, method.name);
  const generating = exportOf<GeneratingFunction | undefined>(module, `${method.name}GeneratingFunction`);
  const modified = exportOf<ModifiedHamiltonian>(module, `${method.name}ModifiedHamiltonian`);
  const trials: Trial[] = [];
  const check = (applies: unknown, claim: string, measure: (own: Trial) => Finding): Check[] => {
    const from = (place: number, own: () => Subject): Finding => {
      const trial = (trials[place] ??= new Trial(begin, own(), method));
      return trial.isUsable && trial.span > 0 ? measure(trial) : unmeasurable("no step from the start succeeds");
    };
    const guarded = (): Finding => {
      const finding = from(0, () => subject);
      return finding.outcome === "not measurable" ? combined([finding, from(1, () => nearby(trials[0]!))]) : finding;
    };
    return applies ? [{ subject: method.name, claim, measure: guarded }] : [];
  };
  return [
    ...check(true, "follows the field", checkField),
    ...check(order, `has order ${order}`, (own) => checkOrder(own, order!, differenceOfRuns)),
    ...check(tolerance, `meets its tolerance of ${tolerance}`, (own) => checkTolerance(own, tolerance!)),
    ...check(symplectic, "is symplectic", checkSymplectic),
    ...check(symmetric, "is symmetric", checkSymmetric),
    ...check(subject.isConfined, "stays on its constraints or manifolds", checkConfined),
    ...check(poisson, "is a Poisson map", (own) => checkBracket(own, exportOf(module, "structure"))),
    ...check(volume, "keeps volume", checkVolume),
    ...check(energy, "keeps the energy", (own) => checkKept(own, (run) => run.energy())),
    ...isospectral.flatMap((name) =>
      check(true, `keeps the eigenvalues of ${name}`, (own) => checkSpectrum(own, name)),
    ),
    ...invariants.flatMap((name) => check(true, `keeps ${name}`, (own) => checkInvariant(own, name))),
    ...check(tangent, "carries its Jacobian", checkJacobian),
    ...check(generating, "follows from its generating function", (own) => checkGeneratingFunction(own, generating!)),
    ...check(modifiedDegree !== undefined, `keeps its modified Hamiltonian to order ${modifiedDegree! + 1}`, (own) =>
      checkModifiedHamiltonian(own, modified, modifiedDegree!),
    ),
    ...check(method.simd, "is the same on both back ends", checkBackends),
    ...check(method.batch, "is the same in a batch", (own) => checkBatch(own, exportOf(module, `${method.name}Batch`))),
  ];
}
