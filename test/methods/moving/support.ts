import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { mean, upTo } from "../optimizers/support.js";

export const spectralNorm = (a) => new SingularValueDecomposition(a, { autoTranspose: true }).norm2;
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Baumann's (3.21): a turn by t in the plane of the first two rows of R. */
export function turning(R, t) {
  const plane = Matrix.eye(R.rows).setSubMatrix(
    [
      [Math.cos(t), Math.sin(t)],
      [-Math.sin(t), Math.cos(t)],
    ],
    0,
    0,
  );
  return R.transpose().mmul(plane).mmul(R);
}

/** The same as a formula, with his swinging values. */
export const TURNING = {
  "plane(a, b)": "(cos(t) - 1)*(outer(a, a) + outer(b, b)) + sin(t)*(outer(a, b) - outer(b, a))",
  "swing(i)": "2.5*i + sin(i*t)",
};
export const swing = (i, t) => 2.5 * i + Math.sin(i * t);

/** The mean over some steps of an error of the point at its time. */
export function meanError(tracker, steps, errorOf) {
  return mean(upTo(steps).map(() => (tracker.step(), errorOf(tracker.point, tracker.t))));
}
