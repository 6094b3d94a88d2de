import { derivativeChecks } from "./derivatives.js";
import { integratorChecks } from "./integration.js";
import { optimizerChecks, type Optimizer } from "./optimization.js";
import type { Check, Subject } from "./subject.js";
import type { Starter } from "./trial.js";

function exportOf<Exported>(module: object, name: string): Exported {
  return (module as Record<string, Exported>)[name]!;
}

export function motionChecks(module: object, subject: Subject): Check[] {
  const own = subject.methods.flatMap((method) =>
    integratorChecks(exportOf<Starter>(module, method.name), subject, method),
  );
  return [...derivativeChecks(module, subject), ...own];
}

export function costChecks(module: object, subject: Subject): Check[] {
  const own = subject.methods.flatMap((method) =>
    optimizerChecks(module, exportOf<Optimizer>(module, method.name), subject, method),
  );
  return [...derivativeChecks(module, subject), ...own];
}
