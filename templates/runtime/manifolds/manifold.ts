import type { Matrix, Width } from "../algebra/matrix.js";

/** The matrix that holds a point. A vector is one column. */
export interface Form {
  /** The variable's, for messages. */
  readonly name: string;
  readonly rows: number;
  readonly columns: number;
  readonly width: Width;
}

/**
 * What every solver needs of a manifold. Points and tangent vectors are matrices of one form. What only some need, such
 * as retractions and geodesics, are functions of their own, so that a module holds just those that it uses.
 */
export interface Manifold {
  readonly dimension: number;
  /** The longest step that makes sense. */
  readonly diameter: number;
  /** Set if it is a plane, on which steps are simply added. */
  readonly isLinear?: boolean;
  /** Set if many matrices stand for one point. */
  readonly isQuotient?: boolean;
  /** For a quotient: of the matrices that stand for y, the nearest to x. Given a vector v at y, what that becomes there. */
  readonly align?: (x: Matrix, y: Matrix, v?: Matrix) => Matrix;
  /** A length over which it is nearly flat. Absent: 1. */
  scaleAt?(x: Matrix): number;
  /** Moves x onto the manifold, or says what keeps it off. */
  normalize(x: Matrix): string | undefined;
  /** Turns random normal entries into something that `normalize` accepts. */
  draw?(x: Matrix): void;
  /** Suits a drawn point to the data. `evaluate` returns the cost at x, and writes its Euclidean gradient. */
  readonly suit?: (x: Matrix, gradient: Matrix, evaluate: () => number) => void;
  /** Moves x to the other component, if there are two. No step leads from one to the other. */
  readonly reflect?: ((x: Matrix) => void) | undefined;
  /** Projects v on the tangent space at x. */
  project(x: Matrix, v: Matrix): void;
  /** Takes from a gradient what only presses x against a boundary that it has reached. */
  relieve?(x: Matrix, gradient: Matrix): void;
  /** Absent where it is that of the entries. */
  readonly metric?: Metric | undefined;
  /** Adds the manifold's curvature to a Euclidean Hessian product with v, which `raise` then makes the Riemannian one. */
  addCurvature?(x: Matrix, euclideanGradient: Matrix, v: Matrix, product: Matrix): void;
}

export interface Metric {
  /** Overwrites v with the entries whose plain product with a tangent u is the metric's product of u and v. */
  lower(x: Matrix, v: Matrix): void;
  /** The inverse: overwrites a Euclidean gradient with the Riemannian one. */
  raise(x: Matrix, v: Matrix): void;
  /** Scales random entries to the manifold's own lengths at x, where those differ much from the entries'. */
  stretch?(x: Matrix, v: Matrix): void;
  /** Set if it only weights the entries, so that each can be judged alone. */
  readonly isDiagonal?: boolean;
}

/** A block of a variable that lies on a manifold. Entries outside all blocks are free. */
export interface Region {
  readonly manifold: Manifold;
  readonly top: number;
  readonly left: number;
  readonly rows: number;
  readonly columns: number;
}

export type Layout = (form: Form, sizes: readonly number[]) => Region[];

export function euclidean(): Region[] {
  return [];
}

export function wholly(make: (form: Form, sizes: readonly number[]) => Manifold): Layout {
  return (form, sizes) => [{ ...form, manifold: make(form, sizes), top: 0, left: 0 }];
}

/** The point that a step v from x reaches. */
export type Move<On = Manifold> = (manifold: On, x: Matrix, v: Matrix) => Matrix;

/** A move that also overwrites w, if that is given, with the change of its result when v changes by w. */
export type Retraction<On = Manifold> = (manifold: On, x: Matrix, v: Matrix, w?: Matrix) => Matrix;

/** A step that a retraction took. */
export interface Stride<On = Manifold> {
  manifold: On;
  retraction(manifold: On, x: Matrix, v: Matrix, w?: Matrix): Matrix;
  x: Matrix;
  v: Matrix;
  y: Matrix;
  /** For a transport that iterates. Absent where a rough one serves, as in a solver. */
  continues: Control | undefined;
}

/** Takes a tangent vector at x to one at y, or to something whose projection is that. */
export type Transport<On = Manifold> = (stride: Stride<On>, w: Matrix) => Matrix;

/** Parallel transport of w along the geodesic from x with the velocity v. */
export type Carry<On = Manifold> = (manifold: On, x: Matrix, v: Matrix, w: Matrix) => Matrix;

/** Whether an iteration goes on after this many rounds, with this residual. It throws if they are too many. */
export type Control = (rounds: number, residual: number) => boolean;

/** The velocity of the geodesic from x that reaches y at time 1. NaN if there is none. */
export type Logarithm<On = Manifold> = (manifold: On, x: Matrix, y: Matrix, continues: Control) => Matrix;
