// The values at which a module is measured, and what the interpreter finds there.
import type { Starter } from "../../templates/runtime/checks/trial.js";
import { brief, exportOf, type Subject, type Values } from "../../templates/runtime/checks/subject.js";
import { entryCount } from "../../templates/runtime/model.js";
import { normalNumbers } from "../../templates/runtime/random.js";
import { allFinite, largestMagnitude } from "../../templates/runtime/vectors.js";
import { directionalDerivatives } from "../calculus/forward.js";
import { findKink } from "../calculus/structure.js";
import type { Emitted } from "../emit/module.js";
import { effortOf } from "../graph/effort.js";
import { EvaluationTooLong, Evaluator, type Value } from "../graph/evaluate.js";
import { PastLimit } from "../graph/limits.js";
import { Depends, input, ONE, type Node } from "../graph/node.js";
import { pairUp } from "../graph/rewrite.js";
import type { Design } from "../methods/design.js";
import { isConfined, wholeRates } from "../methods/integrators/constrained/surfaces.js";
import { onHabitats } from "../methods/integrators/stepping.js";
import { manifoldsOf } from "../methods/manifolds/placement.js";
import { madeOrthonormal } from "../spec/habitats.js";
import type { Dynamics, Problem } from "../spec/problem.js";
import type { Setting } from "../spec/setting.js";
import { Valuation, type Fallback } from "../spec/valuation.js";
import { inventor, withAllSizes } from "./invent.js";

/** In the interpreter's operations: a problem that takes more is measured at smaller sizes, or without the interpreter. */
const [QUICK, AFFORDABLE] = [300_000, 5_000_000];
const ATTEMPTS = 4;
const MOST_CHECKED = { entries: 2 ** 22, effort: 2e10 };

export interface Specimen {
  readonly subject: Subject;
  /** The names whose values are made up, or are not those of the run. */
  readonly invented: readonly string[];
}

function timeOf(problem: Problem): Map<Node, Value> {
  return new Map(problem.kind === "dynamics" ? [[problem.time, problem.run.from]] : []);
}

/** The entries of the formulas, one after another; undefined if they take too long. */
function interpret(
  valuation: Valuation,
  formulas: readonly Node[],
  own: ReadonlyMap<Node, Value>,
  budget = AFFORDABLE,
): Float64Array | undefined {
  try {
    const evaluator = valuation.evaluator(formulas, own, budget);
    return Float64Array.from(formulas.flatMap((formula) => Array.from(evaluator.entries(formula))));
  } catch (error) {
    if (error instanceof EvaluationTooLong) return undefined;
    throw error;
  }
}

function definingFormulas(problem: Problem): readonly Node[] {
  return problem.kind === "cost" ? [problem.cost] : wholeRates(problem);
}

/** The checks evaluate the problem thousands of times, so large sizes are cut down, unless arrays of data fix them. */
function affordable(problem: Problem, given: Setting): Setting {
  const sizes = withAllSizes(problem, given.sizes);
  const setting = { ...given, sizes };
  const fixesSizes = [...given.sources].some(([node, { formula }]) =>
    node.shape.some((extent, axis) => extent.depends !== 0 && (!formula || formula.shape[axis]?.depends === 0)),
  );
  while (!fixesSizes && Math.max(...sizes.values()) > 16) {
    const valuation = new Valuation(problem, setting, inventor(problem, 0, new Set()), QUICK);
    const mayFit = effortOf(definingFormulas(problem), sizes) < 64 * QUICK;
    if (mayFit && interpret(valuation, definingFormulas(problem), timeOf(problem), QUICK)) break;
    const cap = Math.min(Math.ceil(Math.max(...sizes.values()) / 2), 4096);
    for (const [size, value] of sizes) sizes.set(size, Math.min(value, cap));
  }
  return setting;
}

function requireMeasurable(problem: Problem, { sizes }: Setting): void {
  const evaluator = new Evaluator(sizes);
  const entries = problem.variables.reduce((count, node) => count + entryCount(evaluator.shape(node)), 0);
  const effort = effortOf(definingFormulas(problem), sizes);
  if (entries <= MOST_CHECKED.entries && effort <= MOST_CHECKED.effort) return;
  throw new PastLimit(
    entries > MOST_CHECKED.entries
      ? `The variables have ${entries} entries, past the checks' limit of ${MOST_CHECKED.entries} entries.`
      : `One evaluation takes about ${brief(effort)} operations, past the checks' limit of ${brief(MOST_CHECKED.effort)}.`,
    'Declare the sizes as "runtime", so that the checks can use smaller ones. Or pass --no-verify.',
  );
}

/** Those whose derivative along the field is not 0, at a point near the start and off any symmetry that it has. */
function varyingInvariants(problem: Dynamics, valuation: Valuation): string[] {
  const [{ variables, invariants, time }, rates] = [problem, wholeRates(problem)];
  const random = normalNumbers(3);
  const near = new Map([[time, problem.run.from + 0.1 * random()] as [Node, Value]]);
  for (const node of variables) {
    const entries = Float64Array.from(
      [valuation.value(node)].flatMap((value) => (typeof value === "number" ? value : [...value])),
    );
    const size = largestMagnitude(entries) || 1;
    const moved = entries.map((entry) => entry + 0.03 * (entry || size) * random());
    near.set(node, onHabitats(problem)(node, valuation.shape(node), moved));
  }
  const velocities = variables.map(({ shape }) => input("velocity", Depends.other, { shape }));
  const field = rates.map((rate) => interpret(valuation, [rate], near));
  if (!field.every((entries) => entries !== undefined)) return [...invariants.keys()];
  return [...invariants].flatMap(([name, node]) => {
    const slope = directionalDerivatives([node], pairUp([...variables, time], [...velocities, ONE]));
    const along = (directions: readonly Float64Array[]): number =>
      largestMagnitude(
        interpret(valuation, slope, new Map([...near, ...pairUp(velocities, directions)])) ?? Float64Array.of(NaN),
      );
    // With random weights its terms no longer cancel, which shows their size.
    const terms = Math.max(
      ...[0, 1].map(() => along(field.map((entries) => entries.map((entry) => entry * random())))),
    );
    return along(field) <= 1e-13 * terms ? [] : [name];
  });
}

/** The short real parameters, each a little larger. A common factor keeps a matrix symmetric or definite. */
function otherParameters({ parameters }: Problem, valuation: Valuation): Record<string, Value> {
  const nodes = parameters
    .map(({ node }) => node)
    .filter((node) => node.type === "real" && entryCount(valuation.shape(node)) <= 64);
  const raised = (value: Value): Value =>
    typeof value === "number" ? 1.01 * value : value.map((entry) => 1.01 * entry);
  return Object.fromEntries(nodes.map((node) => [node.name!, raised(valuation.value(node))]));
}

/** Variables on manifolds get points that the module draws. Where it refuses the sizes, its checks will say so. */
function onManifolds(
  problem: Problem,
  setting: Setting,
  load: () => object,
  attempt: number,
  invent: Fallback,
): Fallback {
  const manifolds = problem.kind === "cost" ? manifoldsOf(problem) : [];
  return (node, shape) => {
    const entries = invent(node, shape);
    if (problem.kind === "dynamics" && problem.habitats.has(node))
      return madeOrthonormal(problem.habitats.get(node)!, shape, entries);
    if (!manifolds[problem.variables.indexOf(node)]?.curvature) return entries;
    try {
      const draw = exportOf<(seed: number, options: object) => Values>(load(), "randomPoint");
      const value = draw(attempt, { sizes: sizesOf(setting) })[node.name!]!;
      return Float64Array.from(typeof value === "number" ? [value] : value);
    } catch (error) {
      if (error instanceof RangeError) return entries;
      throw error;
    }
  };
}

/** The start as the module takes it: projected onto any constraints. Where it refuses, the caller will say so. */
function settledStart(problem: Dynamics, method: string, load: () => object, options: object): Map<Node, Value> {
  try {
    const { state } = exportOf<Starter>(load(), method)({ ...options, h: 1, onWarning: () => {} });
    return new Map(problem.variables.map((node) => [node, state[node.name!] as Value]));
  } catch (error) {
    if (error instanceof RangeError) return new Map();
    throw error;
  }
}

function sizesOf({ sizes }: Setting): Subject["sizes"] {
  return Object.fromEntries([...sizes].map(([size, count]) => [size.name!, count]));
}

function kindOf(problem: Problem): Subject["kind"] {
  if (problem.kind === "dynamics") return problem.hamiltonian ? "hamiltonian" : "field";
  return problem.isGeometry ? "geometry" : problem.maximize ? "maximize" : "minimize";
}

export function specimenOf(
  { bench: { problem }, plans }: Design,
  { withSimd }: Emitted,
  given: Setting,
  load: () => object,
): Specimen {
  const [setting, time] = [affordable(problem, given), timeOf(problem)];
  requireMeasurable(problem, setting);
  const invented = new Set<Node>();
  let valuation: Valuation;
  let entries: Float64Array | undefined;
  for (let attempt = 0; ; attempt++) {
    const invent = onManifolds(problem, setting, load, attempt, inventor(problem, attempt, invented));
    valuation = new Valuation(problem, setting, invent);
    entries = interpret(valuation, definingFormulas(problem), time);
    if (!entries || allFinite(entries) || invented.size === 0 || attempt === ATTEMPTS) break;
  }
  const isMotion = problem.kind === "dynamics";
  const parameters = valuation.named(
    problem.parameters.map(({ node }) => node).filter((node) => !valuation.isDefault(node)),
  );
  if (isMotion && isConfined(problem)) {
    const options = { sizes: sizesOf(setting), parameters, initial: valuation.named(problem.variables) };
    for (const [node, value] of settledStart(problem, plans[0]!.name, load, options)) time.set(node, value);
    entries = interpret(valuation, definingFormulas(problem), time);
  }
  const energy = isMotion && (problem.hamiltonian ?? problem.poisson) ? problem.energy : undefined;
  const value = isMotion ? energy && interpret(valuation, [problem.hamiltonian ?? energy], time) : entries;
  const manifolds = isMotion ? [] : manifoldsOf(problem);
  const conditions = isMotion ? [] : problem.constraints;
  const sides = interpret(
    valuation,
    conditions.map(({ value }) => value),
    time,
  );
  const subject: Subject = {
    kind: kindOf(problem),
    variables: problem.variables.map((node, place) => {
      const {
        id = isMotion ? problem.habitats.get(node) : undefined,
        equations: manifold = id,
        rank,
        height,
      } = manifolds[place] ?? {};
      return {
        name: node.name!,
        shape: valuation.shape(node),
        ...(manifold && { manifold }),
        ...(rank && { rank: valuation.evaluator([rank]).number(rank) }),
        ...(height && { height: valuation.evaluator([height]).number(height) }),
      };
    }),
    sizes: sizesOf(setting),
    parameters,
    ...(plans.some(({ batch }) => batch) ? { otherParameters: otherParameters(problem, valuation) } : {}),
    start: [...interpret(valuation, problem.variables, time, Infinity)!],
    t: problem.run.from,
    timeDependent: [...definingFormulas(problem), ...(isMotion && problem.energy ? [problem.energy] : [])].some(
      ({ depends }) => depends & Depends.time,
    ),
    ...(isMotion && isConfined(problem) ? { isConfined: true } : {}),
    smooth: !findKink(definingFormulas(problem)),
    ...(value && allFinite(value) ? { value: value[0]! } : {}),
    ...(isMotion && entries && allFinite(entries) ? { rates: [...entries] } : {}),
    varying: isMotion && problem.invariants.size > 0 ? varyingInvariants(problem, valuation) : [],
    ...(conditions.length > 0
      ? {
          conditions: {
            ...(sides && allFinite(sides) ? { values: [...sides] } : {}),
            areEquations: conditions.map(({ isEquation }) => isEquation),
          },
        }
      : {}),
    methods: plans.map((plan) => ({
      name: plan.name,
      claims: plan.claims,
      ...(plan.h === undefined ? {} : { h: plan.h }),
      simd: withSimd.has(plan),
      ...(plan.batch ? { batch: true } : {}),
    })),
  };
  const resized = problem.sizes.filter((size) => setting.sizes.get(size) !== given.sizes.get(size));
  return {
    subject,
    invented: [
      ...resized.map((size) => `${size.name} = ${setting.sizes.get(size)}`),
      ...[...invented].map((node) => node.name!),
    ],
  };
}
