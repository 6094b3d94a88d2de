// The product of the variables' manifolds, on flat arrays that hold all the variables one after another.
import { Matrix, Pool } from "../algebra/matrix.js";
import type { Instance } from "../instance.js";
import type { Model, Slot } from "../model.js";
import { addScaled, copyInto, innerProduct, vectorNorm } from "../vectors.js";
import type { Control, Form, Layout, Manifold, Region, Retraction, Stride, Transport } from "./manifold.js";

export interface Placed extends Model {
  /** One for each variable. */
  readonly manifolds: readonly Layout[];
}

/** For each variable, an operation on its manifold; nothing where that is a plane. */
export type ByVariable<Operation> = readonly (Operation | undefined)[];

/** How a method moves. */
export interface Moves {
  readonly retractions: ByVariable<Retraction<never>>;
  /** Where there is none, a vector is projected. */
  readonly transports?: ByVariable<Transport<never>>;
}

/** One factor of the product, with its place in the flat arrays. */
export class Factor {
  readonly manifold: Manifold;
  readonly variable: number;
  readonly slot: Slot;
  private readonly pool: Pool;
  private readonly form: Form;
  private readonly region: Region;
  /** A whole variable is worked on in place, and a block of one is copied. */
  private readonly views: WeakMap<Float64Array, Matrix> | undefined;

  constructor(pool: Pool, variable: number, slot: Slot, form: Form, region: Region) {
    this.manifold = region.manifold;
    this.variable = variable;
    this.slot = slot;
    this.pool = pool;
    this.form = form;
    this.region = region;
    this.views = region.rows === form.rows && region.columns === form.columns ? new WeakMap() : undefined;
  }

  get length(): number {
    return this.region.rows * this.region.columns * this.form.width;
  }

  read(flat: Float64Array): Matrix {
    const { rows, columns } = this.region;
    if (!this.views) return this.exchange(flat, this.pool.take(rows, columns, this.form.width), false);
    let view = this.views.get(flat);
    if (!view) {
      view = new Matrix(this.pool, flat.subarray(this.slot.start, this.slot.end), rows, columns, this.form.width);
      this.views.set(flat, view);
    }
    return view;
  }

  write(flat: Float64Array, matrix: Matrix): void {
    if (!this.views) return void this.exchange(flat, matrix, true);
    const view = this.read(flat);
    if (view !== matrix) copyInto(view.entries, matrix.entries);
  }

  private exchange(flat: Float64Array, matrix: Matrix, writes: boolean): Matrix {
    const { top, left, rows, columns } = this.region;
    const { entries, width } = matrix;
    for (let i = 0, place = 0; i < rows; i++) {
      const start = this.slot.start + ((top + i) * this.form.columns + left) * width;
      for (let at = start; at < start + columns * width; at++, place++) {
        if (writes) flat[at] = entries[place]!;
        else entries[place] = flat[at]!;
      }
    }
    return matrix;
  }
}

function formOf({ field: { name, isComplex }, shape, start, end }: Slot): Form {
  const hasPairs = shape.length === 3 ? shape[2] === 2 : shape.length === 2 && isComplex;
  const [rows = 1, width] = [shape[0], hasPairs ? (2 as const) : (1 as const)];
  return { name, rows, columns: (end - start) / rows / width, width };
}

export class Geometry {
  readonly pool = new Pool();
  readonly factors: readonly Factor[];
  /** The factors that are not planes. */
  readonly curved: readonly Factor[];
  /** The number of entries in a point. */
  readonly length: number;
  readonly dimension: number;
  readonly diameter: number;
  /** Whether some factor has a metric other than that of its entries. */
  readonly hasMetric: boolean;
  private readonly lowered: Float64Array;
  private readonly stride = {} as Stride<never>;

  constructor({ manifolds }: Placed, { variables, sizes }: Pick<Instance, "variables" | "sizes">) {
    this.factors = variables.flatMap((slot, variable) => {
      const form = formOf(slot);
      return manifolds[variable]!(form, sizes).map((region) => new Factor(this.pool, variable, slot, form, region));
    });
    const total = (measure: (factor: Factor) => number): number =>
      this.factors.reduce((sum, factor) => sum + measure(factor), 0);
    this.length = variables[variables.length - 1]!.end;
    const free = this.length - total(({ length }) => length);
    this.curved = this.factors.filter(({ manifold }) => !manifold.isLinear);
    this.dimension = free + total(({ manifold }) => manifold.dimension);
    this.diameter = free > 0 ? Infinity : Math.sqrt(total(({ manifold }) => manifold.diameter ** 2));
    this.hasMetric = this.factors.some(({ manifold }) => manifold.metric);
    this.lowered = new Float64Array(this.hasMetric ? this.length : 0);
  }

  /** Moves x onto the manifolds, or throws. The variables in `drawn` hold random normal entries. */
  normalize(label: string, x: Float64Array, drawn?: ReadonlySet<Slot>): void {
    for (const factor of this.factors) {
      const point = factor.read(x);
      if (drawn?.has(factor.slot)) factor.manifold.draw?.(point);
      const fault = factor.manifold.normalize(point);
      if (fault) throw new RangeError(`${label}.${factor.slot.field.name} ${fault}`);
      this.close(factor, x, point);
    }
  }

  /** Stores a factor's result, and takes back the matrices that were lent for it. */
  close(factor: Factor, flat: Float64Array, result: Matrix): void {
    factor.write(flat, result);
    this.pool.release(0);
  }

  project(x: Float64Array, v: Float64Array): void {
    for (const factor of this.factors) {
      const vector = factor.read(v);
      factor.manifold.project(factor.read(x), vector);
      this.close(factor, v, vector);
    }
  }

  /** Overwrites a Euclidean gradient with the Riemannian one. */
  raise(x: Float64Array, v: Float64Array): void {
    for (const factor of this.factors) {
      const vector = factor.read(v);
      if (factor.manifold.metric) factor.manifold.metric.raise(factor.read(x), vector);
      else factor.manifold.project(factor.read(x), vector);
      this.close(factor, v, vector);
    }
  }

  /** Overwrites v with the entries whose plain product with a tangent u is the metric's product of u and v. */
  lower(x: Float64Array, v: Float64Array): void {
    for (const factor of this.factors) {
      if (!factor.manifold.metric) continue;
      const vector = factor.read(v);
      factor.manifold.metric.lower(factor.read(x), vector);
      this.close(factor, v, vector);
    }
  }

  inner(x: Float64Array, u: Float64Array, v: Float64Array): number {
    if (!this.hasMetric) return innerProduct(u, v);
    copyInto(this.lowered, v);
    this.lower(x, this.lowered);
    return innerProduct(u, this.lowered);
  }

  norm(x: Float64Array, v: Float64Array): number {
    return this.hasMetric ? Math.sqrt(Math.abs(this.inner(x, v, v))) : vectorNorm(v);
  }

  /** Overwrites a Euclidean Hessian product with v with the Riemannian one. */
  bend(x: Float64Array, euclideanGradient: Float64Array, v: Float64Array, product: Float64Array): void {
    for (const factor of this.curved) {
      const result = factor.read(product);
      factor.manifold.addCurvature?.(factor.read(x), factor.read(euclideanGradient), factor.read(v), result);
      this.close(factor, product, result);
    }
    this.raise(x, product);
  }

  /** y is where the step v from x leads. `w` becomes the change of y when v changes by w. */
  retract({ retractions }: Moves, x: Float64Array, v: Float64Array, y: Float64Array, w?: Float64Array): void {
    addScaled(y, x, 1, v);
    for (const factor of this.curved) {
      const change = w && factor.read(w);
      const end = retractions[factor.variable]!(factor.manifold as never, factor.read(x), factor.read(v), change);
      if (change) factor.write(w, change);
      this.close(factor, y, end);
    }
  }

  /** Takes w from x to y, the end of the step v. */
  transport(
    moves: Moves,
    x: Float64Array,
    v: Float64Array,
    y: Float64Array,
    w: Float64Array,
    control?: (name: string) => Control,
  ): void {
    const { stride } = this;
    for (const factor of this.curved) {
      const transport = moves.transports?.[factor.variable];
      stride.y = factor.read(y);
      let moved = factor.read(w);
      if (transport) {
        stride.manifold = factor.manifold as never;
        stride.retraction = moves.retractions[factor.variable]!;
        stride.x = factor.read(x);
        stride.v = factor.read(v);
        stride.continues = control?.(factor.slot.field.name);
        moved = transport(stride, moved);
      }
      factor.manifold.project(stride.y, moved);
      this.close(factor, w, moved);
    }
  }

  /** About how far it makes sense to move from x: the diameters, or where there are none the size of x. */
  reach(x: Float64Array): number {
    if (this.curved.length === 0) return vectorNorm(x);
    let squares = innerProduct(x, x);
    let own = 0;
    for (const factor of this.curved) {
      const { manifold } = factor;
      const point = factor.read(x);
      squares -= innerProduct(point.entries, point.entries);
      own += (manifold.diameter < Infinity ? manifold.diameter : 4 * (manifold.scaleAt?.(point) ?? 1)) ** 2;
      this.pool.release(0);
    }
    return Math.sqrt(own + (squares > 1e-12 * innerProduct(x, x) ? squares : 0));
  }
}
