// The error of an integrator: of its state against a far more accurate run, or of its energy.
import type { Integrator } from "../../../templates/runtime/api/integrator.js";
import { listEntries } from "../../../templates/runtime/reports/cells.js";
import { largestMagnitude } from "../../../templates/runtime/vectors.js";
import { Depends } from "../../graph/node.js";
import { SpecError } from "../../spec/errors.js";
import type { Dynamics } from "../../spec/problem.js";
import { now, OutOfTime, timeKeeper, twoDigits, type Contest, type Outcome, type Setting } from "./contest.js";
import type { Built } from "./entrants.js";

/** Errors can cancel at one time, and can fade after a fast start, so states are compared at these shares of the span. */
const CHECKPOINTS = [0, 1 / 1024, 1 / 256, 1 / 64, ...Array.from({ length: 16 }, (_, k) => (k + 1) / 16)];
const FEWEST_STEPS = 8;

/** For each variable, its entries at all the checkpoints. */
type States = readonly Float64Array[];

export class MotionRuns {
  readonly problem: Dynamics;
  to: number;
  private options: object;

  constructor(problem: Dynamics, options: object, to: number) {
    [this.problem, this.options, this.to] = [problem, options, to];
  }

  get span(): number {
    return Math.abs(this.to - this.problem.run.from);
  }

  begin({ begin }: Built, setting: Setting): Integrator {
    return begin({ ...this.options, ...setting }) as Integrator;
  }

  /** A method with a monitor takes its steps in a fictive time, whose scale only the spec knows. */
  *ladder({ build }: Built): Generator<Setting> {
    const { claims, h } = build.design.plans[0]!;
    if (claims.tolerance !== undefined)
      for (let digits = 2; digits <= 16; digits++) yield { tolerance: Number(`1e-${digits}`) };
    else
      for (let step = claims.monitored && h ? 16 * h : this.span / FEWEST_STEPS; ; step /= 2)
        yield { h: twoDigits(step) };
  }

  /** From now on all runs watch no events. If one would stop the motion, they end a little before it. */
  endBeforeStop(built: Built, isLate: () => boolean): void {
    const {
      events,
      run: { from, h = this.span / 4096 },
    } = this.problem;
    if (events.some(({ stop }) => stop)) {
      const run = this.begin(built, built.build.design.plans[0]!.claims.tolerance === undefined ? { h } : {});
      run.advanceTo(this.to, timeKeeper(isLate));
      if (run.stoppedBy !== undefined) this.to = from + Number((0.99 * (run.t - from)).toPrecision(3));
    }
    this.options = { ...this.options, events: false };
  }

  states(run: Integrator, isLate: () => boolean): States {
    const [from, keepTime] = [run.t, timeKeeper(isLate)];
    const states = CHECKPOINTS.map((share) => {
      run.advanceTo(share === 1 ? this.to : from + (this.to - from) * share, keepTime);
      return run.state as Readonly<Record<string, number | Float64Array>>;
    });
    return this.problem.variables.map(({ name }) =>
      Float64Array.from(states.flatMap((state) => listEntries(state[name!]!))),
    );
  }

  /** Each variable is judged by its own size, unless that is lost in the rounding of others of its kind. */
  distance(states: States, reference: States): number {
    const { variables } = this.problem;
    const sizes = reference.map((entries) => largestMagnitude(entries));
    const largest = new Map<number, number>();
    variables.forEach(({ depends }, k) => largest.set(depends, Math.max(largest.get(depends) ?? 0, sizes[k]!)));
    return reference.reduce((worst, entries, k) => {
      const scale = Math.max(sizes[k]!, 1e-6 * largest.get(variables[k]!.depends)!) || 1;
      return entries.reduce((most, entry, i) => Math.max(most, Math.abs(states[k]![i]! - entry) / scale), worst);
    }, 0);
  }

  contest(
    parts: Pick<Contest, "measure" | "description" | "floor">,
    errorOf: (run: Integrator, isLate: () => boolean) => number,
  ): Contest {
    return {
      ...parts,
      ladder: (built) => this.ladder(built),
      judge: (built, setting, isLate): Outcome => {
        const run = this.begin(built, setting);
        return { error: errorOf(run, isLate), steps: run.steps };
      },
      time: (built, setting) => {
        const [run, start] = [this.begin(built, setting), now()];
        run.advanceTo(this.to);
        return now() - start;
      },
    };
  }
}

interface Reference {
  readonly states: States;
  /** Its distance from the run before it on its ladder. */
  readonly error: number;
  readonly method: string;
}

/** Refines one method until two runs agree far better than `accuracy`, or agree no better, or the time is over. */
function findReference(runs: MotionRuns, built: Built, accuracy: number, isLate: () => boolean): Reference | Error {
  const { id, claims } = built.build.design.plans[0]!;
  const ladder = claims.tolerance === undefined ? runs.ladder(built) : [{ tolerance: 1e-15 }, { tolerance: 1e-17 }];
  let [best, last, failures]: [Reference | Error, States | undefined, number] = [new OutOfTime(), undefined, 0];
  for (const setting of ladder) {
    try {
      const states = runs.states(runs.begin(built, setting), isLate);
      const error = last ? runs.distance(last, states) : NaN;
      last = states;
      // That coarser steps failed no longer matters.
      if (best instanceof Error) best = new OutOfTime();
      if (best instanceof Error ? error >= 0 : error < best.error) best = { states, error, method: id };
      else if (!(best instanceof Error) && best.error < 1e-9) break;
      if (error < Math.max(1e-4 * accuracy, 1e-15)) break;
    } catch (error) {
      if (error instanceof OutOfTime) break;
      if (best instanceof Error) best = error as Error;
      if (++failures > 20) break;
    }
  }
  return best;
}

function stateContest(runs: MotionRuns, { states, error, method }: Reference): Contest {
  const { from } = runs.problem.run;
  const description = `The error is the largest of the state at ${CHECKPOINTS.length} times from t = ${from} to ${runs.to}, relative to each variable's size. It is measured against a run of ${method} that is good to about ${Math.max(error, 1e-16).toExponential(0)}.`;
  return runs.contest({ measure: "state", description, floor: Math.max(error, 1e-16) }, (run, isLate) =>
    runs.distance(runs.states(run, isLate), states),
  );
}

function keepsEnergy({ energy }: Dynamics): boolean {
  return energy !== undefined && !(energy.depends & Depends.time);
}

function energyContest(runs: MotionRuns, built: Built): Contest {
  const [setting] = runs.ladder(built);
  const scale = Math.abs(runs.begin(built, setting!).energy());
  const description = `The error is the largest change of the energy over all steps from t = ${runs.problem.run.from} to ${runs.to}${scale ? ", relative to its first value" : ""}. It says nothing of the phase.`;
  return runs.contest({ measure: "energy", description, floor: 1e-16 }, (run, isLate) => {
    const [first, keepTime] = [run.energy(), timeKeeper(isLate)];
    let largest = 0;
    const look = (): void => void (keepTime(), (largest = Math.max(largest, Math.abs(run.energy() - first))));
    run.advanceTo(runs.to, look);
    look();
    return largest / (scale || 1);
  });
}

/** `built` gives the reference. With no `measure`, the energy stands in for a state that cannot be known. */
export function motionContest(
  runs: MotionRuns,
  built: Built,
  accuracy: number,
  measure: "state" | "energy" | undefined,
  isLate: () => boolean,
): Contest {
  const { problem } = runs;
  if (measure === "energy" && !keepsEnergy(problem))
    throw new SpecError("--measure energy needs a Hamiltonian that does not depend on the time.", "Leave it out.");
  runs.endBeforeStop(built, isLate);
  if (measure === "energy") return energyContest(runs, built);
  const reference = findReference(runs, built, accuracy, isLate);
  if (!(reference instanceof Error) && reference.error <= accuracy / 5) return stateContest(runs, reference);
  if (reference instanceof Error && !(reference instanceof OutOfTime))
    throw new Error(`The most accurate run fails, so there is nothing to compare with. ${reference.message}`);
  const cause =
    reference instanceof Error
      ? "No accurate run to the end time fits in the budget."
      : `The state cannot be known well enough to judge an error of ${accuracy.toExponential()}: the two most accurate runs differ by ${reference.error.toExponential(0)}.`;
  if (measure === undefined && keepsEnergy(problem)) {
    const contest = energyContest(runs, built);
    return { ...contest, description: `${cause} So the energy is judged instead. ${contest.description}` };
  }
  throw new Error(`${cause}\nPass an earlier --to, a larger --accuracy or a larger --budget.`);
}
