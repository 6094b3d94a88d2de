// A problem's way through the stages, for the library and the command line.
import { emitModule, type Emitted } from "./emit/module.js";
import { inNewGraph } from "./graph/node.js";
import { designModule, type Design } from "./methods/design.js";
import type { Problem } from "./spec/problem.js";
import { readSpec } from "./spec/read.js";
import { located } from "./spec/scope.js";
import type { Setting } from "./spec/setting.js";
import { moduleLoader } from "./verify/compiler.js";
import { specimenOf, type Specimen } from "./verify/subject.js";
import { measureClaims, type CheckResult } from "./verify/verify.js";

/** All work on a problem happens inside `work`: its nodes belong to one graph. */
export function withProblem<Result>(text: string, file: string, work: (problem: Problem) => Result): Result {
  return inNewGraph(() => {
    const problem = readSpec(text, file);
    return located(problem.root, () => work(problem));
  });
}

export class Build {
  readonly design: Design;
  readonly emitted: Emitted;
  private loader: (() => object) | undefined;

  constructor(problem: Problem) {
    this.design = designModule(problem);
    this.emitted = emitModule(this.design);
  }

  load(): object {
    return (this.loader ??= moduleLoader(this.emitted.source, this.design.bench.problem.name))();
  }

  specimen(setting: Setting): Specimen {
    return specimenOf(this.design, this.emitted, setting, () => this.load());
  }

  measure(specimen: Specimen): CheckResult[] {
    return measureClaims(this.design.bench.problem, this.load(), specimen);
  }
}
