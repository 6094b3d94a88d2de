import { addScaled, innerProduct, scaleInto } from "../vectors.js";
import { TangentFrame } from "./frame.js";
import type { Line, Steering } from "./line.js";

/** The most entries that the variables of a dense method may have. */
export const DENSE_LIMIT = 4000;

/**
 * BFGS on a dense inverse Hessian, in a frame that is transported. With `inChart`, the change of gradient is that of the
 * cost in the last point's chart, as in Ji's thesis. The matrix starts as `size` times I, or in the first step's scale.
 */
export function bfgsSteering(line: Line, inChart: boolean, size?: number): Steering {
  const { landscape, direction } = line;
  const { dimension, length } = landscape.geometry;
  if (length > DENSE_LIMIT) {
    throw new RangeError(
      `A dense BFGS method takes up to ${DENSE_LIMIT} entries in its variables, and these have ${length}. Use lbfgs.`,
    );
  }
  const frame = new TangentFrame(landscape);
  const vector = (): Float64Array => new Float64Array(dimension);
  const [slopes, step, change, image] = [vector(), vector(), vector(), vector()];
  const inverse = Array.from({ length: dimension }, vector);
  let [hasFrame, hasMatrix] = [false, false];

  const multiply = (result: Float64Array, factor: number, v: Float64Array): void => {
    for (let i = 0; i < dimension; i++) result[i] = factor * innerProduct(inverse[i]!, v);
  };
  /** H += (1 + y.Hy/s.y)*s*s'/s.y - (s*(Hy)' + Hy*s')/s.y */
  const update = (curvature: number): void => {
    multiply(image, -1 / curvature, change);
    addScaled(image, image, (1 - innerProduct(change, image)) / curvature / 2, step);
    for (let i = 0; i < dimension; i++) {
      const row = inverse[i]!;
      const own = step[i]!;
      const other = image[i]!;
      for (let j = 0; j < dimension; j++) row[j]! += own * image[j]! + other * step[j]!;
    }
  };

  return {
    reset: () => void (hasFrame = hasMatrix = false),
    aim() {
      const { from } = line;
      if (!hasFrame) frame.open(from.x);
      hasFrame = true;
      frame.slopes(from, slopes);
      for (;;) {
        if (hasMatrix) multiply(step, -1, slopes);
        else scaleInto(step, -1, slopes);
        frame.combine(step, direction);
        if (line.adopt() || !hasMatrix) break;
        hasMatrix = false;
      }
      line.isFresh = !hasMatrix;
    },
    learn() {
      if (inChart) frame.slopesInChart(line, change);
      frame.follow(line);
      if (!inChart) frame.slopes(line.to, change);
      addScaled(change, change, -1, slopes);
      scaleInto(step, line.length, step);
      const curvature = innerProduct(step, change);
      if (!(curvature > 0)) return;
      if (!hasMatrix) {
        const scale = size === undefined ? curvature / innerProduct(change, change) : size / landscape.unit;
        inverse.forEach((row, i) => (row.fill(0)[i] = scale));
      }
      hasMatrix = true;
      update(curvature);
    },
  };
}
