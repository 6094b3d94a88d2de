// What the exported functions of the geometry do.
import type { BlendOptions, GeometryOptions, IterationOptions } from "../api/geometry.js";
import { readCount, readNumber } from "../arguments.js";
import type { Point, StateInput } from "../declared.js";
import { normalNumbers } from "../random.js";
import { addScaled, scaleInto } from "../vectors.js";
import type { ByVariable, Moves, Placed } from "./geometry.js";
import type { Logarithm, Move } from "./manifold.js";
import { controlFor, ITERATION_KEYS, Query } from "./query.js";

export type Logarithms = ByVariable<Logarithm<never>>;

export interface Geodesics {
  readonly retractions: ByVariable<Move<never>>;
  readonly logarithms: Logarithms;
}

export function stepFrom(query: Query, moves: Moves, x: Float64Array, v: Float64Array): Float64Array {
  const y = query.blank();
  query.geometry.retract(moves, x, v, y);
  return y;
}

export function velocityTo(
  query: Query,
  logarithms: Logarithms,
  x: Float64Array,
  y: Float64Array,
  options: IterationOptions,
): Float64Array {
  const [{ geometry }, v] = [query, query.blank()];
  addScaled(v, y, -1, x);
  for (const factor of geometry.curved) {
    const control = controlFor(`The logarithm of ${factor.slot.field.name}`, options);
    geometry.close(
      factor,
      v,
      logarithms[factor.variable]!(factor.manifold as never, factor.read(x), factor.read(y), control),
    );
  }
  geometry.project(x, v);
  return query.require(
    v,
    "no geodesic was found between the points. They are in different components, or too far apart.",
  );
}

/** The weighted sum of the entries, moved onto the manifold. */
export function projectedBlend(query: Query, points: readonly Float64Array[], weights: ArrayLike<number>): Point {
  const quotient = query.geometry.factors.find(({ manifold }) => manifold.isQuotient);
  if (quotient)
    throw new RangeError(
      `A sum of entries depends on the bases of ${quotient.slot.field.name}. Leave "projected" out.`,
    );
  const total = query.blank();
  points.forEach((point, place) => addScaled(total, total, weights[place]!, point));
  query.geometry.normalize("The blend of the points", total);
  return query.result(total);
}

export function retractedPoint(
  model: Placed,
  moves: Moves,
  point: StateInput,
  tangent: StateInput,
  options?: GeometryOptions,
): Point {
  const query = new Query(model, { point, tangent }, options);
  const x = query.point("point", point);
  return query.result(stepFrom(query, moves, x, query.tangent("tangent", tangent, x)));
}

export function transportedVector(
  model: Placed,
  moves: Moves,
  point: StateInput,
  tangent: StateInput,
  vector: StateInput,
  options?: GeometryOptions,
): Point {
  const query = new Query(model, { point, tangent, vector }, options);
  const x = query.point("point", point);
  const [v, w] = [query.tangent("tangent", tangent, x), query.tangent("vector", vector, x)];
  query.geometry.transport(moves, x, v, stepFrom(query, moves, x, v), w, (name) =>
    controlFor(`The transport of ${name}`, {}),
  );
  return query.result(w);
}

export function projectedVector(
  model: Placed,
  point: StateInput,
  vector: StateInput,
  options?: GeometryOptions,
): Point {
  const query = new Query(model, { point, vector }, options);
  return query.result(query.tangent("vector", vector, query.point("point", point)));
}

export function metricProduct(
  model: Placed,
  point: StateInput,
  first: StateInput,
  second: StateInput,
  options?: GeometryOptions,
): number {
  const query = new Query(model, { point, first, second }, options);
  const x = query.point("point", point);
  return query.geometry.inner(x, query.tangent("first", first, x), query.tangent("second", second, x));
}

export function drawnPoint(model: Placed, seed: number, options?: GeometryOptions): Point {
  const query = new Query(model, {}, options);
  const x = query.blank().map(normalNumbers(readCount("seed", seed)));
  query.geometry.normalize("The random point", x, new Set(query.variables));
  return query.result(x);
}

export function logarithmBetween(
  model: Placed,
  logarithms: Logarithms,
  from: StateInput,
  to: StateInput,
  options: IterationOptions = {},
): Point {
  const query = new Query(model, { from, to }, options, ITERATION_KEYS);
  return query.result(velocityTo(query, logarithms, query.point("from", from), query.point("to", to), options));
}

export function distanceBetween(
  model: Placed,
  logarithms: Logarithms,
  from: StateInput,
  to: StateInput,
  options: IterationOptions = {},
): number {
  const query = new Query(model, { from, to }, options, ITERATION_KEYS);
  const x = query.point("from", from);
  return query.geometry.norm(x, velocityTo(query, logarithms, x, query.point("to", to), options));
}

export function pointBetween(
  model: Placed,
  geodesics: Geodesics,
  from: StateInput,
  to: StateInput,
  share: number,
  options: BlendOptions = {},
): Point {
  const query = new Query(model, { from, to }, options, [...ITERATION_KEYS, "projected"]);
  const [x, y] = [query.point("from", from), query.point("to", to)];
  readNumber("share", share);
  if (options.projected) return projectedBlend(query, [x, y], [1 - share, share]);
  const v = velocityTo(query, geodesics.logarithms, x, y, options);
  scaleInto(v, share, v);
  return query.result(stepFrom(query, geodesics, x, v));
}
