// What continuation claims: each station is an optimum at its own value of the parameter.
import { combined } from "./differences.js";
import { checkOnManifolds } from "./defects.js";
import { CostProbe, type Outcome } from "./stationarity.js";
import { brief, judged, unmeasurable, type Check, type ClaimedMethod, type Finding } from "./subject.js";

interface Walked extends Outcome {
  readonly path: readonly (Outcome & { readonly value: number })[];
}

const CHECKED_STATIONS = 3;

export function continuationChecks(probe: CostProbe, { name, claims }: ClaimedMethod): Check[] {
  const { module, subject, space } = probe;
  let walked: Walked | undefined;
  const check = (claim: string, measure: (at: CostProbe, x: Float64Array, station: Outcome) => Finding): Check => ({
    subject: name,
    claim,
    measure() {
      let seen = 0;
      walked ??= probe.run<Walked>(name, { maxIterations: 300, onIteration: () => ++seen < CHECKED_STATIONS });
      if (walked.path.length === 0) return unmeasurable(`the first correction ends as ${walked.status}`);
      const findings = walked.path.map((station) => {
        const parameters = { ...subject.parameters, [claims.optimizer!.parameter!]: station.value };
        return measure(new CostProbe(module, { ...subject, parameters }), space.flatten(station.point), station);
      });
      return combined(findings);
    },
  });
  const checkCost = (at: CostProbe, x: Float64Array, { cost }: Outcome): Finding => {
    const gap = at.costGap(x, cost);
    return judged(gap <= 1e-9, `off by ${brief(gap)}`);
  };
  return [
    check("reports the cost along its path", checkCost),
    check("follows critical points", (at, x, { gradientNorm }) => at.checkLevel(x, gradientNorm)),
    ...(probe.isCurved ? [check("stays on the manifold", (_, x) => checkOnManifolds(space, [x]))] : []),
  ];
}
