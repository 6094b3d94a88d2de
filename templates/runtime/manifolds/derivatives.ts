// The Riemannian derivatives that a module exports.
import type { Point, StateInput } from "../declared.js";
import { resultAt, type HessianProduct } from "../functions.js";
import { requireAll, type Instance } from "../instance.js";
import type { Kernel } from "../model.js";
import { Geometry, type Placed } from "./geometry.js";

type Differentiable = Placed & { readonly costAndGradient: Kernel };

export function riemannianGradientAt(objective: Differentiable, instance: Instance): Point {
  return resultAt(instance, (w) => {
    objective.costAndGradient(w);
    new Geometry(objective, instance).raise(w.point, w.result);
  });
}

export function riemannianHessianAt(
  objective: Differentiable,
  instance: Instance,
  product: HessianProduct,
  direction: StateInput,
): Point {
  return resultAt(instance, (w) => {
    const [geometry, v] = [new Geometry(objective, instance), product.direction(w)];
    requireAll("direction", instance.readVariables("direction", direction, v));
    geometry.project(w.point, v);
    objective.costAndGradient(w);
    const euclideanGradient = w.result.slice();
    product.linearize(w);
    product.multiply(w);
    geometry.bend(w.point, euclideanGradient, v, w.result);
  });
}
