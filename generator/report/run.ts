// The page of a run, but for its derivations.
import type { Integrator } from "../../templates/runtime/api/integrator.js";
import type { Report } from "../../templates/runtime/reports/cells.js";
import type { Job } from "../../templates/runtime/reports/jobs.js";
import type { Build } from "../pipeline.js";
import type { CheckResult } from "../verify/verify.js";
import { checkRows } from "./checks.js";
import { DescentRecording } from "./descent.js";
import { rounded, type Block, type Section } from "./document.js";
import { MotionRecording } from "./motion.js";
import type { Recording } from "./recording.js";
import { summaryRows } from "./summary.js";

const MOST_ROWS = 80;
const HEADLINES: Readonly<Record<string, string>> = {
  method: "Method",
  status: "Status",
  t: "End time",
  steps: "Steps",
  iterations: "Iterations",
  energyError: "Largest change of energy",
  cost: "Cost",
  gradientNorm: "Gradient norm",
  violation: "Violation",
  stoppedBy: "Stopped by",
};

export function recordingFor(build: Build, { shapes, options }: Job): Recording {
  const [{ problem }, { name, claims }] = [build.design.bench, build.design.plans[0]!];
  if (problem.kind === "cost") return new DescentRecording(shapes);
  const again = (): Integrator => (build.load() as Record<string, (options: object) => Integrator>)[name]!(options);
  return new MotionRecording(problem, shapes, claims.tolerance === undefined ? undefined : again);
}

function shortened(table: readonly (readonly string[])[]): Block[] {
  const more = table.length - MOST_ROWS;
  return [
    { table: table.slice(0, MOST_ROWS) },
    ...(more > 0 ? [{ paragraph: `${more} more rows are left out.` }] : []),
  ];
}

export function headlineSection(report: Report, comment: string): Section {
  const facts = Object.entries(HEADLINES).flatMap(([key, label]) => {
    const value = report[key] ?? undefined;
    const text = typeof value === "number" ? rounded(value, /Error|Norm|violation/.test(key) ? 3 : 10) : String(value);
    return value === undefined ? [] : [[label, text] as const];
  });
  const paragraph = `${comment}${report.interrupted ? " The run was interrupted, and these are its results so far." : ""}`;
  const failure = report.error
    ? [{ paragraph: "The run failed. The plots end at its last good step." }, { code: String(report.error) }]
    : [];
  return { title: "Run", blocks: [{ facts }, ...failure, { paragraph }] };
}

export function resultSection(report: Report): Section {
  return { title: "Result", blocks: shortened(summaryRows(report)) };
}

/** `checks` is undefined if they were skipped. */
export function checkSection(checks: readonly CheckResult[] | undefined, invented: readonly string[]): Section {
  const note = invented.length > 0 ? [{ paragraph: `Measured with stand-ins for: ${invented.join(", ")}.` }] : [];
  const blocks = checks
    ? [...shortened(checkRows(checks)), ...note]
    : [{ paragraph: "They were skipped, by --no-verify." }];
  return { title: "Checks", blocks };
}
