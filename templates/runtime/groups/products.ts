// Steps that are products of exponentials of the generators at their stages.
import { Matrix, Pool, zeroMatrix } from "../algebra/matrix.js";
import { addProduct, adjointTimes } from "../algebra/products.js";
import { orthonormalizeNear } from "../constrained/orthonormal.js";
import type { Frame } from "../integrators/frame.js";
import { oneByOne, type Cause, type Stepper } from "../integrators/stepper.js";
import { grassmannExponential } from "../manifolds/grassmann.js";
import type { Move } from "../manifolds/manifold.js";
import { grassmannPolynomial } from "../manifolds/polynomials.js";
import type { Kernel } from "../model.js";
import { addCompensated, copyInto } from "../vectors.js";
import { combineElements, type Action } from "./action.js";

/** Each makes a new point. The start is point 0. */
export interface ExponentialFactor {
  readonly from: number;
  /** Of the generators that are known so far. */
  readonly weights: readonly number[];
  /** Set if the new point is a stage: its share of the step. */
  readonly node?: number;
}

export interface Exponentials {
  /** Keeps the generator at the workspace's point and time. */
  record(stage: number): void;
  /** Sets the point to `origin` moved by a sum of the generators, and returns the change. */
  move(weights: Float64Array, origin: Float64Array): Float64Array;
  polish?(): void;
}

export function groupExponentials(action: Action, stages: number): Exponentials {
  const [generators, sum] = [Array.from({ length: stages }, () => action.element()), action.element()];
  return {
    record: (stage) => action.evaluate(generators[stage]!),
    polish: () => action.polish(),
    move(weights, origin) {
      combineElements(sum, generators, weights, 0, weights.length);
      action.move(sum, origin);
      return action.change;
    },
  };
}

/**
 * For a subspace, the generator F*Y' - Y*F' is never formed. The move is along the part of its product that leaves the
 * subspace, as by Gawlik and Leok.
 */
export function subspaceMoves(
  { w, point, result, variables }: Frame,
  field: Kernel,
  retract: Move,
  stages: number,
): Exponentials {
  const [pool, [rows, columns], change] = [new Pool(), variables[0]!.shape, point.slice()];
  const matrix = (): Matrix => new Matrix(pool, point.slice(), rows!, columns!, 1);
  const [x, places, rates] = [matrix(), Array.from({ length: stages }, matrix), Array.from({ length: stages }, matrix)];
  const weighted = matrix();
  return {
    record(stage) {
      field(w);
      copyInto(places[stage]!.entries, point);
      copyInto(rates[stage]!.entries, result);
    },
    move(weights, origin) {
      copyInto(x.entries, origin);
      const v = zeroMatrix(x);
      for (let j = 0; j < weights.length; j++) {
        if (weights[j] === 0) continue;
        for (let i = 0; i < point.length; i++) weighted.entries[i] = w.clock[1]! * weights[j]! * rates[j]!.entries[i]!;
        addProduct(v, 1, weighted, adjointTimes(places[j]!, x));
        addProduct(v, -1, places[j]!, adjointTimes(weighted, x));
      }
      copyInto(point, retract(undefined as never, x, addProduct(v, -1, x, adjointTimes(x, v))).entries);
      pool.release(0);
      for (let i = 0; i < point.length; i++) change[i] = point[i]! - origin[i]!;
      return change;
    },
  };
}

/** Up to a length of 1, the projected polynomial of degree 8 is the geodesic to rounding. */
export function subspaceGeodesic(): Move {
  const polynomial = grassmannPolynomial(8, orthonormalizeNear);
  return (manifold, x, v) => {
    let square = 0;
    for (let i = 0; i < v.entries.length; i++) square += v.entries[i]! ** 2;
    return square <= 1 ? polynomial(manifold, x, v) : grassmannExponential(manifold, x, v);
  };
}

export function exponentialProducts(
  { w, point }: Frame,
  make: (stages: number) => Exponentials,
  factors: readonly ExponentialFactor[],
  compensated: boolean,
): Stepper {
  const exponentials = make(1 + factors.filter(({ node }) => node !== undefined).length);
  const [weights, nodes] = [
    factors.map((factor) => Float64Array.from(factor.weights)),
    Float64Array.from(factors, ({ node = NaN }) => node),
  ];
  /** Each point, and its change since the start. */
  const [points, changes] = [0, 1].map(() => [point, ...factors].map(() => new Float64Array(point.length))) as [
    Float64Array[],
    Float64Array[],
  ];
  const [{ clock }, carry, sources] = [w, point.slice(), Int32Array.from(factors, ({ from }) => from)];
  const step = (): Cause => {
    const t = clock[0]!;
    copyInto(points[0]!, point);
    exponentials.record(0);
    for (let k = 0, stage = 1; k < factors.length; k++) {
      const change = exponentials.move(weights[k]!, points[sources[k]!]!);
      copyInto(points[k + 1]!, point);
      for (let i = 0; i < point.length; i++) changes[k + 1]![i] = changes[sources[k]!]![i]! + change[i]!;
      if (Number.isNaN(nodes[k])) continue;
      clock[0] = t + nodes[k]! * clock[1]!;
      exponentials.record(stage++);
    }
    if (compensated) {
      copyInto(point, points[0]!);
      addCompensated(point, carry, changes[factors.length]!, true);
    }
    exponentials.polish?.();
    return undefined;
  };
  return { memory: { carry }, advance: oneByOne(w, step) };
}
