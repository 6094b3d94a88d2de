// What the exported functions of a point share.
import { readCount, readNumber } from "./arguments.js";
import type { ParameterValues, Point, Sizes, StateInput, Workspace } from "./declared.js";
import { Instance, requireAll, type Needs } from "./instance.js";
import { unpack, type Kernel, type Model } from "./model.js";

export interface Evaluation {
  readonly point: StateInput;
  readonly parameters: ParameterValues | undefined;
  readonly t?: number | undefined;
  readonly h?: number;
  readonly sizes: Sizes | undefined;
}

export function instanceAt(
  model: Model,
  needs: Needs,
  { point, parameters, t = 0, h = 1, sizes }: Evaluation,
): Instance {
  const instance = new Instance(model, needs, { initial: point, parameters, sizes }, "point");
  instance.setPoint("point", point, t, "nothing");
  instance.w.clock[1] = readNumber("h", h);
  return instance;
}

export function valueAt(instance: Instance, kernel: Kernel): number {
  kernel(instance.w);
  return instance.w.value[0]!;
}

export function resultAt(instance: Instance, kernel: Kernel): Point {
  kernel(instance.w);
  // Adding 0 turns -0 into 0.
  return unpack(
    instance.variables,
    instance.w.result.map((entry) => entry + 0),
  );
}

/** dH/dq = -dp/dt and dH/dp = dq/dt */
export function gradientFromField(instance: Instance, field: Kernel): Point {
  return resultAt(instance, (w) => {
    field(w);
    const half = w.result.length / 2;
    w.result.set(w.result.map((_, i, rates) => (i < half ? -rates[i + half]! : rates[i - half]!)));
  });
}

/** The product of the Hessian with a direction. `linearize` does the work that depends only on the point. */
export interface HessianProduct {
  readonly linearize: Kernel;
  /** The same for less, where the cost and gradient were last evaluated at this point. */
  readonly resume?: Kernel;
  readonly multiply: Kernel;
  direction(w: Workspace): Float64Array;
}

export function hessianVectorAt(instance: Instance, product: HessianProduct, direction: StateInput): Point {
  requireAll("direction", instance.readVariables("direction", direction, product.direction(instance.w)));
  product.linearize(instance.w);
  return resultAt(instance, product.multiply);
}

/** Row by row, from products with unit vectors; then exactly symmetric. */
export function hessianAt({ w }: Instance, product: HessianProduct): Float64Array {
  const [n, direction] = [w.point.length, product.direction(w)];
  const matrix = new Float64Array(n * n);
  product.linearize(w);
  for (let i = 0; i < n; i++) {
    direction[i] = 1;
    product.multiply(w);
    direction[i] = 0;
    matrix.set(w.result, i * n);
    for (let j = 0; j < i; j++) matrix[j * n + i] = matrix[i * n + j]!;
  }
  return matrix.map((entry) => entry + 0);
}

/** Taylor coefficient k of the motion, times the k-th power of `clock[1]`, is row k of `coefficients`. */
export interface Series {
  /** Orders 0 and 1. */
  readonly start: Kernel;
  extend(w: Workspace, order: number): void;
  coefficients(w: Workspace): Float64Array;
}

export function taylorCoefficientsAt(
  model: Model,
  needs: Needs,
  at: Evaluation,
  series: Series,
  order: number,
): Point[] {
  const highestOrder = Math.max(readCount("order", order), 1);
  const { w, variables } = instanceAt(model, { ...needs, highestOrder }, at);
  series.start(w);
  series.extend(w, highestOrder);
  return Array.from({ length: order + 1 }, (_, k) =>
    unpack(variables, series.coefficients(w).subarray(k * w.point.length)),
  );
}
