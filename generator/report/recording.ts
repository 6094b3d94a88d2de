import type { AddRow, Report } from "../../templates/runtime/reports/cells.js";
import type { Integrator } from "../../templates/runtime/api/integrator.js";
import type { Section } from "./document.js";

/** Follows a run in bounded memory, by its steps or by the rows of its table, and plots it afterwards. */
export interface Recording {
  readonly step?: (run: Integrator) => void;
  readonly addRow?: AddRow;
  sections(report: Report): Section[];
}
