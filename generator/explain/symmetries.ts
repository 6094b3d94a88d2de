// Noether's momenta. Each translation and each rotation of the coordinates has a momentum J, which is conserved if
// {J, H} = 0. That is linear in J, so the conserved combinations are the null space of its values at seeded points.
import { entryCount } from "../../templates/runtime/model.js";
import { uniformNumbers } from "../../templates/runtime/random.js";
import { gradient } from "../calculus/gradient.js";
import { asDefinite } from "../calculus/sample.js";
import { add, addAll, multiply, negate, square } from "../graph/arithmetic.js";
import { read, total } from "../graph/arrays.js";
import { EvaluationTooLong, Evaluator, type Value } from "../graph/evaluate.js";
import { inputsUsedBy } from "../graph/implicit.js";
import { constant, isConstant, isStatic, reachable, type Node } from "../graph/node.js";
import { apply, choice, OPERATIONS } from "../graph/operations.js";
import { replace, rewrite } from "../graph/rewrite.js";
import { halves } from "../graph/tuples.js";
import { looseEntry } from "../spec/document.js";
import { SpecError } from "../spec/errors.js";
import type { Dynamics } from "../spec/problem.js";
import { positionsOf } from "./equations.js";
import { ratioOf } from "./ratios.js";
import { agrees } from "./tidy.js";

const [MOST_COMPONENTS, BUDGET, SMALL_SIZE] = [12, 3_000_000, 5];
const SCALES = [1, 0.2, 4];

export interface Momentum {
  readonly symmetry: "translation" | "rotation";
  /** As a spec writes it. */
  readonly formula: string;
  /** The invariant of the spec that has it as its value or as an entry, up to the sign. */
  readonly watchedAs?: string | undefined;
}

/** A scalar coordinate with its momentum, or a vector of them that move together, with its length. */
type Component = readonly [coordinate: string, momentum: string, length?: Node];

function componentsOf({ variables, parameters }: Dynamics, listsVectors: boolean): Component[] {
  const [coordinates, momenta] = halves(variables);
  // Entries that an index parameter picks are alike.
  const isIndexed = parameters.some(({ node }) => node.type === "integer");
  return coordinates.flatMap(({ name, shape }, place) => {
    const [q, p] = [name!, momenta[place]!.name!];
    const along = ({ value }: Node, subscript: (k: number) => string, length?: Node): Component[] =>
      Array.from({ length: value }, (_, k) =>
        length ? [q + subscript(k), p + subscript(k), length] : [q + subscript(k), p + subscript(k)],
      );
    const [rows, columns] = shape;
    const isShort = (extent: Node | undefined, most: number): boolean =>
      extent !== undefined && isConstant(extent) && extent.value <= most;
    if (!rows) return [[q, p] as const];
    if (!columns && listsVectors && !isIndexed && isShort(rows, MOST_COMPONENTS)) return along(rows, (k) => `[${k}]`);
    if (shape.length === 2 && isShort(columns, 3)) return along(columns!, (k) => `[:, ${k}]`, rows);
    if (shape.length === 2 && isShort(rows, 3)) return along(rows, (k) => `[${k}]`, columns);
    return [[q, p, columns ? constant(-1 - place) : rows] as const];
  });
}

function candidatesOf(problem: Dynamics): Momentum[] {
  const listed = componentsOf(problem, true);
  const components = listed.length <= MOST_COMPONENTS ? listed : componentsOf(problem, false);
  const translations = components.map(([, p, length]): Momentum => ({
    symmetry: "translation",
    formula: length ? `sum(${p})` : p,
  }));
  const rotations = (components.length > MOST_COMPONENTS ? [] : components).flatMap(([x, px, length], place) =>
    components
      .slice(place + 1)
      .filter((other) => other[2] === length)
      .map(([y, py]): Momentum => ({
        symmetry: "rotation",
        formula: length ? `dot(${x}, ${py}) - dot(${y}, ${px})` : `${x}*${py} - ${y}*${px}`,
      })),
  );
  return [...translations, ...rotations];
}

/**
 * A formula with no more symmetry than this one, and with nothing that sampling could miss: both branches of a choice
 * count everywhere, and so does what it turns on. A very large or small constant becomes one near 1.
 */
function exposed(formula: Node): Node {
  const isExtreme = (node: Node): boolean =>
    isConstant(node) && node.value !== 0 && Math.abs(Math.log10(Math.abs(node.value))) > 1.3;
  const tame = (node: Node): Node =>
    isExtreme(node)
      ? constant(Math.sign(node.value) * (1.2 + Math.sin(1e3 * Math.log(Math.abs(node.value))) / 2))
      : node;
  const blend = (parts: readonly Node[]): Node =>
    addAll(parts.map((part, place) => multiply(constant(Math.sqrt(place + 2) / 2), tame(part))));
  const switches = (test: Node): Node[] =>
    reachable([test], ({ type }) => type === "boolean")
      .filter(({ type, args }) => type === "boolean" && args[0]?.type !== "boolean" && args.length === 2)
      .map(({ args }) => apply("sin", apply("subtract", args[0]!, args[1]!)));
  const isFixed = (node: Node): boolean =>
    isStatic(node) && reachable([node]).every(({ op, type }) => op !== "input" || type === "integer");
  return rewrite([formula], (node) => {
    if (node.type === "boolean" || isFixed(node) || !OPERATIONS.has(node.op)) return node;
    const [test, ...branches] = choice(node) ?? [];
    if (test) return isFixed(test) ? node : blend([...branches, ...switches(test)]);
    if (node.type === "integer") return node;
    if (OPERATIONS.get(node.op)!.kinked) return blend(node.args.map((arg) => add(arg, square(arg))));
    return node.op === "power" || !node.args.some(isExtreme) ? node : apply(node.op, ...node.args.map(tame));
  })[0]!;
}

/** For each momentum at one point: its bracket with a formula, and the sum of the sizes of the bracket's terms. */
type Sample = readonly (readonly [value: number, size: number])[];

function sampleBrackets(problem: Dynamics, formula: Node, slopes: readonly Node[][]): Sample[] {
  const [own, half] = [gradient(formula, problem.variables), problem.variables.length / 2];
  const inputs = inputsUsedBy([formula, ...problem.variables]).filter((node) => !problem.sizes.includes(node));
  const samples: Sample[] = [];
  for (let trial = 0; trial < 3 * (slopes.length + 6) && samples.length < slopes.length + 6; trial++) {
    const uniform = uniformNumbers(trial + 1);
    const sizeOf = (size: Node): number =>
      Math.min(trial % 4 === 3 ? (problem.run.sizes.get(size) ?? 24) : SMALL_SIZE, 64);
    const values = new Map<Node, Value>(problem.sizes.map((size) => [size, sizeOf(size)]));
    for (const node of inputs) {
      const shape = new Evaluator(values).shape(node);
      const draw = (_: unknown, place: number): number => {
        if (node.type === "integer") return place % 2;
        return isStatic(node) ? 0.5 + uniform() : SCALES[trial % 3]! * (uniform() - (trial % 2) / 2);
      };
      const entries = Float64Array.from({ length: entryCount(shape) }, draw);
      values.set(node, node.symmetric ? asDefinite(node, shape, entries) : entries);
    }
    const evaluator = new Evaluator(values, BUDGET);
    const field = own.map((part) => evaluator.entries(part));
    const sample = slopes.map((slope) => {
      const terms = slope.flatMap((part, place) =>
        Array.from(
          evaluator.entries(part),
          (entry, at) => (place < half ? 1 : -1) * entry * field[(place + half) % (2 * half)]![at]!,
        ),
      );
      return [
        terms.reduce((sum, term) => sum + term, 0),
        terms.reduce((sum, term) => sum + Math.abs(term), 0),
      ] as const;
    });
    if (sample.flat().every(Number.isFinite)) samples.push(sample);
  }
  return samples;
}

/** A basis in which each vector has a 1 where the others have 0, by Gauss-Jordan elimination. */
function nullSpace(samples: readonly Sample[], width: number): number[][] {
  const rows = samples.map((sample) => {
    const largest = Math.max(...sample.map(([, size]) => size)) || 1;
    return sample.map(([value]) => value / largest);
  });
  const [pivots, basis]: [number[], number[][]] = [[], []];
  for (let column = 0; column < width; column++) {
    const rank = pivots.length;
    const best = rows.reduce(
      (found, row, place) =>
        place >= rank && Math.abs(row[column]!) > Math.abs(rows[found]![column]!) ? place : found,
      rank,
    );
    if (Math.abs(rows[best]![column]!) < 1e-9) {
      basis.push(
        Array.from({ length: width }, (_, k) => (k === column ? 1 : -(rows[pivots.indexOf(k)]?.[column] ?? 0))),
      );
      continue;
    }
    const pivot = rows[best]!.map((entry) => entry / rows[best]![column]!);
    [rows[best], rows[rank]] = [rows[rank]!, pivot];
    rows.forEach(
      (row, place) => place !== rank && (rows[place] = row.map((entry, k) => entry - row[column]! * pivot[k]!)),
    );
    pivots.push(column);
  }
  return basis;
}

function combination(candidates: readonly Momentum[], weights: readonly [number, number][]): Momentum {
  const used = candidates.flatMap((candidate, place) =>
    weights[place]![0] === 0 ? [] : { ...candidate, weight: weights[place]! },
  );
  const terms = used.map(({ formula, weight: [top, bottom] }, place) => {
    const isPlain = top === 1 && bottom === 1;
    const factor = formula.includes(" - ") && !isPlain ? `(${formula})` : formula;
    const sign = top < 0 ? (place > 0 ? " - " : "-") : place > 0 ? " + " : "";
    return `${sign}${Math.abs(top) === 1 ? "" : `${Math.abs(top)}*`}${factor}${bottom === 1 ? "" : `/${bottom}`}`;
  });
  return { symmetry: used.at(-1)!.symmetry, formula: terms.join("") };
}

/** Those that hold for all values of the parameters. Undefined if the Hamiltonian could not be sampled. */
export function conservedMomenta(problem: Dynamics): Momentum[] | undefined {
  const reader = problem.requestFor(looseEntry("verlet", "explain"));
  const graphOf = ({ formula }: Momentum): Node =>
    replace([reader.formula(looseEntry(formula, "explain"))], problem.derived)[0]!;
  const watched = (momentum: Momentum): Momentum => {
    const signs = [graphOf(momentum), negate(graphOf(momentum))];
    const holds = (node: Node): boolean =>
      positionsOf(node)?.some((at) => signs.some((own) => agrees(own, read(node, at)))) ?? false;
    return { ...momentum, watchedAs: [...problem.invariants].find(([, node]) => holds(node))?.[0] };
  };
  // Each entry of a constraint must have the symmetry too.
  const walls = problem.constraints.map(({ value }) =>
    total(value.shape, [value], (at) => apply("sin", add(constant(1), read(value, at)))),
  );
  try {
    const candidates = candidatesOf(problem);
    const slopes = candidates.map((candidate) => gradient(graphOf(candidate), problem.variables));
    const formulas = [problem.hamiltonian!, ...walls];
    const [plain, tamed] = [formulas, formulas.map(exposed)].map((each) =>
      each.map((formula) => sampleBrackets(problem, formula, slopes)),
    ) as [Sample[][], Sample[][]];
    if (tamed.some(({ length }) => length <= slopes.length)) return undefined;
    return nullSpace(tamed.flat(), slopes.length).flatMap((vector) => {
      const weights = vector.map((weight): [number, number] | undefined =>
        Math.abs(weight) < 1e-7 ? [0, 1] : ratioOf(weight, 1e-7),
      );
      if (!weights.every((weight) => weight !== undefined)) return [];
      const vanishes = (sample: Sample): boolean => {
        const sum = (part: (value: number, size: number, weight: number) => number): number =>
          sample.reduce(
            (all, [value, size], place) => all + part(value, size, weights[place]![0] / weights[place]![1]),
            0,
          );
        return (
          Math.abs(sum((value, _, weight) => value * weight)) <=
          1e-11 * sum((_, size, weight) => size * Math.abs(weight))
        );
      };
      return [...plain, ...tamed].flat().every(vanishes) ? [watched(combination(candidates, weights))] : [];
    });
  } catch (error) {
    // A spec may hide "sum" or "dot" by a name of its own.
    if (error instanceof EvaluationTooLong || error instanceof SpecError) return undefined;
    throw error;
  }
}
