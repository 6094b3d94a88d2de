// One method at finer and finer settings.
import { now, OutOfTime, twoDigits, type Contest, type Outcome, type Setting } from "./contest.js";
import type { Built } from "./entrants.js";

export interface Trial extends Outcome {
  readonly setting: Setting;
  /** The least that any of its runs took, since any may be held up. */
  seconds: number;
}

/** A ladder goes this far past the accuracy, to show its slope. */
const OVERSHOOT = 1e-2;
/** It is given up once a run takes this many times as long as the best, and more than the seconds that follow. */
const [HOPELESS, NEGLIGIBLE] = [30, 0.03];
const MOST_FAILURES = 16;
/** In seconds. */
const GLANCE = 0.004;

export class Ladder {
  readonly trials: Trial[] = [];
  /** Why it went no further. */
  note: string | undefined;
  private isWarm = false;
  private readonly contest: Contest;
  private readonly built: Built;
  private readonly accuracy: number;

  constructor(contest: Contest, built: Built, accuracy: number) {
    [this.contest, this.built, this.accuracy] = [contest, built, accuracy];
  }

  /** The coarsest that reaches the accuracy. */
  get best(): Trial | undefined {
    const reaches = ({ error, flaw }: Trial): boolean => error <= this.accuracy && !flaw;
    if (this.contest.measure === "gradient")
      return this.trials.find((trial) => reaches(trial) && trial.setting.tolerance! <= this.accuracy);
    // A coarse step that is right by luck does not count: all the finer ones must be right too.
    return this.trials[this.trials.findLastIndex((trial) => !reaches(trial)) + 1];
  }

  /** Runs it again for about that long, and at least once. */
  time(trial: Trial, seconds = GLANCE): void {
    const end = now() + seconds;
    do trial.seconds = Math.min(trial.seconds, this.contest.time(this.built, trial.setting));
    while (now() < end);
  }

  /** New code is some tens of times slower until the engine has compiled it. */
  private warmUp(trial: Trial, isLate: () => boolean): void {
    this.isWarm = true;
    for (let calm = 0; calm < 4 && trial.seconds < 10 * NEGLIGIBLE && !isLate(); calm++) {
      const before = trial.seconds;
      this.time(trial, 5 * GLANCE);
      if (trial.seconds < 0.85 * before) calm = -1;
    }
  }

  private attempt(setting: Setting, isLate: () => boolean): Trial {
    const start = now();
    const trial = { setting, ...this.contest.judge(this.built, setting, isLate), seconds: now() - start };
    if (!Number.isFinite(trial.error)) throw new Error("Its values are not finite.");
    if (!isLate() || trial.seconds < NEGLIGIBLE) this.time(trial);
    // That takes a while, so it waits for the first time that decides something.
    if (!this.isWarm && (trial.error <= this.accuracy || trial.seconds > NEGLIGIBLE)) this.warmUp(trial, isLate);
    return trial;
  }

  /** Whether to go on, after a new trial. */
  private isWorthMore(record: number): boolean {
    const [{ error, flaw, seconds }, before] = [this.trials.at(-1)!, this.trials.at(-3)];
    const isConfirmed = this.best !== this.trials.at(-1);
    const isFarPast = isConfirmed && error <= Math.max(OVERSHOOT * this.accuracy, this.contest.floor);
    this.note = flaw;
    if (flaw || (this.best && (isFarPast || seconds > 10 * NEGLIGIBLE))) return false;
    const isStuck = before && before.error < 1e-10 && error >= before.error && this.contest.measure !== "gradient";
    if (isStuck) this.note = "Rounding stops it.";
    else if (seconds > Math.max(HOPELESS * record, NEGLIGIBLE)) this.note = "It fell far behind.";
    return this.note === undefined;
  }

  /** `record` is the least time in which any method has reached the accuracy. */
  climb(record: number, isLate: () => boolean): void {
    let failures = 0;
    for (const setting of this.contest.ladder(this.built)) {
      const start = now();
      try {
        this.trials.push(this.attempt(setting, isLate));
        if (!this.isWorthMore(record)) return;
      } catch (error) {
        this.note = (error as Error).message;
        const isSlow = now() - start > Math.max(HOPELESS * record, 10 * NEGLIGIBLE);
        if (error instanceof OutOfTime || ++failures > MOST_FAILURES || isSlow) return;
      }
      if (isLate()) return void (this.note ??= new OutOfTime().message);
    }
  }

  /** Steps come in halves. This tries the longest that should serve between two of them, by the slope of their errors. */
  refine(isLate: () => boolean): void {
    const fine = this.best;
    const place = this.trials.indexOf(fine!);
    const coarse = this.trials[place - 1];
    if (!fine?.setting.h || !coarse || fine.error === 0) return;
    const share = Math.log((0.7 * this.accuracy) / fine.error) / Math.log(coarse.error / fine.error);
    const h = twoDigits(fine.setting.h * (coarse.setting.h! / fine.setting.h) ** share);
    if (!(h > fine.setting.h && h < coarse.setting.h!)) return;
    try {
      this.trials.splice(place, 0, this.attempt({ h }, isLate));
    } catch {
      // The step that is known to serve stays.
    }
  }
}
