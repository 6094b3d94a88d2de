// Spreads a sweep's members over worker threads.
import { availableParallelism } from "node:os";
import { pathToFileURL } from "node:url";
import { Tinypool } from "tinypool";
import type { Report } from "../../templates/runtime/reports/cells.js";
import { collectRuntime } from "../emit/runtime.js";
import { templatePath } from "../emit/templates.js";
import { scriptOf } from "../verify/compiler.js";
import type { PlannedMember, SweepPlan } from "./sweep.js";

/** With the keys of `cotangent run --json`, or else with `error`. */
export interface MemberResult {
  /** Its place in the whole sweep, from 0. */
  readonly member: number;
  /** What the sweep sets for it. */
  readonly values: Readonly<Record<string, unknown>>;
  readonly error?: string;
  readonly [key: string]: unknown;
}

export interface SweepResult {
  readonly method: string;
  /** The members of the whole sweep, of which a shard runs some. */
  readonly count: number;
  readonly members: readonly MemberResult[];
  /** Set if Ctrl-C ended it. The members that had not finished are left out. */
  readonly interrupted?: true;
}

/** Enough tasks that no worker idles for long at the end, and few enough that messages cost little. */
const [TASKS_PER_WORKER, LARGEST_TASK] = [32, 256];

export async function runSweep(
  plan: SweepPlan,
  onProgress?: (done: number) => void,
  isInterrupted?: () => boolean,
): Promise<SweepResult> {
  const { source, method, count, members, parameters } = plan;
  const runnable = members.filter(({ job }) => typeof job !== "string");
  const threads = Math.max(Math.min(plan.workers ?? availableParallelism(), runnable.length), 1);
  const driver = `${collectRuntime("reportsOn;").code}\nexport { reportsOn };`;
  // The workers get plain scripts, so they need no loader for TypeScript.
  const pool = new Tinypool({
    filename: pathToFileURL(templatePath("sweep-worker.js")).href,
    workerData: { module: scriptOf(source), driver: scriptOf(driver), method, parameters },
    minThreads: threads,
    maxThreads: threads,
    execArgv: [],
  });
  const reports = new Map<PlannedMember, Report>();
  let isOver = false;
  const perform = async (task: readonly PlannedMember[]): Promise<void> => {
    try {
      const results = (await pool.run(task.map(({ job }) => job))) as Report[];
      task.forEach((member, place) => reports.set(member, results[place]!));
    } catch (error) {
      if (isOver) return;
      // A worker has died, as it does when its memory runs out. One by one, the culprit shows.
      if (task.length > 1) return void (await Promise.all(task.map((member) => perform([member]))));
      reports.set(task[0]!, { error: `Its worker stopped: ${(error as Error).message}` });
    }
    onProgress?.(members.length - runnable.length + reports.size);
  };
  const size = Math.min(Math.ceil(runnable.length / threads / TASKS_PER_WORKER), LARGEST_TASK);
  let poll: NodeJS.Timeout | undefined;
  const interruption = new Promise<void>((resolve) => {
    if (isInterrupted) poll = setInterval(() => isInterrupted() && resolve(), 50);
  });
  try {
    const tasks = Array.from({ length: Math.ceil(runnable.length / size) || 0 }, (_, place) =>
      runnable.slice(place * size, (place + 1) * size),
    );
    await Promise.race([Promise.all(tasks.map(perform)), interruption]);
  } finally {
    isOver = true;
    clearInterval(poll);
    await pool.destroy();
  }
  const resultOf = (planned: PlannedMember): MemberResult => ({
    member: planned.member,
    values: planned.values,
    ...(typeof planned.job === "string" ? { error: planned.job } : reports.get(planned)),
  });
  const finished = members.filter((planned) => typeof planned.job === "string" || reports.has(planned));
  return {
    method,
    count,
    members: finished.map(resultOf),
    ...(finished.length < members.length && { interrupted: true }),
  };
}
