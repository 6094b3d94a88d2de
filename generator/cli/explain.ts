import { explanationOf } from "../explain/explanation.js";
import { withProblem } from "../pipeline.js";
import { render, type Format } from "../report/formats.js";
import { readSpecFile } from "./files.js";
import type { Terminal } from "./terminal.js";

export async function explainCommand(path: string, format: Format, terminal: Terminal): Promise<void> {
  terminal.out(await render(withProblem(readSpecFile(path, terminal), path, explanationOf), format));
}
