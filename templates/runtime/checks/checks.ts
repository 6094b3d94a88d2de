import { conditionChecks, constrainedChecks } from "./constrained.js";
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
    method.claims.optimizer?.kind === "constrained"
      ? constrainedChecks(module, subject, method)
      : optimizerChecks(module, exportOf<Optimizer>(module, method.name), subject, method),
  );
  return [
    ...derivativeChecks(module, subject),
    ...conditionChecks(module, subject),
    ...riemannianChecks(module, subject),
    ...own,
  ];
}
