import { derivativeChecks } from "./derivatives.js";
import { integratorChecks } from "./integration.js";
import { optimizerChecks, type Optimizer } from "./optimization.js";
import { riemannianChecks } from "./riemannian.js";
import { exportOf, type Check, type Subject } from "./subject.js";

export function motionChecks(module: object, subject: Subject): Check[] {
  const own = subject.methods.flatMap((method) => integratorChecks(module, subject, method));
  return [...derivativeChecks(module, subject), ...own];
}

export function costChecks(module: object, subject: Subject): Check[] {
  const own = subject.methods.flatMap((method) =>
    optimizerChecks(module, exportOf<Optimizer>(module, method.name), subject, method),
  );
  return [...derivativeChecks(module, subject), ...riemannianChecks(module, subject), ...own];
}
