// A batch against single runs.
import { shifted } from "./space.js";
import { judged, unmeasurable, type Finding } from "./subject.js";
import { TRIAL_STEPS, type Running, type Trial } from "./trial.js";

type Moving = Pick<Running, "step" | "advanceTo">;
type BatchStarter = (options: object) => Moving & { readonly members: readonly Pick<Running, "t" | "state">[] };

/** Five members differ in their starts and their parameters. They take whole steps, and then a part of one. */
export function checkBatch(trial: Trial, begin: BatchStarter): Finding {
  const { subject, space, start, span, pace, method } = trial;
  const h = span / TRIAL_STEPS / pace;
  const candidates = [0, 1, 2, 3, 4].map((place) => ({
    initial: space.named(shifted(start, 1e-3 * place, space.direction(...trial.ends))),
    parameters: { ...subject.parameters, ...(place % 3 === 1 ? subject.otherParameters : {}) },
  }));
  const move = (run: Moving): void => {
    run.step(TRIAL_STEPS / 2);
    // Under a monitor, that time might never come.
    if (!method.claims.monitored) run.advanceTo(subject.t + 0.7 * span);
  };
  const singles = candidates.flatMap((member) => {
    try {
      const run = trial.open({ ...member, h, backend: "js" });
      move(run);
      return [{ member, end: [run.t, ...space.flatten(run.state)] }];
    } catch {
      return [];
    }
  });
  if (singles.length < 2) return unmeasurable("runs from nearby starts fail");
  const batch = begin(trial.options({ h, initial: undefined, members: singles.map(({ member }) => member) }));
  move(batch);
  const odd = singles.findIndex(({ end }, place) => {
    const { t, state } = batch.members[place]!;
    return [t, ...space.flatten(state)].some((entry, i) => entry !== end[i]);
  });
  return judged(odd < 0, odd < 0 ? `${singles.length} members, bit for bit` : `member ${odd} differs`);
}
