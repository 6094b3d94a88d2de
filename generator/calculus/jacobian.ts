// The Jacobian of a tuple by a tuple of the same shapes, and linear systems with it, in the cheapest form that it has.
import { addAll, divide, multiply, subtract } from "../graph/arithmetic.js";
import { entrywise, read, tabulate, tabulateTerms, total } from "../graph/arrays.js";
import { compare, indicator } from "../graph/conditions.js";
import { inverseOf } from "../graph/implicit.js";
import { entriesOf, unitAt } from "../graph/linear.js";
import { matrixProduct } from "../graph/matrices.js";
import { constant, isConstant, ONE, reachable, ZERO, type Node } from "../graph/node.js";
import { pairUp, replace } from "../graph/rewrite.js";
import {
  flatten,
  lengthOf,
  outerIndex,
  placeholders,
  stackAlong,
  unflatten,
  zipEntries,
  type Tuple,
} from "../graph/tuples.js";
import { directionalDerivatives } from "./forward.js";
import { holdsAtSamples, isSingularMatrix } from "./sample.js";

/** Up to this many unknowns, elimination is written out. */
const MOST_ELIMINATED = 12;

interface Elimination {
  /** The rows in the order of their pivots. Each holds its multipliers before its pivot. */
  readonly rows: readonly { readonly own: number; readonly entries: Node[] }[];
}

function eliminate(matrix: readonly Node[][]): Elimination {
  const rows = matrix.map((entries, own) => ({ own, entries: [...entries] }));
  rows.forEach((_, k) => {
    const pivot = Math.max(
      rows.findIndex(({ entries }, place) => place >= k && !holdsAtSamples(entries[k]!, ([entry]) => entry === 0)),
      k,
    );
    [rows[k], rows[pivot]] = [rows[pivot]!, rows[k]!];
    const top = rows[k]!.entries;
    for (const { entries } of rows.slice(k + 1)) {
      entries[k] = multiply(entries[k]!, divide(ONE, top[k]!));
      for (let j = k + 1; j < rows.length; j++) entries[j] = subtract(entries[j]!, multiply(entries[k]!, top[j]!));
    }
  });
  return { rows };
}

function backSubstitute({ rows }: Elimination, right: readonly Node[]): Node[] {
  const x: Node[] = [];
  const less = (value: Node, entries: readonly Node[], from: number, to: number): Node =>
    subtract(value, addAll(entries.slice(from, to).map((entry, j) => multiply(entry, x[from + j]!))));
  rows.forEach(({ own, entries }, k) => (x[k] = less(right[own]!, entries, 0, k)));
  for (let k = rows.length - 1; k >= 0; k--) {
    x[k] = multiply(less(x[k]!, rows[k]!.entries, k + 1, rows.length), divide(ONE, rows[k]!.entries[k]!));
  }
  return x;
}

export class Jacobian {
  private readonly values: Tuple;
  private readonly variables: Tuple;
  /** Set if each value depends on its own variable alone. */
  readonly diagonal: Tuple | undefined;
  private readonly elimination: Elimination | undefined;

  constructor(values: Tuple, variables: Tuple) {
    this.values = values;
    this.variables = variables;
    this.diagonal = this.findDiagonal();
    const count = lengthOf(variables);
    if (this.diagonal || !isConstant(count) || count.value > MOST_ELIMINATED) return;
    const columns = Array.from({ length: count.value }, (_, j) => entriesOf(this.column(constant(j))));
    this.elimination = eliminate(columns.map((_, i) => columns.map((column) => column[i]!)));
  }

  times(direction: Tuple): Node[] {
    return directionalDerivatives(this.values, pairUp(this.variables, direction));
  }

  private column(j: Node): Node[] {
    return this.times(unitAt(this.variables, j));
  }

  private findDiagonal(): Tuple | undefined {
    const probes = placeholders("probe", this.variables);
    const products = this.times(probes);
    const isOwn = products.every((product, place) =>
      tabulateTerms(product.shape, [], (at) => read(product, at)).every(({ value, position }) => {
        const own = read(probes[place]!, position);
        // Inside a loop or an array, the same read would stand for other entries.
        const outside = reachable([value], (node) => node !== own && node.op !== "sum" && node.op !== "array");
        const inside = reachable(outside.filter(({ op }) => op === "sum" || op === "array"));
        return ![...outside.filter((node) => node !== own), ...inside].some((node) => probes.includes(node));
      }),
    );
    return isOwn
      ? replace(
          products,
          pairUp(
            probes,
            probes.map(({ shape }) => tabulate(shape, [], () => ONE)),
          ),
        )
      : undefined;
  }

  /** Its transpose, as a dense matrix. */
  private get transposed(): Node {
    const j = outerIndex(lengthOf(this.variables));
    return stackAlong(j, flatten(this.column(j)));
  }

  diagonalEntries(): Tuple {
    const j = outerIndex(lengthOf(this.variables));
    const entries = this.diagonal ? undefined : stackAlong(j, read(flatten(this.column(j)), [j]));
    return this.diagonal ?? unflatten(this.variables, [], (place) => read(entries!, [place]));
  }

  solve(right: Tuple): Node[] {
    if (this.diagonal)
      return zipEntries([right, this.diagonal], (entry, pivot) =>
        multiply(entry, pivot === ONE ? ONE : divide(ONE, pivot)),
      );
    const entries = this.elimination && backSubstitute(this.elimination, entriesOf(right));
    if (!entries) {
      const solution = matrixProduct(flatten(right), inverseOf(this.transposed));
      return unflatten(this.variables, [solution], (place) => read(solution, [place]));
    }
    const solution = flatten(entries);
    return unflatten(this.variables, [solution], (place) => read(solution, [place]));
  }

  /** Whether it is singular everywhere. */
  isDegenerate(): boolean {
    if (this.diagonal) return holdsAtSamples(flatten(this.diagonal), (entries) => entries.includes(0));
    return holdsAtSamples(this.transposed, isSingularMatrix);
  }

  /** The number of negative pivots, which changes where it passes through a singular matrix. Undefined if it is large. */
  inertia(): Node | undefined {
    const pivots = this.diagonal ?? this.elimination?.rows.map(({ entries }, k) => entries[k]!);
    const negatives = pivots?.map((part) => entrywise([part], (pivot) => indicator(compare("less", pivot, ZERO))));
    return negatives && addAll(negatives.map((part) => total(part.shape, [part], (at) => read(part, at))));
  }
}
