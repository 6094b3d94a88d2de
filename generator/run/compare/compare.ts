// Every method that fits, timed against its error within a budget.
import { SpecError } from "../../spec/errors.js";
import type { Problem } from "../../spec/problem.js";
import { exportNameOf } from "../../spec/requests.js";
import type { Setting as Values } from "../../spec/setting.js";
import { jobFor, valuationFor } from "../launch.js";
import { now, type Contest } from "./contest.js";
import { costContest } from "./cost.js";
import {
  buildEntry,
  entriesFor,
  entryText,
  labelOf,
  raised,
  referenceEntries,
  type Built,
  type MethodEntry,
} from "./entrants.js";
import { Ladder, type Trial } from "./ladder.js";
import { motionContest, MotionRuns } from "./motion.js";

export interface CompareRequest {
  readonly accuracy: number;
  /** In seconds. */
  readonly budget: number;
  readonly measure?: "state" | "energy" | undefined;
  readonly onProgress?: ((share: number, label: string) => void) | undefined;
  readonly isInterrupted?: (() => boolean) | undefined;
}

export interface Standing {
  readonly id: string;
  /** With its options. */
  readonly method: string;
  readonly trials: readonly Trial[];
  /** The quickest of them that reaches the accuracy. */
  readonly best: Trial | null;
  /** Why there is none. */
  readonly note: string | null;
}

export interface Comparison {
  readonly measure: Contest["measure"];
  readonly description: string;
  readonly accuracy: number;
  /** The quickest first. */
  readonly methods: readonly Standing[];
  /** Those that the budget left no time for. */
  readonly untried: readonly string[];
  /** YAML to paste, if any method reaches the accuracy. */
  readonly recommendation: string | null;
  readonly interrupted?: true;
}

interface Entrant {
  readonly entry: MethodEntry;
  readonly ladder?: Ladder;
  best?: Trial | undefined;
  note?: string | undefined;
}

/** The shares of the budget by which the reference, and then the ladders, are done. */
const [REFERENCE_SHARE, LADDER_SHARE] = [0.35, 0.85];
const [FINALISTS, ROUNDS] = [4, 5];

function secondsOf({ best }: Entrant): number {
  return best?.seconds ?? Infinity;
}

class Tournament {
  private readonly problem: Problem;
  private readonly values: Values;
  private readonly request: CompareRequest;
  private readonly start = now();
  private readonly builds = new Map<string, Built>();
  private readonly entrants: Entrant[] = [];

  constructor(problem: Problem, values: Values, request: CompareRequest) {
    [this.problem, this.values, this.request] = [problem, values, request];
  }

  private get share(): number {
    return (now() - this.start) / this.request.budget;
  }

  private until(share: number, label: string): () => boolean {
    let shown = -1;
    return () => {
      if (this.share > shown + 0.005) this.request.onProgress?.(Math.min((shown = this.share), 1), label);
      return this.share > share || this.request.isInterrupted?.() === true;
    };
  }

  private built(entry: MethodEntry): Built {
    const key = entryText(entry);
    if (!this.builds.has(key)) this.builds.set(key, buildEntry({ ...this.problem, derivatives: [] }, entry));
    return this.builds.get(key)!;
  }

  private firstBuildable([entry, ...others]: readonly MethodEntry[]): MethodEntry {
    try {
      this.built(entry!);
      return entry!;
    } catch (error) {
      if (error instanceof SpecError && others.length > 0) return this.firstBuildable(others);
      throw error;
    }
  }

  private contest(reference: MethodEntry): Contest {
    const { problem } = this;
    const built = this.built(reference);
    const { options } = jobFor(built.build, valuationFor(problem, this.values), {});
    const { accuracy, measure } = this.request;
    if (problem.kind === "cost") return costContest(problem, options, built, accuracy);
    const runs = new MotionRuns(problem, options, problem.run.to!);
    return motionContest(runs, built, accuracy, measure, this.until(REFERENCE_SHARE, "the reference"));
  }

  /** A method gets twice its even share of what is left; or half of it, until one has reached the accuracy. */
  private enter(contest: Contest, entry: MethodEntry, waiting: number): Entrant {
    this.until(1, labelOf(entry))();
    try {
      const built = this.built(entry);
      const ladder = new Ladder(contest, built, this.request.accuracy);
      const record = Math.min(...this.entrants.map(secondsOf));
      const portion = Math.max(Math.min(2 / (waiting + 1), 1), record < Infinity ? 0 : 0.5);
      const isLate = this.until(this.share + Math.max((LADDER_SHARE - this.share) * portion, 0.005), labelOf(entry));
      ladder.climb(record, isLate);
      if (ladder.best && ladder.best.seconds < 8 * record) ladder.refine(isLate);
      return { entry, ladder, best: ladder.best, note: ladder.note };
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      return { entry, note: error.reason };
    }
  }

  /** One that stops at a saddle or in a worse valley has not solved the same problem. */
  private dropWorseMinima(): void {
    const sign = this.problem.kind === "cost" && this.problem.maximize ? -1 : 1;
    const costs = this.entrants.flatMap(({ best }) => (best?.cost === undefined ? [] : sign * best.cost));
    const least = Math.min(...costs);
    const allowance = Math.max(this.request.accuracy * Math.max(Math.abs(least), 1), 1e-6 * Math.abs(least));
    for (const entrant of this.entrants.filter(({ best }) => sign * (best?.cost ?? NaN) > least + allowance)) {
      entrant.note = `It ends at the cost ${entrant.best!.cost}, and another at ${sign * least}.`;
      entrant.best = undefined;
    }
  }

  /** All trials again, and then the leaders' best. In turns, so that a busy moment of the machine favours none. */
  private timeAgain(): void {
    const isLate = this.until(1, "timing again");
    for (let round = 0; round < ROUNDS; round++) {
      this.rank();
      const leaders = this.entrants.filter(({ best }) => best).slice(0, FINALISTS);
      for (const { ladder, best } of leaders) if (!isLate()) ladder!.time(best!, 0.02);
      for (const { ladder } of round < 2 ? this.entrants : [])
        for (const trial of ladder?.trials ?? []) if (trial.seconds < 0.05 && !isLate()) ladder!.time(trial);
    }
  }

  /** The entry is generated as it would be pasted. It must reach the accuracy again, and pass its checks. */
  private recommend(contest: Contest, entrant: Entrant): string | undefined {
    const entry = { ...entrant.entry, ...entrant.best!.setting };
    try {
      const built = buildEntry(this.problem, entry);
      const { error, flaw } = contest.judge(built, {}, () => false);
      if (flaw || !(error <= this.request.accuracy))
        throw new Error(flaw ?? "Its entry does not reach the accuracy again.");
      const failed = built.build.measure(built.build.specimen(this.values)).find(({ outcome }) => outcome === "failed");
      if (failed) throw new Error(`A check fails: ${failed.subject} ${failed.claim} (${failed.detail}).`);
      return `methods:\n  ${exportNameOf(entry.method)}: ${entryText(entry)}\n`;
    } catch (error) {
      [entrant.best, entrant.note] = [undefined, (error as Error).message];
      return undefined;
    }
  }

  private rank(): void {
    const reach = ({ ladder }: Entrant): number =>
      Math.min(...(ladder?.trials ?? []).map(({ error }) => error), Number.MAX_VALUE);
    this.entrants.sort((a, b) => secondsOf(a) - secondsOf(b) || reach(a) - reach(b));
  }

  run(): Comparison {
    const queue = entriesFor(this.problem);
    if (queue.length === 0)
      throw this.problem.root.error("No method fits the spec.", 'Run "cotangent methods" on it for the reasons.');
    // A high order soon sets a time to beat, which cuts the others short.
    queue.unshift(this.firstBuildable(referenceEntries(queue)));
    const contest = this.contest(queue[0]!);
    const tried = new Set<string>();
    const waiting = (): string[] => [...new Set(queue.map(labelOf))].filter((label) => !tried.has(label));
    const isOver = this.until(LADDER_SHARE, "");
    while (queue.length > 0 && (tried.size === 0 || !isOver())) {
      const entry = queue.shift()!;
      if (tried.has(labelOf(entry))) continue;
      tried.add(labelOf(entry));
      const entrant = this.enter(contest, entry, waiting().length);
      this.entrants.push(entrant);
      // A higher order comes next where this one is near the lead, and else once all others have had their turn.
      const next = entrant.ladder && raised(entry);
      const lag = secondsOf(entrant) / Math.min(...this.entrants.map(secondsOf));
      if (next && (lag < 15 || Number(next.order) <= 6)) queue[lag < 6 ? "unshift" : "push"](next);
    }
    this.dropWorseMinima();
    this.timeAgain();
    this.rank();
    let recommendation: string | undefined;
    for (const entrant of this.entrants) if (entrant.best) recommendation ??= this.recommend(contest, entrant);
    this.rank();
    const methods = this.entrants.map(({ entry, ladder, best, note }): Standing => ({
      id: entry.method,
      method: labelOf(entry),
      trials: ladder?.trials ?? [],
      best: best ?? null,
      note: best ? null : (note ?? "It does not reach the accuracy."),
    }));
    const { measure, description } = contest;
    const interrupted = this.request.isInterrupted?.() && { interrupted: true as const };
    return {
      measure,
      description,
      accuracy: this.request.accuracy,
      methods,
      untried: waiting(),
      recommendation: recommendation ?? null,
      ...interrupted,
    };
  }
}

/** A motion has its end time. */
export function compare(problem: Problem, values: Values, request: CompareRequest): Comparison {
  if (problem.kind === "cost" && problem.movesWithTime)
    throw problem.root.error(
      "The optimum moves with the time t, so no one run finds it.",
      'To compare at one time, declare t under "parameters".',
    );
  return new Tournament(problem, values, request).run();
}
