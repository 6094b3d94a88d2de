import { Build, withProblem } from "../../generator/pipeline.js";
import { readSetting } from "../../generator/spec/setting.js";
import { normalNumbers } from "../../templates/runtime/random.js";
import { load } from "../support.js";

/** Every manifold, with each option that changes its geometry: the variable's entry, and the dimension. */
export const MANIFOLDS = {
  euclidean: [{ shape: [2, 3] }, 6],
  symmetric: [{ manifold: "euclidean", symmetric: true, shape: [3, 3] }, 6],
  skew: [{ manifold: "skew", shape: [4, 4] }, 6],
  sphere: [{ manifold: "sphere", shape: 5 }, 4],
  oblique: [{ manifold: "oblique", shape: [3, 4] }, 8],
  "oblique with unit rows": [{ manifold: "oblique", unit: "rows", shape: [3, 4] }, 9],
  stiefel: [{ manifold: "stiefel", shape: [6, 2] }, 9],
  "canonical stiefel": [{ manifold: "stiefel", metric: "canonical", shape: [5, 3] }, 9],
  "stiefel with alpha 1.3": [{ manifold: "stiefel", alpha: 1.3, shape: [7, 3] }, 15],
  grassmann: [{ manifold: "grassmann", shape: [5, 2] }, 6],
  "rotations of the plane": [{ manifold: "rotations", shape: [2, 2] }, 1],
  "rotations of space": [{ manifold: "rotations", shape: [3, 3] }, 3],
  rotations: [{ manifold: "rotations", shape: [5, 5] }, 10],
  orthogonal: [{ manifold: "orthogonal", shape: [4, 4] }, 6],
  "rigid-motions": [{ manifold: "rigid-motions", shape: [4, 4] }, 6],
  "rigid-motions with no last row": [{ manifold: "rigid-motions", shape: [2, 3] }, 3],
  essential: [{ manifold: "essential", shape: [3, 3] }, 5],
  "symplectic-stiefel": [{ manifold: "symplectic-stiefel", shape: [6, 4] }, 18],
  "symplectic group": [{ manifold: "symplectic-stiefel", rho: 2, shape: [4, 4] }, 10],
  "positive-definite": [{ manifold: "positive-definite", shape: [3, 3] }, 6],
  positive: [{ manifold: "positive", shape: [2, 2] }, 4],
  hyperbolic: [{ manifold: "hyperbolic", shape: 4 }, 3],
  "fixed-rank": [{ manifold: "fixed-rank", rank: 2, shape: [5, 4] }, 14],
  "wide fixed-rank": [{ manifold: "fixed-rank", rank: 2, shape: [3, 5] }, 12],
  simplex: [{ manifold: "simplex", shape: 4 }, 3],
  hermitian: [{ manifold: "symmetric", type: "complex", shape: [3, 3] }, 9],
  "complex sphere": [{ manifold: "sphere", type: "complex", shape: 3 }, 5],
  "complex oblique": [{ manifold: "oblique", type: "complex", shape: [2, 3] }, 9],
  "complex stiefel": [{ manifold: "stiefel", type: "complex", shape: [5, 2] }, 16],
  "complex canonical stiefel": [{ manifold: "stiefel", type: "complex", metric: "canonical", shape: [4, 3] }, 15],
  "complex grassmann": [{ manifold: "grassmann", type: "complex", shape: [4, 2] }, 8],
  unitary: [{ manifold: "unitary", shape: [3, 3] }, 9],
  "complex positive-definite": [{ manifold: "positive-definite", type: "complex", shape: [2, 2] }, 4],
};

export const upTo = (n) => Array.from({ length: n }, (_, i) => i);
export const times = (factor, a) => a.map((entry) => factor * entry);
export const plus = (a, factor, b) => a.map((entry, i) => entry + factor * b[i]);
export const gap = (a, b) => Math.hypot(...plus(a, -1, b));

/** A geometry of the one variable X, on bare arrays. */
export function bare(module) {
  const random = normalNumbers(1000);
  const wrap = (value) =>
    value instanceof Float64Array ? { X: value } : Array.isArray(value) ? value.map(wrap) : value;
  const geometry = Object.fromEntries(
    Object.entries(module).map(([name, work]) => [
      name,
      (...args) => {
        const result = work(...args.map(wrap));
        return result.X ?? result;
      },
    ]),
  );
  geometry.norm = (x, v) => Math.sqrt(geometry.inner(x, v, v));
  geometry.tangent = (x, length = 1) => {
    const v = geometry.project(x, x.map(random));
    return times(length / geometry.norm(x, v), v);
  };
  return geometry;
}

export async function geometryOf(X) {
  return bare(await load({ variables: { X } }));
}

/** The order at which an error falls when the step is halved. */
export function orderOf(errorAt, step) {
  return Math.log2(errorAt(step) / errorAt(step / 2));
}

/** A module, and the values at which the verifier would measure it. */
export function built(spec) {
  return withProblem(JSON.stringify(spec), "spec.json", (problem) => {
    const build = new Build(problem);
    return [build.load(), build.specimen(readSetting(problem, "spec.json")).subject];
  });
}
