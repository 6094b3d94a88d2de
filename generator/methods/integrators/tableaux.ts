// Butcher's tableaux: those built in, those of a spec, and what follows from their coefficients.
import { z } from "zod";
import type { Tableau } from "../../../templates/runtime/integrators/runge-kutta.js";
import type { Entry } from "../../spec/document.js";
import type { MethodRequest } from "../../spec/problem.js";
import { entry } from "../../spec/schema.js";
import { list, type Entries } from "../code.js";
import { areClose, COEFFICIENT_ROUNDING, readNumbers, requireUnitSum, totalOf } from "./numbers.js";

/** There are 7,813 rooted trees up to this order. */
export const HIGHEST_TREE = 12;
const MOST_STAGES = 64;

/** Short rows, and rows that are missing at the top, are filled with zeros. */
export function tableauOf(given: readonly (readonly number[])[], b: readonly number[]): Tableau {
  const rows = given.length < b.length ? [[], ...given] : given;
  return { a: rows.flatMap((row) => b.map((_, j) => row[j] ?? 0)), b, c: rows.map(totalOf) };
}

/** By order from 1: Euler's, Runge's and Kutta's, and for orders 5 and 6 Butcher's. */
// prettier-ignore
export const EXPLICIT_TABLEAUX: readonly Tableau[] = [
  tableauOf([], [1]),
  tableauOf([[1 / 2]], [0, 1]),
  tableauOf([[1 / 2], [-1, 2]], [1 / 6, 2 / 3, 1 / 6]),
  tableauOf([[1 / 2], [0, 1 / 2], [0, 0, 1]], [1 / 6, 1 / 3, 1 / 3, 1 / 6]),
  tableauOf(
    [[1 / 4], [1 / 8, 1 / 8], [0, -1 / 2, 1], [3 / 16, 0, 0, 9 / 16], [-3 / 7, 2 / 7, 12 / 7, -12 / 7, 8 / 7]],
    [7 / 90, 0, 32 / 90, 12 / 90, 32 / 90, 7 / 90],
  ),
  tableauOf(
    [
      [1 / 3], [0, 2 / 3], [1 / 12, 1 / 3, -1 / 12], [-1 / 16, 9 / 8, -3 / 16, -3 / 8],
      [0, 9 / 8, -3 / 8, -3 / 4, 1 / 2], [9 / 44, -9 / 11, 63 / 44, 18 / 11, 0, -16 / 11],
    ],
    [11 / 120, 0, 27 / 40, 27 / 40, -4 / 15, -4 / 15, 11 / 120],
  ),
];

export function isImplicit({ a, b }: Tableau): boolean {
  return a.some((value, at) => value !== 0 && at % b.length >= Math.floor(at / b.length));
}

/** Its coefficients as code. */
export function tableauEntries(tableau: Tableau): Entries {
  return Object.fromEntries(Object.entries(tableau).map(([key, values]: [string, number[]]) => [key, list(values)]));
}

export function adjointTableau({ a, b, c }: Tableau): Tableau {
  return { a: a.map((value, at) => b[at % b.length]! - value), b, c: c.map((node) => 1 - node) };
}

interface Tree {
  readonly order: number;
  /** The product of the densities of the root's subtrees, and the place of the last of these among all trees. */
  readonly density: number;
  readonly last: number;
  /** The elementary weight at each stage, and the same from the coefficients' magnitudes. */
  readonly weights: readonly (readonly number[])[];
}

/** The highest order up to which b.weights = 1/density for every rooted tree. */
export function orderOf({ a, b }: Tableau): number {
  const sides = [(value: number): number => value, Math.abs];
  const against = (row: readonly number[], weights: readonly number[], side: number): number =>
    totalOf(row.map((value, j) => sides[side]!(value) * weights[j]!));
  const rows = b.map((_, i) => a.slice(i * b.length, (i + 1) * b.length));
  const trees: Tree[] = [{ order: 1, density: 1, last: 0, weights: sides.map(() => b.map(() => 1)) }];
  for (let order = 2; order <= HIGHEST_TREE; order++) {
    const smaller = [...trees];
    for (const [place, branch] of smaller.entries()) {
      const factors = branch.weights.map((own, side) => rows.map((row) => against(row, own, side)));
      // Branches join a root in the order of their places, so that each tree arises once.
      for (const stem of smaller.filter((each) => each.order + branch.order === order && each.last <= place)) {
        const weights = stem.weights.map((own, side) => own.map((value, i) => value * factors[side]![i]!));
        const density = stem.density * branch.density * branch.order;
        const miss = against(b, weights[0]!, 0) - 1 / (order * density);
        if (!(Math.abs(miss) <= COEFFICIENT_ROUNDING * against(b, weights[1]!, 1))) return order - 1;
        trees.push({ order, density, last: place, weights });
      }
    }
  }
  return HIGHEST_TREE;
}

/** b[i]*a[i, j] + b[j]*a[j, i] = b[i]*b[j] */
export function isSymplectic({ a, b }: Tableau): boolean {
  const n = b.length;
  return b.every((own, i) => b.every((other, j) => areClose(own * a[i * n + j]! + other * a[j * n + i]!, own * other)));
}

/** Whether it is its own adjoint, with the stages in the reverse order of their nodes. */
export function isSymmetric({ a, b, c }: Tableau): boolean {
  const n = b.length;
  const sorted = [...b.keys()].sort((i, j) => (areClose(c[i]!, c[j]!) ? 0 : c[i]! - c[j]!));
  const mirror = (i: number): number => sorted[n - 1 - sorted.indexOf(i)]!;
  return b.every((_, i) => b.every((weight, j) => areClose(a[i * n + j]! + a[mirror(i) * n + mirror(j)]!, weight)));
}

export const TABLEAU_OPTIONS = z.object({ a: entry, b: entry, c: entry });

/** Undefined if the options give none. */
export function readTableau(request: MethodRequest, given: z.output<typeof TABLEAU_OPTIONS>): Tableau | undefined {
  const [some] = [given.a, given.b, given.c].filter((each): each is Entry => each !== undefined);
  if (!some) return undefined;
  if (!given.a || !given.b) throw some.key!.error('A tableau needs both "a" and "b".', "Add the other.");
  const [rows, b] = [given.a.list().map((row) => readNumbers(request, row)), readNumbers(request, given.b)];
  requireUnitSum(given.b, b);
  if (b.length > MOST_STAGES) throw given.b.error(`This is past the limit of ${MOST_STAGES} stages.`, "Use fewer.");
  const isTriangle = rows.every((row, i) => row.length <= i + 1);
  if (rows.length !== b.length && !(rows.length === b.length - 1 && isTriangle))
    throw given.a.error(`"a" has ${rows.length} rows, and "b" has ${b.length} stages.`, "Give a row for each stage.");
  const long = rows.findIndex((row) => row.length > b.length);
  if (long >= 0) throw given.a.list()[long]!.error('This row is longer than "b".', "Give an entry for each stage.");
  const tableau = tableauOf(rows, b);
  const nodes = given.c && readNumbers(request, given.c);
  if (nodes && (nodes.length !== b.length || nodes.some((node, i) => !areClose(node, tableau.c[i]!))))
    throw given.c!.error(`The rows of "a" add up to [${tableau.c.join(", ")}].`, 'Correct them, or leave "c" out.');
  return tableau;
}
