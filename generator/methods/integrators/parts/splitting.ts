// Splitting over any parts, with any coefficients, and with a processor.
import { z } from "zod";
import { invariantForm } from "../../../calculus/structure.js";
import { isZero } from "../../../graph/arrays.js";
import { Depends, STATE, type Node } from "../../../graph/node.js";
import { Entry } from "../../../spec/document.js";
import { chooseFrom } from "../../../spec/errors.js";
import type { Dynamics, MethodRequest } from "../../../spec/problem.js";
import { entry } from "../../../spec/schema.js";
import { COMPOSITIONS, VERLET, type Composition } from "../coefficients.js";
import { composedOf } from "../composition.js";
import { keepsMomentum, leavesManifolds } from "../constrained/surfaces.js";
import { areClose, fingerprint, readNumbers, requireUnitSum } from "../numbers.js";
import { fromProgram } from "../program.js";
import { inSection } from "../sources.js";
import { isKeptBy, keepingBracket, ofForms, optionOf, orderOption, OWN_FORM, stepMethod } from "../stepping.js";
import type { Stepping } from "../stepping.js";
import { byStrang, flowScheme, midpointScheme } from "./approximate.js";
import { ONE_STEP_SIZE, splittingProgram, withClock } from "./exact.js";
import type { Flow } from "./flows.js";
import { findParts, readParts, type Part } from "./parts.js";
import { inverseOf, movesOf, orderOfMoves, type Move } from "./sequence.js";
import { sphereFlows } from "./sphere.js";

const SETS: ReadonlyMap<string, Composition> = new Map([
  ["lie-trotter", { order: 1, weights: [1, 0], paired: false }],
  ["strang", VERLET],
  ...[...COMPOSITIONS].filter(([, set]) => set !== VERLET),
]);
const DEFAULT_SETS = new Map([
  [1, "lie-trotter"],
  [2, "strang"],
  [4, "blanes-moan-4"],
  [6, "kahan-li-6-9"],
  [8, "kahan-li-8-17"],
  [10, "sofroniou-spaletta-10-35"],
]);
const FLOW_NAMES: Record<Flow["kind"], string> = {
  straight: "a shear",
  exponential: "an exponential",
  rotation: "a rotation",
  linear: "a linear flow",
};
const TWO_PARTS = z.object({ outer: z.instanceof(Entry), inner: z.instanceof(Entry) });
const OPTIONS = z.object({ order: orderOption(1, 10).optional(), coefficients: entry, parts: entry, processor: entry });

/** The shares of the first part and of the second, which take turns. */
function readTurns(request: MethodRequest, given: Entry, mustFill: boolean): Move[] {
  const lists = given.check(TWO_PARTS);
  const [outer, inner] = [lists.outer, lists.inner].map((own) => {
    const numbers = readNumbers(request, own);
    if (mustFill) requireUnitSum(own, numbers);
    return numbers;
  }) as [number[], number[]];
  if (inner.length > outer.length || inner.length < outer.length - 1)
    throw lists.inner.error(
      "The two lists do not take turns.",
      'Give "outer" as many entries as "inner", or one more.',
    );
  const shares = [...inner.flatMap((share, place) => [outer[place]!, share]), outer[inner.length] ?? 0];
  return shares.map((share, place) => ({ part: place % 2, share }));
}

/** Each share is the sum of two neighbouring weights. */
function weightsOf(turns: readonly Move[]): number[] {
  let weight = 0;
  return turns.slice(0, -1).map(({ share }) => (weight = areClose(share, weight) ? 0 : share - weight));
}

function readSet(request: MethodRequest, { order, coefficients }: z.output<typeof OPTIONS>): [string, Composition] {
  if (coefficients && (coefficients.isList || coefficients.isMap)) {
    const given = coefficients.isMap
      ? weightsOf(readTurns(request, coefficients, true))
      : readNumbers(request, coefficients);
    requireUnitSum(coefficients, given);
    const weights = given.length % 2 ? [...given, 0] : given;
    return [fingerprint(weights), { order: orderOfMoves(movesOf(2, weights)), weights, paired: false }];
  }
  const name = coefficients?.text() ?? DEFAULT_SETS.get(order ?? 2);
  if (name === undefined)
    throw request.entry
      .get("order")!
      .error("No set has this order.", `Give one of ${[...DEFAULT_SETS.keys()].join(", ")}.`);
  if (!SETS.has(name)) throw coefficients!.error(`The set "${name}" is not known.`, chooseFrom(name, [...SETS.keys()]));
  return [name, SETS.get(name)!];
}

/** Its moves for so many parts. */
function readProcessor(request: MethodRequest, given: Entry): (count: number) => Move[] {
  if (!given.isMap) return (count) => movesOf(count, [...readNumbers(request, given), 0]);
  return (count) => {
    if (count === 2) return readTurns(request, given, false);
    throw given.key!.error(
      '"outer" and "inner" need two parts, one of them free of the time.',
      "Give a list of weights.",
    );
  };
}

function describePart({ variables }: Dynamics, { rates, flow }: Part): string {
  if (!flow) return "a midpoint step";
  const moved = variables.reduce((mask, { depends }, place) => (isZero(rates[place]!) ? mask : mask | depends), 0);
  const hasMomenta = variables.some(({ depends }) => depends & Depends.momentum);
  if (flow.kind !== "straight" || !hasMomenta || (moved & STATE) === STATE) return FLOW_NAMES[flow.kind];
  return moved & Depends.coordinate ? "a drift" : "a kick";
}

function keptByParts(problem: Dynamics, parts: readonly Part[]): Stepping["keeps"] {
  if (problem.constraints.length > 0) {
    return (invariant) =>
      ofForms("linear", "bilinear")(invariant) &&
      parts.every(({ rates }) => keepsMomentum({ ...problem, rates }, invariant));
  }
  return (invariant: Node) =>
    !(invariant.depends & Depends.time) &&
    parts.every(({ rates, flow }) => (flow ?? invariantForm(invariant)) && isKeptBy(problem, rates, invariant));
}

export const generalSplitting = stepMethod({
  id: "splitting",
  summary: "Splitting into parts that you name or that are found, with exact flows: orders 1 to 10, or your own set",
  source: inSection("II.5"),
  options: OPTIONS,
  takesConstraints: true,
  takesManifolds: true,
  objection(problem, request) {
    if (problem.constraints.length > 0) {
      if (optionOf(request, "parts"))
        return "on constraints it takes the kinetic and the potential energy as its parts";
      return sphereFlows(problem)
        ? undefined
        : "the exact motion on constraints is known only for separate spheres, under a constant mass";
    }
    if (!problem.poisson && problem.habitats.size > 0) return leavesManifolds(problem);
    if (optionOf(request, "parts") || findParts(problem).some(({ flow }) => flow)) return undefined;
    return 'no part with an exact flow is found; name some under "parts"';
  },
  stepping(problem, options, request) {
    const sphere = problem.constraints.length > 0 ? sphereFlows(problem) : undefined;
    const parts: readonly Part[] =
      sphere?.flows.map((flow) => ({ rates: flow.rates, flow })) ??
      (options.parts ? readParts(problem, request, options.parts) : findParts(problem));
    const [name, set] = readSet(request, options);
    const { weights } = set;
    const isMirrored = weights.every((weight, place) => areClose(weight, weights.at(-1 - place)!));
    const processor = options.processor && readProcessor(request, options.processor);
    const kinds = parts.map((part) => describePart(problem, part));
    const title = `${processor ? "Processed splitting" : "Splitting"} by ${SETS.has(name) ? name : "the spec's coefficients"} into ${kinds.join(", ")}`;

    const ends = processor?.(2) ?? [];
    const worked = processor ? orderOfMoves([...ends, ...movesOf(2, weights), ...inverseOf(ends)]) : set.order;
    // Sets for kicks and drifts alone meet fewer conditions, so a spec may state more for its own. That is measured.
    const order = options.order ?? worked;
    if (order < worked || (order > worked && SETS.has(name) && !processor))
      throw request.entry.get("order")!.error(`These coefficients have order ${worked}.`, 'Remove "order".');
    const shared = {
      title,
      variant: [name, `of ${parts.length}`, ...(processor ? [fingerprint(ends.map(({ share }) => share))] : [])].join(
        " ",
      ),
      order,
      symmetric: isMirrored && !processor,
      keeps: keptByParts(problem, parts),
      againstPoincare: OWN_FORM,
    };

    const inexact = parts.findIndex(({ flow }) => !flow);
    if (inexact >= 0) {
      if (!shared.symmetric) {
        throw (options.processor ?? options.coefficients ?? request.entry).error(
          `Part ${inexact + 1} has no exact flow, so the coefficients must be symmetric, with no processor.`,
          "Use such a set as strang or blanes-moan-4, or other parts.",
        );
      }
      const schemes = parts.map(({ rates, flow }) => (flow ? flowScheme(flow) : midpointScheme(rates)));
      const strang = { ...shared, symplectic: problem.hamiltonian !== undefined, build: byStrang(schemes) };
      return set === VERLET ? strang : composedOf(strang, title, shared.variant, set);
    }
    const flows = withClock(
      problem,
      parts.map(({ flow }) => flow!),
    );
    const buildWith = (own: readonly number[]): Stepping["build"] =>
      fromProgram((h, kernel) =>
        splittingProgram(problem, h, kernel, {
          summary: `${title}.`,
          flows,
          weights: own,
          handsOn: isMirrored,
          processor: processor && { moves: processor(flows.length), isEven: false },
          correction: sphere?.correction,
        }),
      );
    return {
      ...shared,
      ...keepingBracket(problem),
      build: buildWith(weights),
      buildAdjoint: processor ? undefined : buildWith(weights.toReversed()),
      againstChange: processor && ONE_STEP_SIZE,
    };
  },
});
