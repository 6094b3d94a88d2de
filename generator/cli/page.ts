// `--report`. It is loaded only when asked for, since its libraries are large.
import type { Report } from "../../templates/runtime/reports/cells.js";
import { derivationsOf } from "../explain/explanation.js";
import type { Build } from "../pipeline.js";
import type { Document } from "../report/document.js";
import { asHtml } from "../report/html.js";
import type { Recording } from "../report/recording.js";
import { checkSection, headlineSection, resultSection } from "../report/run.js";
import type { CheckResult } from "../verify/verify.js";
import { replaceFiles } from "./drafts.js";
import type { Terminal } from "./terminal.js";

export { comparisonDocument } from "../report/comparison-page.js";
export { recordingFor } from "../report/run.js";

const LONGEST_SUMMARY = 5000;

export function runDocument(
  { design }: Build,
  recording: Recording,
  report: Report,
  checks: readonly CheckResult[] | undefined,
  invented: readonly string[],
): Document {
  const { problem } = design.bench;
  const sections = [
    headlineSection(report, design.plans[0]!.comment),
    ...recording.sections(report),
    checkSection(checks, invented),
    resultSection(report),
    ...derivationsOf(problem, design),
  ];
  return { title: problem.name, summary: problem.description?.slice(0, LONGEST_SUMMARY), sections };
}

export function writePage(path: string, document: Document, terminal: Terminal): void {
  replaceFiles([{ path, text: asHtml(document) }]);
  terminal.error(`Wrote ${path}.\n`);
}
