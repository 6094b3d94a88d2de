// Matrix groups that move the state. An element of their algebra is a flat array, with a block for each variable.
import { Matrix, Pool } from "../algebra/matrix.js";
import { addProduct } from "../algebra/products.js";
import type { Frame } from "../integrators/frame.js";
import type { Kernel } from "../model.js";

/**
 * A generator A is added to a variable Y, or makes A*Y, or that with all of Y as one column, or A*Y - Y*A. An affine one
 * moves the whole state as one column, with a 1 below it.
 */
export type OrbitKind = "shift" | "product" | "column" | "conjugation" | "affine";

/** Writes how the group's element at `x` changes `y`. */
export type GroupMap = (change: Matrix, x: Matrix, y: Matrix, isConjugation: boolean) => void;

export interface Generators {
  /** Writes them to `values`, at the workspace's point and time. */
  readonly kernel: Kernel;
  readonly values: Float64Array;
  readonly kinds: readonly OrbitKind[];
  readonly map: GroupMap;
}

export interface AlgebraElement {
  readonly entries: Float64Array;
  /** One for each variable that is not merely shifted. */
  readonly blocks: readonly Matrix[];
}

interface Orbit {
  readonly kind: OrbitKind;
  /** Its entries in the point. */
  readonly first: number;
  readonly count: number;
  /** Its block in an element. */
  readonly start: number;
  readonly end: number;
  readonly value: Matrix;
  readonly change: Matrix;
}

export class Action {
  readonly members: readonly Orbit[];
  /** What the latest `move` does to the point. */
  readonly change: Float64Array;
  readonly pool = new Pool();
  private readonly frame: Frame;
  private readonly generators: Generators;

  constructor(frame: Frame, generators: Generators) {
    this.frame = frame;
    this.generators = generators;
    this.change = frame.point.slice();
    let end = 0;
    this.members = generators.kinds.map((kind, place) => {
      const { start: first, end: last, shape } = frame.variables[place]!;
      const [start, count] = [end, kind === "affine" ? frame.point.length : last - first];
      const isMatrix = kind === "product" || kind === "conjugation";
      const [rows, columns] = isMatrix ? [shape[0]!, count / shape[0]!] : [count + Number(kind === "affine"), 1];
      const [value, change] = [1, 0].map(
        (filling) => new Matrix(this.pool, new Float64Array(rows * columns).fill(filling), rows, columns, 1),
      );
      end += kind === "shift" ? count : rows * rows;
      return { kind, first, count, start, end, value: value!, change: change! };
    });
  }

  element(): AlgebraElement {
    const entries = new Float64Array(this.generators.values.length);
    const blocks = this.members
      .filter(({ kind }) => kind !== "shift")
      .map(({ start, end, value: { rows } }) => new Matrix(this.pool, entries.subarray(start, end), rows, rows, 1));
    return { entries, blocks };
  }

  /** The generators times the step. */
  evaluate({ entries }: AlgebraElement): void {
    const { w } = this.frame;
    const { values } = this.generators;
    this.generators.kernel(w);
    for (let i = 0; i < values.length; i++) entries[i] = w.clock[1]! * values[i]!;
  }

  /** Ends a step. The rounding of one element, used again and again, would add up to a drift off the manifolds. */
  polish(): void {
    this.frame.confinement?.restore();
  }

  /** Sets `change` for a move of `origin`, and the point to where that ends. */
  move({ entries, blocks }: AlgebraElement, origin: Float64Array): void {
    const { change, members } = this;
    for (let place = 0, block = 0; place < members.length; place++) {
      const { kind, first, count, start, value, change: own } = members[place]!;
      if (kind === "shift") {
        for (let i = 0; i < count; i++) change[first + i] = entries[start + i]!;
        continue;
      }
      for (let i = 0; i < count; i++) value.entries[i] = origin[first + i]!;
      this.generators.map(own, blocks[block++]!, value, kind === "conjugation");
      this.pool.release(0);
      for (let i = 0; i < count; i++) change[first + i] = own.entries[i]!;
    }
    for (let i = 0; i < change.length; i++) this.frame.point[i] = origin[i]! + change[i]!;
  }
}

/** The sum of weights[from + j]*elements[j] over j < count. */
export function combineElements(
  { entries }: AlgebraElement,
  elements: readonly AlgebraElement[],
  weights: Float64Array,
  from: number,
  count: number,
): void {
  for (let i = 0; i < entries.length; i++) {
    let total = 0;
    for (let j = 0; j < count; j++) total += weights[from + j]! * elements[j]!.entries[i]!;
    entries[i] = total;
  }
}

/** Up to this order, plain loops beat the blocked product. */
const SMALL_ORDER = 6;

/** target = x*y, less y*x if `commutes`. */
export function actInto(target: Matrix, x: Matrix, y: Matrix, commutes: boolean): void {
  const { rows, columns, entries } = y;
  if (rows > SMALL_ORDER) {
    target.entries.fill(0);
    addProduct(target, 1, x, y);
    if (commutes) addProduct(target, -1, y, x);
    return;
  }
  const factors = x.entries;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      let total = 0;
      for (let k = 0; k < rows; k++) total += factors[i * rows + k]! * entries[k * columns + j]!;
      if (commutes) for (let k = 0; k < rows; k++) total -= entries[i * rows + k]! * factors[k * rows + j]!;
      target.entries[i * columns + j] = total;
    }
  }
}

/** a*b - b*a. For shifts that is zero, so the target must be an element that holds nothing else. */
export function bracketInto(target: AlgebraElement, a: AlgebraElement, b: AlgebraElement): void {
  for (let block = 0; block < target.blocks.length; block++)
    actInto(target.blocks[block]!, a.blocks[block]!, b.blocks[block]!, true);
}
