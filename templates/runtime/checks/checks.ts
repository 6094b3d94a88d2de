import { conditionChecks, constrainedChecks } from "./constrained.js";
import { derivativeChecks } from "./derivatives.js";
import { integratorChecks } from "./integration.js";
import { optimizerChecks, type Optimizer } from "./optimization.js";
import { continuationChecks } from "./paths.js";
import { refinementChecks } from "./refinement.js";
import { riemannianChecks } from "./riemannian.js";
import { CostProbe } from "./stationarity.js";
import { exportOf, type Check, type ClaimedMethod, type Subject } from "./subject.js";
import { trackingChecks } from "./tracks.js";

export function motionChecks(module: object, subject: Subject): Check[] {
  const own = subject.methods.flatMap((method) => integratorChecks(module, subject, method));
  return [...derivativeChecks(module, subject), ...own];
}

function methodChecks(module: object, subject: Subject, method: ClaimedMethod): Check[] {
  const kind = method.claims.optimizer?.kind;
  if (kind === "constrained") return constrainedChecks(module, subject, method);
  if (kind === "continuation") return continuationChecks(new CostProbe(module, subject), method);
  if (kind === "tracking") return trackingChecks(new CostProbe(module, subject), method);
  const common = optimizerChecks(module, exportOf<Optimizer>(module, method.name), subject, method);
  return kind === "critical" ? [...common, ...refinementChecks(new CostProbe(module, subject), method)] : common;
}

export function costChecks(module: object, subject: Subject): Check[] {
  const own = subject.methods.flatMap((method) => methodChecks(module, subject, method));
  return [
    ...derivativeChecks(module, subject),
    ...conditionChecks(module, subject),
    ...riemannianChecks(module, subject),
    ...own,
  ];
}
