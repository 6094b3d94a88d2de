// The exported functions against an interpreter, and each derivative against differences of the one below it.
import { allFinite, innerProduct, largestMagnitude, vectorNorm } from "../vectors.js";
import { combined, judgeByDifferences, worstEntry } from "./differences.js";
import { shifted, Space } from "./space.js";
import { brief, judged, restOf, unmeasurable, type Check, type Finding, type Subject, type Values } from "./subject.js";

type OfPoint<Output> = (point: Values, ...rest: unknown[]) => Output;

interface PointFunctions {
  readonly hamiltonian?: OfPoint<number>;
  readonly cost?: OfPoint<number>;
  readonly gradient?: OfPoint<Values>;
  readonly hessian?: OfPoint<Float64Array>;
  readonly hessianVector?: (point: Values, direction: Values, ...rest: unknown[]) => Values;
  readonly taylorCoefficients?: (point: Values, order: number, ...rest: unknown[]) => Values[];
}

const [MOST_DENSE_UNKNOWNS, MOST_DIRECTIONS, SERIES_ORDER] = [500, 6, 5];

class DerivativeProbe {
  readonly space: Space;
  readonly subject: Subject;
  readonly start: Float64Array;
  /** Near the start, but off any symmetry that the start may have. */
  readonly point: Float64Array;
  readonly functions: PointFunctions;

  constructor(functions: PointFunctions, subject: Subject) {
    this.functions = functions;
    this.subject = subject;
    this.space = new Space(subject.variables);
    this.start = Float64Array.from(subject.start);
    const near = shifted(this.start, 0.03, this.space.direction(this.start));
    this.point = Number.isNaN(this.value(near)) && (functions.hamiltonian ?? functions.cost) ? this.start : near;
  }

  value(point: Float64Array): number {
    return (
      (this.functions.hamiltonian ?? this.functions.cost)?.(this.space.named(point), ...restOf(this.subject)) ?? NaN
    );
  }

  gradient(point: Float64Array): Float64Array {
    return this.space.flatten(this.functions.gradient!(this.space.named(point), ...restOf(this.subject)));
  }

  /**
   * Directions that each move only some of the variables, so that one in small units is not hidden by the others. Half
   * move each entry by its own size, and half move all entries of a variable alike.
   */
  directions(): Float64Array[] {
    const { space } = this;
    const count = Math.min(space.ranges.length, MOST_DIRECTIONS);
    return Array.from({ length: 2 * count }, (_, group) => {
      const direction = space.direction(group < count ? this.point : space.sizes(this.point));
      space.ranges.forEach(({ start, end }, place) => place % count === group % count || direction.fill(0, start, end));
      return direction;
    });
  }

  /** `exact` against central differences of `along`. */
  compare(
    exact: Float64Array,
    along: (step: number) => Float64Array,
    sizes: (estimate: Float64Array) => Float64Array,
  ): Finding {
    return judgeByDifferences((step) => {
      const [ahead, behind] = [along(step), along(-step)];
      const estimate = ahead.map((entry, i) => (entry - behind[i]!) / (2 * step));
      if (allFinite(estimate) && !allFinite(exact)) return { error: 1, noise: 0 };
      const scale = sizes(estimate);
      const noise = ahead.reduce(
        (worst, entry, i) =>
          Math.max(worst, scale[i] === 0 ? 0 : (4 * Number.EPSILON * Math.abs(entry)) / (step * scale[i]!)),
        0,
      );
      return { error: worstEntry(estimate, exact, scale), noise };
    }, 1e-6);
  }

  compareVectors(exact: Float64Array, along: (step: number) => Float64Array): Finding {
    return this.compare(exact, along, (estimate) => this.space.sizes(exact, estimate));
  }
}

function checkValue(probe: DerivativeProbe, expected: number): Finding {
  const [value, direction] = [probe.value(probe.start), probe.space.direction(probe.start)];
  // Terms may cancel, so the yardstick includes what a change of the point does.
  const slope = Math.abs(probe.value(shifted(probe.start, 1e-3, direction)) - value) * 1e3;
  const gap = value === expected ? 0 : Math.abs(value - expected) / (Math.abs(expected) + (slope || 0));
  return judged(gap <= 1e-10, `off by ${brief(gap)}`);
}

function checkGradient(probe: DerivativeProbe): Finding {
  const gradient = probe.gradient(probe.point);
  const findings = probe.directions().map((direction) => {
    const terms = vectorNorm(gradient.map((slope, i) => slope * direction[i]!));
    const along = (step: number): Float64Array => Float64Array.of(probe.value(shifted(probe.point, step, direction)));
    return probe.compare(Float64Array.of(innerProduct(gradient, direction)), along, (estimate) =>
      estimate.map((slope) => Math.max(Math.abs(slope), terms)),
    );
  });
  return combined(findings);
}

function checkHessian(probe: DerivativeProbe, multiply: (direction: Float64Array) => Float64Array): Finding {
  if (!probe.functions.gradient) return unmeasurable("the module exports no gradient to compare with");
  const compare = (direction: Float64Array): Finding =>
    probe.compareVectors(multiply(direction), (step) => probe.gradient(shifted(probe.point, step, direction)));
  return combined(probe.directions().map(compare));
}

function checkDenseHessian(probe: DerivativeProbe): Finding {
  const { space, subject, functions, point } = probe;
  if (space.length > MOST_DENSE_UNKNOWNS) return unmeasurable(`it would have ${space.length} rows`);
  const matrix = functions.hessian!(space.named(point), ...restOf(subject));
  return checkHessian(probe, (direction) =>
    direction.map((_, row) => innerProduct(matrix.subarray(row * space.length, (row + 1) * space.length), direction)),
  );
}

/** Coefficient k + 1 is the rate of change of coefficient k along the motion, over k + 1. */
function checkSeries(probe: DerivativeProbe): Finding {
  const { space, subject, functions, point } = probe;
  const series = (at: Float64Array, t: number): Float64Array[] =>
    functions.taylorCoefficients!(space.named(at), SERIES_ORDER, ...restOf(subject, t)).map((row) =>
      space.flatten(row),
    );
  const rows = series(point, subject.t);
  if (!rows.every(allFinite)) return unmeasurable("the motion has no series near the start");
  // A time over which the state changes by about its own size.
  const sizes = space.sizes(point);
  const ratios = rows
    .slice(1)
    .map((row, k) => largestMagnitude(row.map((entry, i) => entry / (sizes[i]! || Infinity))) ** (-1 / (k + 1)));
  const span = Math.min(...ratios) < Infinity ? Math.min(...ratios) : 1;
  const findings = rows.slice(2).map((row, below) => {
    const along = (step: number): Float64Array =>
      series(shifted(point, step * span, rows[1]!), subject.t + step * span)[below + 1]!;
    const exact = row.map((entry) => entry * (below + 2) * span);
    // Where a variable's series ends, its terms cancel and leave their rounding.
    const floor = sizes.map((size) => 1e-6 * size * span ** -(below + 1));
    return probe.compare(exact, along, (estimate) => space.sizes(exact, estimate, floor));
  });
  return combined(findings);
}

export function derivativeChecks(module: object, subject: Subject): Check[] {
  const functions = module as PointFunctions;
  const probe = (): DerivativeProbe => new DerivativeProbe(functions, subject);
  const product = (own: DerivativeProbe): Finding =>
    checkHessian(own, (direction) =>
      own.space.flatten(
        functions.hessianVector!(own.space.named(own.point), own.space.named(direction), ...restOf(subject)),
      ),
    );
  const value = (): Finding =>
    subject.value === undefined
      ? unmeasurable("the interpreter has no finite value in reach")
      : checkValue(probe(), subject.value);
  const checks: Check[] = [
    {
      subject: subject.kind === "hamiltonian" || subject.kind === "field" ? "hamiltonian" : "cost",
      claim: "matches an interpreter",
      measure: value,
    },
    { subject: "gradient", claim: "matches differences", measure: () => checkGradient(probe()) },
    { subject: "hessian", claim: "matches differences", measure: () => checkDenseHessian(probe()) },
    { subject: "hessianVector", claim: "matches differences", measure: () => product(probe()) },
    { subject: "taylorCoefficients", claim: "match differences", measure: () => checkSeries(probe()) },
  ];
  return checks.filter(
    (check) => check.subject in module && !subject.methods.some(({ name }) => name === check.subject),
  );
}
