// A square sparse matrix that is known only by its products with vectors. For a chain or a tree, all work is in
// proportion to its order, but for a logarithmic factor while the pattern is found.

/** Writes the matrix times `probe` to `response`. */
export interface Operator {
  readonly probe: Float64Array;
  readonly response: Float64Array;
  apply(): void;
}

/** Colours for the columns, such that no row has two entries of one colour. */
function colourColumns(rows: readonly (readonly number[])[], count: number): { colours: Int32Array; used: number } {
  const holders = Array.from({ length: count }, (): number[] => []);
  rows.forEach((columns, row) => columns.forEach((column) => holders[column]!.push(row)));
  const [colours, barred] = [new Int32Array(count).fill(-1), new Int32Array(count + 1).fill(-1)];
  const isDense = rows.some((columns) => columns.length === count);
  let used = 0;
  for (let column = 0; column < count; column++) {
    let colour = isDense ? column : 0;
    for (const row of isDense ? [] : holders[column]!)
      for (const other of rows[row]!) barred[colours[other]! + 1] = column;
    while (barred[colour + 1] === column) colour++;
    colours[column] = colour;
    used = Math.max(used, colour + 1);
  }
  return { colours, used };
}

/** The columns of each row, by where NaN spreads. Blocks of columns are halved, and those that share no row go together. */
function findPattern(operator: Operator): number[][] {
  const { probe, response } = operator;
  let rows = Array.from(probe, () => [0]);
  for (let level = Math.ceil(Math.log2(probe.length)); level > 0; level--) {
    const { colours, used } = colourColumns(rows, ((probe.length - 1) >> level) + 1);
    const finer = rows.map((): number[] => []);
    for (let group = 0; group < 2 * used; group++) {
      const [colour, half] = [group >> 1, group & 1];
      for (let j = 0; j < probe.length; j++)
        probe[j] = colours[j >> level] === colour && ((j >> (level - 1)) & 1) === half ? NaN : 0;
      operator.apply();
      rows.forEach((blocks, row) => {
        const block = Number.isNaN(response[row]) ? blocks.find((each) => colours[each] === colour) : undefined;
        if (block !== undefined && (2 * block + half) << (level - 1) < probe.length) finer[row]!.push(2 * block + half);
      });
    }
    rows = finer;
  }
  return rows;
}

/** Eliminates a row of least degree each time. Gives the order, and each row's neighbours once the fill is in. */
function eliminationOrder(pattern: readonly (readonly number[])[]): { order: number[]; filled: number[][] } {
  const neighbours = pattern.map(() => new Set<number>());
  pattern.forEach((columns, i) => columns.forEach((j) => j !== i && (neighbours[i]!.add(j), neighbours[j]!.add(i))));
  const [order, filled]: [number[], number[][]] = [[], pattern.map((_, i) => [i])];
  const [byDegree, isDone] = [pattern.map((): number[] => []), new Uint8Array(pattern.length)];
  for (let i = pattern.length - 1; i >= 0; i--) byDegree[neighbours[i]!.size]!.push(i);
  for (let degree = 0, isFull = false; order.length < pattern.length;) {
    const row = byDegree[degree]!.pop();
    if (row === undefined) degree++;
    if (row === undefined || isDone[row] || neighbours[row]!.size !== degree) continue;
    const own = [...neighbours[row]!];
    for (const other of own) {
      filled[row]!.push(other);
      filled[other]!.push(row);
      neighbours[other]!.delete(row);
      if (!isFull) for (const third of own) if (third !== other) neighbours[other]!.add(third);
      byDegree[neighbours[other]!.size]!.push(other);
    }
    isDone[row] = 1;
    order.push(row);
    isFull ||= order.length + own.length === pattern.length;
    degree = Math.max(degree - 1, 0);
  }
  return { order, filled };
}

/** A pivot below this share of its diagonal entry marks a row that depends on those before it. */
const LEAST_PIVOT = 1e-12;

/** LU factors with no pivoting, for a matrix near a definite one. A dependent row is left out of the solution. */
export class SparseFactors {
  /** The first row that was left out, or -1. */
  dependent = -1;
  private readonly operator: Operator;
  private readonly order: Int32Array;
  /** For each row in that order: where its entries begin, and where its diagonal is. That holds the pivot's inverse. */
  private readonly starts: Int32Array;
  private readonly diagonals: Int32Array;
  private readonly columns: Int32Array;
  private readonly entries: Float64Array;
  private readonly work: Float64Array;
  private readonly colours: Int32Array;
  /** For each colour: the rows of its product and their places among the entries, in pairs. */
  private readonly harvests: readonly Int32Array[];

  constructor(operator: Operator) {
    const pattern = findPattern(operator);
    const { order, filled } = eliminationOrder(pattern);
    const { colours, used } = colourColumns(pattern, pattern.length);
    const rank = new Int32Array(order.length);
    order.forEach((row, place) => (rank[row] = place));
    const harvests = Array.from({ length: used }, (): number[] => []);
    const columns: number[] = [];
    this.starts = new Int32Array(order.length + 1);
    this.diagonals = rank.slice();
    const places = rank.slice();
    order.forEach((row, place) => {
      for (const column of filled[row]!.sort((a, b) => rank[a]! - rank[b]!)) places[column] = columns.push(column) - 1;
      for (const column of pattern[row]!) harvests[colours[column]!]!.push(row, places[column]!);
      this.diagonals[place] = places[row]!;
      this.starts[place + 1] = columns.length;
    });
    this.operator = operator;
    this.order = Int32Array.from(order);
    this.columns = Int32Array.from(columns, (column) => rank[column]!);
    this.entries = new Float64Array(columns.length);
    this.work = new Float64Array(order.length);
    this.colours = colours;
    this.harvests = harvests.map((pairs) => Int32Array.from(pairs));
  }

  /** Takes one product for each colour. It overwrites the operator's arrays. */
  factor(): void {
    const { operator, colours, harvests, entries, starts, diagonals, columns, work } = this;
    const { probe, response } = operator;
    for (let at = 0; at < entries.length; at++) entries[at] = 0;
    for (let colour = 0; colour < harvests.length; colour++) {
      for (let j = 0; j < probe.length; j++) probe[j] = colours[j] === colour ? 1 : 0;
      operator.apply();
      const pairs = harvests[colour]!;
      for (let at = 0; at < pairs.length; at += 2) entries[pairs[at + 1]!] = response[pairs[at]!]!;
    }
    this.dependent = -1;
    for (let i = 0; i < work.length; i++) {
      for (let at = starts[i]!; at < starts[i + 1]!; at++) work[columns[at]!] = entries[at]!;
      for (let at = starts[i]!; at < diagonals[i]!; at++) {
        const k = columns[at]!;
        const multiplier = (work[k]! *= entries[diagonals[k]!]!);
        for (let up = diagonals[k]! + 1; up < starts[k + 1]!; up++) work[columns[up]!]! -= multiplier * entries[up]!;
      }
      const isDependent = Math.abs(work[i]!) <= LEAST_PIVOT * Math.abs(entries[diagonals[i]!]!);
      if (isDependent && this.dependent < 0) this.dependent = this.order[i]!;
      work[i] = isDependent ? 0 : 1 / work[i]!;
      for (let at = starts[i]!; at < starts[i + 1]!; at++) entries[at] = work[columns[at]!]!;
    }
  }

  /** `solution` may be `right`. */
  solve(right: Float64Array, solution: Float64Array): void {
    const { order, entries, starts, diagonals, columns, work } = this;
    for (let i = 0; i < work.length; i++) {
      let entry = right[order[i]!]!;
      for (let at = starts[i]!; at < diagonals[i]!; at++) entry -= entries[at]! * work[columns[at]!]!;
      work[i] = entry;
    }
    for (let i = work.length - 1; i >= 0; i--) {
      let entry = work[i]!;
      for (let at = diagonals[i]! + 1; at < starts[i + 1]!; at++) entry -= entries[at]! * work[columns[at]!]!;
      solution[order[i]!] = work[i] = entry * entries[diagonals[i]!]!;
    }
  }
}
