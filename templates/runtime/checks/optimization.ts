// What an optimizer claims, measured on the user's problem.
import { addScaled, innerProduct, vectorNorm } from "../vectors.js";
import { checkOnManifolds } from "./defects.js";
import type { GeometryExports } from "./riemannian.js";
import { Space } from "./space.js";
import type { Outcome } from "./stationarity.js";
import {
  brief,
  judged,
  restOf,
  unmeasurable,
  type Check,
  type ClaimedMethod,
  type Finding,
  type Subject,
  type Values,
} from "./subject.js";

export type Optimizer = (options: object) => Outcome;

interface CostFunctions {
  cost(point: Values, ...rest: unknown[]): number;
  readonly riemannianGradient?: (point: Values, ...rest: unknown[]) => Values;
  readonly inner?: GeometryExports["inner"] | undefined;
}

const TRIAL_ITERATIONS = 12;

/** A cost on subspaces must not change when their bases are reflected, here in a plane that mixes all the columns. */
function checkSubspaces(
  costAt: (point: Values) => number,
  space: Space,
  { point, cost, gradientNorm }: Outcome,
): Finding {
  const flat = space.flatten(point);
  for (const { shape, start, end } of space.ranges.filter(({ manifold }) => manifold === "grassmann")) {
    const [, k = 1, width = 1] = shape;
    // For complex columns it is a reflection in the normal and in i times the normal.
    const normal = Float64Array.from({ length: k * width }, (_, j) => Math.sin(j * j + 1));
    const turned = normal.map((_, j) => (j % 2 ? normal[j - 1]! : -normal[j + 1]!));
    for (let row = start; row < end; row += k * width) {
      const entries = flat.subarray(row, row + k * width);
      for (const each of [normal, turned].slice(0, width))
        addScaled(entries, entries, (-2 * innerProduct(entries, each)) / innerProduct(each, each), each);
    }
  }
  const change = Math.abs(costAt(space.named(flat)) - cost) / (Math.abs(cost) + gradientNorm || 1);
  return judged(
    change <= 1e-9,
    change <= 1e-9 ? `off by ${brief(change)}` : `another basis changes it by ${brief(change)}: use stiefel`,
  );
}

function checkReport(functions: CostFunctions, subject: Subject, first: Outcome, last: Outcome): Finding {
  const gradient = functions.riemannianGradient?.(last.point, ...restOf(subject));
  const square = gradient && functions.inner?.(last.point, gradient, gradient, { sizes: subject.sizes });
  const plain = gradient ? vectorNorm(new Space(subject.variables).flatten(gradient)) : last.gradientNorm;
  const norm = square ? Math.sqrt(Math.abs(square)) : plain;
  const gap = (a: number, b: number, size: number): number => (a === b ? 0 : Math.abs(a - b) / size);
  const worst = Math.max(
    gap(
      functions.cost(last.point, ...restOf(subject)),
      last.cost,
      Math.abs(first.cost) + Math.abs(last.cost) + first.gradientNorm,
    ),
    gap(norm, last.gradientNorm, first.gradientNorm + norm),
  );
  return judged(worst <= 1e-9, `off by ${brief(worst)}`);
}

function checkDescent(subject: Subject, first: Outcome, last: Outcome): Finding {
  const gain = (first.cost - last.cost) * (subject.kind === "maximize" ? -1 : 1);
  const detail = `from ${first.cost.toPrecision(6)} to ${last.cost.toPrecision(6)} in ${last.iterations} iterations`;
  if (gain > 0 || gain < -1e-12 * Math.abs(first.cost)) return judged(gain > 0, detail);
  if (last.status === "converged" || last.gradientNorm < first.gradientNorm)
    return unmeasurable("the start is as good as rounding shows");
  return unmeasurable(`no step from the start is better: the run ends as ${last.status}`);
}

export function optimizerChecks(module: object, optimize: Optimizer, subject: Subject, method: ClaimedMethod): Check[] {
  const space = new Space(subject.variables);
  const { sizes, parameters } = subject;
  const run = (maxIterations: number, more: object = {}): Outcome =>
    optimize({ sizes, parameters, initial: space.named(Float64Array.from(subject.start)), maxIterations, ...more });
  let runs: [Outcome, Outcome] | undefined;
  const check = (applies: unknown, claim: string, measure: (first: Outcome, last: Outcome) => Finding): Check[] => {
    const guarded = (): Finding => {
      runs ??= [run(0), run(TRIAL_ITERATIONS)];
      return runs[0].status === "not-finite"
        ? unmeasurable("the cost or its gradient is not finite at the start")
        : measure(...runs);
    };
    return applies ? [{ subject: method.name, claim, measure: guarded }] : [];
  };
  const costAt = (initial: Values): number =>
    method.claims.optimizer?.kind === "eliminating"
      ? run(0, { initial }).cost
      : (module as CostFunctions).cost(initial, ...restOf(subject));
  const backends = (): Finding => {
    const [a, b] = ["js", "simd"].map((backend) => space.flatten(run(3, { backend }).point));
    const isSame = a!.every((entry, i) => entry === b![i]);
    return judged(isSame, isSame ? "bit for bit" : "the points differ");
  };
  return [
    ...check(method.claims.optimizer?.kind !== "critical", "improves the cost", (first, last) =>
      checkDescent(subject, first, last),
    ),
    ...check(true, "reports the cost and gradient of its point", (first, last) =>
      checkReport(module as CostFunctions, subject, first, last),
    ),
    ...check(
      subject.variables.some(({ manifold }) => manifold !== "euclidean"),
      "stays on the manifold",
      (_, last) => checkOnManifolds(space, [space.flatten(last.point)]),
    ),
    ...check(
      subject.variables.some(({ manifold }) => manifold === "grassmann"),
      "has a cost that depends only on subspaces",
      (first) => checkSubspaces(costAt, space, first),
    ),
    ...check(method.simd, "is the same on both back ends", backends),
  ];
}
